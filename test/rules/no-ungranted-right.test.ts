import { expect, test } from "vitest";
import {
  auditOf,
  declaring,
  HELD,
  migration,
  MIGRATIONS,
  project,
  UNDECLARED,
  UNHELD,
} from "../support/project";
import { component, reports, testRule } from "../support/rule-tester";

testRule("no-ungranted-right", {
  files: { [`${MIGRATIONS}/1-s.js`]: declaring({ "frontend.dashboard.users.view": ["admin"] }) },
  valid: {
    "a constant that no check gets": `export const RIGHT = "${UNHELD}";`,
    "a member that no check gets": `const TAGS = Object.freeze({ purge: "${UNHELD}", edit: "${HELD}" }); socket.hasAccess(TAGS.edit); module.exports = { TAGS };`,
    "a translation key with the name of a right": `i18n.t("${UNHELD}");`,
    "a granted right": `socket.hasAccess("${HELD}");`,
    "an undeclared right": `socket.hasAccess("${UNDECLARED}");`,
    "a right that is granted to admins": 'socket.hasAccess("frontend.dashboard.users.view");',
    "a pattern with one granted right": "socket.hasAccess(`frontend.dashboard.tags.${action}`);",
  },
  invalid: {
    "a constant that is searched for by hand": reports(
      "ungranted",
      `const PURGE = «"${UNHELD}"»; user.rights.includes(PURGE);`,
    ),
    "a property that asks for a right": reports("ungranted", `export const page = { right: «"${UNHELD}"» };`),
    "an action that a wrapper completes": reports(
      "ungranted",
      'const may = (action) => socket.hasAccess(`frontend.dashboard.tags.${action}`); may(«"purge"»);',
    ),
    "at the backend's check": reports("ungranted", `socket.hasAccess(«"${UNHELD}"»);`),
    "at the getter": reports(
      "ungranted",
      component(`<a v-if="$store.getters['auth/checkRight'](«'${UNHELD}'»)" />`),
    ),
    "a pattern without a granted right": reports(
      "noneGranted",
      "socket.hasAccess(«`frontend.dashboard.${page}.purge`»);",
    ),
  },
});

test.each([
  ["the pages", 'await q.bulkInsert("nav_element", [{ path: process.env.PAGE }]);', false],
  [
    "the grants",
    'await q.bulkInsert("role_right_matching", [{ userRoleId: 2, userRightName: process.env.RIGHT }]);',
    true,
  ],
])(
  "with a gap among %s, the finding stays, and is hedged only if the gap can affect it",
  (_, code, isHedged) => {
    const root = project({
      [`${MIGRATIONS}/2.js`]: migration(code),
      "backend/a.js": `export default () => hasAccess("${UNHELD}");`,
    });
    const { message } = auditOf(root).findings.find(({ rule }) => rule === "no-ungranted-right");
    expect(message.includes("This may be wrong")).toBe(isHedged);
  },
);
