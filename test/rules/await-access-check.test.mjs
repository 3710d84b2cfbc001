import { HELD } from "../support/project.mjs";
import { component, reports, socket, testRule } from "../support/rule-tester.mjs";

const check = `this.hasAccess("${HELD}")`;
const awaiting = (call) => ({ suggest: [["addAwait", call, `await ${call}`]] });
const truthy = (body, call = check) =>
  reports("truthy", socket(body.replace("CALL", `«${call}»`)), awaiting(call));

testRule("await-access-check", {
  files: {
    "backend/webserver/Socket.js": `module.exports = class Socket {
      async owns(id) { if (await this.isAdmin()) return true; return id === this.userId; }
      mayOpen(id) { return this.documents ? this.owns(id) : true; }
      async demand(right) { if (!(await this.hasAccess(right))) throw new Error("No"); }
      async insist(right) { assert(await this.hasAccess(right), "No"); }
      async ensure(right) { if (!(await this.hasAccess(right))) return Promise.reject(new Error("No")); }
      async load(id) { return (await this.isAdmin()) ? this.all() : this.some(id); }
    };`,
  },
  valid: [
    socket(`if (!(await ${check})) return;`),
    socket(`return ${check};`),
    socket(`return data.isPublic || ${check};`),
    socket(`const pending = ${check}; if (await pending) run();`),
    socket(`const [a, b] = await Promise.all([${check}, this.isAdmin()]); if (a || b) run();`),
    socket(`${check}.then((allowed) => allowed && run());`),
    socket(`await Promise.all(data.map((id) => this.owns(id)));`),
    socket(`await this.demand("${HELD}");`),
    socket(`return this.demand("${HELD}");`),
    socket("this.load(1);"),
    socket("if (data.user.isAdmin) run();"),
    `if (store.getters["auth/checkRight"]("${HELD}")) run();`,
    component(
      '<a v-if="isAdmin" />',
      'computed: { isAdmin() { return this.$store.getters["auth/isAdmin"]; } }',
    ),
  ],
  invalid: [
    truthy("if (CALL) run();"),
    truthy("if (!CALL) return;"),
    truthy("assert(CALL);"),
    truthy("assert.ok(CALL, 'No');"),
    ...["this.insist", "this.ensure"].map((helper) =>
      reports("unawaited", socket(`«${helper}("${HELD}")»; run();`), awaiting(helper)),
    ),
    truthy("return CALL ? 1 : 2;"),
    truthy("if (CALL === true) run();"),
    truthy("return CALL && data.ok;"),
    truthy("if (data.ok || CALL) run();"),
    truthy("const allowed = CALL; if (allowed) run();"),
    truthy("if (CALL) run();", "this.isAdmin()"),
    truthy("if (CALL) run();", `this?.hasAccess?.("${HELD}")`),
    truthy("if (!CALL) return;", "this.owns(data.id)"),
    truthy("if (!CALL) return;", "this.mayOpen(data.id)"),
    { ...truthy("if ((CALL as unknown as boolean)) run();"), filename: "backend/tag.ts" },
    reports("truthy", `function save() { if («${check}») run(); }`),
    reports("callback", socket("return data.filter((id) => «this.owns(id)»);")),
    reports("discarded", socket(`await «${check}»; run();`)),
    reports("unawaited", socket(`«this.demand("${HELD}")»; run();`), awaiting("this.demand")),
  ],
});
