import { describe, expect, test } from "vitest";
import { GUARD, inventoryOf, site, SOCKET_FILE, socketWith, WORK } from "../support/events";
import { HELD } from "../support/project";

const CAN = `(await this.hasAccess("${HELD}"))`;
const WRITE = "await this.models.tag.deleteById(data.id);";
const LOAD = "const tag = await this.models.tag.getById(data.id);";

const OWNER_CHECK = "if (tag.userId !== this.userId) throw new Error('No');";
const MINE = 'const mine = (await this.models.tag.getAllByKey("userId", this.userId)).map((tag) => tag.id);';
const EACH = "for (const id of ids) await this.models.tag.deleteById(id);";

const HANDLERS = {
  guarded: {
    "an answer after bound arguments": `const run = service.run.bind(null, this.models, data); return run(${CAN});`,
    "an answer in `arguments`": `function must() { if (!arguments[0]) throw new Error("No"); } must(${CAN}); ${WORK}`,
    "an answer in a logical assignment": `let ok = false; ok ||= ${CAN}; if (!ok) return; ${WORK}`,
    "a refusal in a generator": `const socket = this; async function* ids() { if (!(await socket.isAdmin())) throw new Error("No"); yield 1; } for await (const id of ids()) { ${WRITE} }`,
    "ownership of a row that may be missing": `${LOAD} if (tag && tag.userId !== this.userId) return; ${WORK}`,
    "ownership of a row that may have no owner": `${LOAD} if (tag.userId && !(await this.owns(tag.userId))) return; ${WORK}`,
    "a count of one's own rows that is 0": `if ((await this.models.tag.count({ where: { id: data.id, userId: this.userId } })) === 0) return; ${WORK}`,
    "a count of one's own rows below 1": `if ((await this.models.tag.count({ where: { id: data.id, userId: this.userId } })) < 1) return; ${WORK}`,
    "the number of one's own rows that were changed": `const [count] = await this.models.tag.update(data, { where: { id: data.id, userId: this.userId } }); if (!count) return; ${WRITE}`,
    "a search for a row of others": `const tags = await this.models.tag.getAll(data.ids); if (tags.find((tag) => tag.userId !== this.userId)) return; ${WORK}`,
    "a list of the rows of others": `const tags = await this.models.tag.getAll(data.ids); if (tags.filter((tag) => tag.userId !== this.userId).length > 0) return; ${WORK}`,
    "a reason that is compared with null": `${LOAD} const why = tag.userId === this.userId ? null : "no"; if (why !== null) return; ${WORK}`,
    "ownership that is put into the options":
      "const query = { where: { id: data.id } }; query.where.userId = this.userId; await this.models.tag.destroy(query);",
    "before an echo": `${GUARD} return data.text;`,
    "around a note of the connection": `if ${CAN} this.isVerbose = true;`,
    "a failure with a constant text": `if (!${CAN}) return { success: false, message: texts.DENIED }; ${WORK}`,
    "a failure that a package makes": `if (!${CAN}) return boom.make("Not allowed"); ${WORK}`,
    "a refusal by a function that is not found": `if (!${CAN}) errors.deny(); ${WORK}`,
    "the message of a caught refusal": `try { ${GUARD} ${WORK} } catch (error) { return error.message; }`,
    "after an entry in the log table": `await this.models.log.add({ data }); ${GUARD} ${WORK}`,
    "every answer of a list": `const answers = await Promise.all(data.ids.map((id) => this.owns(id))); if (!answers.every(Boolean)) return; await this.models.user.deleteById(data.ids);`,
    "no refusal in a list": `const answers = await Promise.all(data.ids.map((id) => this.owns(id))); if (answers.includes(false)) return; await this.models.user.deleteById(data.ids);`,
    "ownership by a converted id": `${LOAD} if (String(tag.userId) !== String(this.userId)) return; ${WORK}`,
    "the user whom the request names is the one who is changed": `if (data.userId !== this.userId) return; return this.models.user.updateById(data.userId, data);`,
    "the user whom the request names limits the query": `if (data.userId !== this.userId) return; return this.models.tag.destroy({ where: { id: data.id, userId: data.userId } });`,
    "ownership in the update":
      "return this.models.tag.update(data, { where: { id: data.id, userId: this.userId } });",
    "an answer that an imported function refuses by": `return service.run(this.models, data, ${CAN});`,
    "an answer in an object": `return service.runWith({ models: this.models, data, allowed: ${CAN} });`,
    "a promise of an answer": `return service.runLater(this.models, data, this.hasAccess("${HELD}"));`,
    "a check that is handed over bound": `return service.runIf(this.models, data, this.isAdmin.bind(this));`,
    "a check that is handed over in a function": `return service.runIf(this.models, data, () => this.isAdmin());`,
    "the user's id inside an object": `${LOAD} service.mustMatch({ row: tag, caller: this.userId }); ${WORK}`,
    "a function that is exported inside a wrapper": "return service.sweep(this, data);",
    "a service method that is called reject": "return service.reject(this, data);",
    "the admin flag of the user's row": `const me = await this.models.user.getById(this.userId); if (!me.isAdmin) return; ${WORK}`,
    "the admin flag in the session's cache": `if (!this.userInfo[this.userId].isAdmin) return; ${WORK}`,
    "roles that are loaded": `const roles = await this.models.role.getRolesOf(this.userId); if (!roles.some((role) => role.name === "mentor")) return; ${WORK}`,
    "a throw": GUARD + WORK,
    "a return": `if (!${CAN}) return; ${WORK}`,
    "a silent skip": `if ${CAN} { ${WRITE} } return { success: true };`,
    "a failure as the result": `if (!${CAN}) return { success: false, id: data.id }; ${WORK}`,
    "a toast and a return": `if (!${CAN}) { this.sendToast("Sorry"); return; } ${WORK}`,
    "a rejection": `if (!${CAN}) return Promise.reject(new Error("No")); ${WORK}`,
    "a refusal that is recorded": `if (!${CAN}) { await this.models.incident.add({ userId: this.userId }); throw new Error("No"); } ${WORK}`,
    "a refusal that is reported to others": `if (!${CAN}) { this.io.emit("alarm", "access denied"); return; } ${WORK}`,
    "after validation and loads": `if (!data.id) throw new Error("id"); this.validate(data); this.logger.info("x"); ${LOAD} if (!tag) return null; ${GUARD} return tag;`,
    "after a transaction is opened": `const t = await this.server.db.sequelize.transaction(); try { ${GUARD} ${WRITE} await t.commit(); } catch (error) { await t.rollback(); await this.models.log.add(error); } finally { this.release(); }`,
    "an answer in a variable": `const may = ${CAN}; const mayNot = !may; if (mayNot) throw new Error("No"); ${WORK}`,
    "an answer compared with false": `if (${CAN} === false) throw new Error("No"); ${WORK}`,
    "an answer awaited later": `const pending = this.hasAccess("${HELD}"); ${LOAD} if (!(await pending)) return; ${WORK}`,
    "answers awaited together": `const [a, b] = await Promise.all([this.isAdmin(), this.hasAccess("${HELD}")]); if (!a && !b) return; ${WORK}`,
    "a conditional expression": `return ${CAN} ? this.models.tag.getAll() : [];`,
    "a short circuit": `${CAN} && (await this.models.tag.purge());`,
    "an assertion": `assert(${CAN}); ${WORK}`,
    "a then": `return this.hasAccess("${HELD}").then((ok) => { if (!ok) throw new Error("No"); ${WORK} });`,
    "each branch": `switch (data.kind) { case "a": ${GUARD} ${WRITE} break; default: await this.demand("${HELD}"); ${WORK} }`,
    "each element": `for (const id of data.ids) { if (!${CAN}) continue; await this.models.tag.deleteById(id); }`,
    "a list of rights": `for (const right of ["backend.socket.tag.list.me", "${HELD}"]) await this.demand(right); ${WORK}`,
    "only the elements that pass": `const mine = []; for (const id of data.ids) if (await this.owns(id)) mine.push(id); for (const id of mine) await this.models.tag.deleteById(id);`,
    "collected errors": `const errors = []; if (!${CAN}) errors.push("No"); if (errors.length > 0) throw new Error(errors[0]); ${WORK}`,
    "a refusal turned into a flag": `let ok = true; try { await this.demand("${HELD}"); } catch { ok = false; } if (!ok) return; ${WORK}`,
    "inside a transaction": `return this.server.db.sequelize.transaction(async (t) => { ${GUARD} ${WORK} });`,
    "a helper of the base class": `await this.demand("${HELD}"); ${WORK}`,
    "a helper of another module": `await helpers.adminsOnly(this); ${WORK}`,
    "a refusal by a method that throws": `if (!${CAN}) this.refuse(); ${WORK}`,
    "the method that does the work": "return this.guardedWork(data);",
    ownership: `${LOAD} if (tag.userId !== this.userId) throw new Error("No"); ${WORK}`,
    "ownership by the session's user": `${LOAD} const { id } = this.user; if (tag.ownerId != id) return; ${WORK}`,
    "ownership or admin": `${LOAD} if (!(await this.owns(tag.userId))) return; ${WORK}`,
    "ownership in another module": `${LOAD} helpers.mustOwn(tag, this.userId); ${WORK}`,
    "ownership in the query": `const tag = await this.models.tag.findOne({ where: { id: data.id, userId: this.userId } }); if (!tag) throw new Error("No"); ${WORK}`,
    membership: `${LOAD} if (!tag.editors.includes(this.userId)) return; ${WORK}`,
    "a role": `if (!this.user.roles.includes("teacher")) return; ${WORK}`,
    "the user's admin flag": `if (!this.user.isAdmin) return; ${WORK}`,
    "a check that also lets in what is public": `if (!(await this.mayRead(data.id))) return; ${WORK}`,
    "a right that nobody holds, built at run time": `await this.demand(\`backend.socket.tag.purge.\${data.level}\`); ${WORK}`,
    "a guard from a package": `await require("acl").requirePermission(data); ${WORK}`,
  },
  unknown: {
    "an owner check for rows whose owner is not null": `${LOAD} if (tag.userId !== null) { ${OWNER_CHECK} } ${WORK}`,
    "the same in one condition": `${LOAD} if (tag.userId != null && tag.userId !== this.userId) return; ${WORK}`,
    "an owner check for rows that have the column": `${LOAD} if ("userId" in tag) { ${OWNER_CHECK} } ${WORK}`,
    "the same by hasOwn": `${LOAD} if (Object.hasOwn(tag, "userId") && !(await this.owns(tag.userId))) return; ${WORK}`,
    "the same by typeof": `${LOAD} if (typeof tag.userId === "number") { ${OWNER_CHECK} } ${WORK}`,
    "an owner that is taken out of the row": `${LOAD} const { ownerId } = tag; if (ownerId) { if (ownerId !== this.userId) return; } ${WORK}`,
    "work for rows of nobody or of one's own": `${LOAD} if (tag.userId === null || tag.userId === this.userId) ${WORK}`,
    "early work for rows of nobody": `${LOAD} if (!tag.userId) { ${WORK} } ${OWNER_CHECK} ${WORK}`,
    "an owner check for rows that exist": `${LOAD} if (tag) { ${OWNER_CHECK} } ${WORK}`,
    "an owner check for rows that are not null": `${LOAD} if (tag !== null && tag.userId !== this.userId) return; ${WORK}`,
    "ids that a set of one's own filters": `${MINE} const own = new Set(mine); const ids = data.ids.filter((id) => own.has(id)); ${EACH}`,
    "ids that filter a list of one's own": `${MINE} const ids = mine.filter((id) => data.ids.includes(id)); ${EACH}`,
    "an id that is searched among one's own": `${MINE} const id = mine.find((own) => own === data.id); return this.models.tag.deleteById(id);`,
    "ids that a library intersects with one's own": `${MINE} const ids = _.intersection(data.ids, mine); ${EACH}`,
    "work only for ids of one's own": `${MINE} for (const id of data.ids) if (mine.includes(id)) await this.models.tag.deleteById(id);`,
    "ids that are collected if they are one's own": `${MINE} const ids = []; data.ids.forEach((id) => mine.includes(id) && ids.push(id)); ${EACH}`,
    "an answer that a constructor gets": `return new service.Remover(this.models, ${CAN}).remove(data.id);`,
    "an answer that is kept in the session": `this.mayRemove = ${CAN}; if (!this.mayRemove) return; ${WORK}`,
    "a wordless refusal by a list of one's own": `const mine = await this.models.tag.getAllByKey("userId", this.userId); if (mine.findIndex(({ id }) => id === data.id) < 0) return; ${WORK}`,
    "a level that a check has picked": `const level = async () => { if ${CAN} return 2; return 1; }; if ((await level()) < 2) throw new Error("Access denied"); ${WORK}`,
    "an answer for a package": `return require("jobs").wipe(data.id, ${CAN});`,
    "an answer in an object for a package": `return require("jobs").wipe({ id: data.id, allowed: ${CAN} });`,
    "a check for a package": `return require("jobs").wipe(data.id, this.isAdmin.bind(this));`,
    "a function with a check for a package": `return require("jobs").run(data.id, () => this.isAdmin());`,
    "the user for a package": `await require("casl").evaluate(this.user, "tag"); ${WORK}`,
    "the user's id for a package": `await require("casl").check(this.userId, "tag"); ${WORK}`,
    "a right for a function of a context": `if (!(await options.passes("${HELD}"))) return; ${WORK}`,
    "a refusal by the user's team": `${LOAD} if (tag.teamId !== this.user.teamId) throw new Error("Access denied"); ${WORK}`,
    "a refusal by a flag of the user": `if (!this.user.isModerator) return this.sendToast("Not allowed"); ${WORK}`,
    "a method that is not found": `await this.gate(data); ${WORK}`,
    "a service that the request names": "await this.server.services[data.service].run(data);",
    "a method that the request names": "return this[data.action](data);",
    "a function from a table": `const steps = { a: () => 1, b: (row) => this.guardedWork(row) }; const step = steps[data.kind]; await step(data);`,
    "a function from a map": "await this.server.jobs.get(data.job).start(data);",
    "one of two functions":
      "const step = data.quick ? this.refuse : this.guardedWork; await step.call(this, data);",
    "a guard beyond the limit on depth": "return this.step0(data);",
  },
  partial: {
    "an owner check for all but the rows of a bot": `${LOAD} if (tag.userId !== (await this.models.user.getBotId())) { ${OWNER_CHECK} } ${WORK}`,
    "an owner check for locked rows only": `${LOAD} if (tag.isLocked) { ${OWNER_CHECK} } ${WORK}`,
    "an owner check only if the request names a user": `${LOAD} if (data.userId) { ${OWNER_CHECK} } ${WORK}`,
    "an owner check beside an insert for all": `${LOAD} if (tag) { ${OWNER_CHECK} ${WORK} } else { await this.models.tag.add(data); }`,
    "the user whom the request names, and another row": `if (String(data.userId) !== String(this.userId)) return; ${WORK}`,
    "the same through a helper": `if (!(await this.owns(data.userId))) return; ${WRITE}`,
    "a filter on the rows": `return (await this.models.tag.getAll()).filter((tag) => tag.userId === this.userId);`,
    "a filter": `const where = ${CAN} ? {} : { open: true }; return this.models.tag.findAll({ where });`,
    "a filter that is assigned": `const where = {}; if (!${CAN}) where.open = true; return this.models.tag.findAll({ where });`,
    "a flag": `return this.models.tag.list(${CAN});`,
    "a branch": `if ${CAN} return this.models.tag.getAll(); return this.models.tag.getOpen();`,
    "an extra step": `if ${CAN} await this.models.tag.purge(); ${WORK}`,
    "a refusal under another condition": `if (data.all) { ${GUARD} } ${WORK}`,
    "a refusal that the request can switch off": `if (!data.force && !${CAN}) throw new Error("No"); ${WORK}`,
    "an early way out that does work": `if (data.quick) { ${WORK} } ${GUARD} ${WORK}`,
    "a helper that refuses under another condition": `await this.demandIf(data.all); ${WORK}`,
    "one case of a switch": `switch (data.kind) { case "a": ${GUARD} ${WRITE} break; case "b": ${WRITE} }`,
  },
  none: {
    "a test for an owner, and no check": `${LOAD} if (tag.userId !== null) this.notify(tag.userId); ${WORK}`,
    "fields that are filtered beside the user's id": `const row = { ...data, by: this.userId }; const keys = Object.keys(row).filter((key) => this.models.tag.columns.includes(key)); return this.models.tag.add(keys);`,
    "ids that are filtered by their form": `const ids = data.ids.filter((id) => id > 0); ${EACH}`,
    "ids that are filtered after the work": `${WRITE} ${MINE} return data.ids.filter((id) => mine.includes(id));`,
    "a note about ids of one's own": `${MINE} if (mine.includes(data.id)) this.logger.info("own"); ${WORK}`,
    "a dispatch after the work": `${WRITE} await this.server.services[data.service].run(this);`,
    "a quota": `if ((await this.models.tag.countOf(this.userId)) > 9) throw new Error("Too many"); ${WORK}`,
    "a list that the request picks": `this.server.rooms[data.room].push(data); ${WORK}`,
    "a service that the code names": `await this.server.rpcs["mail"].deliver(data); ${WORK}`,
    "an answer that an imported function ignores": `return service.ignore(this.models, data, ${CAN});`,
    "a dead guard before an echo": `if (!this.mayRead(data.id)) throw new Error("No"); return data.text;`,
    "a branch after the work": `${WRITE} if ${CAN} this.io.emit("news", data);`,
    "no check": WORK,
    "no check and no work that shows": "this.count = 1;",
    "a check that is not awaited": `if (!this.hasAccess("${HELD}")) throw new Error("No"); ${WORK}`,
    "a helper that is not awaited": `this.demand("${HELD}"); ${WORK}`,
    "an answer that is dropped": `await this.hasAccess("${HELD}"); ${WORK}`,
    "a swallowed refusal": `try { ${GUARD} } catch (error) { this.logger.warn(error); } ${WORK}`,
    "a refusal behind .catch()": `await this.demand("${HELD}").catch(() => {}); ${WORK}`,
    "a refusal in an async forEach": `data.ids.forEach(async () => { ${GUARD} }); ${WORK}`,
    "a check after the work": `${WRITE} ${GUARD}`,
    "a check between the work and its result": `const tag = await this.models.tag.updateById(data.id, data); ${GUARD} return tag;`,
    "a check after a change of the server": `this.server.maintenance = data.on; ${GUARD}`,
    "a check after a broadcast": `this.io.emit("news", data); ${GUARD}`,
    "a log line": `if (!${CAN}) this.logger.warn("No"); ${WORK}`,
    "a toast": `if (!${CAN}) this.sendToast("Not allowed"); ${WORK}`,
    "a helper that only returns": `await this.leaveUnlessAllowed(); ${WORK}`,
    "a right of the base role": `await this.demand("backend.socket.tag.list.me"); ${WORK}`,
    "a right of the base role, or another": `if (!${CAN} && !(await this.hasAccess("backend.socket.tag.list.me"))) return; ${WORK}`,
    "the rights of whom the request names": `if (!(await this.isAdmin(data.userId))) throw new Error("No"); ${WORK}`,
    "ownership of oneself": `if (!(await this.owns(this.userId))) return; ${WORK}`,
    "a refusal to work on oneself": `if (data.id === this.userId) throw new Error("Not yourself"); ${WORK}`,
    "an answer that is only sent along": `this.socket.emit("tag", { tag: await this.models.tag.getById(1), editable: ${CAN} });`,
  },
};

const FILES = {
  "backend/Socket.js": `module.exports = class Socket {
    createSocket(event, handler, { right } = {}) { this.socket.on(event, async (data) => (!right || (await this.hasAccess(right))) && handler.call(this, data)); }
    async demand(right) { if (!(await this.hasAccess(right))) throw new Error("No"); }
    async owns(id = this.userId) { if (await this.isAdmin()) return true; return id === this.userId; }
    refuse() { throw new Error("No"); }
  };`,
  "backend/helpers.js": `exports.adminsOnly = async (client) => { if (!(await client.isAdmin())) throw new Error("No"); };
    exports.mustOwn = (row, id) => { if (row.userId !== id) throw new Error("No"); };`,
  "backend/service.js": `const run = (models, data, allowed) => { if (!allowed) throw new Error("No"); return models.tag.deleteById(data.id); };
    exports.run = run;
    exports.runWith = ({ models, data, allowed }) => run(models, data, allowed);
    exports.runLater = async (models, data, pending) => run(models, data, await pending);
    exports.runIf = async (models, data, test) => run(models, data, await test());
    const adminOnly = (work) => async function (...args) { if (!(await this.isAdmin())) throw new Error("No"); return work.apply(this, args); };
    const forAdmins = (work) => async (client, data) => (await client.isAdmin()) && work(client, data);
    function purge(data) { return this.models.tag.deleteById(data.id); }
    function sweep(client, data) { return client.models.tag.deleteById(data.id); }
    exports.purge = adminOnly(purge);
    exports.sweep = forAdmins(sweep);
    exports.ignore = (models, data) => models.tag.deleteById(data.id);
    exports.reject = (client, data) => client.user.isAdmin && client.models.tag.deleteById(data.id);
    exports.mustMatch = ({ row, caller }) => { if (row.userId !== caller) throw new Error("No"); };`,
  [SOCKET_FILE]:
    'const service = require("../service");' +
    socketWith(
      Object.assign({}, ...Object.values(HANDLERS)),
      `async guardedWork(data) { ${GUARD} ${WORK} }
    async demandIf(isNeeded) { if (isNeeded) await this.demand("${HELD}"); }
    ${Array.from({ length: 14 }, (_, n) => `step${n}(data) { return this.step${n + 1}(data); }`).join("\n")}
    step14(data) { return this.guardedWork(data); }
    notify(id) { this.logger.info(id); }
    async leaveUnlessAllowed() { if (!${CAN}) return; }
    async mayRead(id) { const tag = await this.models.tag.getById(id); return tag.public || ${CAN}; }`,
    ),
  "backend/sockets/typed.ts": `export class Typed extends Socket {
    @Restricted() work(data: Tag) { ${WORK} }
    init() { this.createSocket("decorated", this.work); }
  }`,
  "backend/sockets/other.js": `const Base = require("../Socket");
  module.exports = class Other extends Base {
    field = this.needing("${HELD}", this.work);
    work(data) { ${WORK} }
    needing(right, handler) { return async (data) => { await this.demand(right); return handler.call(this, data); }; }
    logged(handler) { return (data) => { this.logger.info("x"); return handler.call(this, data); }; }
    async again(data) { if (data.next) await this.again(data.next); ${WORK} }
    async init() {
      this.createSocket("wrapped", this.logged(this.needing("${HELD}", this.work)));
      this.createSocket("only logged", this.logged(this.work));
      this.createSocket("option", this.work, { right: "${HELD}" });
      this.createSocket("recursive", this.again.bind(this));
      this.createSocket("inline", async (...args) => { ${GUARD} return this.work.call(this, ...args); });
      this.createSocket("wrapped elsewhere", require("../service").purge);
      this.createSocket("wrapped in a field", this.field);
      this.createSocket("a function", async function (data) { ${LOAD} if (tag.userId !== this.userId) return; ${WORK} });
      this.createSocket("a wrapped function", this.logged(async function (data) { ${LOAD} if (tag.userId !== this.userId) return; ${WORK} }));
      this.createSocket("foreign", require("plugin").handler);
      if (await this.isAdmin()) this.createSocket("registered for admins", this.work);
    }
  };`,
};

const events = Object.fromEntries(inventoryOf(site(FILES)).events.map((event) => [event.event, event]));

describe.each(Object.keys(HANDLERS))("%s", (protection) => {
  test.each(Object.keys(HANDLERS[protection]))("%s", (name) => {
    expect(events[name].protection).toBe(protection);
  });
});

test.each([
  ["wrapped", "guarded", ["admin", "teacher"]],
  ["inline", "guarded", ["admin", "teacher"]],
  ["wrapped elsewhere", "guarded", ["admin"]],
  ["wrapped in a field", "guarded", ["admin", "teacher"]],
  ["decorated", "unknown", []],
  ["a function", "guarded", ["admin"]],
  ["a wrapped function", "guarded", ["admin"]],
  ["option", "guarded", ["admin", "teacher"]],
  ["registered for admins", "guarded", ["admin"]],
  ["ownership or admin", "guarded", ["admin"]],
  ["a role", "guarded", ["teacher"]],
  ["only logged", "none", ["admin", "guest", "mentor", "student", "teacher", "user"]],
  ["recursive", "none", ["admin", "guest", "mentor", "student", "teacher", "user"]],
  ["foreign", "unknown", []],
])("who is served by the handler “%s”", (name, protection, servedTo) => {
  expect(events[name]).toMatchObject({ protection, servedTo });
});

test.each([
  ["a throw", { admin: "full", teacher: "full", student: "refused" }],
  ["ownership", { admin: "full", teacher: "own", student: "own" }],
  ["ownership or admin", { admin: "full", teacher: "own" }],
  ["ownership in the update", { student: "own" }],
  ["a check that also lets in what is public", { teacher: "full", student: "unknown" }],
  ["a guard from a package", { admin: "full", student: "unknown" }],
  ["a filter", { teacher: "full", student: "partial" }],
  ["the same through a helper", { admin: "full", student: "partial" }],
  ["registered for admins", { admin: "full", teacher: "refused" }],
  ["a method that the request names", { admin: "unknown", student: "unknown" }],
])("what each role gets from the handler “%s”", (name, access) => {
  expect(events[name].access).toMatchObject(access);
});

test("an unknown event says what was not followed", () => {
  expect(events["a service that the request names"].unfollowed).toMatchObject({
    file: SOCKET_FILE,
    reason: "the function is chosen at run time",
  });
});

describe("socket.use", () => {
  const DENY = 'return next(new Error("No"));';
  const MIDDLEWARE = {
    "a table of rights": [
      `if (NEEDS[event] && !(await socket.hasAccess(NEEDS[event]))) ${DENY}`,
      "guarded",
      "none",
    ],
    "a list of events": [
      `if (await socket.isAdmin()) return next(); if (["wipe"].includes(event)) ${DENY}`,
      "guarded",
      "none",
    ],
    "the roles of the socket's user": [
      `if (event === "wipe" && !socket.user.roles.includes("teacher")) return;`,
      "guarded",
      "none",
    ],
    "a pattern": [`if (/^wi/.test(event) && !(await socket.isAdmin())) ${DENY}`, "unknown", "unknown"],
    "a package": ['return require("acl").guard(event, next);', "unknown", "unknown"],
    "a limit for everybody": [`if (tooMany()) ${DENY}`, "none", "none"],
  };

  test.each(Object.keys(MIDDLEWARE))("%s", (name) => {
    const [body, ...expected] = MIDDLEWARE[name];
    const root = site({
      [SOCKET_FILE]: socketWith({ wipe: WORK, rename: WORK }),
      "backend/server.js": `const NEEDS = { wipe: "${HELD}" };
        io.on("connection", (socket) => socket.use(async ([event], next) => { ${body} next(); }));`,
    });
    expect(inventoryOf(root).events.map(({ protection }) => protection)).toEqual(expected);
  });
});

test("the config's owner column counts as an owner that may be missing", () => {
  const check = "if (tag.keeperId !== this.userId) throw new Error('No');";
  const protections = (config) =>
    inventoryOf(
      site({
        "care-rights.config.json": JSON.stringify(config),
        [SOCKET_FILE]: socketWith({
          owner: `${LOAD} if (tag.keeperId !== null) { ${check} } ${WORK}`,
          key: `${LOAD} if ("keeperId" in tag) { ${check} } ${WORK}`,
          row: `${LOAD} if (tag) { ${check} } ${WORK}`,
          other: `${LOAD} if (tag.colour !== null) { ${check} } ${WORK}`,
        }),
      }),
    ).events.map(({ protection }) => protection);
  expect(protections({ owners: { column: "keeperId" } })).toEqual([
    "unknown",
    "unknown",
    "unknown",
    "partial",
  ]);
});
