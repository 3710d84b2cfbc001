import { expect, test } from "vitest";
import { auditOf, HELD, project } from "../support/project";
import { component, reports, socket, testRule } from "../support/rule-tester";

const CAN = `await this.hasAccess("${HELD}")`;
const FAILS = `!(${CAN})`;
const GETTER = `this.$store.getters["auth/checkRight"]("${HELD}")`;
const WORK = "await this.models.tag.deleteById(data.id);";
const DEMAND = `async demand() { if (${FAILS}) throw new Error("No"); }`;

const correct = (name, body, members) => ({ name, code: socket(body, members) });
const wrong = (name, kind, body, suggest, members) =>
  reports(kind, socket(body, members), { name, suggest: suggest && [suggest] });
const route = (body) => `app.post("/tags", async (req, res, next) => { ${body} });`;
const ROUTE_FAILS = `!(await req.access.hasAccess("${HELD}"))`;

testRule("no-ineffective-guard", {
  valid: [
    correct(
      "a message beside a filter that is merged in",
      `const where = {}; if (${FAILS}) { this.sendToast("No access to others' tags"); Object.assign(where, { open: true }); } return this.models.tag.findAll({ where });`,
    ),
    correct("a message and a return", `if (${FAILS}) { this.sendToast("Not allowed"); return; } ${WORK}`),
    correct(
      "a refusal that only those get to who have passed an earlier guard",
      `${WORK} if (${FAILS}) return; if (!(await this.isAdmin())) throw new Error("Access denied"); ${WORK}`,
    ),
    correct("a returned message", `if (${FAILS}) return this.sendToast("Not allowed"); ${WORK}`),
    correct(
      "the work in the other branch",
      `if (${FAILS}) this.sendToast("Not allowed"); else ${WORK} this.socket.emit("done", data);`,
    ),
    correct(
      "a message after the work of another branch",
      `if (data.dry) { if (${FAILS}) this.sendToast("Not allowed"); } else { ${WORK} }`,
    ),
    correct(
      "a message with nothing after it",
      `if (${FAILS}) this.sendToast("Not allowed"); this.logger.info("done"); return false;`,
    ),
    correct(
      "a message beside a narrowed filter",
      `const where = {}; if (${FAILS}) { this.sendToast("No access to others' tags"); where.userId = this.userId; } return this.models.tag.findAll({ where });`,
    ),
    correct(
      "a message beside a filter that the answer picks",
      `const all = ${CAN}; if (!all) this.sendToast("No access to others' tags"); return this.models.tag.list({ all });`,
    ),
    correct("a message that refuses nothing", `if (${FAILS}) this.sendToast("Saved as a draft"); ${WORK}`),
    correct("a log line", `if (${FAILS}) this.logger.warn("Access denied"); ${WORK}`),
    correct(
      "a flag that stops the work later",
      `let stop = false; if (${FAILS} && data.all) { this.sendToast("Not allowed"); stop = true; } if (stop) return; ${WORK}`,
    ),
    correct(
      "a message and a call that may end the request",
      `if (${FAILS}) { this.sendToast("Not allowed"); this.abort(); } ${WORK}`,
    ),
    correct(
      "a message and the next round",
      `for (const tag of data) { if (${FAILS}) { this.sendToast("Not allowed"); continue; } await tag.destroy(); }`,
    ),
    correct(
      "an error that is collected and thrown",
      `const errors = []; if (${FAILS}) errors.push(new Error("No")); if (errors.length) throw errors[0]; ${WORK}`,
    ),
    correct("an awaited rejection", `if (${FAILS}) await Promise.reject(new Error("No")); ${WORK}`),
    correct(
      "a return that skips one element",
      `data.forEach(async (tag) => { if (${FAILS}) return; await tag.destroy(); }); this.io.emit("tags");`,
    ),
    correct(
      "a refusal that is caught with the work",
      `try { await this.demand(); ${WORK} } catch (error) { this.logger.error(error); }`,
      DEMAND,
    ),
    correct(
      "a refusal that is thrown again",
      `try { await this.demand(); } catch (error) { this.logger.error(error); throw error; } ${WORK}`,
      DEMAND,
    ),
    correct(
      "a refusal that is turned into a flag",
      `let all = true; try { await this.demand(); } catch { all = false; } return this.models.tag.list(all);`,
      DEMAND,
    ),
    correct(
      "a refusal that skips only an extra",
      `try { await this.demand(); await this.models.tag.purge(); } catch {} ${WORK}`,
      DEMAND,
    ),
    correct(
      "a right that restricts",
      `if (await this.hasAccess("frontend.dashboard.tags.readOnly")) throw new Error("Not allowed"); ${WORK}`,
    ),
    correct(
      "an admin who is the target",
      `if (await this.isAdmin(data.userId)) throw new Error("Not allowed"); ${WORK}`,
    ),
    correct(
      "holders who are refused for another reason",
      `if (${CAN}) throw new Error("You have it already"); ${WORK}`,
    ),
    correct(
      "holders who are refused under a further condition",
      `if ((${CAN}) && data.own) throw new Error("Not allowed"); ${WORK}`,
    ),
    correct(
      "a branch for holders that is empty on purpose",
      `if (${CAN}) { /* all */ } else { data.userId = this.userId; } ${WORK}`,
    ),
    { name: "a returned 403", code: route(`if (${ROUTE_FAILS}) return res.sendStatus(403); await purge();`) },
    {
      name: "a 403 whose body follows",
      code: route(`if (${ROUTE_FAILS}) { res.status(403); res.end(); return; } await purge();`),
    },
  ],
  invalid: [
    wrong("a toast", "reply", `if («${FAILS}») { this.sendToast("Not allowed"); } ${WORK}`, [
      "addReturn",
      "this.sendToast",
      "return this.sendToast",
    ]),
    wrong(
      "a toast in the else branch",
      "reply",
      `if («${CAN}») this.logger.info("ok"); else this.sendToast("No permission"); ${WORK}`,
      ["addReturn", "this.sendToast", "return this.sendToast"],
    ),
    wrong(
      "an emitted error, before data is returned",
      "reply",
      `if («${FAILS}») { this.socket.emit("error", { message: "Forbidden" }); this.logger.warn("x"); } return this.models.tag.getAll();`,
    ),
    wrong(
      "an answer in a variable",
      "reply",
      `const can = ${CAN}; if («!can») this.sendToast("Access denied"); ${WORK}`,
      ["addReturn", "this.sendToast", "return this.sendToast"],
    ),
    wrong("an unthrown error", "error", `if («${FAILS}») { new TypeError("No"); } ${WORK}`, [
      "addThrow",
      "new Type",
      "throw new Type",
    ]),
    wrong(
      "an unreturned rejection",
      "rejection",
      `if («${FAILS}») Promise.reject(new Error("No")); ${WORK}`,
      ["addReturn", "Promise", "return Promise"],
    ),
    wrong("a stray semicolon before the refusal", "empty", `if («${FAILS}»); { throw new Error("No"); }`, [
      "removeSemicolon",
      "; {",
      " {",
    ]),
    wrong("a stray semicolon before the work", "empty", `if («${CAN}»); { ${WORK} }`, [
      "removeSemicolon",
      "; {",
      " {",
    ]),
    wrong("an empty refusal", "empty", `if («${FAILS}») { /* to do */ } ${WORK}`),
    wrong(
      "a helper's refusal in an empty catch",
      "swallowed",
      `try { await «this.demand()»; } catch {} ${WORK}`,
      undefined,
      DEMAND,
    ),
    wrong(
      "a helper's refusal behind .catch()",
      "swallowed",
      `await «this.demand()».catch((error) => this.logger.warn(error)); ${WORK}`,
      undefined,
      DEMAND,
    ),
    wrong(
      "a throw that its own catch only logs",
      "swallowed",
      `try { if («${FAILS}») throw new Error("No"); } catch (error) { console.error(error); } ${WORK}`,
    ),
    wrong("a refusal of the holders", "inverted", `if («${CAN}») throw new Error("Access denied"); ${WORK}`, [
      "negate",
      CAN,
      FAILS,
    ]),
    wrong(
      "a refusal of the admins, by a toast",
      "inverted",
      `if («await this.isAdmin()») { this.sendToast("Not allowed"); return; } ${WORK}`,
      ["negate", "await this.isAdmin()", "!(await this.isAdmin())"],
    ),
    wrong(
      "branches that are swapped",
      "inverted",
      `if («${FAILS}») { ${WORK} } else { throw new Error("Forbidden"); }`,
      ["negate", FAILS, `(${CAN})`],
    ),
    reports("reply", route(`if («${ROUTE_FAILS}») res.status(403).json({ error: 1 }); await purge();`), {
      name: "a 403",
      suggest: [["addReturn", "res.status", "return res.status"]],
    }),
    reports("reply", route(`if («${ROUTE_FAILS}») next(new Error("Forbidden")); next();`), {
      name: "an error for next",
      suggest: [["addReturn", "next(new", "return next(new"]],
    }),
    reports(
      "callback",
      component(
        "<p/>",
        `methods: { save(tags) { tags.forEach(() => { if («!${GETTER}») return; }); this.$socket.emit("save"); } }`,
      ),
      { name: "a return from forEach" },
    ),
    reports(
      "reply",
      component(
        "<p/>",
        `computed: { can() { return ${GETTER}; } }, methods: { save() { if («!this.can») this.eventBus.emit("toast", { title: "No permission" }); this.$socket.emit("save"); } }`,
      ),
      {
        name: "a toast in a component",
        suggest: [["addReturn", "this.eventBus", "return this.eventBus"]],
      },
    ),
  ],
});

// Refusals without words, and helpers that do not throw
const STORE_FAILS = `!store.getters["auth/checkRight"]("${HELD}")`;
const beforeEnter = (body) => `export function beforeEnter(to, from, next) { ${body} }`;
const koa = (body) => `router.post("/tags", async (ctx, next) => { ${body} });`;
const KOA_FAILS = `!(await ctx.access.hasAccess("${HELD}"))`;
const IMPORTS = `const { forbidden, deny, tellOff } = require("../../errors"); const createError = require("http-errors"); const Boom = require("@hapi/boom");`;
const can = (right) => `store.getters["auth/checkRight"](${right})`;
/** A guard whose refusal `statement` is mended by putting `keyword` before it. */
const lacking = (keyword, around, condition, statement, rest) =>
  reports(
    keyword === "throw" ? "error" : "reply",
    `${around(`if («${condition}») ${statement}; ${rest}`)}\n${IMPORTS}`,
    {
      suggest: [[keyword === "throw" ? "addThrow" : "addReturn", statement, `${keyword} ${statement}`]],
    },
  );
const having = (members) => (body) => socket(body, members);

testRule("no-ineffective-guard", {
  files: {
    "backend/errors.js": `exports.forbidden = (text) => Object.assign(new Error(text), { status: 403 });
      exports.vet = async (socket, right) => { const ok = await socket.hasAccess(right); if (!ok) return new Error("No"); };
      exports.deny = (text) => { throw new Error(text); };
      exports.tellOff = (socket) => { socket.emit("toast", "Not allowed"); return false; };`,
    "backend/webserver/Socket.js": `module.exports = class Socket {
      async hasAccess(right) { return this.rights.includes(right); }
      refuse() { this.logger.warn("refused"); this.sendToast("Sorry"); return false; }
    };`,
  },
  valid: {
    "a redirect that is returned": beforeEnter(`if (${STORE_FAILS}) return next("/home"); next();`),
    "a redirect with an else": beforeEnter(`if (${STORE_FAILS}) next("/home"); else next();`),
    "a redirect for each kind of user": beforeEnter(
      `if (${STORE_FAILS}) next("/home"); else next("/admin"); track(to);`,
    ),
    "a redirect and then a log line": beforeEnter(
      `if (${STORE_FAILS}) { next(false); } else { next(); } console.log(to);`,
    ),
    "a status and a return": koa(
      `if (${KOA_FAILS}) { ctx.status = 403; ctx.body = "No"; return; } await purge();`,
    ),
    "a status that refuses nothing": koa(`if (${KOA_FAILS}) ctx.status = 206; await purge();`),
    "the status of a row": socket(`if (${FAILS}) data.status = 403; ${WORK}`),
    "an error that the context throws": koa(`if (${KOA_FAILS}) ctx.throw(403); await purge();`),
    "a page that turns nobody away": component(
      "<p/>",
      `methods: { open() { if (!${GETTER}) this.$router.push("/tour"); this.$socket.emit("open"); } }`,
    ),
    "a helper that throws": IMPORTS + socket(`if (${FAILS}) deny("Not allowed"); ${WORK}`),
    "a helper that cannot be read": socket(`if (${FAILS}) this.deny("Not allowed"); ${WORK}`),
    "a helper that also closes the connection": socket(
      `if (${FAILS}) this.deny(); ${WORK}`,
      'deny() { this.sendToast("Not allowed"); this.socket.disconnect(); }',
    ),
    "a helper whose false is returned": socket(
      `if (${FAILS}) return this.deny(); ${WORK}`,
      'deny() { this.sendToast("Not allowed"); return false; }',
    ),
    "a helper that gives a hint": socket(
      `if (${FAILS}) this.hint(); ${WORK}`,
      'hint() { this.sendToast("Saved as a draft"); }',
    ),
    "an error from a helper that is thrown": IMPORTS + socket(`if (${FAILS}) throw forbidden("No"); ${WORK}`),
    "an error that is filled in and thrown": socket(
      `if (${FAILS}) { const error = new Error("No"); error.status = 403; this.errors.add(error); } ${WORK}`,
    ),
    "a helper's error that is thrown by its caller": socket(
      `const error = await this.vet(); if (error) throw error; ${WORK}`,
      `async vet() { if (${FAILS}) return new Error("No"); }`,
    ),
    "a method that guards its own work": socket(
      `await this.list(); ${WORK}`,
      `async list() { if (${FAILS}) return this.sendToast("Not allowed"); this.socket.emit("tags", this.tags); }`,
    ),
    "a helper that tells, with nothing after it": socket(
      "await this.vet();",
      `async vet() { if (${FAILS}) this.sendToast("Not allowed"); }`,
    ),
    "a false from every()": `const all = (rights) => rights.every((right) => { if (!${can("right")}) return false; return true; });`,
    "a false from forEach beside a flag": `function all(rights) { let ok = true; rights.forEach((right) => { if (!${can("right")}) { ok = false; return false; } }); return ok; }`,
    "a false that skips one element": `function show(rights) { rights.forEach((right) => { if (!${can("right")}) return false; menu.add(right); }); return true; }`,
  },
  invalid: {
    "a redirect": lacking("return", beforeEnter, STORE_FAILS, 'next("/home")', "next();"),
    "a redirect by name": lacking(
      "return",
      beforeEnter,
      STORE_FAILS,
      'next({ name: "home" })',
      "return next();",
    ),
    "an aborted navigation": lacking("return", beforeEnter, STORE_FAILS, "next(false)", "next();"),
    "an error for next": lacking("return", route, ROUTE_FAILS, "next(req.problem)", "await purge();"),
    "an error from a package for next": lacking(
      "return",
      route,
      ROUTE_FAILS,
      "next(createError(403))",
      "next();",
    ),
    "a redirect of the response": lacking(
      "return",
      route,
      ROUTE_FAILS,
      'res.redirect("/")',
      "await purge();",
    ),
    "a status by its name": lacking(
      "return",
      route,
      ROUTE_FAILS,
      "res.writeHead(StatusCodes.FORBIDDEN)",
      "await purge();",
    ),
    "a status that is assigned": lacking("return", koa, KOA_FAILS, "ctx.status = 403", "await next();"),
    "a status and a body": reports(
      "reply",
      koa(
        `if («${KOA_FAILS}») { ctx.response.status = 401; ctx.body = { error: 1 }; } ctx.body = await list();`,
      ),
    ),
    "an error for a callback": lacking("return", socket, FAILS, 'callback(new Error("No"))', WORK),
    "a failure for a callback": lacking("return", socket, FAILS, "callback({ success: false })", WORK),
    "a refusal behind ||": reports(
      "reply",
      beforeEnter(`«${STORE_FAILS.slice(1)}» || next("/home"); next();`),
    ),
    "the way to the login page": lacking(
      "return",
      beforeEnter,
      STORE_FAILS,
      'router.push("/login")',
      "purge();",
    ),
    "a method that only shows a toast": lacking(
      "return",
      having('deny() { this.sendToast("Sorry"); return false; }'),
      FAILS,
      "this.deny()",
      WORK,
    ),
    "an inherited method that only shows a toast": lacking(
      "return",
      (body) => `const Socket = require("../Socket"); ${socket(body)}`,
      FAILS,
      "this.refuse()",
      WORK,
    ),
    "an imported helper that only shows a toast": lacking(
      "return",
      socket,
      FAILS,
      "tellOff(this.socket)",
      WORK,
    ),
    "an error from a method": lacking(
      "throw",
      having("problem() { const error = new Error(); error.code = 1; return error; }"),
      FAILS,
      "this.problem()",
      WORK,
    ),
    "an error from an imported helper": lacking("throw", socket, FAILS, 'forbidden("No")', WORK),
    "an error from http-errors": lacking("throw", socket, FAILS, "createError(403)", WORK),
    "an error from boom": lacking("throw", socket, FAILS, "Boom.forbidden()", WORK),
    "an error of a module's class": lacking("throw", socket, FAILS, "new errors.Forbidden()", WORK),
    "an error that is only filled in": reports(
      "error",
      socket(`if («${FAILS}») { const error = new Error("No"); error.status = 403; } ${WORK}`),
    ),
    "a helper whose error is dropped": reports(
      "helper",
      socket(`await «this.vet()»; ${WORK}`, `async vet() { if (${FAILS}) return new Error("No"); }`),
    ),
    "a helper whose return leaves only itself": reports(
      "helper",
      socket(
        `await «this.vet()»; ${WORK}`,
        `async vet() { if (${FAILS}) { this.sendToast("Not allowed"); return; } }`,
      ),
    ),
    "an imported helper whose error is dropped": reports(
      "helper",
      `const { vet } = require("../../errors"); ${socket(`await «vet(this, "${HELD}")»; ${WORK}`)}`,
    ),
    "a callback of another name": reports(
      "reply",
      `export function enter(to, from, proceed) { if («${STORE_FAILS}») proceed("/"); proceed(); }`,
      { suggest: [["addReturn", 'proceed("/")', 'return proceed("/")']] },
    ),
    "a redirect that leaves only forEach": reports(
      "callback",
      beforeEnter(`to.matched.forEach(() => { if («${STORE_FAILS}») return next("/"); }); next();`),
    ),
    "a route that forEach drops": reports(
      "answer",
      beforeEnter(`to.matched.forEach(() => { if («${STORE_FAILS}») return "/"; });`),
    ),
    "a false from forEach": reports(
      "answer",
      `function all(rights) { rights.forEach((right) => { if («!${can("right")}») return false; }); return true; }`,
    ),
    "a true from forEach": reports(
      "answer",
      `function any(rights) { rights.forEach(function (right) { if («${can("right")}») { return true; } }); return false; }`,
    ),
    "a false from forEach before the work": reports(
      "callback",
      `function save(rights) { rights.forEach((right) => { if («!${can("right")}») return false; }); purge(); }`,
    ),
    "a return from an awaited then": reports(
      "callback",
      socket(`${CAN}.then((ok) => { if («!ok») return; }); ${WORK}`),
    ),
  },
});

const returning = (call) => ({ suggest: [["addReturn", call, `return ${call}`]] });

testRule("no-ineffective-guard", {
  valid: {
    "a handler that asks whether it has replied": route(
      `if (${ROUTE_FAILS}) res.sendStatus(403); if (res.headersSent) return; await purge();`,
    ),
    "a handler that asks for its own status": koa(
      `if (${KOA_FAILS}) ctx.status = 403; if (ctx.status !== 403) await purge();`,
    ),
  },
  invalid: {
    "a message before the redirect": reports(
      "reply",
      route(`if («${ROUTE_FAILS}») { req.flash("error", "Oops"); res.redirect("/"); } await purge();`),
      returning("res.redirect"),
    ),
    "a helper that says no only by its result": reports(
      "reply",
      socket(`if («${FAILS}») this.pass(); ${WORK}`, 'pass() { this.sendToast("Sorry"); return false; }'),
      returning("this.pass"),
    ),
    "a helper whose error is one arm of its result": reports(
      "helper",
      socket(`await «this.vet()»; ${WORK}`, `async vet() { return ${CAN} ? null : new Error("No"); }`),
    ),
    "an error from a package that is caught and handed on": reports(
      "swallowed",
      `const httpError = require("http-errors");
      ${route(`try { if («${ROUTE_FAILS}») throw httpError(403); } catch (error) { next(error); } await purge();`)}`,
    ),
  },
});

test("a function with too many such guards is reported as not read", () => {
  const code = socket(`if (${FAILS}) this.sendToast("Not allowed");\n`.repeat(600) + WORK);
  const { findings } = auditOf(project({ "backend/webserver/sockets/tag.js": code }));
  expect(findings.filter(({ rule }) => rule === "parse-error")).toMatchObject([
    { message: expect.stringContaining("too many guards") },
  ]);
});
