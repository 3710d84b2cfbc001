import path from "node:path";
import { expect, test } from "vitest";
import { missingChecks } from "../../src/audit/notes";
import { openProject } from "../../src/project/open";
import { auditOf, configFile, project } from "../support/project";
import { filesIn, scratchFolder, write } from "../support/scratch";
import { foreignKey, initialised, insert, ROWS, steps, table, usualApp } from "../support/usual-app";

const CHECKED = {
  "can.js": "exports.can = (req, right) => req.held.includes(right);",
  "a.js": 'const { can } = require("./can"); exports.a = (req) => (can(req, "bed:water") ? 1 : 0);',
};
const BY_ID = "(id) => (req, res, next) => (req.permissionIds.includes(id) ? next() : res.sendStatus(403))";
const using = (code) => ({ ...CHECKED, "b.js": `const { can } = require("./can");\n${code}` });

function reportOn(files) {
  const { findings, notes } = auditOf(initialised(usualApp(files)));
  const of = (name) => findings.filter(({ rule }) => rule === name).map(({ subject }) => subject);
  return {
    unused: of("no-unused-right"),
    ungranted: of("no-ungranted-right"),
    notes: notes.map(({ message }) => message),
  };
}

test.each([
  ["one check is known", CHECKED, ["bed:plant", "gate:open"]],
  [
    "a menu lists a right",
    using(
      'const menu = [{ permission: "gate:open" }]; exports.b = (req) => req.menu.filter((item) => can(req, item.permission));',
    ),
    ["bed:plant"],
  ],
  [
    "a component gets one as a prop",
    using(
      'const Gate = ({ permission }) => can(me, permission) && 1; export default <Gate permission="gate:open" />;',
    ),
    ["bed:plant"],
  ],
  [
    "a menu builds its names",
    using("exports.menu = verbs.map((verb) => ({ permission: `bed:${verb}` }));"),
    ["gate:open"],
  ],
  ["a view checks one", { ...CHECKED, "views/gate.ejs": '<% if (can("gate:open")) { %>' }, ["bed:plant"]],
  [
    "a GraphQL schema checks one",
    { ...CHECKED, "types.js": 'exports.types = gql`type A { b: Int @auth(needs: "gate:open") }`;' },
    ["bed:plant"],
  ],
  [
    "a right is a wildcard",
    { ...CHECKED, "seeders/2.js": steps(insert("Permissions", [{ name: "bed:*" }])) },
    ["bed:plant", "gate:open"],
  ],
  [
    "a check gets a misspelt constant",
    using('const RIGHTS = { OPEN: "gate:open" }; exports.b = (req) => can(req, RIGHTS.OPNE);'),
    ["bed:plant"],
  ],
  [
    "a check also accepts a right for the whole area",
    using('exports.b = (req, area) => req.held.includes(area + ":plant");'),
    ["gate:open"],
  ],
  ["a second guard is never called", using(`exports.byId = ${BY_ID};`), ["bed:plant", "gate:open"]],
  [
    "middleware loads the user's rights",
    using(`exports.b = async (req, res, next) => { if (req.user.isBlocked) return res.sendStatus(403);
      req.held = await Permission.findAll({ where: { userId: req.params.userId } }); log(req.path); next(); };`),
    ["bed:plant", "gate:open"],
  ],
  [
    "some paths are public",
    using('const OPEN = ["/"]; exports.b = (req) => OPEN.includes(req.path) || loadPermissions(req);'),
    ["bed:plant", "gate:open"],
  ],
  [
    "a refusal logs the URL",
    using('exports.b = (req) => log("No permission for", req.originalUrl);'),
    ["bed:plant", "gate:open"],
  ],
])("unused rights are reported where %s", (_, files, unused) => {
  expect(reportOn(files)).toMatchObject({ unused, notes: [] });
});

test.each([
  ["a file with checks does not parse", using("can(req, `bed:${verb}`"), "b.js was not read"],
  ["no check is known", {}, "no check is known"],
  [
    "a check gets the resolver's name",
    using("exports.b = (req, info) => can(req, info.fieldName);"),
    "b.js:2",
  ],
  [
    "a check gets a name from the database",
    using("exports.b = async (req) => can(req, (await Menu.findOne()).permission);"),
    "b.js:2",
  ],
  [
    "a second guard searches for the path",
    { ...CHECKED, "b.js": "exports.b = (req) => req.user.permissions.includes(req.path);" },
    "b.js:1",
  ],
  [
    "a second guard makes the name of the URL",
    {
      ...CHECKED,
      "b.js": `exports.b = (req) => { const { baseUrl, method } = req; const held = req.user.permissions;
        const wanted = baseUrl.slice(1) + ":" + VERBS[method];
        return held.includes(wanted); };`,
    },
    "b.js:3",
  ],
  [
    "a second guard takes the resolver's name",
    { ...CHECKED, "b.js": "exports.b = (user, { fieldName }) => user.permissions[fieldName];" },
    "b.js:1",
  ],
  [
    "a second guard takes ids",
    { ...CHECKED, "b.js": `const byId = ${BY_ID}; app.use(byId(2));` },
    "byId() at b.js:1",
  ],
  [
    "middleware makes the name of the route's parameters",
    {
      ...CHECKED,
      "b.js": "exports.b = (req, res, next) => req.permissions.has(req.params.verb) ? next() : res.end(403);",
    },
    "b.js:1",
  ],
  [
    "middleware asks another file about the path",
    {
      ...CHECKED,
      "b.js":
        'const { holds } = require("./c"); exports.b = (req, res, next) => holds(req.user, req.path) ? next() : res.end(403);',
      "c.js": "exports.holds = (user, name) => user.permissions.includes(name);",
    },
    "b.js:1",
  ],
  [
    "the menu is a table",
    { ...CHECKED, "migrations/2.js": steps(table("menu_items", `needs: ${foreignKey("Permissions")}`)) },
    '"menu_items"',
  ],
  [
    "a second guard queries a column of URLs",
    {
      ...CHECKED,
      "migrations/2.js": steps('await q.addColumn("Permissions", "url", Sequelize.STRING);'),
      "b.js":
        "exports.b = (req) => {\nconst url = req.baseUrl;\nreturn Permission.count({ where: { url } }); };",
    },
    "b.js:2",
  ],
])("use cannot be judged where %s, which is said once", (_, files, cause) => {
  const { unused, notes } = reportOn(files);
  expect(unused).toEqual([]);
  expect(notes.filter((note) => note.includes("cannot be judged"))).toEqual([expect.stringContaining(cause)]);
});

test("a right that only the frontend beside the root checks is not called unused", () => {
  const backend = Object.entries(filesIn(usualApp(CHECKED))).map(([file, text]) => [`backend/${file}`, text]);
  const top = write(scratchFolder(), {
    ...Object.fromEntries(backend),
    "frontend/package.json": "{}",
    "frontend/src/a.js": 'may("gate:open");',
  });
  const { findings } = auditOf(initialised(path.join(top, "backend")));
  expect(findings.map(({ subject }) => subject)).toEqual(["bed:plant"]);
});

test("a report says that no check is known", () => {
  expect(reportOn({}).notes[0]).toMatch(/^No check is known.*"checks"/);
});

test("a report that reads few files says so too, where a configured check is never called", () => {
  const config = configFile({
    preset: "sequelize",
    seeders: "seeders",
    checks: [{ name: "can", position: 1 }],
  });
  const notesWith = (files) => missingChecks(openProject(usualApp({ ...config, ...files })));
  expect(notesWith({ "a.js": "// Nobody can call it any more." })).toHaveLength(1);
  expect(notesWith(CHECKED)).toEqual([]);
});

test("that no grant is seeded is said once", () => {
  expect(
    reportOn({ ...CHECKED, "seeders/1-rows.js": ROWS.replace(/.*RolePermissions.*/, "") }),
  ).toMatchObject({
    ungranted: [],
    notes: [expect.stringContaining("No migration or seeder grants any right")],
  });
});

test("without an admin role, a project with events is told what is not judged", () => {
  const notesOf = (files) =>
    auditOf(project({ ...configFile({ adminRole: null }), ...files })).notes.filter(({ message }) =>
      message.includes("adminRole"),
    );
  expect(
    notesOf({ "backend/a.js": 'class A { init() { this.createSocket("a", () => {}); } }' }),
  ).toHaveLength(1);
  expect(notesOf({})).toEqual([]);
});
