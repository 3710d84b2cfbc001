import { HELD } from "../support/project.mjs";
import { component, reports, testRule } from "../support/rule-tester.mjs";

testRule("exact-right-match", {
  valid: [
    `user.rights.includes("${HELD}");`,
    `user.rights.some((right) => right === "${HELD}");`,
    'url.startsWith("/frontend");',
    'file.endsWith(".view");',
    "socket.hasAccess(`backend.socket.tag.list.${level}`);",
  ],
  invalid: [
    reports("loose", 'user.rights.some((right) => «right.startsWith("frontend.dashboard.")»);'),
    reports("loose", 'user.rights.some((right) => «right.includes("frontend.dashboard.tags")»);'),
    reports("loose", "user.rights.some((right) => «/^backend\\.socket\\./.test(right)»);"),
    reports("loose", `user.rights.some((right) => «right.toLowerCase() === "${HELD}"»);`),
    reports("loose", 'store.getters["auth/getUserRights"].some((held) => «wanted.startsWith(held)»);'),
    reports("loose", component(`<a v-if="rights.some((r) => «r.startsWith('frontend.dashboard')»)" />`)),
    reports("wildcard", 'socket.hasAccess(«"backend.socket.tag.list.*"»);'),
  ],
});
