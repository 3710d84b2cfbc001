// Steps drawn from all that Sequelize and PostgreSQL offer, modelled or not. `o` holds the transaction, if any.
import { DataTypes, Op, QueryInterface, QueryTypes } from "sequelize";

const js = JSON.stringify;
const words = (text) => text.trim().split(/\s+/);
const query = (text, options = "") => `await q.sequelize.query(${js(text)}, { ...o, ${options} })`;

/** The options in Sequelize's typings for the methods of the query interface, each with a value that takes effect. */
const OPTIONS = [
  ...words(`ignoreDuplicates returning plain nest raw truncate cascade restartIdentity force mapToModel useMaster
    benchmark omitNull exception concurrently unique paranoid lock skipLocked supportsSearchPath`).map(
    (key) => `${key}: true`,
  ),
  ...[
    "limit: 1",
    "offset: 1",
    'order: [["name", "DESC"]]',
    'group: ["name"]',
    'attributes: ["name"]',
    'returning: ["name"]',
  ],
  ...[
    'updateOnDuplicate: ["description"]',
    'updateOnDuplicate: ["deleted"], upsertKeys: ["name"]',
    'schema: "other"',
  ],
  ...[
    "conflictWhere: { deleted: false }",
    "bindParam: false",
    'fieldMap: { name: "title" }',
    'where: { name: "a" }',
    "plain: false",
  ],
  ...Object.keys(QueryTypes).map((type) => `type: "${type}"`),
];
const VALUES = [
  ...[
    '"a"',
    '"c"',
    '"A"',
    '"%"',
    '""',
    '"2"',
    '"true"',
    '"it\'s"',
    '"$1"',
    '"2030-01-02"',
    '"2030-02-30"',
    "2",
    "1",
    "0",
    "2.5",
    "true",
    "false",
  ],
  ...[
    "null",
    "undefined",
    "[]",
    '["a", "c"]',
    "[2, 3]",
    '["a", null]',
    "{}",
    "new Date()",
    "Date.now()",
    "new Date().toISOString()",
  ],
  ...[
    'Sequelize.literal("2")',
    "Sequelize.literal(\"'a'\")",
    'Sequelize.literal("1 = 0 OR true")',
    'Sequelize.literal("(SELECT 2)")',
  ],
  ...[
    'Sequelize.fn("lower", "A")',
    'Sequelize.fn("now")',
    'Sequelize.col("deleted")',
    'Sequelize.cast("2", "integer")',
    '{ $in: ["a"] }',
  ],
];
const LITERALS = words(
  "'a' 'c' 'A' 'a%' '' '2' 't' 2 3 0 -1 2.5 true false NULL now() 'a'::text 2::text '2'::int name id deleted nothing",
);
const COLUMNS = {
  user_role: words("id name name deleted createdAt nothing"),
  user_right: words("name name description deleted updatedAt"),
  role_right_matching: words("userRoleId userRightName deleted"),
};
const OPERATORS = words("= = = <> != < >= || + - * / % ~ !~ ^@ AND OR LIKE ILIKE").concat(
  "NOT LIKE",
  "IS DISTINCT FROM",
  "SIMILAR TO",
);
const FUNCTIONS = words(
  "lower upper trim replace concat coalesce nullif length greatest left split_part initcap count max",
);

const STATEMENTS = `
ALTER SEQUENCE user_role_id_seq RESTART WITH 3|ALTER SEQUENCE user_role_id_seq RESTART WITH 20|ALTER SEQUENCE user_role_id_seq INCREMENT BY 5
SELECT setval('user_role_id_seq', (SELECT max(id) FROM user_role))|SELECT setval(pg_get_serial_sequence('user_role', 'id'), 2, false)
SELECT nextval('user_role_id_seq')|INSERT INTO user_role VALUES (5, 'fifth', false, now(), now())|TRUNCATE role_right_matching|TRUNCATE user_role
TRUNCATE user_role RESTART IDENTITY CASCADE|DROP TABLE user_right|DROP TABLE IF EXISTS poll, nothing|ALTER TABLE user_right RENAME COLUMN description TO description
CREATE UNIQUE INDEX one ON user_role (name)|CREATE UNIQUE INDEX one ON user_role (lower(name)) WHERE NOT deleted|CREATE INDEX IF NOT EXISTS one ON user_right (name)
CREATE INDEX CONCURRENTLY two ON user_right (name)|CREATE UNIQUE INDEX ON user_right (description)|DROP INDEX IF EXISTS one|DROP INDEX IF EXISTS user_right_pkey
ALTER TABLE user_role ADD CONSTRAINT one UNIQUE (name)|ALTER TABLE user_role DROP CONSTRAINT one|ALTER TABLE user_right ADD CHECK (name NOT LIKE 'r.x%')
ALTER TABLE user_right ADD CHECK (length(name) < 3)|ALTER TABLE user_role ADD UNIQUE (name) DEFERRABLE|ALTER TABLE role_right_matching DROP CONSTRAINT role_right_matching_pkey
ALTER TABLE role_right_matching DROP CONSTRAINT IF EXISTS "role_right_matching_userRightName_fkey"|ALTER TABLE user_right ALTER deleted SET DEFAULT true
ALTER TABLE role_right_matching ADD FOREIGN KEY ("userRoleId") REFERENCES user_role ON DELETE CASCADE|ALTER TABLE user_right ALTER name TYPE varchar(2)
ALTER TABLE user_right ADD COLUMN IF NOT EXISTS extra integer NOT NULL DEFAULT 0, DROP COLUMN IF EXISTS other|ALTER TABLE user_role DROP COLUMN id
ALTER TABLE user_right ALTER description SET NOT NULL|ALTER TABLE role_right_matching DISABLE TRIGGER ALL|ALTER TABLE user_right ENABLE ROW LEVEL SECURITY
CREATE RULE keep AS ON DELETE TO role_right_matching DO INSTEAD NOTHING|CREATE VIEW seen AS SELECT * FROM role_right_matching; DELETE FROM seen
CREATE FUNCTION no() RETURNS trigger AS 'BEGIN RETURN NULL; END' LANGUAGE plpgsql; CREATE TRIGGER no BEFORE INSERT ON user_right FOR EACH ROW EXECUTE FUNCTION no()
CREATE FUNCTION wipe() RETURNS void AS $$ DELETE FROM role_right_matching $$ LANGUAGE sql; SELECT wipe()|DO $$ BEGIN EXECUTE 'DELETE FROM role_right' || '_matching'; END $$
CREATE PROCEDURE wipe_all() AS $$ DELETE FROM role_right_matching $$ LANGUAGE sql; CALL wipe_all()|PREPARE wipe AS DELETE FROM role_right_matching; EXECUTE wipe; DEALLOCATE wipe
MERGE INTO user_right r USING (VALUES ('c')) v(n) ON r.name = v.n WHEN MATCHED THEN DELETE|EXPLAIN ANALYZE DELETE FROM role_right_matching
CREATE TEMP TABLE user_right (name text)|CREATE TABLE heir () INHERITS (user_right); INSERT INTO heir (name, "createdAt", "updatedAt") VALUES ('h', now(), now())
CREATE TABLE copy AS SELECT * FROM user_right; DELETE FROM role_right_matching WHERE "userRightName" IN (SELECT name FROM copy)|LOCK TABLE user_right
BEGIN; DELETE FROM role_right_matching; COMMIT|BEGIN; DELETE FROM role_right_matching; ROLLBACK|COMMIT|SAVEPOINT here|SET CONSTRAINTS ALL DEFERRED
SET TRANSACTION READ ONLY|COMMENT ON TABLE user_right IS 'rights'|COMMENT ON COLUMN user_right.nothing IS ''|ANALYZE user_right|VACUUM user_right|REINDEX TABLE user_right
DELETE FROM ONLY role_right_matching|DELETE FROM role_right_matching WHERE ("userRoleId", "userRightName") IN ((2, 'a'), (3, 'b'))|DELETE user_right
DELETE FROM role_right_matching WHERE ctid IN (SELECT min(ctid) FROM role_right_matching)|UPDATE user_right SET (name, deleted) = ('c', true) WHERE name = 'c'
UPDATE user_right r SET description = o.name FROM user_role o WHERE o.id = 2|UPDATE user_right SET user_right.deleted = true|UPDATE user_role SET id = id + 10 WHERE name = 'admin'
UPDATE user_right SET description = (SELECT name FROM user_role)|UPDATE user_right SET deleted = DEFAULT|INSERT INTO user_right DEFAULT VALUES
INSERT INTO user_role (name, "createdAt", "updatedAt") SELECT DISTINCT 'twin', now(), now() FROM user_right|INSERT INTO user_role (name, createdAt) VALUES ('x', now())
INSERT INTO user_role (name, "createdAt", "updatedAt") SELECT 'u', now(), now() UNION SELECT 'v', now(), now() - interval '1 day'
WITH moved AS (UPDATE user_right SET name = 'z' WHERE name = 'a' RETURNING name) UPDATE nav_element SET path = (SELECT name FROM moved)`
  .trim()
  .split(/[\n|](?![| ])(?<!\|\|)/);

/** Work on other tables. Like all that is marked `aside`, it changes no right, so its failure alone is not predicted. */
const ASIDES = [
  `await q.createTable("poll", { id: { type: Sequelize.INTEGER, primaryKey: true }, title: { type: Sequelize.STRING, allowNull: false } }, o)`,
  `await q.bulkInsert("poll", [{ id: 1, title: "t" }], o)`,
  `await q.addColumn("poll", "open", Sequelize.BOOLEAN, o)`,
  `await q.removeColumn("poll", "open", o)`,
  `await q.addIndex("poll", ["title"], o)`,
  `await q.describeTable("poll", o)`,
  `await q.dropTable("poll", o)`,
  `await q.showConstraint("poll", "x", o)`,
  ...[
    "SELECT 1 FROM poll",
    "SELECT 1 / 0",
    "SELECT md5(title) FROM poll",
    "CREATE TYPE mood AS ENUM ('a')",
    "DROP TYPE mood",
    "UPDATE poll SET id = id / 0",
  ].map((text) => query(text)),
];

/** What PostgreSQL itself lists. */
export async function listsOf(postgres) {
  const names = async (sql) => (await postgres.rows(`${sql} ORDER BY 1`)).map((row) => Object.values(row)[0]);
  return {
    hasPool: !postgres.engine,
    operators: await names(
      "SELECT DISTINCT oprname FROM pg_operator WHERE oprleft IN ('text'::regtype, 'int4'::regtype)",
    ),
    functions: await names(
      "SELECT DISTINCT proname FROM pg_proc WHERE provolatile = 'i' AND proargtypes[0] = 'text'::regtype",
    ),
    settings: await names(
      "SELECT name || ' = ' || quote_literal(coalesce(enumvals[2], 'on')) FROM pg_settings WHERE context <> 'postmaster' AND vartype IN ('bool', 'enum') AND (category LIKE '%Statement Behavior' OR category LIKE 'Version%')",
    ),
  };
}

/** One step. `from` picks a member of a list. */
export function edgeStep(from, lists) {
  const table = from(Object.keys(COLUMNS));
  const column = () => from(COLUMNS[table]);
  const option = () => from(["", from(OPTIONS)]);
  const operator = () =>
    `[Op.${from([from(Object.keys(Op)), from(words("eq ne in notIn or and not is like gt"))])}]`;
  const test = (depth) =>
    depth > 0 && from([true, false]) ? `{ ${operator()}: ${test(depth - 1)} }` : from(VALUES);
  const where = (depth = 1) =>
    from([
      () => `{ ${column()}: ${test(2)} }`,
      () => `{ ${column()}: ${test(1)}, ${column()}: { ${operator()}: ${test(0)} } }`,
      () =>
        depth
          ? `{ [Op.${from(words("or and not"))}]: ${from([`[${where(0)}, ${from([where(0), "{}", "null"])}]`, where(0), "[]"])} }`
          : "{}",
      () =>
        from([
          from(VALUES),
          `{ where: { ${column()}: 1 } }`,
          `Sequelize.where(Sequelize.col("${column()}"), ${test(1)})`,
        ]),
    ])();
  const term = (depth) =>
    from(
      [
        () => from(LITERALS),
        () => `"${column()}"`,
        () =>
          `${from([from(FUNCTIONS), from(FUNCTIONS), from(lists.functions)])}(${from([[1], [1], [1, 2], [1, 2, 3]]).map(() => term(depth - 1))})`,
        () => `(${predicate(depth - 1)})`,
        () => `CASE WHEN ${predicate(depth - 1)} THEN ${term(0)} ELSE ${term(0)} END`,
      ].slice(0, depth > 0 ? 5 : 2),
    )();
  const predicate = (depth) =>
    `${from(["", "", "NOT "])}${from([`"${column()}"`, term(depth)])} ${from([
      () => `${from([from(OPERATORS), from(OPERATORS), from(lists.operators)])} ${term(depth)}`,
      () =>
        `${from(["IN", "NOT IN"])} (${from([`${term(0)}, ${term(0)}`, `SELECT ${term(0)} FROM user_role`])})`,
      () =>
        from(["IS NULL", "IS NOT TRUE", `BETWEEN ${term(0)} AND ${term(0)}`, `= ANY (ARRAY[${term(0)}])`]),
    ])()}`;
  const row = () =>
    table === "user_role"
      ? '{ name: "x", ...stamps'
      : table === "user_right"
        ? `{ ...right(${from(['"a"', '"e"'])})`
        : '{ ...grant(3, "c")';
  const definition = () =>
    `{ type: Sequelize.${from([from(words(`STRING INTEGER BOOLEAN DATE UUID TEXT ENUM("a","b")`)), from(Object.keys(DataTypes).filter((key) => /^[A-Z\d]+$/.test(key)))])}, ${from(["", "", "allowNull: false", "unique: true", `defaultValue: ${from(VALUES)}`, "primaryKey: true", 'references: { model: "user_role" }'])} }`;
  /** Lets the shape of a result decide the name of a right. */
  const shown = (result) =>
    `const result = ${result}; const shape = (v, depth) => (Array.isArray(v) ? (depth ? "L" + v.length + shape(v[0], depth - 1) : "L") : v && typeof v === "object" ? "O" + v.name : typeof v + v); await q.bulkInsert("user_right", [right("s" + shape(result, 2))], { ...o, ignoreDuplicates: true })`;
  const bound = () => from([`bind: [${from(VALUES)}]`, `bind: ["a"]`, `replacements: [${from(VALUES)}]`]);
  const method = () =>
    from(
      Object.getOwnPropertyNames(QueryInterface.prototype).filter(
        (name) => !/constructor|Database|Schema/.test(name),
      ),
    );
  const placeholder = (text, options) =>
    query(text.replaceAll("?", options.startsWith("bind") ? "$1" : "?"), options);

  return from([
    () => `await q.bulkDelete("${table}", ${where()}, { ...o, ${option()} })`,
    () => `await q.bulkUpdate("${table}", { deleted: true }, ${where()}, { ...o, ${option()} })`,
    () =>
      `await q.bulkUpdate("${table}", { ${column()}: ${from(VALUES)} }, { ${COLUMNS[table][1]}: ${from(['"c"', '"b"', '"guest"'])} }, o)`,
    () => `await q.bulkInsert("${table}", [${row()}, ${from([column(), "extra"])}: ${from(VALUES)} }], o)`,
    () =>
      shown(
        from([
          `await q.bulkInsert("${table}", [${row()} }], { ...o, ${option()} })`,
          `await q.insert(null, "${table}", ${row()} }, { ...o, ${option()} })`,
        ]),
      ),
    () =>
      shown(
        `await q.rawSelect("${table}", { ...o, where: ${where()}, order: ["${COLUMNS[table][0]}", "${COLUMNS[table][1]}"], ${option()} }, "${COLUMNS[table][0]}")`,
      ),
    () =>
      shown(
        query(
          from([
            "SELECT name FROM user_right ORDER BY 1",
            "SELECT count(*) AS name FROM user_role",
            "UPDATE user_right SET deleted = false WHERE name = 'c' RETURNING name",
            "DELETE FROM nav_element",
          ]),
          `${option()}${from([" ", " "])}`.trim(),
        ),
      ),
    () => query(`DELETE FROM ${table} WHERE ${predicate(1)}`),
    () =>
      query(
        `UPDATE ${table} SET ${from([`"${column()}" = ${term(1)}`, "deleted = true"])} WHERE ${from([predicate(1), "true"])}`,
      ),
    () =>
      placeholder(
        from([
          `UPDATE ${table} SET deleted = true WHERE "${column()}" ${from(["= ?", "IN (?)", "= ANY (?)", "LIKE ?"])}`,
          `UPDATE user_right SET description = ? WHERE name = ?`,
          `INSERT INTO user_right (name, description, "createdAt", "updatedAt") ${from(["VALUES (?, ?, now(), now())", "SELECT ?, '', now(), now() WHERE NOT EXISTS (SELECT 1 FROM user_role WHERE name = ?)"])}`,
        ]),
        bound(),
      ),
    () =>
      query(
        `UPDATE ${table} SET deleted = true WHERE "${column()}" IN (${from([
          `SELECT ${term(1)} UNION ${from(["", "ALL"])} SELECT ${term(0)} FROM ${table} ${from(["", "", "LIMIT 1"])}`,
          `SELECT ${from([column(), `min("${column()}")`, "count(*)"])} FROM ${table} GROUP BY ${from([`"${column()}"`, 1, term(0)])} ${from(["", "HAVING count(*) > 1", `HAVING ${predicate(0)}`])}`,
        ])})`,
      ),
    () => query(from(STATEMENTS)),
    () => query(from(STATEMENTS)),
    () => `/* aside */ ${query(`SET LOCAL ${from(lists.settings)}`)}`,
    () =>
      `await q.${from(["addColumn", "addColumn", "changeColumn"])}("${table}", "${from(["extra", "extra", column()])}", ${definition()}, o)`,
    () =>
      from([
        `await q.addIndex("${table}", ["${column()}"], { ...o, ${from(["unique: true", 'type: "UNIQUE"', `unique: true, where: ${where()}`, option()])} })`,
        `await q.addConstraint("${table}", { ...o, fields: ["${column()}"], type: ${from(['"unique"', '"primary key"', `"check", where: ${where()}`])} })`,
        `await q.${from(["removeColumn", "removeConstraint", "removeIndex"])}("${table}", "${from(["extra", "one", `${table}_pkey`, "createdAt"])}", o)`,
        `await q.${method()}("${table}", o)`.replace(
          /(?=await q\.(show|get|select|drop[EF]))/,
          "/* aside */ ",
        ),
      ]),
    () => `/* aside */ ${from(ASIDES)}`,
    () => `/* aside */ ${from(ASIDES)}; ${from(ASIDES)}`,
  ])();
}

/** Ways to run one step. Those that are `careless` run, but perhaps not as meant, so they may be reported. */
export const HANDLERS = [
  (step) => `try { ${step} } catch { /* careless */ }`,
  (step) => `try { ${step} } catch { return; /* careless */ }`,
  (step) =>
    `try { ${step} } catch (error) { if (error.name !== "SequelizeUniqueConstraintError" && error.parent?.code !== "42701") throw error; /* careless */ }`,
  (step) =>
    `try { ${step} } catch (error) { if (error instanceof Sequelize.DatabaseError) await q.bulkInsert("user_role", [{ name: "caught", ...stamps }], o); /* careless */ }`,
  (step) => `await (async () => { ${step} })().catch(() => { /* careless */ });`,
  (step) =>
    `await q.sequelize.transaction(o, async (transaction) => { const o = { transaction }; ${step} }).catch(() => { /* careless */ });`,
];

export const RACES = [
  (step) => `await Promise.allSettled([1, 2].map(async () => { ${step} })); /* careless */`,
  (step) => `(async () => { ${step} })().catch(() => { /* careless */ });`,
  (step) =>
    `await Promise.all([(async () => { ${step} })(), q.bulkInsert("user_right", [right("side")], { ...o, ignoreDuplicates: true })]);`,
];

/** It takes a second connection, which only a real server has. */
export const FORGETS_TRANSACTION = (step) => `{ const o = {}; ${step} /* careless */ }`;
