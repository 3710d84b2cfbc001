import { component, reports, setupComponent, socket, testRule } from "../support/rule-tester";

const role = (code, options) => reports("role", code, options);
const user = "$store.getters['auth/getUser']";

testRule("no-role-check", {
  files: { "backend/roles.js": 'module.exports = { ROLES: { TEACHER: "teacher" } };' },
  valid: {
    "a list of users is filtered": socket(
      'if (this.user.id) return data.filter((user) => user.roles.includes("teacher"));',
    ),
    "the role of a user whom the client names": socket(
      'if (data.user.roles.includes("teacher")) this.tell(this.user);',
    ),
    "the role of a user who is looked up": socket(
      'const user = await this.models.user.getById(data.id); if (user.roles.includes("admin")) throw new Error(this.user.name);',
    ),
    "the role of a chat message": socket('if (data.at(-1).role !== "user") throw new Error(this.user.name);'),
    "the role of the user's last message": socket(
      'const last = await this.models.message.getLastByUser(this.userId); if (last.role !== "user") return;',
    ),
    "the role that a client asks for": socket(
      'if (data.request.role === "admin" || data.session.user.role === "guest") return;',
    ),
    "a notice": component(`<div v-if="${user}.role === 'guest'" class="alert">Sign up, {{ name }}</div>`),
    "a name that is no role": socket('if (this.user.roles.includes("owner")) run("teacher");'),
    "another field of the user": socket('if (this.user.name === "guest") run(this.user.roles);'),
    "a role in a payload": socket('this.emit({ isTeacher: this.user.roles.includes("teacher") });'),
    "a log line": socket('if (this.user.roles.includes("guest")) this.logger.info("A guest");'),
    "a greeting": socket('return this.user.roles.includes("teacher") ? "Dear teacher" : "Hello";'),
    "the definition of isAdmin": socket(
      "",
      'async isAdmin() { if (this.user.roles.includes("admin")) return true; }',
    ),
    "the user of a component's prop": component(
      `<button v-if="user.roles.includes('teacher')" />`,
      'props: ["user"], created() { if (this.user.role === "admin") run(); }',
    ),
    "the user of a class that is no socket":
      'class Row { draw() { if (this.user.roles.includes("teacher")) run(); } }',
    "an ARIA role": component(`<a v-if="role === 'user'" :id="${user}.id" />`, 'props: ["role"]'),
    "a badge": component(`<span v-if="${user}.roles.includes('teacher')">Teacher</span>`),
    "a class of an element": component(`<a :class="{ staff: ${user}.roles.includes('teacher') }" />`),
  },
  invalid: {
    "the roles of the socket's user": role(
      socket('if (!«this.user.roles.includes("teacher")») throw new Error("No");'),
    ),
    "a single role, through a variable": role(
      socket('const { role } = this.user; const allowed = «role === "mentor"»; if (allowed) run();'),
    ),
    "a list of allowed roles": role(socket('if («["teacher", "mentor"].includes(this.user.role)») run();')),
    "a set of allowed roles": role(
      socket('const staff = new Set(["teacher"]); if («staff.has(this.user.role)») run();'),
    ),
    "a route guard": role(
      'router.beforeEach(() => { if («store.state.auth.user.role !== "teacher"») return "/"; });',
    ),
    "the name of one of the roles": role(
      socket('if (this.user.roles.some((role) => «role.name === "admin"»)) run();'),
    ),
    "the names of all roles": role(
      socket('if («this.user.roles.map(({ name }) => name).indexOf("teacher")» < 0) return;'),
    ),
    "an imported name": role(
      `const { ROLES } = require("../../roles"); ${socket("if («this.user.roles.includes(ROLES.TEACHER)») run();")}`,
    ),
    "roles that are loaded for the user": role(
      socket(
        'const roles = await this.models.role.getUserRoles(this.userId); if («roles.includes("teacher")») run();',
      ),
    ),
    "the cached roles of the user": role(
      socket('if («this.userInfo[this.userId].roles.includes("teacher")») run();'),
    ),
    "a method of the class": role(
      socket("if (this.teaches()) run();", 'teaches() { return «this.user.roles.includes("teacher")»; }'),
    ),
    "a helper that takes the role": role(
      socket(
        'if («this.hasRole("teacher")») run();',
        "hasRole(name) { return this.user.roles.includes(name); }",
      ),
    ),
    "a switch that refuses": role(
      socket('switch («this.user.role») { case "teacher": break; default: throw new Error("No"); }'),
    ),
    "the user of a request": role(
      'app.get("/", (req, res) => { if («req.user?.role !== "teacher"») return res.sendStatus(403); });',
    ),
    "the result of a function that says who can": role(
      'export const canGrade = (req) => «req.user.roles.includes("teacher")»;',
    ),
    "a button": role(component(`<button v-if="«${user}.roles.includes('teacher')»" />`)),
    "a computed property that disables a button": role(
      component(
        '<button :disabled="isGuest" />',
        `computed: { user() { return this.${user}; }, isGuest() { return «this.user.roles.includes("guest")»; } }`,
      ),
    ),
    "a getter in a setup script": role(
      setupComponent(
        'const me = computed(() => store.getters["auth/getUser"]); if («me.value.role === "teacher"») run();',
      ),
    ),
  },
});
