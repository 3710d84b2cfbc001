import { declaring, HELD, migration, MIGRATIONS, UNHELD } from "../support/project.mjs";
import { component, NEW_MIGRATION, reports, socket, testRule } from "../support/rule-tester.mjs";

const FAR = "backend.socket.export.archive.everything";
const unknown = (code, options) => reports("unknown", code.replace("FAR", FAR), options);

testRule("no-unknown-right", {
  files: {
    [`${MIGRATIONS}/1-s.js`]: declaring({
      "frontend.settings.mail.old": [],
      "frontend.editor.history.gone": [],
    }),
    [`${MIGRATIONS}/1-t.js`]: migration(`
      await q.bulkUpdate("user_right", { name: "frontend.settings.mail.new" }, { name: "frontend.settings.mail.old" });
      await q.bulkDelete("user_right", { name: "frontend.editor.history.gone" });`),
    "backend/rights.js": `module.exports = { RIGHTS: Object.freeze({ edit: "${HELD}", far: "x.y" }) };`,
    "backend/guards.js": "exports.can = (socket, user, right) => socket.hasAccess(right, user.id);",
  },
  valid: [
    socket(`await this.hasAccess("${HELD}"); await this.hasAccess("${UNHELD}");`),
    socket("await this.hasAccess(`backend.socket.tag.list.${data.level}`);"),
    socket('await this.hasAccess("frontend.dashboard." + data.page + ".edit");'),
    socket("await this.hasAccess(data.right);"),
    `const { RIGHTS } = require("../../rights"); socket.hasAccess(RIGHTS.edit);`,
    `// this.hasAccess("${FAR}")`,
    'translate("frontend.messages.login.title");',
    { code: `const name = "${FAR}";`, filename: NEW_MIGRATION },
  ],
  invalid: [
    reports("unknown", socket('await this.hasAccess(«"frontend.dashboard.tags.Edit"»);'), {
      suggest: [["replace", "Edit", "edit"]],
    }),
    unknown(socket('await models.roles.hasAccessByUserRoles(data.roles, «"FAR"»);')),
    unknown(socket(`await this.hasAccess(data.own ? "${HELD}" : «"FAR"»);`)),
    unknown('socket.hasAccess.call(socket, «"x.y"»); socket.hasAccess.apply(socket, [«"x.z"»]);'),
    unknown('const RIGHT = «"FAR"»; socket.hasAccess(RIGHT);'),
    unknown('const { RIGHTS } = require("../../rights"); socket.hasAccess(«RIGHTS.far»);'),
    unknown('import { can } from "../../guards"; can(socket, user, «"x.y"»);'),
    unknown('class Tag { static accessMap = [{ right: «"x.y"» }]; }'),
    unknown('const menu = [{ needs: «"FAR"» }];'),
    unknown('const link = <Link needs=«"FAR"» />;', { filename: "frontend/link.tsx" }),
    unknown('enum Right { Far = «"x.y"» } socket.hasAccess(Right.Far);', { filename: "backend/a.mts" }),
    unknown(component(`<a v-if="$store.getters['auth/checkRight']?.(«'x.y'»)" />`)),
    unknown(component(`<a v-if="can(«'x.y'»)" />`, 'computed: mapGetters({ can: "auth/checkRight" })')),
    unknown(component('<Guard right=«"FAR"» />')),
    unknown(
      `<template><a v-if="can(«'x.y'»)" /></template><script setup lang="ts">const can = (right: string) => store.getters["auth/checkRight"](right);</script>`,
    ),
    reports("unmatched", socket("await this.hasAccess(«`backend.socket.tags.list.${data.level}`»);")),
    reports("renamed", 'socket.hasAccess(«"frontend.settings.mail.old"»);', {
      suggest: [["replace", "old", "new"]],
    }),
    reports("removed", 'socket.hasAccess(«"frontend.editor.history.gone"»);'),
  ],
});
