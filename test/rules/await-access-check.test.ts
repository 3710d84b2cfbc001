import { HELD } from "../support/project";
import {
  AUTH_STORE,
  component,
  getter,
  reports,
  setupComponent,
  socket,
  testRule,
} from "../support/rule-tester";

const check = `this.hasAccess("${HELD}")`;
const awaiting = (call) => ({ suggest: [["addAwait", call, `await ${call}`]] });
/** A method whose `CALL` is reported with `kind`, and can be awaited. */
const pending = (kind, body, call = check, members = "") =>
  reports(kind, socket(body.replace("CALL", `«${call}»`), members), awaiting(call));
const truthy = (body, call) => pending("truthy", body, call);
const mayEdit = `methods: { async may() { await this.ready; return this.${getter()}; } }`;
const canEdit = `computed(() => store.getters["auth/checkRight"]("${HELD}"))`;
const inFrontend = { filename: "frontend/src/tags.js" };

const files = {
  ...AUTH_STORE,
  "backend/webserver/Socket.js": `const { refuse } = require("../errors");
  module.exports = class Socket {
    async owns(id) { if (await this.isAdmin()) return true; return id === this.userId; }
    mayOpen(id) { return this.documents ? this.owns(id) : true; }
    async demand(right) { if (!(await this.hasAccess(right))) throw new Error("No"); }
    async insist(right) { assert(await this.hasAccess(right), "No"); }
    async ensure(right) { if (!(await this.hasAccess(right))) return Promise.reject(new Error("No")); }
    async require(right) { if (!(await this.hasAccess(right))) refuse("No"); }
    async load(id) { return (await this.isAdmin()) ? this.all() : this.some(id); }
    forbid() { throw new Error("No"); }
    emit(event, data) { this.socket.emit(event, data); }
  };`,
  "backend/webserver/Middle.js":
    'const Socket = require("./Socket"); module.exports = class Middle extends Socket {};',
  "backend/errors.js": `exports.refuse = (text) => { throw new Error(text); };
    exports.mention = (text) => { if (text) throw new Error(text); };`,
  "backend/guards.js": `exports.mayEdit = (socket) => socket.hasAccess("${HELD}");
    exports.checkerFor = (socket) => (right) => socket.hasAccess(right);
    exports.listChecker = (user) => (right) => user.list.includes(right);`,
  "backend/present.js": `exports.present = (tag, { full }) => (full ? tag : tag.id);
    exports.presentLater = async (tag, { isFull }) => ((await isFull) ? tag : tag.id);`,
  "frontend/src/rights.js": `export const canRename = ${canEdit};
    export function useRights() {
      const canPurge = ${canEdit};
      const can = (right) => store.getters["auth/checkRight"](right);
      return { canPurge, can };
    }
    export const useRightStore = defineStore("rights", () => { const canMerge = ${canEdit}; return { canMerge }; });`,
};
const guards = 'const { mayEdit, checkerFor, listChecker } = require("../../guards");';
const presenters = 'const { present, presentLater } = require("../../present");';
const withTop = (top, { code, errors }) => ({
  code: `${code}\n${top}`,
  errors: errors.map((error) => ({
    ...error,
    suggestions: error.suggestions?.map((found) => ({ ...found, output: `${found.output}\n${top}` })),
  })),
});

// A promise as a truth value
testRule("await-access-check", {
  files,
  valid: {
    "an awaited check": socket(`if (!(await ${check})) return;`),
    "a returned check": socket(`return ${check};`),
    "a check as the last operand of a result": socket(`return data.isPublic || ${check};`),
    "a promise that is awaited later": socket(`const pending = ${check}; if (await pending) run();`),
    "answers from Promise.all": socket(
      `const [a, b] = await Promise.all([${check}, this.isAdmin()]); if (a || b) run();`,
    ),
    "an answer in then": socket(`${check}.then((allowed) => allowed && run());`),
    "an awaited catch": socket(`if (await ${check}.catch(() => false)) run();`),
    "a promise that is stored once": socket(
      "if (!this.admin) this.admin = this.isAdmin(); return this.admin;",
    ),
    "a stored promise that is returned": socket(
      "if (this.admin) return this.admin; return (this.admin = this.isAdmin());",
    ),
    "a stored promise that is awaited if it is there": socket(
      "if (this.admin) await this.admin;",
      "init() { this.admin = this.isAdmin(); }",
    ),
    "a stored promise compared with null": socket(
      "return this.admin !== null;",
      "init() { this.admin = this.isAdmin(); }",
    ),
    "a stored promise that is awaited": socket(
      "if (await this.admin) run();",
      "init() { this.admin = this.isAdmin(); }",
    ),
    "a stored answer": socket(
      "if (this.admin) run();",
      "async init() { this.admin = await this.isAdmin(); }",
    ),
    "a promise that a module keeps":
      "let admin; function start() { admin = isAdmin(); } function ask() { if (!admin) start(); return admin; }",
    "a promise that another object keeps": socket(
      "if (!data.admin) data.admin = this.isAdmin(); if (await data.admin) run();",
    ),
    "a variable that is awaited in place": socket(
      `let allowed = ${check}; allowed = await allowed; if (allowed) run();`,
    ),
    "the synchronous getter": `if (store.getters["auth/checkRight"]("${HELD}")) run();`,
    "an awaited check from a factory": guards + socket(`if (await checkerFor(this)("${HELD}")) run();`),
    "a synchronous function from a factory": guards + socket(`if (listChecker(data)("${HELD}")) run();`),
  },
  invalid: {
    "in a condition": truthy("if (CALL) run();"),
    "under a negation": truthy("if (!CALL) return;"),
    "in assert": truthy("assert(CALL);"),
    "in assert.ok": truthy("assert.ok(CALL, 'No');"),
    "in a conditional expression": truthy("return CALL ? 1 : 2;"),
    "on the left of &&": truthy("return CALL && data.ok;"),
    "as the last operand of a condition": truthy("if (data.ok || CALL) run();"),
    "through a variable": truthy("const allowed = CALL; if (allowed) run();"),
    "the admin check": truthy("if (CALL) run();", "this.isAdmin()"),
    "an optional call": truthy("if (CALL) run();", `this?.hasAccess?.("${HELD}")`),
    "an inherited wrapper": truthy("if (!CALL) return;", "this.owns(data.id)"),
    "a wrapper that is not marked async": truthy("if (!CALL) return;", "this.mayOpen(data.id)"),
    "under a type assertion": {
      ...truthy("if ((CALL as unknown as boolean)) run();"),
      filename: "backend/tag.ts",
    },
    "in a function that cannot await": reports("truthy", `function save() { if («${check}») run(); }`),
    "through a member of this": truthy("this.admin = CALL; if (this.admin) run();", "this.isAdmin()"),
    "through a member that another method sets": reports(
      "truthy",
      socket("if (this.admin) run();", "init() { this.admin = «this.isAdmin()»; }"),
    ),
    "through a variable of the module": reports(
      "truthy",
      "let admin; function start() { admin = «isAdmin()»; } function open() { if (admin) run(); }",
    ),
    "through a member of a parameter": truthy("data.access.edit = CALL; if (data.access.edit) run();"),
    "through a member that another function tests": pending(
      "passed",
      "data.edit = CALL; this.show(data);",
      check,
      "show(tag) { if (tag.edit) run(); }",
    ),
    "behind catch": truthy("if (!CALL.catch(() => false)) return;"),
    "behind then and finally": truthy(
      "const allowed = CALL.then(Boolean).finally(done); if (allowed) run();",
    ),
    "in a Promise.all that is not awaited": reports(
      "truthy",
      socket(`if (Promise.all([«${check}»])) run();`),
    ),
    "from an imported factory": withTop(guards, truthy("if (CALL) run();", `checkerFor(this)("${HELD}")`)),
    "from a factory, through a variable": withTop(
      guards,
      truthy("const can = checkerFor(this); if (CALL) run();", `can("${HELD}")`),
    ),
    "from a factory that binds the check": pending(
      "truthy",
      "if (CALL) run();",
      `this.checker()("${HELD}")`,
      "checker() { return this.hasAccess.bind(this); }",
    ),
    "from a getter that makes an async function": reports(
      "truthy",
      component(`<a v-if="«$store.getters['auth/checkLater']('${HELD}')»" />`),
    ),
    "compared with true": reports("compared", socket(`if («${check}» === true) run();`), awaiting(check)),
    "compared with false": reports("compared", socket(`if (false === «${check}») return;`), awaiting(check)),
    "in the callback of filter": reports("callback", socket("return data.filter((id) => «this.owns(id)»);")),
  },
});

// A promise in place of an answer
testRule("await-access-check", {
  files,
  valid: {
    "an answer in a payload": socket(`this.socket.emit("tag", { editable: await ${check} });`),
    "a member that is awaited before it is sent": socket(
      `const tag = { editable: ${check} }; tag.editable = await tag.editable; this.socket.emit("tag", tag);`,
    ),
    "another member of the object is sent": socket(
      `const tag = { id: 1, editable: ${check} }; this.socket.emit("tag", tag.id); return await tag.editable;`,
    ),
    "a member that a later one replaces": socket(
      `const tag = { editable: ${check} }; this.socket.emit("tag", { ...tag, editable: await tag.editable });`,
    ),
    "answers that Promise.all has gathered": socket(
      'this.socket.emit("tags", await Promise.all(data.map((id) => this.owns(id))));',
    ),
    "promises that are gathered in a list": socket(
      `const all = []; all.push(${check}); return Promise.all(all);`,
    ),
    "an object for a helper that resolves its members": socket(`return resolveAll({ canEdit: ${check} });`),
    "a promise for a function that is not known": socket(`return withTimeout(${check}, 100);`),
    "a promise for a method that awaits it": socket(
      `this.show(${check});`,
      "async show(pending) { if (pending && (await pending)) run(); }",
    ),
    "a promise for an imported function that awaits it":
      presenters + socket(`presentLater(data, { isFull: ${check} });`),
    "promises that a helper returns for its caller to await": socket(
      "if (await this.start().edit) run();",
      `start() { return { edit: ${check} }; }`,
    ),
    "an answer in a component's data": component(
      "<a />",
      `async mounted() { this.editable = await this.may(); }, ${mayEdit}`,
    ),
    "a promise that a component awaits later": component(
      "<a />",
      `created() { this.pending = this.may(); }, async mounted() { this.editable = await this.pending; }, ${mayEdit}`,
    ),
    "a check as the handler of an event": component('<a @click="may" />', mayEdit),
    "an async computed property that is awaited": component(
      "<a />",
      `computed: { async can() { return this.${getter()}; } }, async mounted() { if (await this.can) run(); }`,
    ),
    "an async computed property that is no check": component(
      '<a v-if="tags" />',
      "computed: { async tags() { return load(); } }",
    ),
    "a getter of the store that answers at once": component(`<a v-if="$store.getters['auth/canEdit']" />`),
    "an async getter that is awaited": {
      code: 'async function open() { if (await store.getters["auth/canEditLater"]) run(); }',
      ...inFrontend,
    },
  },
  invalid: {
    "in a payload": pending("sent", 'this.socket.emit("tag", { id: 1, editable: CALL });'),
    "in a payload, through an inherited method": withTop(
      'const Socket = require("../Socket");',
      pending("sent", 'this.emit("tag", { editable: CALL });'),
    ),
    "deep in a JSON answer": pending(
      "sent",
      "const can = { edit: CALL }; data.res.status(200).json({ tag: { can } });",
    ),
    "assigned to a payload": pending(
      "sent",
      'const tag = { id: 1 }; tag.editable = CALL; this.socket.emit("tag", { ...tag });',
    ),
    "in each row of a payload": reports(
      "sent",
      socket('this.socket.emit("tags", data.map((id) => ({ id, own: «this.owns(id)» })));'),
    ),
    "in rows that a loop completes": pending(
      "sent",
      'for (const tag of data) tag.editable = CALL; this.socket.emit("tags", data);',
    ),
    "in rows that a loop gathers": pending(
      "sent",
      'const rows = []; for (const id of data) rows.push({ id, editable: CALL }); this.socket.emit("tags", rows);',
    ),
    "sent from a member of this": pending(
      "sent",
      'this.editable = CALL; this.socket.emit("tag", { editable: this.editable });',
    ),
    "as an option for a constructor": pending("passed", "return new Export({ withDrafts: CALL });"),
    "as the answer to a callback": pending("sent", "data.callback(CALL);"),
    "in the result of a handler": pending("sent", "return { id: 1, editable: CALL };"),
    "in a result that the caller sends": reports(
      "sent",
      socket('this.socket.emit("tag", this.view());', `view() { return { editable: «${check}» }; }`),
    ),
    "as a flag for a method": pending(
      "passed",
      "this.show(data, CALL);",
      check,
      "show(tag, full) { return full ? tag : tag.id; }",
    ),
    "as an option for an imported function": withTop(
      presenters,
      pending("passed", "present(data, { full: CALL });"),
    ),
    "as an option for a model": pending("passed", "return this.models.tag.findAll({ hidden: CALL });"),
    "as a flag for an unknown function": pending(
      "passed",
      "return this.exporter.run({ includePrivate: CALL });",
    ),
    "in a component's data": reports(
      "stored",
      component("<a />", `data() { return { editable: «this.may()» }; }, ${mayEdit}`),
    ),
    "assigned to a component's data": reports(
      "stored",
      component("<a />", `mounted() { this.editable = «this.may()»; }, ${mayEdit}`),
    ),
    "bound to an attribute": reports("stored", component('<Menu :editable="«may()»" />', mayEdit)),
    "in a ref": reports(
      "stored",
      setupComponent(
        `const may = async () => store.getters["auth/checkRight"]("${HELD}"); const editable = ref(«may()»);`,
      ),
    ),
    "assigned to a ref": reports(
      "stored",
      setupComponent(
        `const may = async () => store.getters["auth/checkRight"]("${HELD}"); const editable = ref(false); onMounted(() => { editable.value = «may()»; });`,
      ),
    ),
    "an async computed property": reports(
      "getter",
      component(
        '<a v-if="«can»" :disabled="!«can»" :editable="«can»" />',
        `computed: { async can() { return this.${getter()}; } }`,
      ),
    ),
    "an async computed()": reports(
      "getter",
      setupComponent(
        `const can = ${canEdit.replace("()", "async ()")}; if («can.value») run();`,
        '<a v-show="«can»" />',
      ),
    ),
    "an async getter of the store": reports(
      "getter",
      component(`<a v-if="«$store.getters['auth/canEditLater']»" />`),
    ),
    "an async getter through mapGetters": reports(
      "getter",
      component('<a v-if="«canEditLater»" />', 'computed: mapGetters("auth", ["canEditLater"])'),
    ),
  },
});

// A condition that is not the answer
testRule("await-access-check", {
  files,
  valid: {
    "a method that is called if it is there": socket("if (this.owns && (await this.owns(1))) run();"),
    "the type of a method": socket("if (typeof this.owns === 'function') run();"),
    "a field with the name of a check": socket(
      "if (this.isAdmin) run();",
      "init(user) { this.isAdmin = user.isAdmin; }",
    ),
    "a column with the name of a check":
      "class User extends Model { label() { return this.isAdmin ? 1 : 2; } }",
    "a column beside a static check":
      "class User extends Model { static async isAdmin(id) { return id === 1; } label() { return this.isAdmin ? 1 : 2; } }",
    "a parameter that has a check as its default":
      "const may = () => isAdmin(); function open(check = may) { if (check) run(); }",
    "a flag of a user": socket("if (data.user.isAdmin) run();"),
    "a check as a fallback": guards + "const may = mayEdit || (() => true);",
    "the admin getter": component(
      '<a v-if="isAdmin" />',
      'computed: { isAdmin() { return this.$store.getters["auth/isAdmin"]; } }',
    ),
    "a getter that is called if it is there": component(
      `<a v-if="$store.getters['auth/checkRight'] && ${getter()}" />`,
    ),
    "a ref that is opened, or is in a template": setupComponent(
      `const can = ${canEdit}; if (can.value || unref(can) || toValue(can)) run();`,
      '<a v-if="can" />',
    ),
    "a ref from setup(), on this": component(
      "<a />",
      `setup() { return { can: ${canEdit} }; }, mounted() { if (this.can) run(); }`,
    ),
    "a ref that is no check": setupComponent("const tags = computed(() => load()); if (tags) run();"),
    "an opened ref from a composable": setupComponent(
      'import { useRights } from "@/rights"; const { canPurge } = useRights(); if (canPurge.value) run();',
      '<a v-if="canPurge" />',
    ),
    "a member of a Pinia store": setupComponent(
      'import { useRightStore } from "@/rights"; if (useRightStore().canMerge) run();',
    ),
    "the length of a list of answers": socket(
      "const own = (await Promise.all(data.map((id) => this.owns(id)))).filter(Boolean); if (own && own.length) run();",
    ),
    "a list that may not have been made":
      'let held; if (user) held = names.filter((name) => store.getters["auth/checkRight"](name)); if (held) run();',
    "a list with a fallback": `const held = names.filter((name) => store.getters["auth/checkRight"](name)) || [];`,
    "a position that is compared": `if (user.rights.indexOf("${HELD}") !== -1 || ~user.rights.indexOf(right) || user.rights.indexOf(right) >= 0) run();`,
    "a position in another list": `if (names.indexOf(first)) run("${HELD}");`,
  },
  invalid: {
    "an inherited method": reports("uncalled", socket("if (!«this.owns») return;")),
    "an awaited method": reports("uncalled", socket("if (data.isPublic || (await «this.owns»)) run();")),
    "a method of the class": reports(
      "uncalled",
      socket("if («this.may») run();", `may() { return ${check}; }`),
    ),
    "a method of a grandparent": reports(
      "uncalled",
      "class Tag extends Middle { save() { if («this.owns») run(); } }",
    ),
    "an imported function": reports("uncalled", `${guards} if («mayEdit») run();`),
    "a member of an imported module": reports(
      "uncalled",
      'import * as guards from "../../guards"; if (!«guards.mayEdit») stop();',
    ),
    "a method in a template": reports(
      "uncalled",
      component('<a v-if="«may»" />', `methods: { may() { return this.${getter()}; } }`),
    ),
    "a function from a composable": reports(
      "uncalled",
      setupComponent(
        'import { useRights } from "@/rights"; const { can } = useRights();',
        '<a v-if="«can»" />',
      ),
    ),
    "the getter": reports("uncalled", component(`<a v-if="«$store.getters['auth/checkRight']»" />`)),
    "the getter through mapGetters": reports(
      "uncalled",
      component('<a v-if="«checkRight»" />', 'computed: { ...mapGetters("auth", ["checkRight"]) }'),
    ),
    "a ref": reports("ref", setupComponent(`const can = ${canEdit}; if (!«can») stop();`), {
      suggest: [["addValue", "!can", "!can.value"]],
    }),
    "a ref of the admin getter": reports(
      "ref",
      setupComponent(
        'const boss = computed(() => store.getters["auth/isAdmin"]); const text = «boss» ? 1 : 2;',
      ),
      { suggest: [["addValue", "boss ?", "boss.value ?"]] },
    ),
    "an imported ref": reports("ref", 'import { canRename } from "./rights"; «canRename» && run();', {
      ...inFrontend,
      suggest: [["addValue", "canRename &&", "canRename.value &&"]],
    }),
    "a ref from a composable": reports(
      "ref",
      setupComponent(
        'import { useRights } from "@/rights"; const { canPurge } = useRights(); if («canPurge») run();',
      ),
      { suggest: [["addValue", "(canPurge)", "(canPurge.value)"]] },
    ),
    "a ref that a composable returns": reports(
      "ref",
      setupComponent(`const useCan = () => ${canEdit}; const can = useCan(); if («can») run();`),
      { suggest: [["addValue", "(can)", "(can.value)"]] },
    ),
    "a position above zero": reports("first", "if («user.rights.indexOf(right) > 0») run();"),
    "the list from Promise.all": reports("list", socket(`if (await «Promise.all([${check}])») run();`)),
    "a stored list of answers": reports(
      "list",
      socket("const own = await Promise.all(data.map((id) => this.owns(id))); if (!«own») return;"),
    ),
    "the list from map": reports(
      "list",
      'if («names.map((name) => store.getters["auth/checkRight"](name))») run();',
    ),
    "the list from map with the check as its callback": reports(
      "list",
      'if («names.map(store.getters["auth/checkRight"])») run();',
    ),
    "the list from filter": reports(
      "list",
      'if («names.filter((name) => store.getters["auth/checkRight"](name))») run();',
      { suggest: [["useMethod", "filter", "some"]] },
    ),
    "the position of a right": reports("index", `if («held.indexOf("${HELD}")») run();`, {
      suggest: [["useMethod", "indexOf", "includes"]],
    }),
    "a position in the user's rights": reports(
      "index",
      "if (!«user.rights.findIndex((held) => held === right)») stop();",
      { suggest: [["useMethod", "findIndex", "some"]] },
    ),
  },
});

// An answer inside something that is always truthy
const inScript = (script) => setupComponent(`import { useRights, useMenu } from "@/rights"; ${script}`);
const inTemplate = (script, condition) =>
  setupComponent(`import { useRights, useMenu } from "@/rights"; ${script}`, `<a v-if="${condition}" />`);
const returning = (body, result) => socket(body, `async decide() { ${result} }`);
const TESTED = 'if (!(await «this.decide()»)) throw new Error("No");';
const UNREPORTED = TESTED.replace(/[«»]/g, "");
const addValue = (before, after) => ({ suggest: [["addValue", before, after]] });
testRule("await-access-check", {
  files: {
    ...files,
    "backend/verdicts.js": `exports.judge = async (socket) => ({ allowed: await socket.hasAccess("${HELD}"), at: now() });
      exports.judgeAgain = (socket) => exports.judge(socket);`,
    "frontend/src/rights.js": `${files["frontend/src/rights.js"]}
      export const fixed = { rank: ${canEdit} };
      export const live = reactive({ tidy: ${canEdit} });
      export const useMenu = defineStore("menu", { getters: { showsTags: () => store.${getter().slice(7)}, count: () => 1 } });`,
  },
  valid: {
    "the member with the answer": returning(
      "if (!(await this.decide()).granted) return;",
      `return { granted: await ${check} };`,
    ),
    "an answer that is taken out": returning(
      "const [ok] = await this.decide(); if (!ok) return;",
      `return [await ${check}, "why"];`,
    ),
    "an object that is tested and then opened": returning(
      "const verdict = await this.decide(); if (!verdict || !verdict.ok) return;",
      `return { ok: await ${check} };`,
    ),
    "null for those who fail": returning(
      UNREPORTED,
      `if (!(await ${check})) return null; return { ok: true };`,
    ),
    "nothing for those who fail": returning(UNREPORTED, `if (await ${check}) return { ok: true };`),
    "a bare return for those who fail": returning(
      UNREPORTED,
      `if (!(await ${check})) return; return { ok: true };`,
    ),
    "data with a flag": returning(UNREPORTED, `return { tags: await load(), editable: await ${check} };`),
    "the result of guarded work": returning(
      UNREPORTED,
      `if (!(await ${check})) return { ok: false }; await purge(); return { ok: true };`,
    ),
    "a success after a guard that throws": returning(
      UNREPORTED,
      `if (!(await ${check})) throw new Error("No"); return { ok: true };`,
    ),
    "a success with what was made": returning(
      "await this.decide(); run();",
      `if (!(await ${check})) return { ok: false }; const tag = await make(); return { ok: true, tag };`,
    ),
    "an object that is tested and then sent": returning(
      'const verdict = await this.decide(); if (verdict) this.socket.emit("may", verdict);',
      `return { ok: await ${check} };`,
    ),
    "a ref inside an imported reactive object": setupComponent(
      'import { live } from "@/rights"; if (live.tidy) run();',
      '<a v-if="live.tidy" />',
    ),
    "an object without a check": returning(
      `await ${check} && run(); ${UNREPORTED}`,
      "return { ok: isReady() };",
    ),
    "an opened ref from storeToRefs": inScript(
      "const { showsTags } = storeToRefs(useMenu()); if (showsTags.value) run();",
    ),
    "a ref from storeToRefs in a template": inTemplate(
      "const { showsTags } = storeToRefs(useMenu());",
      "showsTags",
    ),
    "a ref from storeToRefs that is no check": inScript(
      `const { count } = storeToRefs(useMenu()); if (count) run(${canEdit});`,
    ),
    "a getter on its store": inTemplate(
      "const menu = useMenu(); if (menu.showsTags) run();",
      "menu.showsTags",
    ),
    "an opened ref inside an object": inTemplate(`const can = { edit: ${canEdit} };`, "can.edit.value"),
    "a ref inside a reactive object": inTemplate(
      `const can = reactive({ tags: { edit: ${canEdit} } });`,
      "can.tags.edit",
    ),
    "a ref inside a ref": inTemplate(`const can = ref({ edit: ${canEdit} });`, "can.edit"),
    "answers inside a computed object": inTemplate(
      `const can = computed(() => ({ edit: ${canEdit}.value }));`,
      "can.edit",
    ),
    "a composable's refs made reactive": inTemplate("const can = reactive(useRights());", "can.canPurge"),
    "a ref inside a component's data": component(
      '<a v-if="can.edit" />',
      `data() { return { can: { edit: ${canEdit} } }; }`,
    ),
  },
  invalid: {
    "an object": reports(
      "wrapped",
      returning(TESTED, `return { granted: await ${check}, reason: "right" };`),
    ),
    "a pair": reports(
      "wrapped",
      returning(TESTED, `const ok = await ${check}; return [ok, ok ? null : "No"];`),
    ),
    "a pair for each branch": reports(
      "wrapped",
      returning(TESTED, `if (await ${check}) return [true, null]; else return [false, "No"];`),
    ),
    "an error and an answer": reports(
      "wrapped",
      returning(TESTED, `try { return [null, await ${check}]; } catch (error) { return [error, false]; }`),
    ),
    "an object for each arm": reports(
      "wrapped",
      returning(TESTED, `return (await ${check}) ? { ok: true } : { ok: false, why };`),
    ),
    "an answer beside its reason": reports(
      "wrapped",
      returning(TESTED, `return { canEdit: await ${check}, reason };`),
    ),
    "an object from a then": reports("wrapped", returning(TESTED, `return ${check}.then((ok) => ({ ok }));`)),
    "an object of which only the reason is read": reports(
      "wrapped",
      returning(
        "const verdict = await this.decide(); if (!«verdict») throw new Error(verdict.reason);",
        `return { ok: await ${check}, reason };`,
      ),
    ),
    "an entry of allSettled": reports(
      "wrapped",
      socket(`const [first] = await Promise.allSettled([${check}]); if («first») run();`),
    ),
    "a member of the promise": reports(
      "early",
      returning(
        "const { ok } = «this.decide()»; if (ok || «this.decide()».ok) run();",
        `return { ok: await ${check} };`,
      ),
    ),
    "an object that is thrown away": reports(
      "discarded",
      returning("await «this.decide()»; run();", `return { ok: await ${check} };`),
    ),
    "a ref inside an imported object": reports(
      "ref",
      setupComponent('import { fixed } from "@/rights";', '<a v-if="«fixed.rank»" />'),
      addValue("fixed.rank", "fixed.rank.value"),
    ),
    "a ref that disables": reports(
      "ref",
      setupComponent(`const is = { locked: ${canEdit} };`, '<a :disabled="«is.locked»" />'),
      addValue("is.locked", "is.locked.value"),
    ),
    "a ref in a predicate": reports(
      "ref",
      inScript(`const shown = [{ show: ${canEdit} }].filter((item) => «item.show»);`),
      addValue("item.show", "item.show.value"),
    ),
    "a frozen object": reports(
      "wrapped",
      returning(TESTED, `return Object.freeze({ isAllowed: await ${check} });`),
    ),
    "an object in a variable": reports(
      "wrapped",
      returning(
        "const verdict = await this.decide(); if («verdict») run();",
        `return { ok: await ${check} };`,
      ),
    ),
    "an object compared with false": reports(
      "wrapped",
      returning("if ((await «this.decide()») === false) return;", `return { ok: await ${check} };`),
    ),
    "an object written in place": reports(
      "wrapped",
      socket(`const verdict = { granted: await ${check} }; if (!«verdict») return;`),
    ),
    "an object from another file": reports(
      "wrapped",
      'const { judge } = require("../../verdicts"); async function save(socket) { if (await «judge(socket)») run(); }',
    ),
    "an object that is handed on": reports(
      "wrapped",
      'const { judgeAgain } = require("../../verdicts"); if («judgeAgain(socket)») run();',
    ),
    "a ref from storeToRefs": reports(
      "ref",
      inScript("const { showsTags: shown } = storeToRefs(useMenu()); if («shown») run();"),
      addValue("(shown)", "(shown.value)"),
    ),
    "a member of storeToRefs": reports(
      "ref",
      inScript("const menu = useMenu(); const refs = storeToRefs(menu); if (!«refs.showsTags») stop();"),
      addValue("refs.showsTags", "refs.showsTags.value"),
    ),
    "a ref from toRef": reports(
      "ref",
      inScript('const shown = toRef(useMenu(), "showsTags"); if («shown») run();'),
      addValue("(shown)", "(shown.value)"),
    ),
    "a ref inside an object in a template": reports(
      "ref",
      inTemplate(`const can = { tags: { edit: ${canEdit} } };`, "«can.tags.edit»"),
      addValue("can.tags.edit", "can.tags.edit.value"),
    ),
    "a ref inside a composable's result in a template": reports(
      "ref",
      inTemplate("const can = useRights();", "!«can.canPurge»"),
      addValue("can.canPurge", "can.canPurge.value"),
    ),
    "a member of storeToRefs in a template": reports(
      "ref",
      inTemplate("const refs = storeToRefs(useMenu());", "«refs.showsTags»"),
      addValue("refs.showsTags", "refs.showsTags.value"),
    ),
    "a ref inside an object from setup()": reports(
      "ref",
      component('<a v-if="«can.edit»" />', `setup() { return { can: { edit: ${canEdit} } }; }`),
      addValue("can.edit", "can.edit.value"),
    ),
  },
});

// A check in a context
const inContext = (body) => `exports.list = async (context) => { ${body} };`;
testRule("await-access-check", {
  files: {
    ...files,
    "backend/context.js": `const { checkerFor } = require("./guards");
      exports.contextOf = (socket) => ({ can: checkerFor(socket), holds: socket.hasAccess.bind(socket), knows: socket.knows.bind(socket) });
      exports.attach = (request, socket) => { request.permits = socket.hasAccess.bind(socket); };`,
  },
  valid: {
    "an awaited check": inContext(`if (await context.can("${HELD}")) run();`),
    "a bound function that is no check": inContext(`if (context.knows("${HELD}")) run();`),
  },
  invalid: Object.fromEntries(
    Object.entries({
      "from a factory": ["if (!CALL) return;", `context.can("${HELD}")`],
      "from bind": ["if (CALL) run();", `context.holds("${HELD}")`],
      "assigned to a request": ["if (CALL) run();", `context.permits("${HELD}")`],
      "taken out of the context": ["const { can } = context; if (CALL) run();", `can("${HELD}")`],
    }).map(([name, [body, call]]) => [
      name,
      reports("truthy", inContext(body.replace("CALL", `«${call}»`)), awaiting(call)),
    ]),
  ),
});

// A helper that says no and leaves the rest to its caller
const helped = (body, call = "await «this.may()»;") => socket(`${call} run();`, `async may() { ${body} }`);
testRule("await-access-check", {
  files,
  valid: {
    "an answer that is tested": helped(
      `if (await ${check}) return true; this.sendToast("No"); return false;`,
      "if (!(await this.may())) return;",
    ),
    "a helper that sends data to those who pass": helped(
      `if (!(await ${check})) return false; this.socket.emit("tags", this.tags); return true;`,
      "await this.may();",
    ),
    "a helper that does something else for those who fail": helped(
      `if (await ${check}) return true; await this.askForApproval(); return false;`,
      "await this.may();",
    ),
    "a helper that greets those who pass": helped(
      `const ok = await ${check}; if (ok) this.sendToast("Welcome"); return ok;`,
      "await this.may();",
    ),
  },
  invalid: {
    "a toast after the early yes": reports(
      "discarded",
      helped(`if (await ${check}) return true; this.sendToast("No"); return false;`),
    ),
    "a false from a method that shows the toast": reports(
      "discarded",
      socket(
        "await «this.may()»; run();",
        `async may() { if (await ${check}) return true; return this.no(); } no() { this.sendToast("No"); return false; }`,
      ),
    ),
    "a toast before the answer": reports(
      "discarded",
      helped(`const ok = await ${check}; if (!ok) this.sendToast("No"); return ok;`),
    ),
    "an error for the socket": reports(
      "discarded",
      helped(
        `if (await ${check}) return true; this.logger.warn("x"); this.socket.emit("error", "No"); return false;`,
      ),
    ),
    "a 403": reports(
      "discarded",
      helped(`if (await ${check}) return true; this.res.status(403).json({}); return false;`),
    ),
  },
});

// A refusal that nobody waits for
const refuser = (refusal) =>
  `async guard() { if (!(await ${check})) ${refusal} } deny() { throw new Error("No"); }`;
testRule("await-access-check", {
  files,
  valid: {
    "checks in an awaited Promise.all": socket("await Promise.all(data.map((id) => this.owns(id)));"),
    "an awaited helper": socket(`await this.demand("${HELD}");`),
    "a returned helper": socket(`return this.demand("${HELD}");`),
    "a method that checks and then loads": socket("this.load(1);"),
    "a loop that works for those who pass": socket(
      "data.forEach(async (id) => { if (await this.owns(id)) this.send(id); });",
    ),
    "a loop that works after its own guard": socket(
      `data.forEach(async (id) => { await this.demand("${HELD}"); this.send(id); });`,
    ),
    "helpers in an awaited Promise.all": socket(
      "await Promise.all(data.map(async (right) => { await this.demand(right); }));",
    ),
    "a helper that does not always throw": socket(
      "this.guard();",
      `async guard() { if (!(await ${check})) this.tell(); } tell() { if (this.isQuiet) return; throw new Error("No"); }`,
    ),
    "an imported helper that does not always throw": `const { mention } = require("../../errors"); ${socket("this.guard();", refuser("mention(this.name);"))}`,
    "an awaited then": socket(`await ${check}.then((ok) => { if (!ok) throw new Error("No"); }); run();`),
    "a then with the work inside": socket(
      `${check}.then((ok) => { if (!ok) throw new Error("No"); work(); }); log();`,
    ),
    "a then with the work chained on": socket(
      `${check}.then((ok) => { if (!ok) throw new Error("No"); }).then(work); log();`,
    ),
  },
  invalid: {
    "an answer that is thrown away": reports("discarded", socket(`await «${check}»; run();`)),
    "a helper that throws": pending("unawaited", "CALL; run();", `this.demand("${HELD}")`),
    "a helper that asserts": pending("unawaited", "CALL; run();", `this.insist("${HELD}")`),
    "a helper that rejects": pending("unawaited", "CALL; run();", `this.ensure("${HELD}")`),
    "a helper that refuses through an import": pending(
      "unawaited",
      "CALL; run();",
      `this.require("${HELD}")`,
    ),
    "a helper that refuses through a method": pending(
      "unawaited",
      "CALL; run();",
      "this.guard()",
      refuser("this.deny();"),
    ),
    "a helper that counts and then refuses": pending(
      "unawaited",
      "CALL; run();",
      "this.guard()",
      refuser("{ this.count(); return this.deny(this.reason()); }"),
    ),
    "a helper that refuses through a grandparent": withTop(
      'const Socket = require("../Middle");',
      pending("unawaited", "CALL; run();", "this.guard()", refuser("this.forbid();")),
    ),
    "a then that throws": pending("then", 'CALL.then((ok) => { if (!ok) throw new Error("No"); }); run();'),
    "a then in a branch, behind void": pending(
      "then",
      'if (data.id) { void CALL.then((ok) => { if (ok) return; throw new Error("No"); }); } run();',
    ),
    "a then that returns": reports(
      "then",
      socket(`«${check}».then((ok) => { if (!ok) return; }).catch(log); run();`),
    ),
    "a then that rejects": pending(
      "then",
      'CALL.then((ok) => ok || Promise.reject(new Error("No"))); run();',
    ),
    "a forEach that throws": reports(
      "loop",
      socket('data.forEach(async (id) => { if (!(await «this.owns(id)»)) throw new Error("No"); }); run();'),
    ),
    "a forEach that calls a helper": reports(
      "loop",
      socket("data.forEach(async (right) => «this.demand(right)»); run();"),
    ),
    "a map whose promises are dropped": reports(
      "loop",
      socket("await data.map(async (right) => { await «this.demand(right)»; }); run();"),
    ),
    "a helper as the callback of forEach": reports(
      "loop",
      socket("data.forEach(«this.demand», this); run();"),
    ),
  },
});

// Functions that only have the name of a check
testRule("await-access-check", {
  files: {
    "backend/webserver/Socket.js":
      "module.exports = class Socket { async hasAccess(right) { return this.held.has(right); } async isAdmin() { return this.boss; } };",
    "backend/disk.js": "exports.hasAccess = (path) => fs.existsSync(path); exports.isAdmin = once(probe);",
    "backend/Folder.js":
      "module.exports = class Folder { async hasAccess(user) { return this.readers.has(user); } };",
    "backend/system.js": 'module.exports = require("os-privileges");',
  },
  valid: {
    "a local function":
      'function hasAccess(path) { return fs.existsSync(path); } if (hasAccess("uploads")) run();',
    "a local arrow function": "const isAdmin = (member) => member.id === owner; if (isAdmin(first)) run();",
    "a method of the same class":
      "class Room { isAdmin(id) { return id === this.owner; } kick(id) { if (this.isAdmin(id)) run(); } }",
    "a method of a local object":
      "const room = { hasAccess: (id) => guests.has(id) }; if (room.hasAccess(1)) run();",
    "a method of an imported class":
      'const Place = require("../../Folder"); if (new Place().hasAccess(1)) run();',
    "a method of a socket's field": socket("if (this.folder.hasAccess(data)) run();"),
    "a function of a module that is not found":
      'import { hasAccess } from "~/disk"; if (hasAccess("a")) run();',
    "a function of an unrelated module":
      'const disk = require("../../disk"); if (disk.hasAccess("a") || disk.isAdmin()) run();',
    "a function of a package": 'import isElevated, { isAdmin } from "os-privileges"; if (isAdmin()) run();',
    "a function of a package, through a module":
      'const { isAdmin } = require("../../system"); if (isAdmin()) run();',
    "a method of a package's class":
      'const Acl = require("acl"); const acl = new Acl(); if (acl.hasAccess("a")) run();',
    "a parameter": "function list(isAdmin, { hasAccess }) { if (isAdmin(1) && hasAccess(1)) run(); }",
    "a prop of a React class":
      "class List extends Component { render() { return this.props.isAdmin(1) ? 1 : 2; } }",
    "a prop of a component": component('<a v-if="isAdmin(1)" />', "props: { isAdmin: Function }"),
    "a prop of a setup script": setupComponent(
      'const props = defineProps(["hasAccess"]); if (props.hasAccess(1)) run();',
      '<a v-if="hasAccess(1)" />',
    ),
  },
  invalid: {
    "a receiver that is not known, and a right": reports(
      "truthy",
      `if («req.access.hasAccess("${HELD}")») run();`,
    ),
    "the socket's own check": truthy("if (CALL) run();"),
    "the check of a socket that is passed in": reports(
      "truthy",
      "function may(socket) { return «socket.isAdmin()» ? 1 : 2; }",
    ),
  },
});

// A helper whose result is dropped may be called for something else than its answer
const FAILS = `!(await ${check})`;
const dropping = (body, call = "this.vet(data)") =>
  `${socket(`await ${call}; work();`, `async vet(data, ctx) { ${body} } halt() { throw new Error("No"); }`)}
  const Socket = require("../Socket");
  const { refuse, apologise } = require("../../replies");`;
const inVain = (body) => reports("discarded", dropping(body, "«this.vet(data)»"));

testRule("await-access-check", {
  files: {
    "backend/replies.js": `exports.refuse = () => { throw new Error("No"); };
      exports.apologise = (socket) => { socket.sendToast("Sorry"); return false; };`,
    "backend/webserver/Socket.js":
      'module.exports = class Socket { decline() { this.sendToast("Sorry"); return false; } };',
  },
  valid: {
    "it throws in place of a no": dropping(`return (await ${check}) || this.halt();`),
    "another file throws in place of a no": dropping(`return (await ${check}) ? true : refuse();`),
    "it rejects in place of a no": dropping(`return (await ${check}) || Promise.reject(new Error("No"));`),
    "its context throws": dropping(`if (${FAILS}) { ctx.throw(403); return false; } return true;`),
    "it keeps the answer": dropping(`const may = await ${check}; this.may = may; return may;`),
    "it adds to a list": dropping(`if (${FAILS}) return false; this.drafts.push(data); return true;`),
    "it adds a row": dropping(`if (${FAILS}) return false; await this.models.tag.add(data); return true;`),
    "it counts": dropping(`if (${FAILS}) return { ok: false }; this.count++; return { ok: true };`),
    "it reports how the work went": dropping(
      `if (${FAILS}) return false; const count = await this.models.tag.deleteById(data.id); return count > 0;`,
    ),
  },
  invalid: {
    "it changes only what it has made": inVain(
      `const seen = []; let may = false; seen.push(data); may = await ${check}; return may;`,
    ),
    "it asks another question": inVain(`return (await ${check}) || this.isAuthor(data);`),
    "it returns the no of another file": inVain(`if (${FAILS}) return apologise(this); return true;`),
    "it falls back on the no of another file": inVain(`return (await ${check}) || apologise(this);`),
    "it returns an inherited no": inVain(`if (await ${check}) return true; return this.decline();`),
  },
});

// Vue unwraps the refs inside the value of a ref, and not those inside a shallow one
testRule("await-access-check", {
  valid: {
    "in a script": setupComponent(`const can = ref({ edit: ${canEdit} }); if (can.value.edit) edit();`),
    "in a list": setupComponent(
      `const all = [{ shown: ${canEdit} }]; const tabs = ref(all); const open = tabs.value.filter((tab) => tab.shown);`,
      '<a v-for="tab in tabs" v-show="tab.shown" />',
    ),
  },
  invalid: {
    "a shallow ref": reports(
      "ref",
      setupComponent(`const can = shallowRef({ edit: ${canEdit} }); if («can.value.edit») edit();`),
      { suggest: [["addValue", "can.value.edit", "can.value.edit.value"]] },
    ),
  },
});

// Code that reads the answer in an object may also ask whether there is one
const judging = (body) =>
  socket(
    `const verdict = await this.judge(); ${body}`,
    `async judge() { return { granted: await ${check} }; }`,
  );

testRule("await-access-check", {
  valid: {
    "after it has read the answer": judging(
      "if (!verdict.granted) throw new Error(verdict && verdict.reason);",
    ),
    "after it has taken the object apart": judging(
      "const { granted } = verdict; if (verdict && granted) work();",
    ),
    "by a cast": judging("return !!verdict && verdict.granted;"),
  },
  invalid: {
    "a cast is reported once": reports("wrapped", judging("const may = !!«verdict»; if (may) work();")),
  },
});
