import { expect, test } from "vitest";
import { auditOf, configFile, declaring, MIGRATIONS, project } from "../support/project";
import { reports, testRule } from "../support/rule-tester";

// Checks that the config names, in an app whose rights have other forms than CARE's.
const app = {
  filename: "src/routes.js",
  files: {
    [`${MIGRATIONS}/2-posts.js`]: declaring({
      "post:edit": ["teacher"],
      "post:purge": [],
      VIEW_CHART: ["teacher"],
      borrow: [],
    }),
    ...configFile({
      checks: [
        { name: "default", module: "src/guards/permitted.js", position: 0 },
        { name: "needsAll", module: "src/guards/scopes.js", position: 0 },
        { name: "anyOf", position: 0 },
        { name: "authorise", position: 1 },
        { name: "ensure", position: 2 },
        { name: "can", module: "src/guards/Policy.js", position: 1 },
        { name: "userCan", position: 1 },
        { name: "acl", position: 0, property: "permission", kind: "middleware" },
      ],
    }),
    "src/guards/permitted.js":
      "module.exports = (name) => async (req, res, next) => (req.held.includes(name) ? next() : res.sendStatus(403));",
    "src/guards/index.js": 'module.exports = { permitted: require("./permitted"), ...require("./scopes") };',
    "src/guards/scopes.js": `
      exports.needsAll = function (names) { return wrap(async (req, res, next) => next(lacking(req, names))); };
      exports.anyOf = (...names) => (req, res, next) => next(lacking(req, names));
      exports.authorise = async (user, name) => { if (!(await user.holds(name))) throw new Error("No"); return true; };
      exports.ensure = (req, res, name) => { if (req.held.includes(name)) return true; res.status(403).end(); return false; };
      exports.userCan = async (user, name) => (await count(user, name)) > 0;`,
    "src/guards/Policy.js":
      "const holds = (user, name) => user.held.includes(name); export default class Policy { static can(user, name) { return holds(user, name); } }",
    "src/tins.js": "exports.needsAll = (tins) => tins; exports.can = (tin, food) => food;",
  },
};
const scopes = 'const { needsAll, anyOf, authorise, ensure, userCan } = require("./guards/scopes");';
const unknown = (code, before, after) => reports("unknown", code, { suggest: [["replace", before, after]] });

testRule("no-unknown-right", {
  ...app,
  valid: {
    "declared rights": `${scopes} needsAll(["post:edit", "borrow"]); anyOf("VIEW_CHART", "borrow");`,
    "a middleware without a right": 'require("./guards/permitted")();',
    "a role, which the check may take too": `${scopes} anyOf("teacher", "borrow");`,
    "a function of that name from another module":
      'const tins = require("./tins"); tins.needsAll(["peas"]); tins.can(1, "peas");',
    "a default export of another module": 'require("./tins")("peas");',
    "strings that are like a right": 'emit("post:edited"); const style = { right: "10px" };',
  },
  invalid: {
    "a default export under any name": unknown(
      'import only from "./guards/permitted"; only(«"post:edti"»);',
      "edti",
      "edit",
    ),
    "a default export through an index": unknown(
      'const guards = require("./guards"); guards.permitted(«"borow"»);',
      "borow",
      "borrow",
    ),
    "a named export through an index": unknown(
      'const { needsAll } = require("./guards"); needsAll(["borrow", «"VIEW_CHARTS"»]);',
      "CHARTS",
      "CHART",
    ),
    "a list in a constant": unknown(
      `${scopes} const both = ["borrow", «"post:edti"»]; needsAll(both);`,
      "edti",
      "edit",
    ),
    "a later one of several arguments": unknown(
      `${scopes} anyOf("borrow", "post:edit", «"borow"»);`,
      "borow",
      "borrow",
    ),
    "a wrapper that makes a list": unknown(
      `${scopes} const needs = (name) => needsAll([name]); needs(«"borow"»);`,
      "borow",
      "borrow",
    ),
    "a static method": unknown(
      'import Rules from "./guards/Policy"; Rules.can(user, «"borow"»);',
      "borow",
      "borrow",
    ),
    "an option for a package's function": unknown(
      'const { acl } = require("acl"); acl({ permission: «"borow"» });',
      "borow",
      "borrow",
    ),
    "a property that asks for a right": unknown(
      'export const page = { permission: «"post:edti"», next: "post:edit" };',
      "edti",
      "edit",
    ),
    "user and right swapped": reports("misplaced", `${scopes} userCan(«"post:edit"», user);`, {
      suggest: [["swap", '"post:edit", user', 'user, "post:edit"']],
    }),
  },
});

testRule("no-ungranted-right", {
  ...app,
  valid: { "a plain word that reaches no check": 'const verb = "borrow";' },
  invalid: {
    "a plain word in a list for a check": reports(
      "ungranted",
      `${scopes} needsAll([«"borrow"», "post:edit"]);`,
    ),
  },
});

test("a pattern that a check searches for by itself counts as a use of the rights that it matches", () => {
  const search = 'module.exports = (name) => held.includes("VIEW_" + name) || held.includes(`EDIT_${name}`);';
  const { findings } = auditOf(project({ ...app.files, "src/guards/permitted.js": search }));
  const subjects = findings.filter(({ rule }) => rule !== "right-name-format").map(({ subject }) => subject);
  expect(subjects).toContain("borrow");
  expect(subjects.filter((subject) => /^(VIEW|EDIT)_/.test(subject))).toEqual([]);
});

testRule("await-access-check", {
  ...app,
  valid: {
    "middleware in a route": `${scopes} router.get("/", require("./guards/permitted")("borrow"), needsAll(["borrow"]), anyOf("borrow"), show);`,
    "middleware in a table of routes": `${scopes} export default async () => ({ canEdit: needsAll(["borrow"]), all: open || anyOf("borrow") });`,
    "an awaited check that throws": `${scopes} await authorise(user, "borrow"); run();`,
    "a check that answers 403 itself": `${scopes} if (ensure(req, res, "borrow")) run(); ensure(req, res, "borrow");`,
    "a check that asks a synchronous helper":
      'import Policy from "./guards/Policy"; if (Policy.can(user, "borrow")) run();',
  },
  invalid: {
    "an async check as a condition": reports("truthy", `${scopes} if («userCan(user, "borrow")») run();`),
    "a check that throws, without await": reports(
      "unawaited",
      `${scopes} «authorise(user, "borrow")»; run();`,
    ),
    "a middleware that is made inside a handler": reports(
      "middleware",
      `${scopes} router.get("/", () => { «anyOf("borrow")»; run(); });`,
    ),
  },
});
