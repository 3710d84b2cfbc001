import { expect, test } from "vitest";
import { auditOf, declaring, HELD, migration, MIGRATIONS, project, UNHELD } from "../support/project";
import {
  AUTH_STORE,
  component,
  getter,
  NEW_MIGRATION,
  reports,
  socket,
  testRule,
} from "../support/rule-tester";
import { write } from "../support/scratch";

const FAR = "backend.socket.export.archive.everything";
const KEY = "frontend.dashboard.tags.heading";
const SLIP = "frontend.dashboard.tags.eidt";
const unknown = (code, options) => reports("unknown", code.replace("FAR", FAR), options);
const replacing = (before, after) => ({ suggest: [["replace", before, after]] });
const rights = 'const { RIGHTS, OPEN } = require("../../rights");';
const can =
  "methods: { can(action) { return this.$store.getters['auth/checkRight'](`frontend.dashboard.tags.${action}`); } }";

const files = {
  ...AUTH_STORE,
  [`${MIGRATIONS}/1-s.js`]: declaring({
    "frontend.settings.mail.old": [],
    "frontend.editor.history.gone": [],
  }),
  [`${MIGRATIONS}/1-t.js`]: migration(`
      await q.bulkUpdate("user_right", { name: "frontend.settings.mail.new" }, { name: "frontend.settings.mail.old" });
      await q.bulkDelete("user_right", { name: "frontend.editor.history.gone" });`),
  "backend/rights.js": `const OPEN = { edit: "${HELD}" }; OPEN[more] = more;
    module.exports = { RIGHTS: Object.freeze({ edit: "${HELD}", far: "x.y", slip: "${SLIP}", lone: "${FAR}" }), OPEN };`,
  "backend/first.js":
    'const { RIGHTS } = require("./rights"); socket.hasAccess(RIGHTS.slip); socket.hasAccess(RIGHTS.lone);',
  "backend/second.js": 'const { RIGHTS } = require("./rights"); socket.hasAccess(RIGHTS.slip);',
  "backend/guards.js": `exports.can = (socket, user, right) => socket.hasAccess(right, user.id);
    exports.mayList = (socket, level) => socket.hasAccess("backend.socket.tag.list." + level);`,
  "frontend/src/store/team.js":
    "export default { namespaced: true, getters: { isAdmin: (state) => state.owner } };",
};

// The name of a right
testRule("no-unknown-right", {
  files,
  valid: {
    "declared rights": socket(`await this.hasAccess("${HELD}"); await this.hasAccess("${UNHELD}");`),
    "a template that matches": socket("await this.hasAccess(`backend.socket.tag.list.${data.level}`);"),
    "a concatenation that matches": socket(
      'await this.hasAccess("frontend.dashboard." + data.page + ".edit");',
    ),
    "a right from data": socket("await this.hasAccess(data.right);"),
    "an imported constant": `${rights} socket.hasAccess(RIGHTS.edit);`,
    "a constant that one file imports, where it is written": {
      code: `exports.lone = "${FAR}";`,
      filename: "backend/rights.js",
    },
    "a constant that several files import, at a check": `${rights} socket.hasAccess(RIGHTS.slip);`,
    "a comment": `// this.hasAccess("${FAR}")`,
    "a string of another area": 'translate("frontend.messages.login.title");',
    "a string in a migration": { code: `const name = "${FAR}";`, filename: NEW_MIGRATION },
    "actions that a wrapper completes": component(`<a v-if="can('edit') && can(action)" />`, can),
    "an action that the wrapper handles itself": socket(
      'await this.may("public");',
      'may(level) { return level === "public" || this.hasAccess(`backend.socket.tag.list.${level}`); }',
    ),
    "a whole name for a wrapper that takes either": socket(
      `await this.may("${HELD}", true);`,
      "may(name, isWhole) { return this.hasAccess(isWhole ? name : `backend.socket.tag.list.${name}`); }",
    ),
    "the argument of a function that only has the check's name":
      'async function hasAccess(path) { return fs.exists(path); } await hasAccess("uploads");',
  },
  invalid: {
    "another letter case": reports(
      "unknown",
      socket('await this.hasAccess(«"frontend.dashboard.tags.Edit"»);'),
      replacing("Edit", "edit"),
    ),
    "a second argument": unknown(socket('await models.roles.hasAccessByUserRoles(data.roles, «"FAR"»);')),
    "one arm of a conditional": unknown(socket(`await this.hasAccess(data.own ? "${HELD}" : «"FAR"»);`)),
    "through call and apply": unknown(
      'socket.hasAccess.call(socket, «"x.y"»); socket.hasAccess.apply(socket, [«"x.z"»]);',
    ),
    "a constant": unknown('const RIGHT = «"FAR"»; socket.hasAccess(RIGHT);'),
    "an imported constant that does not look like a right": unknown(
      `${rights} socket.hasAccess(«RIGHTS.far»);`,
    ),
    "a constant that several files import, where it is written": reports(
      "unknown",
      `exports.RIGHTS = { slip: «"${SLIP}"» };`,
      { ...replacing("eidt", "edit"), filename: "backend/rights.js" },
    ),
    "a constant that one file imports, at its first check": unknown(
      'const { RIGHTS } = require("./rights"); socket.hasAccess(«RIGHTS.lone»); socket.hasAccess(RIGHTS.lone);',
      { filename: "backend/first.js" },
    ),
    "at an imported wrapper": unknown('import { can } from "../../guards"; can(socket, user, «"x.y"»);'),
    "in an accessMap": unknown('class Tag { static accessMap = [{ right: «"x.y"» }]; }'),
    "in an enum": unknown('enum Right { Far = «"x.y"» } socket.hasAccess(Right.Far);', {
      filename: "backend/a.mts",
    }),
    "at the getter": unknown(component(`<a v-if="$store.getters['auth/checkRight']?.(«'x.y'»)" />`)),
    "through mapGetters": unknown(
      component(`<a v-if="can(«'x.y'»)" />`, 'computed: mapGetters({ can: "auth/checkRight" })'),
    ),
    "at a wrapper in a setup script": unknown(
      `<template><a v-if="can(«'x.y'»)" /></template><script setup lang="ts">const can = (right: string) => store.getters["auth/checkRight"](right);</script>`,
    ),
    "a template that matches nothing": reports(
      "unmatched",
      socket("await this.hasAccess(«`backend.socket.tags.list.${data.level}`»);"),
    ),
    "a renamed right": reports(
      "renamed",
      'socket.hasAccess(«"frontend.settings.mail.old"»);',
      replacing("old", "new"),
    ),
    "a slip for the old name of a renamed right": reports(
      "unknown",
      'socket.hasAccess(«"frontend.settings.mail.odl"»);',
      replacing("odl", "new"),
    ),
    "a removed right": reports("removed", 'socket.hasAccess(«"frontend.editor.history.gone"»);'),
    "an action at a wrapper that adds the prefix": reports(
      "unknown",
      component(`<a v-if="can(«'eidt'»)" />`, can),
      replacing("eidt", "edit"),
    ),
    "an action two wrappers away": reports(
      "unknown",
      'const { mayList } = require("../../guards"); const may = (level) => mayList(socket, level); may(«"everything"»);',
    ),
    "an action at a wrapper that joins the parts": reports(
      "unknown",
      'const may = (action) => socket.hasAccess(["frontend.dashboard.tags", action].join(".")); may(«"eidt"»);',
      replacing("eidt", "edit"),
    ),
    "a name made of two arguments": reports(
      "unknown",
      'const may = (page, action) => socket.hasAccess(`frontend.dashboard.${page}.${action}`); may(«"somewhere"», "else");',
    ),
    "a wrong prefix, at the wrapper alone": reports(
      "unmatched",
      'const may = (action) => socket.hasAccess(«`frontend.board.tags.${action}`»); may("edit");',
    ),
  },
});

// Strings that reach no check
testRule("no-unknown-right", {
  files,
  valid: {
    "translation keys": component(
      `<a :title="$t('${KEY}')" v-t="'${SLIP}'">{{ i18n.global.t("${SLIP}") }}</a><i18n-t keypath="${SLIP}" />`,
    ),
    "a translation key in a constant": `const EMPTY = "${KEY}"; export const text = () => t(EMPTY);`,
    "translation keys in properties": `export const column = { right: "${HELD}", label: "${KEY}", tooltipKey: "${KEY}" };`,
    "a table of translations": `export default { "${KEY}": "Tags" };`,
    "storage keys": `export const ORDER_KEY = "${KEY}"; sessionStorage.getItem("${SLIP}"); localStorage["${KEY}"] = 1;`,
    "test ids": component(`<a data-testid="${SLIP}" :data-cy="'${KEY}'" />`),
    "metric names": `metrics.increment("${SLIP}"); new Counter({ name: "${KEY}" }); trackEvent("${KEY}");`,
    "a key that is looked up or compared": `const size = settings["${KEY}"] ?? (name === "${KEY}");`,
    "a key for a function that is not known": `remember("${KEY}");`,
  },
  invalid: {
    "a property that asks for a right": unknown('const menu = [{ needs: «"FAR"» }];'),
    "a JSX attribute": unknown('const link = <Link needs=«"FAR"» />;', { filename: "frontend/link.tsx" }),
    "an attribute": unknown(component(`<Guard right=«"FAR"» :required-rights="[«'${FAR}'»]" />`)),
    "an exported constant": unknown('export const EXPORT = «"FAR"»;'),
    "a search in the user's rights": unknown('user.rights.includes(«"FAR"»);'),
    "a slip for a function that is not known": reports(
      "unknown",
      `remember(«"${SLIP}"»);`,
      replacing("eidt", "edit"),
    ),
  },
});

// The arguments of a check
testRule("no-unknown-right", {
  files,
  valid: {
    "a right and a user": socket(`await this.hasAccess("${HELD}", data.userId);`),
    "a wrapper that takes the user first": `const { can } = require("../../guards"); can(socket, user, "${HELD}");`,
    "a default for a right from data": socket(`await this.hasAccess(data.right || "${HELD}");`),
    "a default for a right that may not be set": socket(
      `let right; if (data.own) right = "${UNHELD}"; await this.hasAccess(right || "${HELD}");`,
    ),
    "no argument for a wrapper that allows for it":
      "const may = (right) => !right || socket.hasAccess(right); may();",
    "a list for a wrapper that takes one": `const may = (right) => Array.isArray(right) ? all(right) : socket.hasAccess(right); may(["${HELD}", "${UNHELD}"]);`,
    "a second right that a wrapper has a use for": `const may = (right, unless) => !held.has(unless) && socket.hasAccess(right); may(page.right, "${HELD}");`,
    "spread arguments": socket("await this.hasAccess(...data);"),
    "a member under a computed key": `${rights} socket.hasAccess(OPEN[key]); socket.hasAccess(OPEN[key] || RIGHTS.edit);`,
    "a member of an object that grows": `${rights} socket.hasAccess(OPEN.rename);`,
    "a member of data": socket("await this.hasAccess(data.EDIT);"),
  },
  invalid: {
    "user and right swapped": reports("misplaced", socket(`await this.hasAccess(data.id, «"${HELD}"»);`), {
      suggest: [["swap", `data.id, "${HELD}"`, `"${HELD}", data.id`]],
    }),
    "swapped at a wrapper": reports(
      "misplaced",
      `${rights} const { can } = require("../../guards"); can(socket, «RIGHTS.edit», user);`,
      { suggest: [["swap", "RIGHTS.edit, user", "user, RIGHTS.edit"]] },
    ),
    "a right without the roles before it": reports(
      "misplaced",
      `models.roles.hasAccessByUserRoles(«"${HELD}"»);`,
    ),
    "a right for the admin check": reports("misplaced", socket(`await this.isAdmin(«"${HELD}"»);`)),
    "no argument": reports("missing", socket("await «this.hasAccess()»;")),
    "a user in place of the right": reports("missing", socket("await «this.hasAccess(this.userId)»;")),
    "no argument for a wrapper": reports(
      "missing",
      "const may = (right) => socket.hasAccess(right); «may()»;",
    ),
    "a second right for a wrapper": reports(
      "several",
      `const may = (right) => socket.hasAccess(right); may("${HELD}", «"${UNHELD}"»);`,
    ),
    "no argument for the getter": reports(
      "missing",
      component(`<a v-if="«$store.getters['auth/checkRight']()»" />`),
    ),
    "two rights joined by ||": reports(
      "several",
      socket(`await this.hasAccess(«"${HELD}" || "${UNHELD}"»);`),
    ),
    "two rights joined by &&": reports(
      "several",
      `${rights} socket.hasAccess(«RIGHTS.edit && "${UNHELD}"»);`,
    ),
    "two rights as arguments": reports("several", socket(`await this.hasAccess("${HELD}", «"${UNHELD}"»);`)),
    "a list of rights": reports(
      "several",
      socket(`const both = ["${HELD}", "${UNHELD}"]; await this.hasAccess(«both»);`),
    ),
    "a misspelt member of an import": reports(
      "member",
      `${rights} socket.hasAccess(«RIGHTS.edti»);`,
      replacing("edti", "edit"),
    ),
    "a misspelt group of an import": reports(
      "member",
      'const names = require("../../rights"); socket.hasAccess(«names.RIHGTS.edit»);',
    ),
    "a misspelt import": reports(
      "member",
      'import { RIGHT } from "../../rights"; socket.hasAccess(«RIGHT»);',
    ),
    "a misspelt member of a local object": reports(
      "member",
      `const R = { edit: "${HELD}" }; socket.hasAccess(«R.Edit»);`,
      replacing("Edit", "edit"),
    ),
  },
});

// The name of a getter
const asking = (name) => component(`<a v-if="$store.getters[${name}]" />`);
testRule("no-unknown-right", {
  files,
  valid: {
    "the getters of the store": component(
      `<a v-if="${getter()} && $store.getters['auth/getUser']" />`,
      'computed: mapGetters("auth", ["isAdmin"])',
    ),
    "a getter of another module": asking("'team/isAdmin'"),
    "a getter that is like no check": component(
      `<a v-if="$store.getters['auth/getLocale'] && ${getter()}" />`,
    ),
    "a route that is like a getter": component(`<a to="auth/checkRights" v-if="${getter()}" />`),
    "a module's own getter": {
      code: "export default { getters: { boss: (state, getters) => getters.isAdmin } };",
      filename: "frontend/src/store/menu.js",
    },
  },
  invalid: {
    "another letter case": reports("getter", asking("«'auth/isadmin'»"), replacing("isadmin", "isAdmin")),
    "a misspelt namespace": reports("getter", asking("«'auht/checkRight'»"), replacing("auht", "auth")),
    "no namespace": reports("getter", asking("«'checkRight'»"), replacing("checkRight", "auth/checkRight")),
    "an invented name that is given a right": reports(
      "getter",
      component(`<a v-if="$store.getters[«'auth/can'»]('${HELD}')" />`),
      replacing("auth/can", "auth/checkRight"),
    ),
    "in the object of mapGetters": reports(
      "getter",
      component("<a />", 'computed: mapGetters({ can: «"auth/checkRights"» })'),
      replacing("checkRights", "checkRight"),
    ),
    "in the list of mapGetters": reports(
      "getter",
      component("<a />", 'computed: mapGetters("auth", ["getUser", «"isAdmn"»])'),
      replacing("isAdmn", "isAdmin"),
    ),
  },
});

test("the message offers a near spelling with its holders, and otherwise the command that declares the right", () => {
  const names = [SLIP, "backend.socket.tag.lsit.me", `${UNHELD}s`, "frontend.dashboard.tags.admin"];
  const code = names.map((name) => `socket.hasAccess("${name}");`).join("\n");
  const { findings } = auditOf(project({ "backend/tag.js": code }));
  const advice = findings
    .filter(({ rule }) => rule === "no-unknown-right")
    .map(({ message }) => message.split("refused. ")[1]);
  expect(advice).toEqual([
    `Did you mean "${HELD}" (held by admin and teacher)?`,
    'Did you mean "backend.socket.tag.list.me" (held by every account)?',
    `Did you mean "${UNHELD}" (held by admin)?`,
    "To declare it, run `care-rights-audit fix`.",
  ]);
});

test("only a gap that may declare the right weakens the finding", () => {
  const [maybe, other] = ["frontend.dashboard.tags.merge", "frontend.dashboard.tags.admin"];
  const { findings } = auditOf(
    project({
      [NEW_MIGRATION]: migration(
        `if (process.env.DEMO) await q.bulkInsert("user_right", [{ name: "${maybe}" }]);`,
      ),
      "backend/tag.js": `socket.hasAccess("${maybe}"); socket.hasAccess("${other}");`,
    }),
  );
  const hedged = findings.filter(
    ({ rule, message }) => rule === "no-unknown-right" && message.includes("may be wrong"),
  );
  expect(hedged.map(({ subject }) => subject)).toEqual([maybe]);
  expect(findings.map(({ subject }) => subject)).toContain(other);
});

const NAMES = {
  "backend/area.js": 'exports.AREA = "frontend.dashboard";',
  "backend/names.js": `const { AREA } = require("./area");
    exports.nameOf = (page, verb = "edit") => [AREA, page, verb].join(".");
    exports.lookUp = (key) => table[key];`,
  "backend/index.js": 'export { nameOf as rightFor } from "./names";',
};
const naming = (call) =>
  `const { nameOf, lookUp } = require("../../names"); const { rightFor } = require("../../index"); socket.hasAccess(${call});`;

testRule("no-unknown-right", {
  files: NAMES,
  valid: {
    "a name that another file builds": naming('nameOf("tags", "edit")'),
    "its default": naming('nameOf("tags")'),
    "a part that is not known": naming('nameOf(page, "edit")'),
    "a name that another file looks up": naming('lookUp("nothing")'),
    "a key for a parameter that gets settings": `module.exports = (getSetting) => getSetting("frontend.dashboard.tags.pageSize");`,
  },
  invalid: {
    "a wrong part": reports("unknown", naming('«nameOf("tags", "rename")»')),
    "a wrong part behind a re-export": reports("unknown", naming('«rightFor("people")»')),
    "a wrong part beside an unknown one": reports("unmatched", naming('«nameOf(page, "rename")»')),
  },
});

test("a cached finding follows the file that builds the name", () => {
  const root = project({ ...NAMES, "backend/webserver/sockets/tag.js": naming('nameOf("tags")') });
  const unknown = () => auditOf(root).findings.filter(({ rule }) => rule === "no-unknown-right");
  expect(unknown()).toEqual([]);
  write(root, { "backend/area.js": 'exports.AREA = "frontend.board";' });
  expect(unknown()).toMatchObject([{ message: expect.stringContaining('"frontend.board.tags.edit"') }]);
});
