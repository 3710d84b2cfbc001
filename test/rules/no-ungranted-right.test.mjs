import { declaring, HELD, MIGRATIONS, UNDECLARED, UNHELD } from "../support/project.mjs";
import { component, reports, testRule } from "../support/rule-tester.mjs";

testRule("no-ungranted-right", {
  files: { [`${MIGRATIONS}/1-s.js`]: declaring({ "frontend.dashboard.users.view": ["admin"] }) },
  valid: [
    `socket.hasAccess("${HELD}");`,
    `socket.hasAccess("${UNDECLARED}");`,
    'socket.hasAccess("frontend.dashboard.users.view");',
    "socket.hasAccess(`frontend.dashboard.tags.${action}`);",
  ],
  invalid: [
    reports("ungranted", `socket.hasAccess(«"${UNHELD}"»);`),
    reports("ungranted", component(`<a v-if="$store.getters['auth/checkRight'](«'${UNHELD}'»)" />`)),
    reports("noneGranted", "socket.hasAccess(«`frontend.dashboard.${page}.purge`»);"),
  ],
});
