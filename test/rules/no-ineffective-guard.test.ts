import { HELD } from "../support/project";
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
