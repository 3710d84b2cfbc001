import { describe, expect, test } from "vitest";
import { pagesOpenTo, pagesShowing } from "../../src/frontend/offers";
import { openProject } from "../../src/project/open";
import {
  ADMINS_PAGE,
  inventoryOf,
  OPEN_PAGE,
  site,
  SOCKET_FILE,
  socketWith,
  TEACHERS_PAGE,
  vue,
  WORK,
} from "../support/events";
import { HELD, migration, MIGRATIONS } from "../support/project";

const ALL = ["admin", "guest", "mentor", "student", "teacher", "user"];
const TEACHERS = ["admin", "teacher"];
const ADMINS = ["admin"];

const CAN = `$store.getters['auth/checkRight']('${HELD}')`;
const EMIT = "$socket.emit('go')";
const BUTTON = `<button @click="${EMIT}" />`;
const CHILD = "frontend/src/parts/GoButton.vue";
const IMPORT = 'import GoButton from "@/parts/GoButton.vue";';
const FOR_ADMINS = { [ADMINS_PAGE]: vue(BUTTON) };
const WITH_CHILD = { [CHILD]: vue(BUTTON) };

const open = (...parts) => ({ [OPEN_PAGE]: vue(...parts) });
const teachers = (...parts) => ({ [TEACHERS_PAGE]: vue(...parts) });
const using = (template, child) => ({
  ...open(template, "components: { GoButton }", IMPORT),
  [CHILD]: child,
});
const setup = (template, script) => ({
  [OPEN_PAGE]: `<template><div>${template}</div></template>\n<script setup>${script}</script>`,
});
const main = (code) => ({
  "frontend/src/main.js": `import { createApp } from "vue"; import App from "./App.vue"; import store from "./store.js";
const app = createApp(App); ${code}\napp.mount("#app");`,
  "frontend/src/store.js": "export default createStore({});",
});

const ASK = 'store.getters["auth/checkRight"]';
const V_CAN = `<a v-can="'${HELD}'" @click="${EMIT}" />`;
const directive = (body, template = V_CAN) => ({
  ...main(`app.directive("can", { mounted(el, binding) { ${body} } });`),
  ...open(template),
});
const REMOVING = `{ mounted(el, { value }) { if (!${ASK}(value)) el.remove(); } }`;
const CAN_FILE = { "frontend/src/can.js": `import store from "./store.js"; export default ${REMOVING};` };

const inventoryWith = (files) => inventoryOf(site({ [SOCKET_FILE]: socketWith({ go: WORK }), ...files }));

const CASES = {
  "components with no import": [
    ["a tag on an open page", { ...FOR_ADMINS, ...WITH_CHILD, ...open("<go-button />") }, ALL],
    ["a tag on a closed page", { ...WITH_CHILD, ...teachers("<GoButton />") }, TEACHERS],
    ["a tag behind a gate", { ...WITH_CHILD, ...open(`<GoButton v-if="${CAN}" />`) }, TEACHERS],
    [
      "a tag with its folder, loaded lazily",
      { ...WITH_CHILD, ...teachers("<LazyPartsGoButton />") },
      TEACHERS,
    ],
    ["a folder's index", { "frontend/src/Go/index.vue": vue(BUTTON), ...teachers("<Go />") }, TEACHERS],
    ["a tag in a comment", { ...FOR_ADMINS, ...WITH_CHILD, ...open("<!-- <GoButton /> -->") }, ADMINS],
    ["a tag of HTML", { ...FOR_ADMINS, "frontend/src/Form.vue": vue(BUTTON), ...open("<form />") }, ADMINS],
    [
      "a tag that its file binds to another component",
      {
        ...FOR_ADMINS,
        ...WITH_CHILD,
        "frontend/src/Plain.vue": vue(""),
        ...open("<GoButton />", "components: { GoButton }", 'import GoButton from "@/Plain.vue";'),
      },
      ADMINS,
    ],
    [
      "a global component under another name",
      { ...WITH_CHILD, ...main(`${IMPORT} app.component("x-go", GoButton);`), ...teachers("<XGo />") },
      TEACHERS,
    ],
    [
      "a global component in a chain of calls",
      {
        ...WITH_CHILD,
        ...teachers("<XGo />"),
        "frontend/src/main.js": `import { createApp } from "vue"; import App from "./App.vue"; ${IMPORT}
import Help from "./Help.vue"; createApp(App).component("XGo", GoButton).component("Help", Help).mount("#app");`,
        "frontend/src/Help.vue": vue(""),
        ...open("<Help />"),
      },
      TEACHERS,
    ],
    [
      "a tag that its file binds to a package",
      { ...FOR_ADMINS, ...WITH_CHILD, ...setup("<GoButton />", 'import { GoButton } from "widgets";') },
      ADMINS,
    ],
    [
      "a tag that is named like a variable in another case",
      { ...FOR_ADMINS, ...WITH_CHILD, ...setup(`<b v-if="${CAN}" /><GoButton />`, "function goButton() {}") },
      ALL,
    ],
    [
      "a global component that is loaded lazily",
      {
        ...WITH_CHILD,
        ...main('app.component("XGo", defineAsyncComponent(() => import("./parts/GoButton.vue")));'),
        ...open(`<x-go v-if="${CAN}" />`),
      },
      TEACHERS,
    ],
    [
      "a global component that a string picks",
      {
        ...WITH_CHILD,
        ...main(`${IMPORT} app.component("XGo", GoButton);`),
        [ADMINS_PAGE]: vue("<XGo />"),
        ...open('<component :is="kind" />', 'data: () => ({ kind: "XGo" })'),
      },
      ALL,
    ],
    [
      "a global component that a string in a template picks",
      {
        ...WITH_CHILD,
        ...main(`${IMPORT} app.component("XGo", GoButton);`),
        [ADMINS_PAGE]: vue("<XGo />"),
        ...open(`<component :is="big ? 'XGo' : 'p'" />`),
      },
      ALL,
    ],
    [
      "a global component that no file names",
      { ...FOR_ADMINS, ...WITH_CHILD, ...main(`${IMPORT} app.component("XGo", GoButton);`) },
      ALL,
    ],
    [
      "a folder that require.context registers",
      {
        ...WITH_CHILD,
        ...main(`const all = require.context("./parts", true, /\\.vue$/);
for (const key of all.keys()) app.component("Base" + nameOf(key), all(key).default);`),
        ...teachers("<BaseGoButton />"),
      },
      TEACHERS,
    ],
    [
      "a folder that a glob from the root registers",
      {
        ...WITH_CHILD,
        ...main(`for (const [path, loaded] of Object.entries(import.meta.glob("/src/parts/**/*.vue", { eager: true })))
app.component(nameOf(path), loaded.default);`),
        ...teachers("<GoButton />"),
      },
      TEACHERS,
    ],
    [
      "a folder that a page loads with require.context",
      { ...WITH_CHILD, ...teachers("", 'created() { this.parts = require.context("../parts"); }') },
      TEACHERS,
    ],
    [
      "a composable",
      {
        ...FOR_ADMINS,
        "frontend/src/use-go.js": 'export function useGo() { socket.emit("go"); }',
        ...setup("", "useGo();"),
      },
      ALL,
    ],
    [
      "a composable behind a gate",
      {
        "frontend/src/use-go.js": 'export function useGo() { socket.emit("go"); }',
        ...setup(`<a v-if="${CAN}" @click="act" />`, "const act = () => useGo();"),
      },
      TEACHERS,
    ],
    [
      "a script in a file of its own",
      {
        [TEACHERS_PAGE]: `<template><a v-if="${CAN}" /></template><script src="./marks.js"></script>`,
        "frontend/src/pages/marks.js": `export default { mounted() { this.${EMIT}; } };`,
      },
      TEACHERS,
    ],
  ],
  "the names of script setup": [
    [
      "an import in camel case",
      { ...WITH_CHILD, ...setup(`<big-one v-if="${CAN}" />`, 'import bigOne from "@/parts/GoButton.vue";') },
      TEACHERS,
    ],
    [
      "an import in lower case",
      { ...WITH_CHILD, ...setup(`<big v-if="${CAN}" />`, 'import big from "@/parts/GoButton.vue";') },
      TEACHERS,
    ],
    [
      "an import that is named like a tag of HTML",
      {
        ...FOR_ADMINS,
        ...WITH_CHILD,
        ...setup(`<b v-if="${CAN}" /><form />`, 'import Form from "@/parts/GoButton.vue";'),
      },
      ADMINS,
    ],
    [
      "a member of a namespace",
      {
        ...WITH_CHILD,
        "frontend/src/parts/index.js": 'export { default as Big } from "./GoButton.vue";',
        ...setup(`<Parts.Big v-if="${CAN}" />`, 'import * as Parts from "@/parts";'),
      },
      TEACHERS,
    ],
    [
      "a member of an object",
      {
        ...WITH_CHILD,
        ...setup(`<Parts.Big v-if="${CAN}" />`, `${IMPORT} const Parts = { Big: GoButton };`),
      },
      TEACHERS,
    ],
    [
      "a functional component",
      { ...WITH_CHILD, ...setup(`<Big v-if="${CAN}" />`, `${IMPORT} const Big = () => h(GoButton);`) },
      TEACHERS,
    ],
    [
      "a row that is a component",
      { ...WITH_CHILD, ...setup(`<tr v-if="${CAN}" is="vue:go-button" />`, IMPORT) },
      TEACHERS,
    ],
    [
      "an import in the plain script beside it",
      {
        ...WITH_CHILD,
        [OPEN_PAGE]: `<script>import Big from "@/parts/GoButton.vue";</script><script setup>const a = 1;</script>
<template><Big v-if="${CAN}" /></template>`,
      },
      TEACHERS,
    ],
    [
      "an import of a type",
      {
        ...FOR_ADMINS,
        ...WITH_CHILD,
        [OPEN_PAGE]: '<script setup lang="ts">import type Big from "@/parts/GoButton.vue";</script>',
      },
      ADMINS,
    ],
    [
      "a variable with the name of what is exposed",
      setup(
        `<a v-if="${CAN}" @click="run" />`,
        'const run = () => socket.emit("go"); const other = () => {}; defineExpose({ run: other });',
      ),
      TEACHERS,
    ],
    [
      "a function that is named like a component",
      {
        "frontend/src/Wipe.vue": vue(""),
        ...setup(
          `<Wipe /><a v-if="${CAN}" @click="wipe" />`,
          'import Wipe from "@/Wipe.vue"; const wipe = () => socket.emit("go");',
        ),
      },
      TEACHERS,
    ],
    [
      "a directive that emits",
      setup(`<a v-if="${CAN}" v-track />`, 'const vTrack = { mounted() { socket.emit("go"); } };'),
      TEACHERS,
    ],
    [
      "a computed property with a setter",
      setup(
        `<a v-if="can" @click="${EMIT}" />`,
        `const can = computed({ get: () => ${ASK}("${HELD}"), set() {} });`,
      ),
      TEACHERS,
    ],
  ],
  "v-show": [
    [
      "an event that the child sends from a hook",
      using(
        `<GoButton v-show="${CAN}" @is-ready="${EMIT}" />`,
        vue("", 'mounted() { this.tell(); }, methods: { tell() { this.$emit("isReady"); } }'),
      ),
      ALL,
    ],
    [
      "an event that the child sends on a click",
      using(
        `<GoButton v-show="${CAN}" @chosen="${EMIT}" />`,
        vue(
          '<a @click="tell" />',
          'mounted() { this.$emit("ready"); }, methods: { tell() { this.$emit("chosen"); } }',
        ),
      ),
      TEACHERS,
    ],
    [
      "an event that the child passes on from its own child",
      {
        ...using(`<GoButton v-show="${CAN}" @done="${EMIT}" />`, vue(`<Chart @ready="$emit('done')" />`)),
        "frontend/src/Chart.vue": vue("", 'watch: { data() { this.$emit("ready"); } }'),
      },
      ALL,
    ],
    [
      "a listener inside the hidden child",
      {
        ...using(`<p v-show="${CAN}"><GoButton /></p>`, vue(`<Chart @ready="${EMIT}" />`)),
        "frontend/src/Chart.vue": vue("", 'mounted() { this.$emit("ready"); }'),
      },
      ALL,
    ],
    ["an event of a package's component", open(`<lib-map v-show="${CAN}" @ready="${EMIT}" />`), ALL],
    ["a click on a package's component", open(`<lib-btn v-show="${CAN}" @click="${EMIT}" />`), TEACHERS],
    [
      "a template, which cannot be hidden",
      open(`<template v-for="n in 2" v-show="${CAN}">${BUTTON}</template>`),
      ALL,
    ],
    ["an image that loads", open(`<img v-show="${CAN}" @load="${EMIT}" />`), ALL],
    ["teleported content", open(`<p v-show="${CAN}"><Teleport to="body">${BUTTON}</Teleport></p>`), ALL],
    [
      "teleported content behind v-if",
      open(`<p v-if="${CAN}"><Teleport to="body">${BUTTON}</Teleport></p>`),
      TEACHERS,
    ],
    [
      "v-show inside a teleport",
      open(`<Teleport to="body"><p v-show="${CAN}">${BUTTON}</p></Teleport>`),
      TEACHERS,
    ],
    [
      "what the child teleports",
      using(`<GoButton v-show="${CAN}" />`, vue(`<teleport to="body">${BUTTON}</teleport>`)),
      ALL,
    ],
    [
      "a button beside what the child teleports",
      using(`<GoButton v-show="${CAN}" />`, vue(`<teleport to="body" />${BUTTON}`)),
      TEACHERS,
    ],
    [
      "a slot that the child teleports",
      using(`<GoButton v-show="${CAN}">${BUTTON}</GoButton>`, vue('<teleport to="body"><slot /></teleport>')),
      ALL,
    ],
    [
      "a slot that stays in place",
      using(`<GoButton v-show="${CAN}">${BUTTON}</GoButton>`, vue("<slot />")),
      TEACHERS,
    ],
    [
      "a child with two roots",
      using(`<GoButton v-show="${CAN}" />`, `<template><hr />${BUTTON}</template>`),
      ALL,
    ],
    [
      "a child whose root has two roots",
      {
        ...using(`<GoButton v-show="${CAN}" />`, "<template><Pair /></template>"),
        "frontend/src/Pair.vue": `<template><hr />${BUTTON}</template>`,
      },
      ALL,
    ],
    [
      "a child with two roots in a hidden box",
      using(`<p v-show="${CAN}"><GoButton /></p>`, `<template><hr />${BUTTON}</template>`),
      TEACHERS,
    ],
  ],
  directives: [
    ["one that removes", directive(`if (!${ASK}(binding.value)) el.remove();`), TEACHERS],
    [
      "one that returns early, and asks the parent",
      directive(`if (${ASK}(binding.value)) return; el.parentNode && el.parentNode.removeChild(el);`),
      TEACHERS,
    ],
    [
      "one that a factory makes",
      {
        ...main(
          `const make = () => (el, { value }, vnode) => { if (!${ASK}(value)) vnode.el.remove(); }; app.directive("can", make());`,
        ),
        ...open(V_CAN),
      },
      TEACHERS,
    ],
    [
      "one for a role",
      directive(
        'if (!store.getters["auth/getUser"].roles.includes(binding.value)) el.remove();',
        `<a v-can="'mentor'" @click="${EMIT}" />`,
      ),
      ["mentor"],
    ],
    [
      "one that sets the style",
      directive(`el.style.display = ${ASK}(binding.value) ? "" : "none";`),
      TEACHERS,
    ],
    ["one that disables", directive(`el.disabled = !${ASK}(binding.value);`), TEACHERS],
    [
      "one that toggles a class",
      directive(`el.classList.toggle("d-none", !${ASK}(binding.value));`),
      TEACHERS,
    ],
    [
      "one that takes a name or a list",
      directive(
        `const { value } = binding; const list = Array.isArray(value) ? value : [value];
if (!list.some((right) => ${ASK}(right))) el.remove();`,
      ),
      TEACHERS,
    ],
    [
      "one that throws unless it gets a list",
      directive(
        `const { value } = binding; if (value && value instanceof Array && value.length > 0) {
if (!value.every((right) => ${ASK}(right))) el.remove(); } else throw new Error("A list, please");`,
        `<a v-can="['${HELD}']" @click="${EMIT}" />`,
      ),
      TEACHERS,
    ],
    [
      "one that takes an argument",
      directive(
        `if (!${ASK}("frontend.dashboard.tags." + binding.arg)) el.remove();`,
        `<a v-can:edit @click="${EMIT}" />`,
      ),
      TEACHERS,
    ],
    [
      "one that a modifier turns round",
      directive(
        `const may = ${ASK}(binding.value); if (binding.modifiers.not ? may : !may) el.remove();`,
        V_CAN.replace("v-can", "v-can.not"),
      ),
      ["guest", "mentor", "student", "user"],
    ],
    [
      "one whose modifier is not given",
      directive(`const may = ${ASK}(binding.value); if (binding.modifiers.not ? may : !may) el.remove();`),
      TEACHERS,
    ],
    [
      "one for admins",
      directive('if (!store.getters["auth/isAdmin"]) el.hidden = true;', `<a v-can @click="${EMIT}" />`),
      ADMINS,
    ],
    [
      "one that is given the answer",
      directive("if (!binding.value) el.remove();", `<a v-can="${CAN}" @click="${EMIT}" />`),
      TEACHERS,
    ],
    [
      "one that styles the element before it disables it",
      directive(`if (!${ASK}(binding.value)) { el.style.opacity = 0.5; el.disabled = true; }`),
      TEACHERS,
    ],
    [
      "one that sets the style as an attribute",
      directive(`if (!${ASK}(binding.value)) el.setAttribute("style", "display:none;");`),
      TEACHERS,
    ],
    [
      "one whose helper removes another element",
      directive(
        `const drop = (node) => node.remove(); if (!${ASK}(binding.value)) drop(document.body.lastChild);`,
      ),
      ALL,
    ],
    ["one that only adds a hint", directive(`if (!${ASK}(binding.value)) el.title = "Ask first";`), ALL],
    [
      "one that removes a class",
      directive(`if (!${ASK}(binding.value)) el.classList.remove("hidden");`),
      ALL,
    ],
    [
      "one that spares owners",
      directive(`if (!el.dataset.mine && !${ASK}(binding.value)) el.remove();`),
      ALL,
    ],
    [
      "one that removes its element before that is in the page",
      { ...main(`app.directive("can", ${REMOVING.replace("mounted", "created")});`), ...open(V_CAN) },
      ALL,
    ],
    ["one that nothing defines", open(V_CAN), ALL],
    [
      "one from a file",
      { ...CAN_FILE, ...main('import can from "./can.js"; app.directive("can", can);'), ...open(V_CAN) },
      TEACHERS,
    ],
    [
      "one that a plugin registers as a function",
      {
        "frontend/src/plugin.js": `import store from "./store.js";
export default { install(app) { app.directive("can", (el, { value }) => { if (!${ASK}(value)) el.remove(); }); } };`,
        ...main('import plugin from "./plugin.js"; app.use(plugin);'),
        ...open(V_CAN),
      },
      TEACHERS,
    ],
    [
      "one that a loop registers",
      {
        ...CAN_FILE,
        "frontend/src/directives.js": 'export { default as can } from "./can.js";',
        ...main(
          'import * as all from "./directives.js"; Object.entries(all).forEach(([name, it]) => app.directive(name, it));',
        ),
        ...open(V_CAN),
      },
      TEACHERS,
    ],
    [
      "a local one",
      { ...CAN_FILE, ...open(V_CAN, "directives: { can }", 'import can from "@/can.js";') },
      TEACHERS,
    ],
    ["one in script setup", { ...CAN_FILE, ...setup(V_CAN, 'import vCan from "@/can.js";') }, TEACHERS],
    [
      "the hook of a child that it removes",
      {
        ...main(`app.directive("can", ${REMOVING});`),
        ...using(`<GoButton v-can="'${HELD}'" />`, vue("", `mounted() { this.${EMIT}; }`)),
      },
      ALL,
    ],
  ],
  "text that only a parser reads": [
    [
      "a nested template literal",
      teachers("", "created() { this.types = `a${this.b ? `image/*` : ''}`; this." + EMIT + "; /** end */ }"),
      TEACHERS,
    ],
    [
      "a quote in a regular expression",
      teachers("", `created() { /["/*]/.test(this.a); this.${EMIT}; /* " */ }`),
      TEACHERS,
    ],
    ["an emit in a string", { ...FOR_ADMINS, ...open("", `data: () => ({ help: "Call ${EMIT}" })`) }, ADMINS],
    [
      "an import in a string",
      {
        ...FOR_ADMINS,
        ...WITH_CHILD,
        ...open("", `data: () => ({ help: 'import "@/parts/GoButton.vue"' })`),
      },
      ADMINS,
    ],
  ],
  "files that cannot be read": [
    [
      "a string of 9 MB",
      { ...FOR_ADMINS, "frontend/src/font.js": `export default "${"QUJD".repeat(2_250_000)}";` },
      ADMINS,
    ],
    [
      "one that has nothing to do with the event",
      { ...FOR_ADMINS, ...open("", `created() { this.$socket.emit("list" }`) },
      ADMINS,
    ],
    ["one that may emit it", { ...FOR_ADMINS, ...open("", `created() { this.${EMIT}`) }, ALL],
    ["one that may show a component", { ...FOR_ADMINS, ...WITH_CHILD, ...open("", "(", IMPORT) }, ALL],
    ["one behind a page", teachers("", `created() { this.${EMIT}`), TEACHERS],
    [
      "a template in Pug",
      { ...FOR_ADMINS, [OPEN_PAGE]: `<template lang="pug">\nbutton(@click="${EMIT}")\n</template>` },
      ALL,
    ],
  ],
  "gaps in the catalogue": [
    [
      "one about roles leaves a file below the pages behind its page",
      {
        [`${MIGRATIONS}/4.js`]: migration(
          'if (process.env.DEMO) await q.bulkInsert("user_role", [{ name: "demo" }]);',
        ),
        "frontend/src/pages/marks/Go.vue": vue(BUTTON),
        ...teachers("<Go />", "components: { Go }", 'import Go from "./marks/Go.vue";'),
      },
      TEACHERS,
    ],
    [
      "one about pages leaves it there too",
      {
        [`${MIGRATIONS}/4.js`]: migration(
          'await q.bulkInsert("nav_element", JSON.parse(process.env.PAGES));',
        ),
        "frontend/src/pages/marks/Go.vue": vue(BUTTON),
        ...teachers("<Go />", "components: { Go }", 'import Go from "./marks/Go.vue";'),
      },
      TEACHERS,
    ],
    [
      "one about pages may make a page of a file beside them that nothing shows",
      {
        [`${MIGRATIONS}/4.js`]: migration(
          'await q.bulkInsert("nav_element", JSON.parse(process.env.PAGES));',
        ),
        ...FOR_ADMINS,
        "frontend/src/pages/Extra.vue": vue(BUTTON),
      },
      ALL,
    ],
  ],
};

describe.each(Object.keys(CASES))("%s", (topic) => {
  test.each(CASES[topic])("%s", (_, files, roles) => {
    expect(inventoryWith(files).events[0].offeredTo).toEqual(roles);
  });
});

describe("a long chain of computed properties", () => {
  const chain = (link) =>
    Array.from({ length: 300 }, (_, index) => link(`c${index + 1}`, `c${index}`)).join("\n");
  const options = (body) =>
    open(
      `<p v-if="c300">${BUTTON}</p>`,
      `computed: { c0() { return this.${CAN}; }, ${chain((name, last) => `${name}() { return ${body(`this.${last}`)}; },`)} }`,
    );

  test.each([
    ["each of which reads the last", options((last) => last)],
    ["each of which adds a condition", options((last) => `${last} && this.ready`)],
    ["each of which reads the last three times", options((last) => `this.a ? ${last} : ${last} && ${last}`)],
    [
      "in script setup",
      setup(
        `<p v-if="c300">${BUTTON}</p>`,
        `const c0 = computed(() => ${ASK}("${HELD}"));
${chain((name, last) => `const ${name} = computed(() => (a ? ${last}.value : ${last}.value && ${last}.value));`)}`,
      ),
    ],
  ])("%s is a gate", (_, files) => {
    expect(inventoryWith(files).events[0].offeredTo).toEqual(TEACHERS);
  });
});

test("pages are open by their right, and show what they load", () => {
  const project = openProject(
    site({ ...WITH_CHILD, ...teachers("<GoButton />"), [ADMINS_PAGE]: vue("<GoButton /><Marks />") }),
  );
  expect(pagesOpenTo(project, ["student"])).toEqual(["notes"]);
  expect(pagesOpenTo(project, ["student", "teacher"]).sort()).toEqual(["marks", "notes"]);
  expect(pagesShowing(project, CHILD).sort()).toEqual(["marks", "tools"]);
  expect(pagesShowing(project, TEACHERS_PAGE)).toEqual(["marks"]);
  expect(pagesShowing(project, "frontend/src/App.vue")).toEqual([]);
});
