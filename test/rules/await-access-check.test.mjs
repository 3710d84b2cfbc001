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
    socket("if (!this.admin) this.admin = this.isAdmin(); return this.admin;"),
    socket("if (this.admin) return this.admin; return (this.admin = this.isAdmin());"),
    socket("if (this.admin) await this.admin;", "init() { this.admin = this.isAdmin(); }"),
    socket("return this.admin !== null;", "init() { this.admin = this.isAdmin(); }"),
    socket("if (await this.admin) run();", "init() { this.admin = this.isAdmin(); }"),
    socket("if (this.admin) run();", "async init() { this.admin = await this.isAdmin(); }"),
    "let admin; function start() { admin = isAdmin(); } function ask() { if (!admin) start(); return admin; }",
    socket("if (this.owns && (await this.owns(1))) run();"),
    socket("if (typeof this.owns === 'function') run();"),
    socket("if (this.isAdmin) run();", "init(user) { this.isAdmin = user.isAdmin; }"),
    "class User extends Model { label() { return this.isAdmin ? 1 : 2; } }",
    "class User extends Model { static async isAdmin(id) { return id === 1; } label() { return this.isAdmin ? 1 : 2; } }",
    "const may = () => isAdmin(); function open(check = may) { if (check) run(); }",
    socket("data.forEach(async (id) => { if (await this.owns(id)) this.send(id); });"),
    socket(`data.forEach(async (id) => { await this.demand("${HELD}"); this.send(id); });`),
    socket(`await Promise.all(data.map(async (right) => { await this.demand(right); }));`),
    socket(
      "this.guard();",
      `async guard() { if (!(await ${check})) this.tell(); } tell() { if (this.isQuiet) return; throw new Error("No"); }`,
    ),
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
    truthy("this.admin = CALL; if (this.admin) run();", "this.isAdmin()"),
    reports("truthy", socket("if (this.admin) run();", "init() { this.admin = «this.isAdmin()»; }")),
    reports(
      "truthy",
      "let admin; function start() { admin = «isAdmin()»; } function open() { if (admin) run(); }",
    ),
    reports("uncalled", socket("if (!«this.owns») return;")),
    reports("uncalled", socket("if (data.isPublic || (await «this.owns»)) run();")),
    reports("uncalled", socket("if («this.may») run();", `may() { return ${check}; }`)),
    reports(
      "uncalled",
      component(
        '<a v-if="«may»" />',
        `methods: { may() { return this.$store.getters["auth/checkRight"]("${HELD}"); } }`,
      ),
    ),
    reports(
      "loop",
      socket('data.forEach(async (id) => { if (!(await «this.owns(id)»)) throw new Error("No"); }); run();'),
    ),
    reports("loop", socket("data.forEach(async (right) => «this.demand(right)»); run();")),
    reports("loop", socket("await data.map(async (right) => { await «this.demand(right)»; }); run();")),
    reports("loop", socket("data.forEach(«this.demand», this); run();")),
    ...["this.deny();", "{ this.count(); return this.deny(this.reason()); }"].map((refusal) =>
      reports(
        "unawaited",
        socket(
          "«this.guard()»; run();",
          `async guard() { if (!(await ${check})) ${refusal} } deny() { throw new Error("No"); }`,
        ),
        awaiting("this.guard()"),
      ),
    ),
    reports("discarded", socket(`await «${check}»; run();`)),
    reports("unawaited", socket(`«this.demand("${HELD}")»; run();`), awaiting("this.demand")),
  ],
});
