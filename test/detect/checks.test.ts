import { expect, test } from "vitest";
import { auditOf, brief } from "../support/project";
import { initialised, insert, planOf, steps, usualApp } from "../support/usual-app";

const MIDDLEWARE = "(right) => (req, res, next) => (req.held.includes(right) ? next() : res.sendStatus(403))";

/** Each app's last line in `routes` misspells a right. */
test.each([
  [
    "a default export that an index hands on",
    {
      "guards/only.js": `module.exports = ${MIDDLEWARE};`,
      "guards/index.js": 'module.exports = { gatekeeper: require("./only") };',
    },
    [
      'const { gatekeeper } = require("./guards");',
      'app.get("/", gatekeeper("bed:water"), f);',
      'app.put("/", gatekeeper("bed:plnat"), f);',
    ],
    { name: "default", module: "guards/only.js", position: 0 },
  ],
  [
    "a function that throws",
    {
      "demand.js":
        'exports.demand = (user, right) => { if (!user.held.has(right)) throw new Error("Forbidden"); };',
    },
    [
      'const { demand } = require("./demand");',
      'exports.a = (user) => { demand(user, "bed:water"); };',
      'exports.b = (user) => { demand(user, "gate:opne"); };',
    ],
    { name: "demand", module: "demand.js", position: 1 },
  ],
  [
    "a check with several arguments",
    {
      "any.js":
        "exports.anyOf = function () { const wanted = [...arguments]; return (req, res, next) => (wanted.some(req.holds) ? next() : res.sendStatus(403)); };",
    },
    [
      'const { anyOf } = require("./any");',
      'app.get("/", anyOf("bed:water", "bed:plant"), f);',
      'app.put("/", anyOf("bed:water", "gate:shut"), f);',
    ],
    { name: "anyOf", module: "any.js", position: 0, rest: true },
  ],
  [
    "a check with options",
    {
      "auth.js":
        "exports.auth = ({ permission }) => (req, res, next) => (req.holds(permission) ? next() : res.sendStatus(403));",
    },
    [
      'const { auth } = require("./auth");',
      'app.get("/", auth({ permission: "bed:water", mode: "strict" }), f);',
      'app.put("/", auth({ permission: "bed:dig" }), f);',
    ],
    { name: "auth", module: "auth.js", position: 0, property: "permission" },
  ],
  [
    "a method of a model",
    { "user.js": "module.exports = class User { can(right) { return this.held.includes(right); } };" },
    [
      'exports.a = (req) => (req.user.can("bed:water") ? 1 : 0);',
      'exports.b = (req) => (req.user.can("bed:waters") ? 1 : 0);',
    ],
    { name: "can", position: 0 },
  ],
  [
    "a method of an instance",
    {
      "helper.js":
        "class Helper { checkPermission(role, right) { return find(role, right).then((row) => row ?? Promise.reject(403)); } }\nmodule.exports = Helper;",
    },
    [
      'const helper = new (require("./helper"))();',
      'exports.a = (req) => helper.checkPermission(req.role, "bed:water").then(f);',
      'exports.b = (req) => helper.checkPermission(req.role, "bed:wter").then(f);',
    ],
    { name: "checkPermission", position: 1 },
  ],
  [
    "a package's middleware",
    {},
    [
      'const guard = require("express-jwt-permissions")();',
      'app.get("/", guard.check(["bed:water", "gate:open"]), f);',
      'app.put("/", guard.check("bed:plan"), f);',
    ],
    { name: "check", position: 0 },
  ],
  [
    "a function of the same file",
    {},
    [
      `const only = ${MIDDLEWARE};`,
      'app.get("/", only("bed:water"), f);',
      'app.put("/", only("bed:sow"), f);',
    ],
    { name: "only", module: "routes.js", position: 0 },
  ],
  [
    "a check whose only call is misspelt",
    { "only.js": `module.exports = ${MIDDLEWARE};` },
    ['const only = require("./only");', 'app.put("/", only("bed:plnat"), f);'],
    { name: "default", module: "only.js", position: 0 },
  ],
  [
    "a check behind an alias, called with an enum",
    {
      "tsconfig.json":
        '{ "compilerOptions": { "baseUrl": "src", "paths": { "@lib/*": ["lib/*"], "@unused/*": ["x/*"] } } }',
      "src/lib/only.ts": `export default ${MIDDLEWARE};`,
      "src/lib/rights.ts": 'export enum Right { Water = "bed:water", Plant = "bed:plnat" }',
    },
    [
      'import only from "@lib/only";',
      'import { Right } from "@lib/rights";',
      'app.get("/", only(Right.Water), f);',
      'app.put("/", only(Right.Plant), f);',
    ],
    { name: "default", module: "src/lib/only.ts", position: 0 },
  ],
])("init finds %s, and the audit its misspelt right", (_, files, routes, check) => {
  const root = usualApp({ ...files, "routes.js": routes.join("\n") });
  const { checks } = planOf(root);
  expect(
    checks.map(({ name, module, position, rest, property }) => ({ name, module, position, rest, property })),
  ).toEqual([check]);
  expect(brief(auditOf(initialised(root)))).toEqual([`routes.js:${routes.length} no-unknown-right`]);
});

test.each([
  ["a log of actions", 'audit("bed:water"); audit("bed:plant"); audit("login");'],
  ["a translation", 'show(t("bed:water"), t("bed:plant"));'],
  ["a grant at run time", 'grantPermission(role, "bed:water");'],
  ["a query", 'Permission.findOne({ where: { name: "bed:water" } });'],
  [
    "a validator that shares one name",
    'app.get("/", checkBody("bed:water"), checkBody("login form"), checkBody("sign-up form"), f);',
  ],
  ["a check of roles", 'app.get("/", requireRole("gardener"), f);'],
  ["an association and a module with the name of a right", 'Bed.hasMany(Tool, "tools"); require("tools");'],
])("%s is not taken for a check", (_, source) => {
  const root = usualApp({
    "a.js": source,
    "seeders/2.js": steps(insert("Permissions", [{ name: "tools" }, { name: "gardener" }])),
  });
  expect(planOf(root).checks).toEqual([]);
});

test("a function that is left out is named, with the reason", () => {
  expect(planOf(usualApp({ "a.js": 'tally("bed:water");' })).doubts).toContainEqual(
    expect.stringMatching(/^tally\(\).*nothing shows/),
  );
});

test.each([
  ["is the admin role where a check lets it pass", 'req.role === "root" || ', "root"],
  ["is no admin role by its name alone", "", undefined],
])("the role root %s", (_, bypass, adminRole) => {
  const root = usualApp({
    "seeders/2.js": steps(insert("Roles", [{ name: "root" }])),
    "can.js": `exports.can = (req, right) => ${bypass}req.held.includes(right);`,
    "a.js": 'const { can } = require("./can"); if (can(req, "bed:water")) water();',
  });
  expect(planOf(root).adminRole).toBe(adminRole);
});

test("a file that does not parse is named, and the others are still read", () => {
  const { checks, doubts } = planOf(
    usualApp({ "a.js": 'can("bed:water"', "b.js": 'if (can("bed:plant")) f();' }),
  );
  expect(checks).toHaveLength(1);
  expect(doubts).toContainEqual(expect.stringContaining("a.js could not be parsed"));
});
