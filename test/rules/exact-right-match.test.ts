import { HELD } from "../support/project";
import { component, reports, testRule } from "../support/rule-tester";

testRule("exact-right-match", {
  valid: {
    "a search in a list": `user.rights.includes("${HELD}");`,
    "a comparison of whole names": `user.rights.some((right) => right === "${HELD}");`,
    "the prefix of a URL": 'url.startsWith("/frontend");',
    "the suffix of a file": 'file.endsWith(".view");',
    "a template with a hole": "socket.hasAccess(`backend.socket.tag.list.${level}`);",
  },
  invalid: {
    "a prefix": reports("loose", 'user.rights.some((right) => «right.startsWith("frontend.dashboard.")»);'),
    "a substring": reports(
      "loose",
      'user.rights.some((right) => «right.includes("frontend.dashboard.tags")»);',
    ),
    "a regular expression": reports(
      "loose",
      "user.rights.some((right) => «/^backend\\.socket\\./.test(right)»);",
    ),
    "folded case": reports("loose", `user.rights.some((right) => «right.toLowerCase() === "${HELD}"»);`),
    "a held right as the prefix": reports(
      "loose",
      'store.getters["auth/getUserRights"].some((held) => «wanted.startsWith(held)»);',
    ),
    "a prefix in a template": reports(
      "loose",
      component(`<a v-if="rights.some((r) => «r.startsWith('frontend.dashboard')»)" />`),
    ),
    "a wildcard": reports("wildcard", 'socket.hasAccess(«"backend.socket.tag.list.*"»);'),
  },
});
