import { expect, test } from "vitest";
import { stateOf, usePostgres } from "../support/postgres";
import { catalogueOf, migration, MIGRATIONS } from "../support/project";
import { migrating, stepFile } from "../support/schema";

const postgres = usePostgres();

const sql = (text, options = "{}") => `await q.sequelize.query(${JSON.stringify(text)}, ${options});`;
const declare = (name, options = "{}") => `await q.bulkInsert("user_right", [right("${name}")], ${options});`;
const role = (fields) => `await q.bulkInsert("user_role", [{ ${fields}, ...stamps }]);`;
const inTransaction = (body) =>
  `await q.sequelize.transaction(async (transaction) => { const o = { transaction }; ${body} });`;
const POLL = `await q.createTable("poll", { id: { type: Sequelize.INTEGER, primaryKey: true }, data: { type: Sequelize.JSONB, defaultValue: {} } });`;
const INTO_RIGHTS = 'INSERT INTO user_right (name, description, "createdAt", "updatedAt")';

test.each(
  Object.entries({
    "setval after explicit ids": [
      role('id: 9, name: "x"'),
      sql("SELECT setval(pg_get_serial_sequence('user_role', 'id'), COALESCE(MAX(id), 1)) FROM user_role"),
      `${role('name: "y"')} await q.bulkInsert("role_right_matching", [grant(10, "c")]);`,
    ],
    "a refused row, which uses up its id": `await q.addIndex("user_role", ["name"], { unique: true }); try { ${role('name: "guest"')} } catch {} ${role('name: "y"')} await q.bulkInsert("role_right_matching", [grant(5, "c")]);`,
    "a probe of a missing table": `const found = await q.describeTable("poll").then(() => true, () => false); if (!found) ${declare("x")}`,
    "a probe of a column": `const { label } = await q.describeTable("user_right"); if (!label) await q.addColumn("user_right", "label", Sequelize.STRING); await q.bulkInsert("user_right", [{ ...right("x"), label: "y" }]);`,
    "a probe of the schema's views": `const [[{ exists }]] = ${sql("SELECT EXISTS (SELECT FROM pg_tables WHERE tablename = 'user_right')")} if (exists) ${declare("x")}`,
    "a probe of the indexes": `for (const _ of [1, 2]) if (!(await q.showIndex("user_role")).some(({ name }) => name === "one")) await q.addIndex("user_role", ["name"], { name: "one", unique: true });`,
    "deletes side by side": `await Promise.all([{ userRightName: "a" }, { userRoleId: 2 }].map((where) => q.bulkDelete("role_right_matching", where)));`,
    "the list of tables": `if ((await q.showAllTables()).includes("user_right") && !(await q.tableExists("poll"))) ${declare("x")}`,
    "an error that is told by its message": `try { await q.addColumn("user_right", "name", Sequelize.STRING); } catch (error) { if (!error.message.includes("already exists")) throw error; } ${declare("x")}`,
    "an error that is told by its class": `try { ${declare("a")} } catch (error) { if (!(error instanceof Sequelize.UniqueConstraintError)) throw error; ${declare("x")} }`,
    "an error that is told by its code": `await q.removeConstraint("user_right", "none").catch((error) => { if (error.original.code !== "42704") throw error; }); ${declare("x")}`,
    "a duplicate, which is found before a missing parent": `try { await q.bulkUpdate("role_right_matching", { userRoleId: 0 }, { userRightName: "a" }); } catch (error) { if (error.name !== "SequelizeUniqueConstraintError") throw error; } ${declare("x")}`,
    "a subquery with too many rows, told by its code": `try { ${sql("UPDATE user_right SET description = (SELECT name FROM user_role)")} } catch (error) { if (error.parent.code !== "21000") throw error; } ${declare("x")}`,
    "an error that is not the database's": `try { throw new Error("x"); } catch (error) { if (error instanceof Sequelize.DatabaseError || error.parent) throw error; } ${declare("x")}`,
    "an error in a savepoint": inTransaction(
      `await q.sequelize.transaction(o, (transaction) => q.bulkInsert("user_right", [right("a")], { transaction })).catch(() => {}); ${declare("x", "o")}`,
    ),
    "unknown SQL on another table, in a handler that changes nothing": `${POLL} try { ${sql("UPDATE poll SET data = data - 'x'")} } catch (error) { console.warn(error.message); } ${declare("x")}`,
    "unknown SQL that only reads the roles": `${POLL} ${sql("INSERT INTO poll SELECT id, to_jsonb(name) FROM user_role")} ${sql("DO $$ BEGIN UPDATE poll SET id = id * 10 WHERE id IN (SELECT id FROM user_role); END $$")} ${declare("x")}`,
    "a function, a view and a trigger on another table": `${POLL} ${sql("CREATE FUNCTION touch() RETURNS trigger AS $$ BEGIN RETURN NEW; END $$ LANGUAGE plpgsql; CREATE TRIGGER touch BEFORE UPDATE ON poll FOR EACH ROW EXECUTE FUNCTION touch(); CREATE VIEW held AS SELECT * FROM role_right_matching")} ${declare("x")}`,
    "dollar quotes inside dollar quotes": sql(
      `CREATE FUNCTION unused() RETURNS void AS $fn$ BEGIN PERFORM $sql$x$sql$; DELETE FROM user_right; END $fn$ LANGUAGE plpgsql; ${INTO_RIGHTS} VALUES ('x', $a$1 $A$ 2 $$ 3$a$, now(), now())`,
    ),
    "an enum type that is made again": `${sql("CREATE TYPE mood AS ENUM ('a'); DROP TYPE mood; CREATE TYPE mood AS ENUM ('b')")} ${declare("x")}`,
    "a setting of the application's own": `${sql("SELECT set_config('audit.user', '0', false)")} ${declare("x")}`,
    "locks, comments and timeouts": inTransaction(
      `${sql("SET LOCAL lock_timeout = '5s'; LOCK TABLE user_right IN EXCLUSIVE MODE; COMMENT ON COLUMN user_right.name IS 'x'", "o")} ${declare("x", "o")}`,
    ),
    "a block of statements": sql(
      `BEGIN; ${INTO_RIGHTS} VALUES ('x', '', now(), now()); DELETE FROM role_right_matching WHERE "userRoleId" = 3; COMMIT;`,
    ),
    "named binds": sql(
      `${INTO_RIGHTS} VALUES ($name, $text, $now, $now) ON CONFLICT DO NOTHING`,
      '{ bind: { name: "x", text: "y", now: new Date() } }',
    ),
    "a bind with a cast": sql(
      `${INTO_RIGHTS} SELECT $1::varchar, '', now(), now() WHERE NOT EXISTS (SELECT 1 FROM user_right WHERE name = $1)`,
      '{ bind: ["x"] }',
    ),
    "a count of rows": `const [, { rowCount }] = ${sql("UPDATE user_right SET description = 'y' WHERE name = 'x'")} if (rowCount === 0) ${declare("x")}`,
    "empty lists in a condition": `await q.bulkDelete("role_right_matching", { userRightName: [] }); await q.bulkDelete("role_right_matching", { userRoleId: 3, userRightName: { [Op.notIn]: [] } });`,
    "a subquery in a condition": `await q.bulkDelete("role_right_matching", { userRoleId: { [Op.in]: Sequelize.literal("(SELECT id FROM user_role WHERE name = 'guest')") } });`,
    "dates as text": `await q.bulkInsert("user_right", [{ name: "x", createdAt: "2030-01-02 03:04:05", updatedAt: new Date().toISOString() }, { name: "y", createdAt: Sequelize.literal("CURRENT_TIMESTAMP"), updatedAt: Sequelize.fn("NOW") }]);`,
    "defaults that Sequelize converts to the column's type": `for (const [column, type, defaultValue] of [["since", Sequelize.DATE, Date.now()], ["day", Sequelize.DATEONLY, 0], ["label", Sequelize.JSONB, "text"], ["isOn", Sequelize.JSON, true]]) await q.addColumn("user_right", column, { type, defaultValue, allowNull: false }); ${declare("x")}`,
    "a value that is added to an enum": [
      `await q.addColumn("user_right", "area", { type: Sequelize.ENUM("a"), allowNull: false, defaultValue: "a" });`,
      sql(`ALTER TYPE "enum_user_right_area" ADD VALUE 'b'`),
      `await q.bulkInsert("user_right", [{ ...right("x"), area: "b" }]);`,
    ],
    "a value that unknown SQL has added to an enum, and a column that it has made a list": [
      `await q.createTable("poll", { mood: Sequelize.ENUM("a"), kind: Sequelize.ENUM("a") });`,
      sql(`DO $$ BEGIN ALTER TYPE enum_poll_mood ADD VALUE 'b'; END $$`),
      `${sql("UPDATE poll SET mood = 'b' WHERE mood = 'b'")} ${sql("ALTER TABLE poll ALTER kind TYPE enum_poll_kind[] USING ARRAY[kind]; ALTER TABLE poll ALTER kind SET DEFAULT '{}'")} ${declare("x")}`,
    ],
    "a longer column, and a renamed one": `await q.changeColumn("user_right", "description", { type: Sequelize.TEXT }); await q.renameColumn("user_right", "updatedAt", "changedAt"); await q.bulkInsert("user_right", [{ name: "x", description: "d".repeat(600), createdAt: new Date(), changedAt: new Date() }]);`,
    "an index that is removed again": `await q.addIndex("user_role", ["name", "createdAt"]); await q.addIndex("user_role", { fields: ["name"], unique: true }); await q.removeIndex("user_role", ["name"]); ${role('name: "guest"')}`,
    "a partial index that no row can break": `await q.addIndex("user_role", ["name"], { unique: true, where: { deleted: false } }); ${role('name: "x"')}`,
    "calls that queue up in a transaction": inTransaction(
      `await Promise.all([q.bulkInsert("user_right", [right("x")], o), q.bulkInsert("role_right_matching", [grant(2, "x")], o)]);`,
    ),
    "calls side by side on different rows": `await Promise.all(["x", "y", "a"].map(async (name) => { if (!(await q.rawSelect("user_right", { where: { name } }, "name"))) await q.bulkInsert("user_right", [right(name)]); }));`,
    "a promise that is made by hand": `return new Promise((resolve, reject) => { q.bulkInsert("user_right", [right("x")]).then(resolve, reject); });`,
    "generated UUIDs as keys": `await q.createTable("old", { id: { type: Sequelize.UUID, primaryKey: true, defaultValue: Sequelize.literal("gen_random_uuid()") }, name: Sequelize.STRING });
      const id = require("crypto").randomUUID(); await q.bulkInsert("old", [{ id, name: "x" }]); await q.bulkInsert("old", [{ name: "y" }]);
      await q.sequelize.query(\`${INTO_RIGHTS} SELECT name, '', now(), now() FROM old WHERE id <> '\${id}'\`);`,
  }),
)("equals PostgreSQL after %s", async (_, bodies) => {
  const root = migrating(bodies);
  expect(await postgres.migrate(root)).toBeUndefined();
  const catalogue = catalogueOf(root);
  expect([...catalogue.gaps, ...catalogue.problems]).toEqual([]);
  expect(stateOf(catalogue)).toEqual(await postgres.state());
});

test.each([
  [
    "a sequence that runs into an explicit id",
    [role('id: 4, name: "x"'), role('name: "y"')],
    /row whose "id" is 4/,
  ],
  [
    "a column that is there already",
    `await q.addColumn("user_right", "name", Sequelize.STRING);`,
    /"name" .* already exists/,
  ],
  [
    "a constraint that is not there",
    `await q.removeConstraint("user_role", "none");`,
    /"none" .* does not exist/,
  ],
  ["dropping a key by the name of its index", sql("DROP INDEX user_right_pkey"), /belongs to a constraint/],
  [
    "an index twice",
    `await q.addIndex("user_role", ["name"]); await q.addIndex("user_role", ["name"]);`,
    /"user_role_name" already exists/,
  ],
  [
    "a caught error in a transaction",
    inTransaction(`try { ${sql("SELECT 1 FROM poll", "o")} } catch {} ${declare("x", "o")}`),
    /aborts the transaction, caught or not/,
  ],
  [
    "a failure on another table beside a right",
    [POLL, `${declare("x")} await q.addColumn("poll", "data", Sequelize.TEXT);`],
    /"data" .* already exists/,
  ],
  [
    "a bind with two types",
    sql(
      `${INTO_RIGHTS} SELECT $1, '', now(), now() WHERE NOT EXISTS (SELECT 1 FROM user_right WHERE name = $1)`,
      '{ bind: ["x"] }',
    ),
    /needs a cast/,
  ],
  [
    "a condition inside { where }",
    `await q.bulkDelete("user_right", { where: { name: "c" } });`,
    /without \{ where/,
  ],
  [
    "an operator of Sequelize 3",
    `await q.bulkDelete("user_right", { name: { $in: ["c"] } });`,
    /"\$in" is no operator/,
  ],
  [
    "an id that is not awaited",
    `await q.bulkInsert("role_right_matching", [grant(q.rawSelect("user_role", {}, "id"), "c")]);`,
    /await is missing/,
  ],
  [
    "an unquoted column where no row is reached",
    sql("DELETE FROM nav_element WHERE createdAt IS NULL"),
    /"createdat" does not exist/,
  ],
  [
    "a name that is not defined",
    `await q.bulkInsert("user_right", [right("x", text)]);`,
    /text is not defined/,
  ],
  ["a number for a name", `await q.bulkDelete("user_right", { name: 1 });`, /type integer/],
  [
    "a number for a date",
    `await q.bulkInsert("user_right", [{ ...right("x"), createdAt: Date.now() }]);`,
    /"createdAt" does not fit/,
  ],
  [
    "ON CONFLICT on a partial index",
    [
      sql("CREATE UNIQUE INDEX one ON user_role (name) WHERE NOT deleted"),
      sql(
        `INSERT INTO user_role (name, "createdAt", "updatedAt") VALUES ('x', now(), now()) ON CONFLICT (name) DO NOTHING`,
      ),
    ],
    /no unique constraint/i,
  ],
])("reports %s, which PostgreSQL refuses", async (_, bodies, message) => {
  const root = migrating(bodies);
  const { file } = await postgres.migrate(root);
  expect(catalogueOf(root).problems).toMatchObject([
    { place: { file }, message: expect.stringMatching(message) },
  ]);
});

test.each([
  [
    "a new right beside a duplicate",
    `try { await q.bulkInsert("user_right", [right("x"), right("a")]); } catch {}`,
    /is lost/,
  ],
  [
    "a change in an aborted transaction",
    inTransaction(
      `${declare("x", "o")} await q.addColumn("user_right", "name", Sequelize.TEXT, o).catch(() => {});`,
    ),
    /is lost/,
  ],
  [
    "a call without its transaction",
    inTransaction(`${declare("x", "o")} await q.bulkInsert("role_right_matching", [grant(2, "x")]);`),
    /not given \{ transaction \}/,
  ],
])("reports %s", (_, body, message) => {
  expect(catalogueOf(migrating(body)).problems).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test.each([
  [
    "an option that is not modelled",
    `await q.bulkDelete("role_right_matching", {}, { limit: 1 });`,
    /option "limit"/,
  ],
  [
    "an operator that is not modelled",
    `await q.bulkDelete("user_right", { name: { [Op.regexp]: "c" } });`,
    /Op.regexp/,
  ],
  [
    "a clause that is not modelled",
    sql(`DELETE FROM user_right WHERE name IN (SELECT 'c' EXCEPT SELECT 'a')`),
    /EXCEPT/,
  ],
  [
    "unknown SQL that may throw past a right",
    `try { ${sql("SELECT 1 / 0")} ${declare("x")} } catch {}`,
    /may fail/,
  ],
  [
    "unknown SQL that may abort a transaction",
    inTransaction(`${declare("x", "o")} ${sql("SELECT 1 / 0", "o").replace(";", ".catch(() => {});")}`),
    /may fail/,
  ],
  [
    "unknown code that may throw past a right",
    `try { require("left-pad")(); ${declare("x")} } catch {}`,
    /may fail/,
  ],
  [
    "an error that may be thrown again",
    `try { ${declare("a")} } catch (error) { if (error.errors.length > 0) throw error; }`,
    /thrown again/,
  ],
  [
    "a setting",
    `${sql("SET session_replication_role = replica")} await q.bulkDelete("user_right", { name: "a" });`,
    /SET session/,
  ],
  [
    "a check",
    `await q.addConstraint("user_right", { type: "check", fields: ["name"], where: { name: ["a", "b", "c"] } });`,
    /CHECK/,
  ],
  [
    "a function that writes",
    sql("CREATE FUNCTION wipe() RETURNS void AS $$ DELETE FROM user_right $$ LANGUAGE sql; SELECT wipe()"),
    /wipe/,
  ],
  [
    "a write through a view",
    sql("CREATE VIEW held AS SELECT * FROM role_right_matching; DELETE FROM held"),
    /view/,
  ],
  [
    "a call that is not awaited",
    inTransaction(`q.bulkInsert("user_right", [right("x")], o);`),
    /not awaited/,
  ],
  [
    "a race",
    `await Promise.all([q.bulkInsert("user_right", [right("x")]), q.bulkInsert("role_right_matching", [grant(2, "x")])]);`,
    /side by side/,
  ],
  [
    "a date in the place of a condition",
    `await q.bulkDelete("role_right_matching", { [Op.or]: [new Date(), {}] });`,
    /this condition/,
  ],
  [
    "milliseconds for an integer column, even where no row is reached",
    `await q.bulkUpdate("role_right_matching", { userRoleId: Date.now() }, { userRightName: "none" });`,
    /milliseconds/,
  ],
  [
    "a value whose type depends on the member that it is compared with",
    sql("UPDATE user_right SET deleted = true WHERE NULL IN (deleted, 'a')"),
    /without a type/,
  ],
  [
    "a function that a condition has replaced",
    `let seed = async () => {}; if (process.env.DEMO) seed = () => q.bulkDelete("role_right_matching", {}); await seed();`,
    /DEMO.*decides the grants/,
  ],
  [
    "a change to one of two lists",
    `const rows = [right("x")]; (process.env.DEMO ? rows : []).push(right("y")); await q.bulkInsert("user_right", rows);`,
    /DEMO/,
  ],
  ["a generated name", `await q.bulkInsert("user_right", [right(require("uuid").v4())]);`, /chance/],
])("is incomplete after %s", (_, body, reason) => {
  expect(catalogueOf(migrating(body)).gaps).toMatchObject([
    { kind: "opaque", reason: expect.stringMatching(reason) },
  ]);
});

const FILE = stepFile(0);
const ESM = 'export const up = (q) => q.bulkDelete("role_right_matching", {});';

test.each([
  ["an empty file", { [FILE]: "" }, /exports no `up`/],
  ["an up with a callback", { [FILE]: "exports.up = (q, S, done) => { done?.(); };" }, /returns no promise/],
  [
    "CommonJS in a package of type module",
    { [`${MIGRATIONS}/../package.json`]: '{ "type": "module" }' },
    /ES module/,
  ],
  ["export in a .cjs file", { [`${FILE}.cjs`]: ESM }, /loaded as CommonJS/],
  ["import beside module.exports", { [FILE]: `import "sequelize"; ${migration("")}` }, /ES module/],
  [
    "arrays that up does not use",
    { [FILE]: migration("", 'const userRights = [{ name: "x" }];') },
    /never uses userRights/,
  ],
])("reports %s", (_, files, message) => {
  expect(catalogueOf(migrating([], files)).problems[0].message).toMatch(message);
});

test.each([
  ["await outside an async function", "[1].forEach(() => { await q.dropTable('x'); });", /await/],
  ["a name that is declared twice", "const a = 1; const { a } = q;", /declared twice/],
])("cannot read a file with %s", (_, body, reason) => {
  expect(catalogueOf(migrating(body)).gaps).toMatchObject([
    { kind: "unreadable", reason: expect.stringMatching(reason) },
  ]);
});

test("a right that follows a loop that is cut short is kept, even in a table whose name is computed", () => {
  const body = `for (let n = 0; n < 1e9; n++); await q.bulkInsert("user_" + "right", [right("x")]);`;
  expect(catalogueOf(migrating(body))).toMatchObject({ gaps: [], rights: [{}, {}, {}, { name: "x" }] });
});

test.each([
  ["an ES module", { [FILE]: ESM }],
  [
    "import beside module.exports under Babel",
    {
      [FILE]: `import "sequelize"; ${migration('await q.bulkDelete("role_right_matching", {});')}`,
      ".babelrc": "{}",
    },
  ],
])("runs %s", (_, files) => {
  expect(catalogueOf(migrating([], files))).toMatchObject({
    problems: [],
    gaps: [],
    grants: [],
    assumed: { roles: false, tables: [] },
  });
});

test.each([
  [
    "nested loops",
    `const rows = []; for (let x = 0; x < 900; x++) for (let y = 0; y < 900; y++) rows.push({ id: x * 900 + y }); await q.bulkInsert("poll", rows);`,
  ],
  ["a long array", `await q.bulkInsert("poll", Array.from({ length: 500000 }, (_, id) => ({ id })));`],
  [
    "many queries",
    `for (let id = 0; id < 50000; id++) await q.sequelize.query(\`INSERT INTO poll (id) VALUES (\${id})\`);`,
  ],
  ["a dump", sql(`INSERT INTO poll (id) VALUES ${Array.from({ length: 150_000 }, (_, id) => `(${id})`)}`)],
  [
    "SQL that a loop builds",
    'let text = "INSERT INTO poll (id) VALUES (-1)"; for (let id = 0; id < 200000; id++) text += `, (${id})`; await q.sequelize.query(text);',
  ],
  [
    "a join that explodes",
    sql(
      `INSERT INTO poll (id) VALUES (1), (2), (3); SELECT 1 FROM ${Array.from({ length: 20 }, (_, n) => `poll p${n}`)}`,
    ),
  ],
])("heavy work on another table costs nothing: %s", (_, work) => {
  const { gaps, problems, rights } = catalogueOf(
    migrating([], {
      [FILE]: migration(POLL + work),
      [stepFile(1)]: migration(
        `await q.bulkInsert("user_right", [{ name: "x", createdAt: "now", updatedAt: "now" }]);`,
      ),
    }),
  );
  expect([gaps, problems, rights.at(-1).name]).toEqual([[], [], "x"]);
});
