import { HELD } from "../support/project.mjs";
import { component, reports, socket, testRule } from "../support/rule-tester.mjs";

const check = `await this.hasAccess("${HELD}")`;
const other = { filename: "frontend/src/Menu.vue" };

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
  valid: [
    component('<a v-if="known || elder" />', "mixins: [roles]"),
    component('<a v-if="chief" />', 'props: ["chief"]'),
    socket(`if (${check}) run();`),
    socket("this.emit({ isAdmin: await this.isAdmin() });"),
    socket(`if (!(await this.isAdmin()) && ${check}) restrict();`),
    "class Socket { async hasAccess(right) { return (await this.isAdmin()) || this.rights.has(right); } }",
    "export const getters = { checkRight: (state, getters) => (right) => getters.isAdmin || state.rights.includes(right) };",
    component("<a />", 'computed: { isAdmin() { return this.$store.getters["auth/isAdmin"]; } }'),
    component('<Menu :admin="isAdmin" />', 'computed: { ...mapGetters("auth", ["isAdmin"]) }'),
  ],
  invalid: [
    reports("prefer", socket("if (await «this.isAdmin()») run();")),
    reports("prefer", socket("return data.own || await «this.isAdmin(data.userId)»;")),
    reports("prefer", socket("const admin = await this.isAdmin(); return «admin» ? 1 : 2;")),
    reports("prefer", 'if («store.getters["auth/isAdmin"]») run();'),
    reports(
      "prefer",
      component('<a v-if="«isAdmin»" />', 'computed: { ...mapGetters("auth", ["isAdmin"]) }'),
      other,
    ),
    reports(
      "prefer",
      component('<a v-show="«boss»" />', 'computed: { ...mapGetters({ boss: "auth/isAdmin" }) }'),
      other,
    ),
    reports(
      "prefer",
      component(
        '<a :disabled="!«boss»" />',
        'computed: { boss() { return this.$store.getters["auth/isAdmin"]; } }',
      ),
      other,
    ),
    reports(
      "prefer",
      '<template><a v-if="«boss»" /></template><script setup>const boss = computed(() => store.getters["auth/isAdmin"]);</script>',
      other,
    ),
    reports(
      "prefer",
      '<template><a v-if="«isAdmin»" /></template><script setup>const { isAdmin } = useAuth(); if («isAdmin.value») run();</script>',
      other,
    ),
    reports("prefer", component('<a v-if="«chief»" /><b v-if="«head»" />', "mixins: [roles]"), other),
    reports(
      "prefer",
      '<template><a v-if="«ruler»" /></template><script setup>const { ruler } = useRoles();</script>',
      other,
    ),
    reports("redundant", socket(`if (await «this.isAdmin()» || ${check}) run();`), {
      suggest: [["remove", "await this.isAdmin() || ", ""]],
    }),
    reports(
      "prefer",
      "class TagSocket extends Socket { async list(id) { if (await «this.isAdmin(id)») run(); } }",
      {
        suggest: ["all", "me"].map((level) => [
          "useRight",
          "isAdmin(id)",
          `hasAccess("backend.socket.tag.list.${level}", id)`,
        ]),
      },
    ),
  ],
});
