import { offer } from "../src/names/nearest";
import { defineRule } from "../src/plugin/rule";
import { caveat } from "../src/plugin/wording";

export const navHasRight = defineRule({
  name: "nav-has-right",
  type: "problem",
  description: "Require each dashboard page to have a view right that some role holds",
  help: "A dashboard page is shown only to holders of its view right. Declare and grant that right, or mark the page as admin-only.",
  messages: {
    undeclared:
      'The page "{{path}}" needs "{{right}}", which no migration declares, so no non-admin can open it.{{offer}} Declare and grant it, or mark the page as admin.{{caveat}}',
    ungranted:
      'The page "{{path}}" needs "{{right}}", which no role holds, so no non-admin can open it. Grant it, or mark the page as admin.{{caveat}}',
  },
  check({ project, path: file }) {
    const lookup = project.lookup();
    return lookup.in(file).pages.flatMap(({ path, isAdminOnly, anchor }) => {
      const right = project.pageRight(path);
      if (isAdminOnly || lookup.grantsOf(right).length > 0) return [];
      const isDeclared = lookup.right(right) !== undefined;
      const sameButForCase = isDeclared
        ? []
        : lookup.names.nearest(right).filter((name) => name.toLowerCase() === right.toLowerCase());
      return {
        at: anchor,
        subject: path,
        messageId: isDeclared ? "ungranted" : "undeclared",
        data: { path, right, offer: offer(sameButForCase), caveat: caveat(lookup) },
      };
    });
  },
});
