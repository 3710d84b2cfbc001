import { describe, expect, test } from "vitest";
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
import { configFile, HELD, migration, MIGRATIONS } from "../support/project";

const ALL = ["admin", "guest", "mentor", "student", "teacher", "user"];
const TEACHERS = ["admin", "teacher"];
const ADMINS = ["admin"];

const CAN = `$store.getters['auth/checkRight']('${HELD}')`;
const ADMIN = "$store.getters['auth/isAdmin']";
const EMIT = "$socket.emit('go')";
const BUTTON = `<button @click="${EMIT}" />`;
const GO = `go() { this.${EMIT}; }`;
const CHILD = "frontend/src/parts/Child.vue";
const IMPORT = 'import Child from "@/parts/Child.vue";';

const open = (...parts) => ({ [OPEN_PAGE]: vue(...parts) });
const using = (template, child, options = "") => ({
  ...open(template, `components: { Child }, ${options}`, IMPORT),
  [CHILD]: child,
});
const setup = (
  template,
  script,
) => `<script setup>import { computed, ref, onMounted, inject } from "vue"; import { useStore } from "vuex";
const store = useStore(); const socket = inject("socket"); ${script}</script><template><div>${template}</div></template>`;
const SETUP_CAN = `const can = computed(() => store.getters["auth/checkRight"]("${HELD}"));`;
const OPENED_BY_TEACHERS = `<a v-if="${CAN}" @click="$refs.child.open()" /><Child ref="child" />`;
const FRAME = { "frontend/src/parts/Frame.vue": vue("<slot />", "methods: { open() {} }") };
const framed = (template, options = "") =>
  vue(
    template,
    `components: { Frame }, ${options || "methods: { open() { this.$refs.frame.open(); } }"}`,
    'import Frame from "./Frame.vue";',
  );
const STORE = {
  "frontend/src/store/auth.js": `export default { getters: { checkRight: (state) => (right) => state.rights.includes(right),
  mayEdit: (state, getters) => getters.checkRight("${HELD}"), may: (state, getters) => (action) => getters.checkRight("frontend.dashboard.tags." + action) } };`,
};
const FOR_ADMINS = { [ADMINS_PAGE]: vue(BUTTON) };

function inventoryWith(files) {
  return inventoryOf(site({ [SOCKET_FILE]: socketWith({ go: WORK }), ...files }));
}

const CASES = {
  "pages and imports": [
    [
      "a glob in a file with a gate",
      {
        ...FOR_ADMINS,
        ...open(`<p v-if="${CAN}" />`, 'created() { this.parts = import.meta.glob("../parts/*.vue"); }'),
        [CHILD]: vue(BUTTON),
      },
      ALL,
    ],
    [
      "a registered component in a file without a template",
      {
        ...FOR_ADMINS,
        [OPEN_PAGE]: `<script>${IMPORT} export default { components: { Child }, template: "<Child />", computed: { can() { return this.${CAN}; } } };</script>`,
        [CHILD]: vue(BUTTON),
      },
      ALL,
    ],
    [
      "a page that neither a right, a flag nor the dashboard closes",
      {
        [`${MIGRATIONS}/4.js`]: migration(
          'await q.bulkInsert("nav_element", [{ path: "help", component: "Help", admin: false }]);',
        ),
        "frontend/src/pages/Help.vue": vue(BUTTON),
      },
      ALL,
    ],
    ["a page is gated by its right, not by its admin flag", { [TEACHERS_PAGE]: vue(BUTTON) }, TEACHERS],
    ["a page without a declared right is the admins'", FOR_ADMINS, ADMINS],
    ["a right of the base role opens a page to all", open(BUTTON), ALL],
    [
      "without a base role it opens the page to that role",
      { ...open(BUTTON), ...configFile({ baseRole: null }) },
      ["admin", "user"],
    ],
    ["a file beside the pages that no row names", { "frontend/src/pages/Old.vue": vue(BUTTON) }, []],
    ["a component that nothing imports", { [CHILD]: vue(BUTTON), ...FOR_ADMINS }, ADMINS],
    ["a component that is registered and never used", { ...using("", vue(BUTTON)), ...FOR_ADMINS }, ADMINS],
    ["a method that nothing calls", { ...open("", `methods: { ${GO} }`), ...FOR_ADMINS }, ADMINS],
    [
      "a route that shows a page's component",
      {
        ...FOR_ADMINS,
        "frontend/src/router.js": `import { createRouter } from "vue-router"; export default createRouter({ routes: [{ component: () => import("./pages/Tools.vue") }] });`,
      },
      ALL,
    ],
    [
      "a cycle of imports",
      {
        [TEACHERS_PAGE]: vue("<Child />", "components: { Child }", IMPORT),
        [CHILD]: vue(`<Marks />${BUTTON}`, 'components: { Marks: () => import("../pages/Marks.vue") }'),
      },
      TEACHERS,
    ],
    [
      "an async component behind a gate",
      {
        ...open(
          `<lazy-child v-if="${CAN}" />`,
          'components: { LazyChild: defineAsyncComponent(() => import("@/parts/Child.vue")) }',
        ),
        [CHILD]: vue(BUTTON),
      },
      TEACHERS,
    ],
    [
      "a component from a barrel",
      {
        ...open(`<Child v-if="${CAN}" />`, "components: { Child }", 'import { Child } from "@/parts";'),
        "frontend/src/parts/index.js": 'export { default as Child } from "./Child.vue";',
        [CHILD]: vue(BUTTON),
      },
      TEACHERS,
    ],
    [
      "a component that is chosen at run time",
      using(`<component :is="name" /><Child v-if="${CAN}" />`, vue(BUTTON)),
      ALL,
    ],
    [
      "an import through an alias that is not known",
      {
        [ADMINS_PAGE]: vue("<Child />", "components: { Child }", IMPORT),
        ...open("<Child />", "components: { Child }", 'import Child from "~/parts/Child.vue";'),
        [CHILD]: vue(BUTTON),
      },
      ALL,
    ],
  ],
  "gates in a template": [
    [
      "a getter of the store that checks a right",
      { ...open(`<p v-if="$store.getters['auth/mayEdit']">${BUTTON}</p>`), ...STORE },
      TEACHERS,
    ],
    [
      "a getter of the store that takes an action",
      { ...open(`<p v-if="$store.getters['auth/may']('edit')">${BUTTON}</p>`), ...STORE },
      TEACHERS,
    ],
    ["v-if", open(`<p v-if="${CAN}">${BUTTON}</p>`), TEACHERS],
    ["v-show", open(`<p v-show="${ADMIN}">${BUTTON}</p>`), ADMINS],
    ["v-else", open(`<p v-if="!${CAN}" /> <!-- or --> <p v-else>${BUTTON}</p>`), TEACHERS],
    ["v-else-if", open(`<p v-if="${ADMIN}" /><p v-else-if="${CAN}">${BUTTON}</p>`), ["teacher"]],
    [
      "the v-else of a check",
      open(`<p v-if="${CAN}" /><p v-else>${BUTTON}</p>`),
      ["guest", "mentor", "student", "user"],
    ],
    ["a check and something else", open(`<p v-if="ready && ${CAN}">${BUTTON}</p>`), TEACHERS],
    ["a check or something else", open(`<p v-if="mine || ${CAN}">${BUTTON}</p>`), ALL],
    [
      "a check or state that starts out false",
      open(`<p v-if="mine || ${CAN}">${BUTTON}</p>`, "data: () => ({ mine: false })"),
      ALL,
    ],
    ["a condition in the handler", open(`<a @click="${CAN} && ${EMIT}" />`), TEACHERS],
    [
      "a computed property with an early return",
      open(
        `<p v-if="may">${BUTTON}</p>`,
        `computed: { can() { return this.${CAN}; }, may() { if (!this.can) return false; return this.ready; } }`,
      ),
      TEACHERS,
    ],
    [
      "mapGetters",
      open(
        `<p v-if="allowed('${HELD}')">${BUTTON}</p>`,
        'computed: { ...mapGetters({ allowed: "auth/checkRight" }) }',
      ),
      TEACHERS,
    ],
    [
      "mapGetters of a module",
      open(`<p v-if="isAdmin">${BUTTON}</p>`, 'computed: mapGetters("auth", ["isAdmin"])'),
      ADMINS,
    ],
    [
      "a method that adds a prefix",
      open(
        `<p v-if="can('edit')">${BUTTON}</p>`,
        "methods: { can(action) { return this.$store.getters['auth/checkRight'](`frontend.dashboard.tags.${action}`); } }",
      ),
      TEACHERS,
    ],
    [
      "a right from data",
      open(`<p v-for="item in items" v-if="$store.getters['auth/checkRight'](item.right)">${BUTTON}</p>`),
      ALL,
    ],
    [
      "an answer that a hook stores",
      open(
        `<p v-if="may">${BUTTON}</p>`,
        `data: () => ({ may: false }), mounted() { this.may = this.${CAN}; }`,
      ),
      TEACHERS,
    ],
    [
      "the user's role",
      open(`<p v-if="$store.getters['auth/getUser'].roles.includes('mentor')">${BUTTON}</p>`),
      ["mentor"],
    ],
    ["the admin flag of somebody else", open(`<p v-if="user.isAdmin">${BUTTON}</p>`, 'props: ["user"]'), ALL],
    [
      "a child behind v-if",
      using(`<Child v-if="${CAN}" />`, vue("", `mounted() { this.${EMIT}; }`)),
      TEACHERS,
    ],
    [
      "the hook of a child behind v-show",
      using(`<Child v-show="${CAN}" />`, vue("", `mounted() { this.${EMIT}; }`)),
      ALL,
    ],
    ["the button of a child behind v-show", using(`<Child v-show="${CAN}" />`, vue(BUTTON)), TEACHERS],
  ],
  "gates in script": [
    [
      "a method behind a gated button",
      open(`<a v-if="${CAN}" @click="first" />`, `methods: { first() { this.go(); }, ${GO} }`),
      TEACHERS,
    ],
    [
      "a method that an open button calls too",
      open(`<a v-if="${CAN}" @click="go" /><a @click="go()" />`, `methods: { ${GO} }`),
      ALL,
    ],
    [
      "a method that a watcher calls too",
      open(`<a v-if="${CAN}" @click="go" />`, `watch: { id() { this.go(); } }, methods: { ${GO} }`),
      ALL,
    ],
    [
      "a method that a watcher names",
      open(`<a v-if="${CAN}" @click="go" />`, `watch: { id: "go" }, methods: { ${GO} }`),
      ALL,
    ],
    [
      "a method that is chosen at run time",
      open(
        `<a v-if="${CAN}" @click="go" /><a @click="act" />`,
        `methods: { act({ name }) { this[name](); }, ${GO} }`,
      ),
      ALL,
    ],
    [
      "a method that a child calls on its parent",
      using(
        `<a v-if="${CAN}" @click="go" /><Child />`,
        vue('<a @click="$parent.go()" />'),
        `methods: { ${GO} }`,
      ),
      ALL,
    ],
    [
      "an early return",
      open(
        '<a @click="go" />',
        `methods: { go() { if (!this.${CAN}) return; setTimeout(() => this.${EMIT}); } }`,
      ),
      TEACHERS,
    ],
    [
      "a condition in a hook",
      open("", `mounted() { if (this.${ADMIN}) this.go(); }, methods: { ${GO} }`),
      ADMINS,
    ],
    [
      "a helper that throws",
      open(
        '<a @click="go" />',
        `methods: { must() { if (!this.${CAN}) throw new Error(); }, go() { this.must(); this.${EMIT}; } }`,
      ),
      TEACHERS,
    ],
    [
      "a button that is built for some",
      open(
        '<Bar :buttons="buttons" />',
        `computed: { buttons() { return this.${CAN} ? [{ click: this.go }] : []; } }, methods: { ${GO} }`,
      ),
      TEACHERS,
    ],
    [
      "a mixin's method",
      {
        ...open(`<a v-if="${CAN}" @click="go" />`, "mixins: [going]", 'import going from "@/going.js";'),
        "frontend/src/going.js": `export default { methods: { ${GO} } };`,
      },
      TEACHERS,
    ],
    [
      "a mixin's hook",
      {
        ...open(`<a v-if="${CAN}" />`, "mixins: [going]", 'import going from "@/going.js";'),
        "frontend/src/going.js": `export default { created() { this.${EMIT}; } };`,
      },
      ALL,
    ],
    [
      "one export of a shared module",
      {
        ...open('<a @click="f" />', "methods: { f() { list(); } }", 'import { list } from "@/api";'),
        [TEACHERS_PAGE]: vue('<a @click="f" />', "methods: { f() { go(); } }", 'import { go } from "@/api";'),
        "frontend/src/api.js":
          'import socket from "./socket"; export const list = () => socket.emit("list");\nexport function go() { socket.emit("go"); }',
        "frontend/src/socket.js": "export default io();",
      },
      TEACHERS,
    ],
    [
      "one member of a shared object",
      {
        ...open(
          `<a @click="f" /><a v-if="${CAN}" @click="g" />`,
          "methods: { f() { api.list(); }, g() { api.go(); } }",
          'import api from "@/api";',
        ),
        "frontend/src/api.js":
          'export default { list() { socket.emit("list"); }, go() { socket.emit("go"); } };',
      },
      TEACHERS,
    ],
  ],
  "script setup": [
    [
      "a computed gate",
      {
        [OPEN_PAGE]: setup(
          '<a v-if="can" @click="go" />',
          `${SETUP_CAN} function go() { socket.emit("go"); }`,
        ),
      },
      TEACHERS,
    ],
    [
      "an early return",
      {
        [OPEN_PAGE]: setup(
          '<a @click="go" />',
          `${SETUP_CAN} const go = () => { if (!can.value) return; socket.emit("go"); };`,
        ),
      },
      TEACHERS,
    ],
    [
      "a ref that is tested without its value",
      {
        [OPEN_PAGE]: setup(
          '<a @click="go" />',
          `${SETUP_CAN} const go = () => { if (can) socket.emit("go"); };`,
        ),
      },
      ALL,
    ],
    [
      "a hook",
      {
        [OPEN_PAGE]: setup(
          '<a v-if="can" @click="go" />',
          `${SETUP_CAN} const go = () => socket.emit("go"); onMounted(go);`,
        ),
      },
      ALL,
    ],
    [
      "a gate or a ref",
      {
        [OPEN_PAGE]: setup(
          `<a v-if="can || mine" @click="socket.emit('go')" />`,
          `${SETUP_CAN} const mine = ref(false);`,
        ),
      },
      ALL,
    ],
    [
      "a composable's check",
      {
        [OPEN_PAGE]: setup(
          `<a v-if="may('${HELD}')" @click="socket.emit('go')" />`,
          'import { useRights } from "@/rights"; const { may } = useRights();',
        ),
        "frontend/src/rights.js":
          'export function useRights() { const store = useStore(); const may = (right) => store.getters["auth/checkRight"](right); return { may }; }',
      },
      TEACHERS,
    ],
    [
      "a modal that exposes its opener",
      {
        [OPEN_PAGE]: setup(
          '<a v-if="can" @click="show" /><Child ref="modal" />',
          `${IMPORT} ${SETUP_CAN} const modal = ref(null); const show = () => modal.value?.open();`,
        ),
        [CHILD]: setup(
          `<a v-if="shown" @click="socket.emit('go')" />`,
          "const shown = ref(false); function open() { shown.value = true; } defineExpose({ open });",
        ),
      },
      TEACHERS,
    ],
    [
      "a setup function",
      open(
        '<a v-if="can" @click="go" />',
        `setup() { const store = useStore(); ${SETUP_CAN} const go = () => socket.emit("go"); return { can, go }; }`,
      ),
      TEACHERS,
    ],
  ],
  modals: [
    [
      "one that its state shows",
      using(
        OPENED_BY_TEACHERS,
        vue(
          `<p v-if="shown">${BUTTON}</p>`,
          "data() { return { shown: false }; }, methods: { open() { this.shown = true; } }",
        ),
      ),
      TEACHERS,
    ],
    [
      "one that a library shows",
      using(OPENED_BY_TEACHERS, vue(BUTTON, "methods: { open() { this.modal.show(); } }")),
      TEACHERS,
    ],
    [
      "one inside a frame",
      { ...FRAME, ...using(OPENED_BY_TEACHERS, framed(`<Frame ref="frame">${BUTTON}</Frame>`)) },
      TEACHERS,
    ],
    [
      "what its opener emits",
      using(OPENED_BY_TEACHERS, vue("", `methods: { open() { this.${EMIT}; } }`)),
      TEACHERS,
    ],
    [
      "its hook",
      using(OPENED_BY_TEACHERS, vue("", `mounted() { this.${EMIT}; }, methods: { open() {} }`)),
      ALL,
    ],
    [
      "a button beside its frame",
      { ...FRAME, ...using(OPENED_BY_TEACHERS, framed(`<Frame ref="frame" />${BUTTON}`)) },
      ALL,
    ],
    [
      "one that opens itself in a hook",
      {
        ...FRAME,
        ...using(
          OPENED_BY_TEACHERS,
          framed(
            `<Frame ref="frame">${BUTTON}</Frame>`,
            "mounted() { this.bus.on('x', this.open); }, methods: { open() { this.$refs.frame.open(); } }",
          ),
        ),
      },
      ALL,
    ],
    [
      "one that has its own button",
      using(OPENED_BY_TEACHERS, vue(`<a @click="open" />${BUTTON}`, "methods: { open() {} }")),
      ALL,
    ],
    [
      "one that open code opens too",
      using(
        `${OPENED_BY_TEACHERS}<a @click="f" />`,
        vue(BUTTON, "methods: { open() {} }"),
        "methods: { f() { const { child } = this.$refs; child.open(); } }",
      ),
      ALL,
    ],
    [
      "one that a prop opens too",
      using(
        `<a v-if="${CAN}" @click="$refs.child.open()" /><Child ref="child" :show="x" />`,
        vue(BUTTON, "methods: { open() {} }"),
      ),
      ALL,
    ],
    [
      "a handler on a modal",
      using(
        `<a v-if="${CAN}" @click="$refs.child.open()" /><Child ref="child" @confirm="${EMIT}" />`,
        vue("", "methods: { open() {} }"),
      ),
      TEACHERS,
    ],
    [
      "a callback for a shared modal",
      using(
        `<a v-if="${CAN}" @click="f" /><a @click="$refs.child.open()" /><Child ref="child" />`,
        vue("", "methods: { open() {} }"),
        `methods: { f() { this.$refs.child.open(() => this.${EMIT}); } }`,
      ),
      TEACHERS,
    ],
    [
      "one that the parent's state shows",
      using(
        `<a v-if="${CAN}" @click="shown = true" /><Child v-if="shown" @close="shown = false" />`,
        vue(BUTTON),
        "data: () => ({ shown: false })",
      ),
      TEACHERS,
    ],
    [
      "state that a checkbox sets too",
      open(
        `<a v-if="${CAN}" @click="shown = true" /><input v-model="shown" /><p v-if="shown">${BUTTON}</p>`,
        "data: () => ({ shown: false })",
      ),
      ALL,
    ],
    [
      "a table that gated code resets",
      using(
        `<a v-if="${CAN}" @click="$refs.child.reset()" /><Child ref="child" />`,
        vue(BUTTON, "methods: { reset() {} }"),
      ),
      ALL,
    ],
  ],
  emits: [
    [
      "a string that no wrapper can get",
      {
        ...using("<Child />", vue('<a @click="$socket.emit(event)" />', 'props: ["event"]')),
        [ADMINS_PAGE]: vue('<a name="go" />'),
      },
      [],
    ],
    [
      "a name in a constant of another file",
      {
        [TEACHERS_PAGE]: vue(
          "",
          "mounted() { this.$socket.emit(EVENTS.GO); }",
          'import { EVENTS } from "@/events";',
        ),
        "frontend/src/events.js": 'export const EVENTS = { GO: "go" };',
      },
      TEACHERS,
    ],
    [
      "a call over several lines",
      { [TEACHERS_PAGE]: vue("", 'mounted() { this.$socket\n.emit(\n// what\n"go",\n{}); }') },
      TEACHERS,
    ],
    [
      "the socket under another name",
      { [TEACHERS_PAGE]: vue("", 'mounted() { const s = this.$socket; s.timeout(5).emitWithAck("go"); }') },
      TEACHERS,
    ],
    [
      "$emit, a bus and a comment",
      {
        ...FOR_ADMINS,
        ...open(
          `<a @click="$emit('go')" /><!-- ${BUTTON} -->`,
          `mounted() { this.eventBus.emit("go"); this.events.emit("go"); /* this.${EMIT} */ }`,
        ),
      },
      ADMINS,
    ],
    [
      "a name that open code builds",
      { ...FOR_ADMINS, ...open("", "mounted() { this.$socket.emit(`g${this.rest}`); }") },
      ALL,
    ],
    [
      "a name that open code hands to a wrapper",
      {
        ...FOR_ADMINS,
        ...using('<Child event="go" />', vue('<a @click="$socket.emit(event)" />', 'props: ["event"]')),
      },
      ALL,
    ],
    [
      "a name that gated code hands to a wrapper",
      open(
        `<a v-if="${CAN}" @click="send('go')" /><a @click="send('list')" />`,
        "methods: { send(event) { this.$socket.emit(event); } }",
      ),
      TEACHERS,
    ],
    [
      "a wrapper that never gets the name",
      { ...FOR_ADMINS, ...open('<a @click="$socket.emit(event)" />', 'props: ["event"]') },
      ADMINS,
    ],
  ],
};

describe.each(Object.keys(CASES))("%s", (topic) => {
  test.each(CASES[topic])("%s", (_, files, roles) => {
    expect(inventoryWith(files).events[0].offeredTo).toEqual(roles);
  });
});

describe("what is not known is said", () => {
  test.each([
    ["no main file", { ...FOR_ADMINS, "frontend/src/main.js": "" }, /no file starts the app/],
    [
      "an import that names no file",
      open(BUTTON, "", 'import X from "./gone.vue";'),
      /"\.\/gone\.vue" names no file/,
    ],
    ["an import of anything", open(BUTTON, "mounted() { import(this.path); }"), /path of an import/],
    [
      "a gated component that does not parse",
      { [OPEN_PAGE]: vue(`<p v-if="${CAN}">${BUTTON}</p>`, "(") },
      /Unexpected/,
    ],
    [
      "a page whose component is missing",
      {
        ...open(BUTTON),
        [`${MIGRATIONS}/4.js`]: migration(
          'await q.bulkInsert("nav_element", [{ path: "x", component: "Gone" }]);',
        ),
      },
      /page "x" has no component/,
    ],
    ["a frontend that emits nothing", {}, /no frontend/],
  ])("%s", (_, files, reason) => {
    expect(inventoryWith(files).unfollowed).toEqual([
      expect.objectContaining({ reason: expect.stringMatching(reason) }),
    ]);
  });

  test("a frontend that can be followed has no remark", () => {
    expect(
      inventoryWith(
        open(BUTTON, "", 'import "./a.css"; import logo from "@/logo.png"; import "bootstrap/js/modal.js";'),
      ).unfollowed,
    ).toEqual([]);
  });
});

test("an event that only the frontend knows is listed once, even from dead code", () => {
  const { unhandled } = inventoryWith({
    [CHILD]: vue(
      `${BUTTON}<a @click="$socket.emit('lost')" />\n<a @click="$socket.emit('lost')" /><a @click="$socket.emit('heard'); $socket.emit('named')" />`,
    ),
    "backend/server.js": `const NAME = "named"; socket.on("heard", () => socket.emit("reply")).once(NAME, run);
// socket.on("lost", run);`,
  });
  expect(unhandled).toEqual([{ event: "lost", file: CHILD, line: 1 }]);
});

test("a file that may listen for an event, and cannot be read, is named", () => {
  const { unhandled, unread } = inventoryWith({
    [CHILD]: vue(`${BUTTON}<a @click="$socket.emit('heard')" />`),
    "backend/server.js": `socket.on("heard", run;`,
  });
  expect(unhandled).toEqual([]);
  expect(unread.map(({ file }) => file)).toEqual(["backend/server.js"]);
});
