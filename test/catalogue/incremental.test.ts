import os from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Background } from "../../src/project/background";
import { replay } from "../../src/catalogue/replay";
import { Cache } from "../../src/workspace/cache";
import { DEFAULT_CONFIG, setupOf } from "../../src/workspace/config";
import { contentOf } from "../../src/workspace/tree";
import { migration } from "../support/project";
import { runs, timeout } from "../support/property";
import { scratchFolder, write } from "../support/scratch";

const sql = (text) => `await q.sequelize.query(${JSON.stringify(text)});`;
const declare = (name) =>
  `await q.bulkInsert("user_right", [{ name: ${name} }], { ignoreDuplicates: true });`;
const create = (table, more = "") => sql(`CREATE TABLE ${table} (id serial PRIMARY KEY, name text${more})`);
const fill = (table, name = "x") => `await q.bulkInsert("${table}", [{ name: "${name}" }]);`;
const copy = (from, to = "user_right") =>
  sql(`INSERT INTO ${to} (name) SELECT name || id FROM ${from} ON CONFLICT DO NOTHING`);
const RIGHTS = sql("CREATE TABLE user_right (name text PRIMARY KEY)");

/** The catalogue of `bodies`, by the name of their file, and how many migrations ran for it. */
function replayed(bodies, cache, helper = "helped") {
  const files = Object.keys(bodies).sort();
  const texts = new Map(files.map((file) => [file, migration(bodies[file])]));
  texts.set("helper.js", `module.exports = "${helper}";`);
  const tree = { read: (file) => texts.get(file) && contentOf(texts.get(file)), realPath: (file) => file };
  let count = 0;
  const catalogue = replay(tree, files, DEFAULT_CONFIG, () => count++, cache);
  return { catalogue, count, rights: catalogue.rights.map(({ name }) => name) };
}

const APP = {
  "0.js": create("other"),
  "1.js": RIGHTS,
  "2.js": create("poll"),
  "3.js": create("note", ", poll integer REFERENCES poll"),
  "4.js": `await q.bulkInsert("poll", [{ name: require("./helper") }]);`,
  "5.js": fill("note"),
  "6.js": declare('"a"'),
};

test.each([
  ["a change to a right runs no work on other tables", { "6.js": declare('"b"') }, 2, ["b"]],
  ["a change to another table runs what uses that table", { "5.js": fill("note", "y") }, 6, ["a"]],
  [
    "a new migration gets the tables that it turns out to need",
    { "7.js": copy("poll") },
    8,
    ["a", "helped1"],
  ],
])("%s", (_, change, count, rights) => {
  const cache = new Cache();
  expect(replayed(APP, cache).count).toBe(7);
  const { catalogue } = replayed({ ...APP, ...change });
  expect(replayed({ ...APP, ...change }, cache)).toEqual({ catalogue, count, rights });
});

test("a migration runs again when a file that it loads has changed", () => {
  const [cache, app] = [new Cache(), { ...APP, "7.js": copy("poll") }];
  replayed(app, cache);
  expect(replayed(app, cache, "other").rights).toEqual(["a", "other1"]);
});

test("a migration runs again when one whose table it asked for is gone", () => {
  const app = { "1.js": RIGHTS, "3.js": `if (!(await q.tableExists("poll"))) ${declare('"x"')}` };
  const cache = new Cache();
  expect(replayed({ ...app, "2.js": create("poll") }, cache).rights).toEqual([]);
  expect(replayed(app, cache).rights).toEqual(["x"]);
});

test.skipIf(os.availableParallelism() < 2)("a replay in the background leaves its records too", () => {
  const [cache, files] = [new Cache(), ["0.js", "1.js", "6.js"]];
  const bodies = Object.fromEntries(files.map((file) => [file, APP[file]]));
  const root = write(scratchFolder(), Object.fromEntries(files.map((file) => [file, migration(APP[file])])));
  const job = { root, migrations: files, setup: setupOf(DEFAULT_CONFIG), frontend: [] };
  const { derived, kept } = Background.start(job).replayed(() => undefined);
  for (const entry of kept) cache.set(...entry);
  expect(replayed(bodies, cache)).toEqual({ catalogue: derived.value, count: 2, rights: ["a"] });
});

/** Each way in which one migration can reach a later one. */
const STEPS = ["a", "b"].flatMap((table) => {
  const other = table === "a" ? "b" : "a";
  const probe = (test) => `try { ${test} ${declare('"yes"')} } catch { ${declare('"no"')} }`;
  return [
    create(table),
    create(table, `, parent integer DEFAULT 1 REFERENCES ${other} ON DELETE CASCADE`),
    fill(table),
    fill(table, "y"),
    copy(table),
    copy(table, other),
    probe(fill(table, "y")),
    probe(sql(`CREATE INDEX one ON ${table} (name)`)),
    declare(`(await q.showAllTables()).join()`),
    declare(`Object.keys(await q.describeTable("${table}")).join()`),
    declare(`"is" + await q.tableExists("${table}")`),
    `await q.bulkInsert("${table}", [{ name: require("crypto").randomUUID() }]);`,
    `await q.createTable("${table}", { id: Sequelize.INTEGER, name: Sequelize.ENUM("x") });`,
    `await q.bulkInsert("${table}", [{ name: process.env.NAME }]);`,
    `await require("./models").${table}.destroy();`,
    `throw new Error("${table}");`,
    ...[
      `DELETE FROM ${table}`,
      `DROP TABLE ${table} CASCADE`,
      `ALTER TABLE ${table} RENAME TO ${other}`,
      `ALTER TABLE ${table} ADD COLUMN more text`,
      `ALTER TABLE ${table} ADD parent integer DEFAULT 1 REFERENCES ${other} ON DELETE CASCADE`,
      `CREATE UNIQUE INDEX one ON ${table} (name)`,
      "DROP INDEX one",
      `SELECT setval('${table}_id_seq', 7)`,
      `ALTER TYPE enum_${table}_name ADD VALUE 'y'`,
      `UPDATE ${table} SET name = md5(name)`,
      `CREATE FUNCTION wipe() RETURNS void AS $$ DELETE FROM ${table} $$ LANGUAGE sql`,
      "SELECT wipe()",
      `SET search_path = ${table === "a" ? "public" : "other"}`,
    ].map(sql),
  ];
});

test("after any changes, the catalogue is that of a replay from nothing", { timeout }, () => {
  const file = fc.nat(11).map((number) => `3${String(number).padStart(2, "0")}.js`);
  const edit = fc.tuple(file, fc.option(fc.constantFrom(...STEPS), { nil: undefined }));
  const saved = { ran: 0, all: 0 };
  fc.assert(
    fc.property(
      fc.noBias(fc.array(edit, { minLength: 16, maxLength: 16 })),
      fc.boolean(),
      (edits, isBare) => {
        const [cache, bodies] = [
          new Cache(),
          isBare ? {} : { "1.js": RIGHTS, "2a.js": create("a"), "2b.js": create("b") },
        ];
        for (const [name, body] of edits) {
          if (body) bodies[name] = body;
          else delete bodies[name];
          const [warm, cold] = [replayed(bodies, cache), replayed(bodies)];
          expect(JSON.stringify(warm.catalogue)).toBe(JSON.stringify(cold.catalogue));
          saved.ran += Number(warm.count < cold.count);
          saved.all++;
        }
      },
    ),
    runs(8),
  );
  expect(saved.ran / saved.all).toBeGreaterThan(0.1);
});
