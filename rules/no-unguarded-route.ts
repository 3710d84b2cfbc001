import { unguardedRoutesIn } from "../src/endpoints/routes/unguarded";
import { defineRule } from "../src/plugin/rule";

export const noUnguardedRoute = defineRule({
  name: "no-unguarded-route",
  type: "problem",
  description: "Require a guard on each route that changes a record beside guarded routes",
  help: "Any account can send a request with any id in its path. Check a right in the route's middleware, or limit the query to the caller's own records.",
  messages: {
    unguarded:
      "Any account can call {{route}} for any record, although {{sibling}} checks {{right}}. Check a right or the record's owner here too.",
  },
  outsideFacts: unguardedRoutesIn,
  check: (file) =>
    unguardedRoutesIn(file).map(({ method, path, ownPath, place, sibling }) => ({
      at: place,
      subject: `${method} ${ownPath}`,
      messageId: "unguarded",
      data: {
        route: `${method} ${path}`,
        sibling: `${sibling.method} ${sibling.path}`,
        right: sibling.right === undefined ? "a right" : `"${sibling.right}"`,
      },
    })),
});
