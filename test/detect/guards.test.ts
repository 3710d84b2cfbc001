import { expect, test } from "vitest";
import { auditOf, brief } from "../support/project";
import { initialised, insert, planOf, ROWS, steps, TABLES, usualApp } from "../support/usual-app";

const calling = (name, body, more = {}) =>
  usualApp({
    "guard.js": `exports.${name} = ${body};`,
    "use.js": `const { ${name} } = require("./guard");
      exports.a = async (req) => { const found = await ${name}(req, "bed:water"); return found; };
      exports.b = async (req) => { const found = await ${name}(req, "bed:plnat"); return found; };`,
    ...more,
  });

test.each([
  [
    "getSession",
    "async (req, right) => { if (right && !req.held.includes(right)) return { ok: false, status: 403 }; return { ok: true }; }",
  ],
  [
    "fetchUser",
    "async (req, right) => { const ok = req.held.some((row) => row.name === right); if (!ok) throw new ForbiddenError(); return req.user; }",
  ],
  [
    "sendIfHeld",
    "async (req, right) => { if (req.held.has(right)) return true; req.res.sendStatus(403); return false; }",
  ],
  [
    "loadActor",
    "(req, name) => Permission.count({ where: { name } }).then((rows) => (rows ? req.user : Promise.reject(403)))",
  ],
  [
    "getUser",
    "async (req, right) => { if (!req.user.permissions.includes(right)) return null; return req.user; }",
  ],
  [
    "loadUser",
    "async (req, code) => { const rows = await Grant.count({ where: { code } }); if (rows === 0) throw httpError(403); }",
  ],
  [
    "getPage",
    "(req, name) => (res, next) => { if (!req.held.includes(name)) return res.redirect('/'); next(); }",
  ],
  ["getActor", "async (req, name) => { if (!(await req.user.can(name))) throw httpError(403); }"],
  ["getMember", "(ctx, name) => { ctx.assert(ctx.held.includes(name), 403); return ctx.user; }"],
  [
    "fetchCaller",
    "(req, name) => { let ok = false; for (const row of req.held) if (row.code === name) ok = true; if (!ok) throw httpError(403); }",
  ],
  ["getCached", "cache(async (req, name) => { if (!req.held.includes(name)) throw httpError(403); })"],
  ["getAnswer", "async (req, right) => req.user.permissions.includes(right)"],
  [
    "getCaller",
    'async (req, right) => { demand(req, right); return req.user; }; function demand(req, right) { if (!req.held.has(right)) throw new Error("Access denied"); }',
  ],
])("%s is a check by what it does", (name, body) => {
  const root = calling(name, body);
  expect(planOf(root).checks).toMatchObject([{ name, position: 1 }]);
  expect(brief(auditOf(initialised(root)))).toContain("use.js:3 no-unknown-right");
});

test.each([
  [
    "grantPermission",
    'async (req, name) => { const row = await Permission.findOne({ where: { name } }); if (!row) throw new Error("Not found"); if (!req.isOwner) throw new Error("Forbidden"); req.role.add(row); }',
  ],
  ["addPermission", "(req, name) => { if (req.held.includes(name)) return; req.held.push(name); }"],
  ["sendAudit", "(req, action) => { if (!req.user) return req.res.sendStatus(401); log(action); }"],
  [
    "revokePermission",
    "(req, name) => { if (!req.permissions.includes(name)) return false; req.drop(name); return true; }",
  ],
  ["logAction", "(req, action) => { if (!KNOWN.includes(action)) return; write(action); }"],
  ["getPermission", "(req, name) => Permission.findOne({ where: { name } })"],
  [
    "fetchPage",
    'async (req, path) => { const reply = await fetch(path); if (reply.status === 401) throw new Error("Unauthorized"); return reply; }',
  ],
])("%s is no check", (name, body) => {
  expect(planOf(calling(name, body)).checks).toEqual([]);
});

const REFUSING = "(req, res, next) => (req.held.includes(NAME) ? next() : res.sendStatus(403))";
const refusing = (name) => REFUSING.replace("NAME", name);

test.each([
  [
    "two arguments",
    `exports.only = (area, verb) => ${refusing("`${area}:${verb}`")};`,
    ['"bed", "water"', '"gate", "open"', '"bed", "plnat"'],
  ],
  [
    "one argument and a constant part",
    `exports.only = (verb) => ${refusing('"bed:" + verb')};`,
    ['"water"', '"plant"', '"plnat"'],
  ],
  [
    "the HTTP method, for a check that is not exported",
    `const holds = (name) => ${refusing("name")};
     const VERBS = { GET: "open", PUT: "water" };
     exports.only = (area) => (req, res, next) => holds(\`\${area.toLowerCase()}:\${VERBS[req.method]}\`)(req, res, next);`,
    ['"BED"', '"GATE"', '"GAET"'],
  ],
  [
    "a method of the user",
    "exports.only = (area, verb) => (req, res, next) => (req.user.hasPermission([area, verb].join(':')) ? next() : res.sendStatus(403));",
    ['"bed", "water"', '"gate", "open"', '"gaet", "open"'],
  ],
])("a guard that builds the name from %s is found", (_, guard, calls) => {
  const routes = [
    'const { only } = require("./guard");',
    ...calls.map((args) => `app.use("/", only(${args}));`),
  ];
  const root = initialised(usualApp({ "guard.js": guard, "routes.js": routes.join("\n") }));
  expect(brief(auditOf(root))).toEqual(["routes.js:4 no-unknown-right"]);
});

test("a function that builds some other text from a part of a name is no check", () => {
  const root = usualApp({
    "guard.js": `exports.checkBody = (area) => (req, res, next) => (schemas[\`\${area}Schema\`].test(req.body) ? next() : res.sendStatus(400));`,
    "routes.js": 'const { checkBody } = require("./guard"); app.use("/", checkBody("bed"));',
  });
  expect(planOf(root).checks).toEqual([]);
});

test.each([
  ['if (req.role === "root") return true; return req.held.includes(right);', "root"],
  [
    'const isRoot = ["root"].includes(req.role); if (!isRoot && !req.held.includes(right)) throw new Error("Forbidden");',
    "root",
  ],
  [
    'const isStaff = ["root", "gardener"].includes(req.role); if (!isStaff) throw new Error("Forbidden"); return req.held.includes(right);',
    undefined,
  ],
  ['return req.role === "root" && req.held.includes(right);', undefined],
  ['if (req.role === "root") log(right); return req.held.includes(right);', undefined],
])("a role is the admin role only where a check lets it pass: %s", (body, adminRole) => {
  const root = calling("can", `(req, right) => { ${body} }`, {
    "seeders/2.js": steps(insert("Roles", [{ name: "root" }])),
  });
  expect(planOf(root).adminRole).toBe(adminRole);
});

test("a function is a check if its caller refuses by its result", () => {
  const root = usualApp({
    "use.js": `const findGrant = (req, name) => req.held[name];
      exports.a = (req, res) => { if (!findGrant(req, "bed:water")) return res.sendStatus(403); };`,
  });
  expect(planOf(root).checks).toMatchObject([{ name: "findGrant" }]);
});

test.each([
  ["asserts", "async (ctx, name) => { ctx.assert(ctx.held.includes(name), 403); return ctx.user; }"],
  ["is wrapped", "cache(async (req, name) => { if (!req.held.includes(name)) throw httpError(403); })"],
])("a check that %s need not have its result tested", (_, body) => {
  const use =
    'const { getUser } = require("./guard"); exports.a = async (req) => { await getUser(req, "bed:water"); };';
  const { findings } = auditOf(initialised(calling("getUser", body, { "use.js": use })));
  expect(findings.filter(({ file }) => file === "use.js")).toEqual([]);
});

test("middleware that limits the rate is no check", () => {
  const body = "(req, key) => (res, next) => { if (req.hits.has(key)) return res.sendStatus(429); next(); }";
  expect(planOf(calling("limit", body)).checks).toEqual([]);
});

test("the admin role is also found in the function to which a check hands the right", () => {
  const body = `(req, right) => { if (!holds(req.user, right)) throw httpError(403); };
    const holds = (user, right) => user.role === "root" || user.held.includes(right)`;
  const root = calling("permit", body, { "seeders/2.js": steps(insert("Roles", [{ name: "root" }])) });
  expect(planOf(root).adminRole).toBe("root");
});

test("a function that only asks whether a right exists is no check", () => {
  const body = `(req, name) => { if (!Object.keys(LABELS).includes(name)) throw new Error("unknown permission"); };
    const LABELS = { "bed:water": "Water" }`;
  expect(planOf(calling("getLabel", body)).checks).toEqual([]);
});

test("the audit says where a check's own list grants what nothing seeds", () => {
  const root = calling("can", '(req, right) => require("./held")[req.role].includes(right)', {
    "held.js": 'module.exports = { visitor: ["gate:open"],\n[ROLES.GARDENER]: ["shed:lock"] };',
    "more.js": 'const { can } = require("./guard"); exports.c = (req) => can(req, "shed:lock");',
    "seeders/2.js": steps(insert("Permissions", [{ name: "shed:lock" }])),
  });
  const { notes, findings } = auditOf(initialised(root));
  expect(notes).toMatchObject([{ file: "held.js", line: 2 }]);
  expect(findings.find(({ subject }) => subject === "shed:lock").message).toContain(
    "unless the check goes by the list at held.js:2",
  );
});

test("a check that has a list of its own is a doubt", () => {
  const root = calling(
    "can",
    '(req, right) => HELD[req.role].includes(right); const HELD = { visitor: ["bed:plnat"] }',
  );
  expect(planOf(root).doubts).toContainEqual(
    expect.stringContaining('guard.js:1 lists "bed:plnat" for visitor'),
  );
});

test("a role that only the frontend lets pass is not the admin role", () => {
  const root = calling("can", '(req, right) => req.role === "root" || req.held.includes(right)', {
    "migrations/1-tables.js": null,
    "seeders/1-rows.js": null,
    "api/package.json": "{}",
    "api/migrations/1.js": TABLES,
    "api/seeders/1.js": ROWS,
    "api/seeders/2.js": steps(insert("Roles", [{ name: "root" }])),
  });
  expect(planOf(root)).toMatchObject({ checks: [{ name: "can" }], adminRole: undefined });
});
