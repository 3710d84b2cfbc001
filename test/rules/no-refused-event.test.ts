import { describe, expect, test } from "vitest";
import { lintAll } from "../support/eslint";
import { GUARD, OPEN_PAGE, site, SOCKET_FILE, socketWith, TEACHERS_PAGE, vue, WORK } from "../support/events";
import { auditOf, declaring, HELD, MIGRATIONS } from "../support/project";

/** The handlers check `HELD`, which teachers hold. */
const EXPORT = "frontend.dashboard.notes.export";
const can = (right) => `$store.getters['auth/checkRight']('${right}')`;
const CAN = can(EXPORT);
const EMIT = "$socket.emit('go')";
const BUTTON = `<button @click="${EMIT}" />`;
const GATED = `<button v-if="${CAN}" @click="${EMIT}" />`;
const CHILD = "frontend/src/parts/Child.vue";
const IS_ADMIN = 'if (!(await this.isAdmin())) throw new Error("No");';

const open = (...parts) => ({ [OPEN_PAGE]: vue(...parts) });
const behindGate = (template, ...rest) => open(`<p v-if="${CAN}">${template}</p>`, ...rest);
const withChild = (template, child, options = "") => ({
  ...behindGate(template, `components: { Child }, ${options}`, 'import Child from "@/parts/Child.vue";'),
  [CHILD]: child,
});
const handler = (body) => ({ [SOCKET_FILE]: socketWith({ go: body }) });
const routed = (route) => ({
  "frontend/src/router.js": `import { createRouter } from "vue-router";
export default createRouter({ routes: [{ path: "/x", ${route} component: () => import("./parts/Child.vue") }] });`,
  [CHILD]: vue(GATED),
});

const app = (files) =>
  site({
    [`${MIGRATIONS}/4-export.js`]: declaring({ [EXPORT]: ["mentor", "teacher"] }),
    ...handler(GUARD + WORK),
    ...files,
  });
const findingsIn = (files) => auditOf(app(files)).findings.filter(({ rule }) => rule === "no-refused-event");

test("the finding is at the handler, and names the emit and the roles", async () => {
  expect(findingsIn(open(GATED))).toEqual([
    expect.objectContaining({
      file: SOCKET_FILE,
      subject: "go",
      message:
        'Notes.vue:1 offers "go" to mentor, but this handler always refuses them. Check the same right in both places.',
    }),
  ]);
  expect(await lintAll(app(open(GATED)))).toContainEqual(expect.stringContaining(" no-refused-event "));
});

describe("reports", () => {
  test.each([
    [
      "a button whose handler is for admins",
      { ...open(GATED), ...handler(IS_ADMIN + WORK) },
      "mentor and teacher",
    ],
    [
      "a page whose handler is for admins",
      { [TEACHERS_PAGE]: vue(BUTTON), ...handler(IS_ADMIN + WORK) },
      "teacher",
    ],
    [
      "a handler that refuses in silence",
      { ...open(GATED), ...handler(`if (await this.hasAccess("${HELD}")) { ${WORK} }`) },
      "mentor",
    ],
    [
      "a gate that is turned round",
      open(`<p v-if="${can(HELD)}" /><p v-else>${BUTTON}</p>`),
      "guest, mentor, student and user",
    ],
    [
      "a button in a child",
      withChild('<Child title="Export" :rows="rows" />', vue(BUTTON), "data: () => ({ rows: [] })"),
      "mentor",
    ],
    [
      "a slot of a child that checks nothing",
      withChild(`<Child>${BUTTON}</Child>`, vue("<slot />")),
      "mentor",
    ],
    [
      "conditions on the component's own data",
      open(
        `<a v-if="rows.length && may" :disabled="busy" @click="go" />`,
        `data: () => ({ rows: [], busy: false }), computed: { may() { return this.${CAN}; } },
methods: { go() { if (this.busy) return; this.${EMIT}; } }`,
      ),
      "mentor",
    ],
    [
      "a modal that a gated button opens",
      withChild(
        '<a @click="$refs.child.open()" /><Child ref="child" />',
        vue(BUTTON, "methods: { open() {} }"),
      ),
      "mentor",
    ],
    [
      "script setup",
      {
        [OPEN_PAGE]: `<script setup>import { computed, ref } from "vue"; const rows = ref([]);
const canExport = computed(() => store.getters["auth/checkRight"]("${EXPORT}")); const go = () => socket.emit("go");</script>
<template><a v-if="canExport && rows.length" @click="go" /></template>`,
      },
      "mentor",
    ],
    [
      "a directive",
      {
        "frontend/src/can.js":
          'export default (el, { value }) => { if (!store.getters["auth/checkRight"](value)) el.remove(); };',
        ...open(
          `<a v-can="'${EXPORT}'" @click="${EMIT}" />`,
          "directives: { can }",
          'import can from "@/can.js";',
        ),
      },
      "mentor",
    ],
    [
      "an earlier test that keeps nobody from the emit",
      open(
        `<a v-if="${CAN}" @click="go" />`,
        `props: ["loud"], methods: { go() { if (this.loud) beep(); this.${EMIT}; } }`,
      ),
      "mentor",
    ],
    [
      "data that only shares a word with code about roles",
      open(
        `<lib-table v-if="${CAN}" :columns="columns" @click="${EMIT}" />`,
        "data: () => ({ columns: [{ key: 'id' }] }), methods: { cell: (row) => ({ key: row.roles }) }",
      ),
      "mentor",
    ],
    [
      "state that the gated button itself sets",
      open(
        `<a v-if="${CAN}" :disabled="busy" @click="go(1)" />`,
        `data: () => ({ busy: false }), methods: { go(id) { if (!id) return; this.busy = true; this.${EMIT}; } }`,
      ),
      "mentor",
    ],
    ["a route with no guard", routed("meta: { requireAuth: true },"), "mentor"],
  ])("%s", (_, files, roles) => {
    expect(findingsIn(files).map(({ message }) => message)).toEqual([
      expect.stringContaining(`to ${roles}, but`),
    ]);
  });
});

describe("is silent on", () => {
  const ADMIN = "$store.getters['auth/isAdmin']";

  test.each([
    ["one right on both sides", open(`<p v-if="${can(HELD)}">${BUTTON}</p>`)],
    ["an event that is offered to everyone", open(GATED + BUTTON)],
    [
      "a handler that serves owners",
      {
        ...open(GATED),
        ...handler(
          `const tag = await this.models.tag.getById(data.id); if (tag.userId !== this.userId) { ${GUARD} } ${WORK}`,
        ),
      },
    ],
    [
      "a handler that refuses some requests",
      { ...open(GATED), ...handler(`if (data.all) { ${GUARD} } ${WORK}`) },
    ],
    ["a second gate that is read", behindGate(`<p v-show="${can(HELD)}">${BUTTON}</p>`)],
    [
      "a gate in a prop",
      withChild('<Child :visible="x" />', vue(`<p v-if="visible">${BUTTON}</p>`, 'props: ["visible"]')),
    ],
    [
      "an early return on a prop",
      withChild(
        "<Child />",
        vue(
          '<a @click="go" />',
          `props: ["locked"], methods: { go() { if (this.locked) return; this.${EMIT}; } }`,
        ),
      ),
    ],
    [
      "state that a test of a prop sets",
      behindGate(
        '<a @click="go" />',
        `props: ["locked"], methods: { go() { let ok = true; if (this.locked) ok = false; if (ok) this.${EMIT}; } }`,
      ),
    ],
    [
      "a tab that only a gated button picks",
      behindGate(
        `<a v-if="tab === 1" @click="${EMIT}" /><b v-if="${ADMIN}" @click="pick" />`,
        "data: () => ({ tab: 0 }), methods: { pick() { this.tab = 1; } }",
      ),
    ],
    [
      "an action that only a gated button passes",
      behindGate(
        `<a v-if="${ADMIN}" @click="act('wipe')" /><a @click="act('look')" />`,
        `methods: { act(what) { if (what === "wipe") this.${EMIT}; } }`,
      ),
    ],
    [
      "a list that is filled behind a check",
      behindGate(
        `<a v-for="item in items" @click="${EMIT}" />`,
        `data: () => ({ items: [] }), created() { if (!this.${ADMIN}) return; this.items.push(1); }`,
      ),
    ],
    [
      "a member of the data that keeps an answer",
      behindGate(
        `<a v-if="ui.on" @click="${EMIT}" />`,
        `data: () => ({ ui: {} }), created() { this.ui.on = this.${ADMIN}; }`,
      ),
    ],
    [
      "a helper that may throw",
      behindGate(
        '<a @click="go" />',
        `props: ["full"], methods: { go() { this.vet(); this.${EMIT}; }, vet() { if (!this.full) throw new Error(); } }`,
      ),
    ],
    [
      "a callback of a helper that checks",
      behindGate(
        '<a @click="go" />',
        `methods: { go() { this.run(() => this.${EMIT}); }, run(task) { if (this.${ADMIN}) task(); } }`,
      ),
    ],
    [
      "a watcher of an answer",
      behindGate(
        "",
        `computed: { full() { return this.${ADMIN}; } }, watch: { full(now) { if (now) this.${EMIT}; } }`,
      ),
    ],
    ["a gate in what is injected", behindGate(`<p v-if="full">${BUTTON}</p>`, 'inject: ["full"]')],
    [
      "a gate in the store",
      behindGate(`<p v-if="full">${BUTTON}</p>`, "computed: { full() { return this.$store.state.full; } }"),
    ],
    [
      "a gate in a mixin",
      behindGate(`<p v-if="full">${BUTTON}</p>`, "mixins: [plan]", 'import plan from "plans";'),
    ],
    [
      "a gate in an imported function",
      behindGate(
        '<a @click="go" />',
        `methods: { go() { if (isFull()) this.${EMIT}; } }`,
        'import { isFull } from "plans";',
      ),
    ],
    [
      "a flag that the server sends",
      behindGate(
        `<p v-for="row in rows"><a v-if="row.canEdit" @click="${EMIT}" /></p>`,
        "data: () => ({ rows: [] })",
      ),
    ],
    [
      "a right from data",
      behindGate(
        `<p v-if="$store.getters['auth/checkRight'](needed)">${BUTTON}</p>`,
        "data: () => ({ needed: '' })",
      ),
    ],
    ["a disabled button", behindGate(`<button :disabled="!${ADMIN}" @click="${EMIT}" />`)],
    ["a directive that is not known", behindGate(`<button v-permission:edit @click="${EMIT}" />`)],
    ["a slot of a child that checks", withChild(`<Child>${BUTTON}</Child>`, vue(`<slot v-if="${ADMIN}" />`))],
    [
      "an event of a child that checks",
      withChild(`<Child @wipe="${EMIT}" />`, vue(`<a v-if="${ADMIN}" @click="$emit('wipe')" />`)),
    ],
    [
      "a list of buttons that depends on a check",
      behindGate(
        `<lib-table :buttons="buttons" @action="${EMIT}" />`,
        `computed: { buttons() { return this.${ADMIN} ? ["wipe"] : []; } }`,
      ),
    ],
    [
      "a menu entry with a setting beside it",
      behindGate(
        '<lib-menu :items="items" />',
        `computed: { items() { return [{ adminOnly: true, run: () => this.${EMIT} }]; } }`,
      ),
    ],
    [
      "a guard that is not read",
      behindGate(
        '<a @click="go" />',
        `methods: { async go() { await this.requireAccess(); this.${EMIT}; } }`,
      ),
    ],
    ["a route with a guard", routed("beforeEnter: staffOnly,")],
    ["a route with a setting for a guard", routed("meta: { requiresAdmin: true },")],
    [
      "a page that sends others away",
      open(GATED, `created() { if (!this.${ADMIN}) this.$router.push("/"); }`),
    ],
    [
      "a component that is chosen at run time",
      withChild('<component :is="kind" />', vue(BUTTON), "data: () => ({ kind: 'p' })"),
    ],
    [
      "an event that is chosen at run time",
      behindGate(`<a @click="$socket.emit(${ADMIN} ? 'go' : 'list')" />`),
    ],
    ["a file between that cannot be read", withChild("<Child />", vue(BUTTON, "("))],
  ])("%s", (_, files) => {
    expect(findingsIn(files)).toEqual([]);
  });
});
