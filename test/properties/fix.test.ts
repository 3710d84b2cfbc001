import fc from "fast-check";
import { expect, test } from "vitest";
import { planFix } from "../../src/edits/fix/plan";
import { writeChanges } from "../../src/edits/write";
import { openProject } from "../../src/project/open";
import { ADMINS_PAGE, OPEN_PAGE, site, SOCKET_FILE, TEACHERS_PAGE, vue } from "../support/events";
import { catalogueOf, declaring, HELD, MIGRATIONS, UNDECLARED, UNHELD } from "../support/project";
import { runs, timeout } from "../support/property";
import { read } from "../support/scratch";

const MALFORMED = "tag.merge";
const [ME, OTHER] = [1, 2];

const can = (right) => `$store.getters['auth/checkRight']('${right}')`;
/** Where an event is emitted, and who is then offered it beside admins. */
const PLACES = [
  { page: OPEN_PAGE },
  { page: TEACHERS_PAGE, offered: ["teacher"] },
  { page: ADMINS_PAGE, offered: [] },
  { page: OPEN_PAGE, gate: can(HELD), offered: ["teacher"] },
  { page: OPEN_PAGE, gate: can(UNHELD), offered: [] },
  { page: OPEN_PAGE, gate: can(UNDECLARED), offered: [] },
  { page: OPEN_PAGE, gate: can(MALFORMED), offered: ["mentor"] },
  { page: TEACHERS_PAGE, gate: can("backend.socket.tag.list.all"), offered: ["teacher"] },
  { page: OPEN_PAGE, gate: "$store.getters['auth/isAdmin']", offered: [] },
];
const CHECKS = [
  "this.isAdmin()",
  ...[HELD, UNHELD, UNDECLARED, MALFORMED].map((right) => `this.hasAccess("${right}")`),
];
const LOAD = "const tag = await this.models.tag.getById(data.id);";
const WRITE = "return this.models.tag.updateById(data.id, data);";
const BODIES = [
  () => WRITE,
  () => WRITE,
  (asked) => `if (!(${asked})) throw new Error("No");\n${WRITE}`,
  (asked) => `if (${asked}) {\n${WRITE}\n}\nthrow new Error("No");`,
  (asked) => `const may = ${asked};\nif (!may) throw new Error("No");\n${WRITE}`,
  (asked) => `${LOAD}\nif (tag.userId !== this.userId && !(${asked})) throw new Error("No");\n${WRITE}`,
  (asked) => `if (${asked}) await this.models.log.deleteById(data.id);\n${WRITE}`,
  (asked) =>
    `${LOAD}\nif (tag.userId === this.userId) {\nif (!(${asked})) throw new Error("No");\n}\n${WRITE}`,
];
/** Each gives the members of the class, and the handler. `shared` takes that of the first event. */
const SHAPES = {
  method: (name, body) => [`async ${name}(data) {\n${body}\n}`, `this.${name}`],
  bound: (name, body) => [`async ${name}(data) { ${body} }`, `this.${name}.bind(this)`],
  field: (name, body) => [`${name} = async (data) => {\n${body}\n};`, `this.${name}`],
  called: (name, body) => [
    `async ${name}(data) {\n${body}\n}\n${name}Again() { return this.${name}({}); }`,
    `this.${name}`,
  ],
  inline: (_, body) => ["", `async (data) => {\n${body}\n}`],
  function: (_, body) => ["", `async function (data) {\n${body}\n}`],
  model: () => ["", "this.models.tag.purge"],
  shared: () => ["", "this.on0"],
};

const oneOf = (options) => fc.noBias(fc.constantFrom(...options));
const events = fc.array(
  fc.record({
    place: oneOf(PLACES),
    check: oneOf(CHECKS),
    wait: oneOf(["await ", "await ", ""]),
    body: oneOf(BODIES),
    shape: oneOf(Object.keys(SHAPES)),
  }),
  { minLength: 8, maxLength: 8 },
);

function appWith(generated, lineEnd) {
  const handlers = generated.map(({ shape, body, wait, check }, index) =>
    SHAPES[index === 0 ? "method" : shape](`on${index}`, body(wait + check)),
  );
  const buttons = (page) =>
    generated.map(({ place }, index) =>
      place.page === page
        ? `<a v-if="${place.gate ?? "true"}" title="b${index}" @click="$socket.emit('e${index}')" />`
        : "",
    );
  const socket = `module.exports = class TagSocket extends Socket {
${handlers.map(([members]) => members).join("\n")}
  init() {
${handlers.map(([, handler], index) => `    this.createSocket("e${index}", ${handler});`).join("\n")}
  }
};`;
  return site({
    [`${MIGRATIONS}/4.js`]: declaring({ [MALFORMED]: ["mentor"] }),
    ...Object.fromEntries(
      [OPEN_PAGE, TEACHERS_PAGE, ADMINS_PAGE].map((page) => [page, vue(buttons(page).join("\n"))]),
    ),
    "backend/models/tag.js":
      "module.exports = class Tag { static async purge(data) { return this.models.tag.deleteById(data.id); } };",
    [SOCKET_FILE]: socket.replaceAll("\n", lineEnd),
  });
}

/** Runs each handler for each role, on a row of their own and on another's, and notes what is done. */
async function observe(root) {
  const { roles, grants } = catalogueOf(root);
  const seen = {};
  for (const { name: role } of roles) {
    const handlers = new Map();
    const deeds = [];
    const model = (table) => ({
      getById: async (id) => ({ id, userId: id }),
      updateById: async () => deeds.push(`update ${table}`),
      deleteById: async () => deeds.push(`delete ${table}`),
      purge: function purge() {
        return this.models.tag.deleteById();
      },
    });
    class Socket {
      userId = ME;
      models = { tag: model("tag"), log: model("log") };
      isAdmin = async () => role === "admin";
      hasAccess = async (right) =>
        role === "admin" ||
        grants.some((grant) => grant.right === right && [role, "user"].includes(grant.role));
      createSocket = (event, handler) => handlers.set(event, handler.bind(this));
    }
    const module = {};
    new Function("module", "Socket", read(root, SOCKET_FILE))(module, Socket);
    new module.exports().init();
    for (const [event, handle] of handlers) {
      const deedsFor = (userId) =>
        handle({ id: userId }, {})
          .catch(() => undefined)
          .then(() => deeds.splice(0));
      seen[`${event} ${role}`] = { own: await deedsFor(ME), foreign: await deedsFor(OTHER) };
    }
  }
  return seen;
}

function fix(root, tighten) {
  const plan = planFix(openProject(root), { filter: {}, tighten });
  writeChanges(root, plan.changes);
  return plan;
}

test(
  "handlers do the same after fix, and after fix --tighten just what the plan says",
  async () => {
    const outcomes = new Set();
    const property = fc.asyncProperty(events, oneOf(["\n", "\r\n"]), async (generated, lineEnd) => {
      const [kept, tightened] = [appWith(generated, lineEnd), appWith(generated, lineEnd)];
      const before = await observe(kept);
      expect(fix(kept, false).losses).toEqual([]);
      expect(await observe(kept)).toEqual(before);

      const { losses, fixed } = fix(tightened, true);
      const after = await observe(tightened);
      for (const [key, was] of Object.entries(before)) {
        const now = after[key];
        const planned = losses.find(({ event, role }) => `${event} ${role}` === key)?.after;
        outcomes.add(planned);
        if (planned === undefined) expect(now, key).toEqual(was);
        else if (planned !== "less") expect(now, key).not.toEqual(was);
        if (planned === "refused") expect(now, key).toEqual({ own: [], foreign: [] });
        if (planned === "own") expect(now, key).toEqual({ own: was.own, foreign: [] });
        expect([was.own, was.foreign], key).toEqual(
          [now.own, now.foreign].map((deeds) => expect.arrayContaining(deeds)),
        );
      }
      for (const { subject: event } of fixed.filter(({ rule }) => rule === "no-unguarded-event")) {
        const offered = ["admin", ...generated[event.slice(1)].place.offered];
        const served = Object.entries(after)
          .filter(([key, { own, foreign }]) => key.startsWith(`${event} `) && own.length + foreign.length > 0)
          .map(([key]) => key);
        expect(served).toEqual(offered.map((role) => `${event} ${role}`));
      }
      expect(read(tightened, SOCKET_FILE).replaceAll(lineEnd, "")).not.toMatch(/[\r\n]/);
      expect(fix(tightened, true).changes).toEqual([]);
    });
    await fc.assert(property, { ...runs(6), endOnFailure: true });
    expect([...outcomes]).toEqual(expect.arrayContaining([undefined, "refused"]));
  },
  timeout,
);
