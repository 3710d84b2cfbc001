import { expect, test } from "vitest";
import { aSecond, lintText } from "../support/eslint";
import { OPEN_PAGE, site, SOCKET_FILE, socketWith, vue, WORK } from "../support/events";
import { HELD, UNHELD } from "../support/project";
import { component, getter, reports, socket, testRule } from "../support/rule-tester";
import { write } from "../support/scratch";

const check = `await this.hasAccess("${HELD}")`;
const other = { filename: "frontend/src/Menu.vue" };
const inSave = (more = "") => ({
  suggest: [["useRight", "isAdmin(", `hasAccess("backend.socket.tag.save.all"${more}`]],
});
const inMenu = (before, after) => ({
  ...other,
  suggest: [["useRight", before, after.replace("CHECK", getter("frontend.app.menu.showA"))]],
});

testRule("prefer-has-access", {
  files: {
    "frontend/src/mixins/roles.js": `export default { computed: {
  ...mapGetters({ chief: "auth/isAdmin", known: "auth/isAuthenticated" }),
  head() { return this.$store.getters["auth/isAdmin"]; },
} };`,
    "frontend/src/useRoles.js": `export function useRoles() {
  const store = useStore();
  const ruler = computed(() => store.getters["auth/isAdmin"]);
  return { ruler };
}`,
    "frontend/src/Other.vue": component(
      "<a />",
      'computed: { elder() { return this.$store.getters["auth/isAdmin"]; } }',
    ),
  },
  valid: {
    "beside a search in the user's rights": `if (store.getters["auth/isAdmin"] || user.rights.includes(right)) run();`,
    "beside a search for a right, both negated": socket(
      `if (!(await this.isAdmin()) && !data.held.has("${HELD}")) return;`,
    ),
    "before a search in the user's rights": socket(
      "if (await this.isAdmin()) return true; return this.rights.includes(data);",
    ),
    "beside a check of several rights":
      'if (store.getters["auth/isAdmin"] || names.some((name) => store.getters["auth/checkRight"](name))) run();',
    "a function that only has the name":
      "const isAdmin = (member) => member.isOwner; if (isAdmin(first)) run();",
    "other members of a mixin": component('<a v-if="known || elder" />', "mixins: [roles]"),
    "a prop with the name of a mixin's member": component('<a v-if="chief" />', 'props: ["chief"]'),
    "a right check": socket(`if (${check}) run();`),
    "a payload": socket("this.emit({ isAdmin: await this.isAdmin() });"),
    "a right that restricts its holders": socket(`if (!(await this.isAdmin()) && ${check}) restrict();`),
    "the inside of hasAccess":
      "class Socket { async hasAccess(right) { return (await this.isAdmin()) || this.rights.has(right); } }",
    "the inside of checkRight":
      "export const getters = { checkRight: (state, getters) => (right) => getters.isAdmin || state.rights.includes(right) };",
    "a computed property that passes the value on": component(
      "<a />",
      'computed: { isAdmin() { return this.$store.getters["auth/isAdmin"]; } }',
    ),
    "a prop that passes the value on": component(
      '<Menu :admin="isAdmin" />',
      'computed: { ...mapGetters("auth", ["isAdmin"]) }',
    ),
  },
  invalid: {
    "in addition to a right": reports(
      "prefer",
      'if («store.getters["auth/isAdmin"]» && user.rights.includes(right)) run();',
    ),
    "in a condition": reports("prefer", socket("if (await «this.isAdmin()») run();"), inSave()),
    "as the last operand of a result": reports(
      "prefer",
      socket("return data.own || await «this.isAdmin(data.userId)»;"),
      inSave(", "),
    ),
    "through a variable": reports(
      "prefer",
      socket("const admin = await this.isAdmin(); return «admin» ? 1 : 2;"),
      inSave(),
    ),
    "the getter": reports("prefer", 'if («store.getters["auth/isAdmin"]») run();'),
    "through mapGetters": reports(
      "prefer",
      component('<a v-if="«isAdmin»" />', 'computed: { ...mapGetters("auth", ["isAdmin"]) }'),
      inMenu('"isAdmin" />', '"CHECK" />'),
    ),
    "renamed by mapGetters": reports(
      "prefer",
      component('<a v-show="«boss»" />', 'computed: { ...mapGetters({ boss: "auth/isAdmin" }) }'),
      inMenu('"boss" />', '"CHECK" />'),
    ),
    "through a computed property": reports(
      "prefer",
      component(
        '<a :disabled="!«boss»" />',
        'computed: { boss() { return this.$store.getters["auth/isAdmin"]; } }',
      ),
      inMenu("!boss", "!CHECK"),
    ),
    "through computed()": reports(
      "prefer",
      '<template><a v-if="«boss»" /></template><script setup>const boss = computed(() => store.getters["auth/isAdmin"]);</script>',
      inMenu('"boss" />', '"CHECK" />'),
    ),
    "from a composable": reports(
      "prefer",
      '<template><a v-if="«isAdmin»" /></template><script setup>const { isAdmin } = useAuth(); if («isAdmin.value») run();</script>',
      other,
    ),
    "under a mixin's names": reports(
      "prefer",
      component('<a v-if="«chief»" /><b v-if="«head»" />', "mixins: [roles]"),
      other,
    ),
    "under a composable's name": reports(
      "prefer",
      '<template><a v-if="«ruler»" /></template><script setup>const { ruler } = useRoles();</script>',
      other,
    ),
    "beside a right check": reports("redundant", socket(`if (await «this.isAdmin()» || ${check}) run();`), {
      suggest: [["remove", "await this.isAdmin() || ", ""]],
    }),
    "never with a right that another role holds": reports(
      "prefer",
      "class TagSocket extends Socket { async list(id) { if (await «this.isAdmin(id)») run(); } }",
      { suggest: [["useRight", "isAdmin(id)", 'hasAccess("backend.socket.tag.list.all2", id)']] },
    ),
  },
});

test.each([
  ["the handler waits for its button", "isAdmin", "isAdmin", SOCKET_FILE, undefined],
  [
    "the handler takes the right of its button",
    UNHELD,
    "isAdmin",
    SOCKET_FILE,
    `add ${UNHELD} --roles admin`,
  ],
  [
    "the button goes first",
    "isAdmin",
    "isAdmin",
    OPEN_PAGE,
    "add frontend.dashboard.notes.wipe --description",
  ],
  ["the button takes the right of its handler", "isAdmin", UNHELD, OPEN_PAGE, `add ${UNHELD} --roles admin`],
])("in suggestions, %s", async (_, atButton, inHandler, file, expected) => {
  const gate = atButton === "isAdmin" ? "$store.getters['auth/isAdmin']" : getter(atButton);
  const guard = inHandler === "isAdmin" ? "isAdmin()" : `hasAccess("${inHandler}")`;
  const files = {
    [OPEN_PAGE]: vue(`<a v-if="${gate}" title="Wipe" @click="$socket.emit('wipe')" />`),
    [SOCKET_FILE]: socketWith({ wipe: `if (!(await this.${guard})) throw new Error("No"); ${WORK}` }),
  };
  const messages = await lintText(site(files), file, files[file]);
  const { suggestions } = messages.find(({ ruleId }) => ruleId.endsWith("prefer-has-access"));
  expect(suggestions?.[0].desc).toEqual(expected && expect.stringContaining(expected));
});

test("a suggestion gives a handler's right only to the check that is known to hide its event", async () => {
  const [wipe, help] = [`title="Wipe" @click="$socket.emit('wipe')"`, 'title="Help"'].map(
    (attributes) => `<a v-if="$store.getters['auth/isAdmin']" ${attributes} />`,
  );
  const rightsFor = async (saved, edited = saved) => {
    const root = site({
      [OPEN_PAGE]: vue(saved),
      [SOCKET_FILE]: socketWith({ wipe: `if (!(await this.hasAccess("${UNHELD}"))) return; ${WORK}` }),
    });
    return (await lintText(root, OPEN_PAGE, vue(edited)))
      .filter(({ ruleId }) => ruleId.endsWith("prefer-has-access"))
      .map(({ suggestions }) => suggestions?.[0].data.right);
  };
  expect(await rightsFor(`${wipe}\n${help}`)).toEqual([UNHELD, "frontend.dashboard.notes.help"]);
  expect(await rightsFor(wipe + help)).toEqual([undefined, undefined]);
  expect(await rightsFor(`${wipe}\n${help}`, `${help}\n${wipe}`)).toEqual([undefined, undefined]);
});

test("a suggestion takes a new name once a page shows the component", async () => {
  const [file, text] = [
    "frontend/src/widgets/Panel.vue",
    vue(`<a v-if="$store.getters['auth/isAdmin']" title="Reset" />`),
  ];
  const root = site({ [file]: text });
  const suggested = async () => (await lintText(root, file, text))[0].suggestions[0].data.right;
  expect(await suggested()).toBe("frontend.widgets.panel.reset");
  write(root, {
    [OPEN_PAGE]: vue("<Panel />", "components: { Panel }", 'import Panel from "../widgets/Panel.vue";'),
  });
  await aSecond();
  expect(await suggested()).toBe("frontend.dashboard.notes.panelReset");
});
