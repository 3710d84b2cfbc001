import { describe, expect, test } from "vitest";
import { stateOf, usePostgres } from "../support/postgres";
import { catalogueOf } from "../support/project";
import { migrating } from "../support/schema";
import { fixture } from "../support/scratch";

const postgres = usePostgres();

const sql = (text, options = "{}") => `await q.sequelize.query(${JSON.stringify(text)}, ${options});`;
const INTO_RIGHTS = 'INSERT INTO user_right (name, description, "createdAt", "updatedAt")';
const INTO_GRANTS =
  'INSERT INTO role_right_matching ("userRoleId", "userRightName", "createdAt", "updatedAt")';
const declare = (list) => `await q.bulkInsert("user_right", (${list}).map((name) => right(name)));`;

const FILES = {
  "backend/db/names.json": '{ "names": ["j.one", "j.two"] }',
  "backend/db/names.js": "exports.prefixed = (...names) => names.map((name) => `h.${name}`);",
};

const JAVASCRIPT = {
  "spread, destructuring and defaults": `const [first, ...others] = ["x", "y", "z"]; const { a: { b = "w" } = {}, ...rest } = { v: 1 }; ${declare("[...others, first, b, ...Object.keys(rest)]")}`,
  "string methods": declare(
    `[" X ".trim().toLowerCase(), "p-q".split("-").join("."), "abc".slice(1), "m_n".replace(/_(\\w)/g, (_, c) => c.toUpperCase()), "7".padStart(3, "0")]`,
  ),
  "array methods": declare(
    `["x", "y"].flatMap((a) => [1, 2].map((n) => a + n)).filter((n) => !n.endsWith("y2")).concat("k").sort().reverse().slice(0, 3)`,
  ),
  "Object methods": declare(
    `Object.entries(Object.assign({}, Object.fromEntries([["x", 1]]), { y: 2 })).map(([key, n]) => key + n)`,
  ),
  "reduce, Set and Map": `const byName = ["x", "y", "x"].reduce((map, n) => map.set(n, (map.get(n) ?? 0) + 1), new Map()); ${declare("[...new Set([...byName].map(([n, count]) => n + count))]")}`,
  "every kind of loop": `const names = []; for (let i = 0; i < 3; i++) { if (i === 1) continue; names.push("i" + i); } for (const k in { k: 1 }) names.push(k); let n = 0; while (true) { if (++n > 2) break; names.push("w" + n); } do names.push("d"); while (false); ${declare("names")}`,
  "switch and optional chains": `let name; switch (stamps.none?.deep ?? "x") { case "x": name = "x"; case "y": name += "y"; break; default: name = "z"; } ${declare("[name]")}`,
  "an early return": `if (await q.rawSelect("user_right", { where: { name: "a" } }, ["name"])) return; ${declare('["x"]')}`,
  "try, catch and finally": `try { throw new Error("x"); } catch (error) { ${declare("[error.message]")} } finally { ${declare('["y"]')} }`,
  "Promise.all and then": `await Promise.all(["x", "y"].map((name) => q.bulkInsert("user_right", [right(name)]))).then(() => q.bulkInsert("role_right_matching", [grant(3, "y")]));`,
  "assignments to lists and members": `let x, y; [x, , y] = ["x", 0, "y"]; const o = { x, y, z: 1 }; delete o.z; o.x += 1; ${declare("Object.values(o).filter((_, i) => Object.prototype.hasOwnProperty.call(o, 'xy'[i]))")}`,
  "the methods of Map": `const map = new Map([["x", 1], ["y", 2]]), names = []; map.delete("y"); map.forEach((n, key) => names.push(key + n + map.has("y"))); ${declare("names")}`,
  "a helper module": declare('require("../names").prefixed("x", "y")'),
  "a JSON module": declare('require("../names.json").names'),
  "a JSON file read with fs": declare(
    'JSON.parse(require("fs").readFileSync(require("path").join(__dirname, "..", "names.json"), "utf8")).names',
  ),
  "holes in lists": declare('[["x", , "y"], , ["z"]].flatMap((names) => names)'),
  "a column that a row only may have": `const row = right("x"); if (process.env.VERBOSE_SEED) row.createdAt = new Date(); if (process.env.VERBOSE_SEED) delete row.updatedAt; await q.bulkInsert("user_right", [{ ...row }]);`,
  "an unknown value that decides nothing": `await q.bulkInsert("user_right", [{ ...right("x"), updatedAt: new Date(Date.now() * Math.random()) }]); if (process.env.VERBOSE_SEED) console.log("done");`,
};

const SEQUELIZE = {
  ignoreDuplicates: `await q.bulkInsert("user_right", [right("a", "new"), right("x")], { ignoreDuplicates: true });`,
  updateOnDuplicate: `await q.bulkInsert("user_right", [right("a", "new"), right("x")], { updateOnDuplicate: ["description"], upsertKeys: ["name"] });`,
  returning: `const [role] = await q.bulkInsert("user_role", [{ name: "tutor", ...stamps }], { returning: true }); await q.bulkInsert("role_right_matching", [grant(role.id, "c")]);`,
  "a column that only some rows give": `await q.bulkInsert("nav_element", [{ path: "p", admin: true, ...stamps }, { path: "q", ...stamps }]);`,
  "a rename by cascade": `await q.bulkUpdate("user_right", { name: "z" }, { name: "a" });`,
  "a rename that takes the grants out and puts them back": `await q.sequelize.transaction(async (transaction) => {
    const [grants] = await q.sequelize.query('SELECT * FROM role_right_matching WHERE "userRightName" = :from', { replacements: { from: "a" }, transaction });
    await q.bulkDelete("role_right_matching", { userRightName: "a" }, { transaction }); await q.bulkUpdate("user_right", { name: "z" }, { name: "a" }, { transaction });
    for (const row of grants) await q.bulkInsert("role_right_matching", [{ ...row, userRightName: "z" }], { transaction }); });`,
  "rows marked deleted": `await q.bulkUpdate("user_right", { deleted: true }, { name: "b" }); await q.bulkUpdate("user_role", { deleted: true }, { name: "guest" });`,
  "Op conditions": `await q.bulkDelete("role_right_matching", { [Op.or]: [{ userRoleId: { [Op.gt]: 2 } }, { userRightName: { [Op.notIn]: ["a"], [Op.like]: "_" } }] });`,
  "a transaction that stands one argument too far": `const o = { transaction: await q.sequelize.transaction() }; await o.transaction.commit();
    await q.bulkInsert("user_right", [right("x")], {}, o); await q.bulkUpdate("user_right", { name: "z" }, { name: "a" }, {}, o); await q.bulkDelete("user_right", { name: "c" }, {}, o);`,
  "a renamed table and key that a cascade still follows": `await q.createTable("team", { id: { type: Sequelize.INTEGER, primaryKey: true } }); await q.bulkInsert("team", [{ id: 1 }]);
    await q.addColumn("user_right", "team", { type: Sequelize.INTEGER, references: { model: "team" }, onDelete: "CASCADE" }); await q.bulkUpdate("user_right", { team: 1 }, { name: "c" });
    await q.renameTable("team", "crew"); await q.renameColumn("crew", "id", "key"); await q.renameColumn("user_right", "team", "crew"); await q.bulkDelete("crew", {}); await q.dropTable("crew", { cascade: true });`,
  "a delete without a condition": `await q.bulkDelete("role_right_matching", null, {});`,
  insert: `await q.insert(null, "user_right", right(["x", "y", ""].findLast(Boolean)));`,
  rawSelect: `await q.bulkInsert("role_right_matching", [grant(await q.rawSelect("user_role", { where: { name: "guest" } }, ["id"]), "c")]);`,
  "a committed transaction": `await q.sequelize.transaction((transaction) => q.bulkInsert("user_right", [right("x")], { transaction }));`,
  "a rolled back transaction": `const transaction = await q.sequelize.transaction(); await q.bulkDelete("role_right_matching", {}, { transaction }); await transaction.rollback();`,
  "a refusal that is caught and loses nothing": `try { await q.bulkInsert("user_right", [right("a")]); } catch {} ${declare('["x"]')}`,
  "roles copied from an older table": [
    `await q.createTable("old", { name: Sequelize.STRING }); await q.bulkInsert("old", [{ name: "tutor" }, { name: "robot" }]);`,
    `const rows = await q.sequelize.query("SELECT * FROM old WHERE name IN (:names)", { replacements: { names: ["tutor"] }, type: QueryTypes.SELECT }); await q.bulkInsert("user_role", rows.map((row) => ({ ...row, ...stamps }))); await q.dropTable("old");`,
  ],
  "SELECT * over rows that were given in different column orders": `const [roles] = await q.sequelize.query("SELECT * FROM user_role"); await q.bulkInsert("role_right_matching", roles.filter((role) => !role.deleted && role.name !== "admin").map((role) => grant(role.id, "c")));`,
  "a foreign key changed to cascade": [
    `await q.removeConstraint("role_right_matching", "role_right_matching_userRightName_fkey"); await q.addConstraint("role_right_matching", { type: "foreign key", fields: ["userRightName"], references: { table: "user_right", field: "name" }, onDelete: "CASCADE" });`,
    `await q.bulkDelete("user_right", { name: "a" });`,
  ],
};

const SQL = {
  "INSERT with quotes and comments": sql(
    `-- first; not a statement\n${INTO_RIGHTS} VALUES ('x', 'it''s; fine', NOW(), NOW()), ($$y$$, E'a\\nb', NOW(), NOW()) /* end */;`,
  ),
  "INSERT … SELECT with NOT EXISTS": sql(
    `${INTO_GRANTS} SELECT r.id, i.name, NOW(), NOW() FROM user_role r CROSS JOIN user_right i WHERE r.name <> 'admin' AND NOT EXISTS (SELECT 1 FROM role_right_matching g WHERE g."userRoleId" = r.id AND g."userRightName" = i.name)`,
  ),
  "ON CONFLICT": sql(
    `${INTO_RIGHTS} VALUES ('a', 'new', NOW(), NOW()) ON CONFLICT (name) DO UPDATE SET description = EXCLUDED.description || '!'`,
  ),
  "UPDATE with functions": sql(
    `UPDATE user_right SET name = upper(replace(name, 'a', 'x')), description = coalesce(NULL, concat(name, NULL, 1))`,
  ),
  "DELETE … USING": sql(
    `DELETE FROM role_right_matching g USING user_role r WHERE r.id = g."userRoleId" AND r.name ILIKE 'TEA%'`,
  ),
  "LEFT JOIN": sql(
    `DELETE FROM user_right WHERE name IN (SELECT i.name FROM user_right i LEFT JOIN role_right_matching g ON g."userRightName" = i.name WHERE g."userRoleId" IS NULL)`,
  ),
  "WITH and RETURNING": sql(
    `WITH made AS (INSERT INTO user_role (name, "createdAt", "updatedAt") VALUES ('tutor', NOW(), NOW()) RETURNING id) ${INTO_GRANTS} SELECT id, 'c', NOW(), NOW() FROM made`,
  ),
  "a copy by position": sql(
    `CREATE TABLE copy (id integer, name text, deleted boolean, made timestamptz, changed timestamptz); INSERT INTO copy SELECT * FROM user_role; ${INTO_RIGHTS} SELECT name, '', NOW(), NOW() FROM copy`,
  ),
  "positional replacements": sql(
    `${INTO_RIGHTS} VALUES (?, ?, NOW(), NOW())`,
    `{ replacements: ["x", "what's ?"] }`,
  ),
  "bound parameters": sql(
    `DELETE FROM role_right_matching WHERE "userRightName" = ANY($1)`,
    `{ bind: [["a"]] }`,
  ),
  "COUNT, ORDER BY and LIMIT": `const [[{ count }]] = await q.sequelize.query("SELECT COUNT(*) AS count FROM user_role"); const [[last]] = await q.sequelize.query("SELECT name FROM user_right ORDER BY name DESC LIMIT 1"); ${declare("[last.name + (count + 1)]")}`,
  "questions about the schema": `const has = async (query) => Boolean((await q.sequelize.query(query, { plain: true }))?.found);
const answers = [await has("SELECT to_regclass('public.user_right') AS found"), await has("SELECT 1 AS found FROM information_schema.tables WHERE table_name = 'none'"), await has("SELECT 1 AS found FROM information_schema.columns WHERE table_name = 'user_role' AND column_name = 'name'")]; ${declare("[answers.join()]")}`,
  UNION: sql(
    `${INTO_GRANTS} SELECT 1, 'a', now(), now() UNION SELECT '1', 'a', now(), now() UNION ALL SELECT id, 'c', now(), now() FROM user_role`,
  ),
  CASE: sql(
    `UPDATE user_right SET name = CASE name WHEN 'a' THEN 'x' ELSE name END, deleted = CASE WHEN name = 'b' THEN true WHEN name = 'c' THEN 'f' END`,
  ),
  BETWEEN: sql(`DELETE FROM role_right_matching WHERE "userRoleId" NOT BETWEEN 1 AND 2 AND true`),
  "GROUP BY, to drop duplicates": sql(
    `INSERT INTO user_role (name, "createdAt", "updatedAt") VALUES ('guest', now(), now()); ${INTO_GRANTS} VALUES (4, 'c', now(), now());
     UPDATE user_role SET deleted = true WHERE id NOT IN (SELECT max(id) FROM user_role GROUP BY name)`,
  ),
  HAVING: sql(
    `DELETE FROM role_right_matching WHERE "userRightName" IN (SELECT "userRightName" FROM role_right_matching GROUP BY 1 HAVING count(*) > 1)`,
  ),
  "pairs in a list and in a subquery": sql(
    `DELETE FROM role_right_matching WHERE ("userRoleId", "userRightName") IN ((2, 'a'), (3, 'b'))
       OR ("userRoleId", "userRightName") IN (SELECT id, 'a' FROM user_role WHERE name = 'guest')`,
  ),
  "parts of a name": sql(
    `UPDATE user_right SET name = split_part(description, ' ', 2) || left(description, -3)`,
  ),
  TRUNCATE: sql("TRUNCATE user_right CASCADE"),
};

describe.each(Object.entries({ JAVASCRIPT, SEQUELIZE, SQL }))("%s", (_, cases) => {
  test.each(Object.entries(cases))("equals PostgreSQL after %s", async (_name, bodies) => {
    const root = migrating(bodies, FILES);
    expect(await postgres.migrate(root)).toBeUndefined();
    const catalogue = catalogueOf(root);
    expect([...catalogue.gaps, ...catalogue.problems]).toEqual([]);
    expect(stateOf(catalogue)).toEqual(await postgres.state());
  });
});

test("equals PostgreSQL on the clean app", async () => {
  expect(await postgres.migrate(fixture("clean-app"))).toBeUndefined();
  expect(stateOf(catalogueOf(fixture("clean-app")))).toEqual(await postgres.state());
});

test.each([
  ["a right that exists", declare('["a"]'), /"a" already exists, from .*1-seed\.js:\d+/],
  ["a right twice in one list", declare('["x", "x"]'), /"x" already exists/],
  [
    "a right that is only marked deleted",
    `await q.bulkUpdate("user_right", { deleted: true }, { name: "c" }); ${declare('["c"]')}`,
    /"c" already exists/,
  ],
  [
    "a grant that exists",
    `await q.bulkInsert("role_right_matching", [grant(2, "a")]);`,
    /"teacher" already holds "a"/,
  ],
  [
    "a grant of an undeclared right",
    `await q.bulkInsert("role_right_matching", [grant(2, "x")]);`,
    /granted but not declared/,
  ],
  [
    "a grant before its declaration",
    [`await q.bulkInsert("role_right_matching", [grant(2, "x")]);`, declare('["x"]')],
    /granted before .*2-001\.js/,
  ],
  [
    "a grant to an unknown id",
    `await q.bulkInsert("role_right_matching", [grant(9, "c")]);`,
    /names no existing role/,
  ],
  [
    "a grant to an unknown role",
    `await q.bulkInsert("role_right_matching", [grant(await q.rawSelect("user_role", { where: { name: "teachr" } }, ["id"]), "c")]);`,
    /"teachr" does not exist.*"teacher"/,
  ],
  [
    "deleting a granted right",
    `await q.bulkDelete("user_right", { name: "b" });`,
    /still granted to "teacher"/,
  ],
  [
    "a rename onto another right",
    `await q.bulkUpdate("user_right", { name: "a" }, { name: "c" });`,
    /"a" already exists/,
  ],
  [
    "a page whose key exists",
    `await q.bulkInsert("nav_element", [{ id: 1, path: "a", admin: true, ...stamps }, { id: 1, path: "b", ...stamps }]);`,
    /row whose "id" is 1, from .*2-000/,
  ],
  ["a missing timestamp", `await q.bulkInsert("user_right", [{ name: "x" }]);`, /"createdAt".*needs a value/],
  [
    "a description that is too long",
    `await q.bulkInsert("user_right", [right("x", "d".repeat(513))]);`,
    /longer than 512/,
  ],
  [
    "an unknown column",
    `await q.bulkInsert("user_right", [{ ...right("x"), title: "" }]);`,
    /no column "title"/,
  ],
  [
    "a misspelt table after WITH",
    sql("WITH wanted AS (SELECT 'x' AS name) INSERT INTO user_rights (name) SELECT name FROM wanted"),
    /"user_rights", unlike "user_right"/,
  ],
  [
    "a misspelt table",
    `await q.bulkInsert("user_rights", [right("x")]);`,
    /"user_rights", unlike "user_right"/,
  ],
  [
    "a required column without a default",
    `await q.addColumn("user_right", "kind", { type: Sequelize.STRING, allowNull: false });`,
    /"kind" needs a default/,
  ],
  [
    "an id taken from the list of rows",
    `const result = await q.sequelize.query("SELECT id FROM user_role"); await q.bulkInsert("role_right_matching", [grant(result[0].id, "c")]);`,
    /names no existing role/,
  ],
  ["an empty list", `await q.bulkInsert("user_right", []);`, /empty list/],
  [
    "a thrown error",
    `if (!(await q.rawSelect("user_right", { where: { name: "x" } }, ["name"]))) throw new Error("x is missing");`,
    /throws: x is missing/,
  ],
])("reports the migration that PostgreSQL refuses: %s", async (_, bodies, message) => {
  const root = migrating(bodies);
  const refusal = await postgres.migrate(root);
  expect(catalogueOf(root).problems).toMatchObject([
    { place: { file: refusal.file }, message: expect.stringMatching(message) },
  ]);
});
