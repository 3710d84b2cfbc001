import { expect, test } from "vitest";
import { Lookup } from "../../src/catalogue/lookup";
import { catalogueOf } from "../support/project";
import { migrating, stepFile } from "../support/schema";

const maybe = (body) => `if (process.env.DEMO) { ${body} }`;
const role = (name) => `await q.bulkInsert("user_role", [{ name: ${name}, ...stamps }]);`;
const declare = (name) => `await q.bulkInsert("user_right", [right(${name})]);`;
const give = (id, name) => `await q.bulkInsert("role_right_matching", [grant(${id}, "${name}")]);`;
const PAGE = `await q.bulkInsert("nav_element", [{ name: "P", path: "p", component: "P", ...stamps }]);`;
const ROLES = `const [roles] = await q.sequelize.query("SELECT id, name FROM user_role");`;
const DEMO = maybe(role('"demo"'));
const ALL = { roles: "all", rights: "all", grants: "all", pages: "all" };

test.each([
  ["a role that may be added", [DEMO], { roles: ["demo"] }],
  ["a right without a known name", [declare("process.env.NAME")], { rights: "all" }],
  ["a grant that may be added", [maybe(give(2, "c"))], { grants: ["c"] }],
  ["a page that may be added", [maybe(PAGE)], { pages: ["p"] }],
  [
    "a right that may be deleted",
    [maybe(`await q.bulkDelete("user_right", { name: "c" });`)],
    { rights: ["c"], grants: expect.anything() },
  ],
  ["a later grant to an older role", [DEMO, give(2, "c")], { roles: ["demo"] }],
  [
    "a later role, whose id is in doubt",
    [DEMO, role('"x"') + give(5, "c")],
    { roles: ["demo"], grants: "all" },
  ],
  [
    "a later grant to every role, beside a page",
    [DEMO, `${ROLES} for (const { id } of roles) ${give("id", "c")} ${PAGE}`],
    { roles: ["demo"], grants: "all" },
  ],
  [
    "a later page that depends on the role",
    [DEMO, `${ROLES} if (roles.some(({ name }) => name === "demo")) ${PAGE}`],
    { roles: ["demo"], pages: "all" },
  ],
  [
    "a later rename",
    [maybe(declare('"x"')), `await q.bulkUpdate("user_right", { name: "y" }, { name: "x" });`],
    { rights: "all", grants: "all" },
  ],
  ["unknown code that is given the database", [`await require("seeds")(q);`], ALL],
  ["a file with a syntax error", [`${PAGE} (((`], { pages: "all" }],
  ["an endless loop that names no table", ["for (;;);"], {}],
  ["code that is built from text", ["eval(process.env.CODE);"], ALL],
])("the scope of %s", (_, bodies, scope) => {
  expect(catalogueOf(migrating(bodies)).gaps.map((gap) => gap.scope)).toEqual([scope]);
});

test("an unreadable migration reaches what its helper names", () => {
  const files = {
    [stepFile(0)]: `require("../menu"); (((`,
    "backend/db/menu.js": "models.NavElement.create();",
  };
  expect(catalogueOf(migrating([], files)).gaps).toMatchObject([{ scope: { pages: "all" } }]);
});

test.each([
  ["a grant of an undeclared right", give(2, "typo")],
  ["a grant to an id that no role has", give(9, "c")],
  [
    "a misspelt role in roleRights",
    `const roleRights = [{ role: "teachr", userRightName: "c" }]; roleRights.length;`,
  ],
  ["a misspelt table", `await q.bulkInsert("user_rights", [right("x")]);`],
  ["a migration that throws", `${PAGE} throw new Error("no");`],
])("%s is still reported after an unrelated gap", (_, body) => {
  const messages = (before) => catalogueOf(migrating([before, body])).problems.map(({ subject }) => subject);
  expect(messages("")).toHaveLength(1);
  expect(messages(maybe(role('"demo"') + declare('"x"')))).toEqual(messages(""));
  expect(messages("(((")).toEqual(messages(""));
});

test.each([
  ["a grant of a right that may be there", [maybe(declare('"x"')), give(2, "x")]],
  [
    "a grant of a right that may have been renamed",
    [maybe(declare('"x"')), `await q.bulkUpdate("user_right", { name: "y" }, { name: "x" });`, give(2, "y")],
  ],
  [
    "a throw for want of a role that may be there",
    [DEMO, `${ROLES} if (roles.length < 4) throw new Error("no");`],
  ],
])("%s is not reported", (_, bodies) => {
  expect(catalogueOf(migrating(bodies)).problems).toEqual([]);
});

test("a lookup tells what is certain", () => {
  const lookup = new Lookup(catalogueOf(migrating(maybe(give(2, "c")))));
  const questions = [["grants"], ["grants", "c"], ["grants", "a"], ["pages"]];
  expect(questions.map((question) => lookup.isCertain(...question))).toEqual([false, false, true, true]);
});

test("the catalogue lists foreign keys under their present names", () => {
  const { foreignKeys } = catalogueOf(
    migrating([
      `await q.sequelize.query("CREATE TABLE person (id serial PRIMARY KEY); CREATE TABLE note (author integer REFERENCES person)");`,
      `await q.renameTable("person", "account");`,
    ]),
  );
  expect(foreignKeys).toMatchObject({
    account: [],
    note: [{ column: "author", parent: "account", parentColumn: "id" }],
  });
});
