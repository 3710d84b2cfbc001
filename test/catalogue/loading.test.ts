import path from "node:path";
import { expect, test } from "vitest";
import { Cache } from "../../src/workspace/cache";
import { replay } from "../../src/catalogue/replay";
import { DEFAULT_CONFIG } from "../../src/workspace/config";
import { contentOf } from "../../src/workspace/tree";
import { catalogueOf, configFile, migration, MIGRATIONS, node, project } from "../support/project";
import { migrating, stepFile } from "../support/schema";

const DB = "backend/db";
const declare = (name, description = '""') =>
  `await q.bulkInsert("user_right", [{ name: ${name}, description: ${description}, createdAt: new Date(), updatedAt: new Date() }]);`;
const cjs = (top, name = "name") => migration(declare(name), `${top}\n`);
const esm = (top, name = "name") => `${top}\nexport async function up(q) { ${declare(name)} }`;
const under = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${DB}/${name}`, text]));
const newRights = ({ rights }) => rights.map(({ name }) => name).filter((name) => !/^[abc]$|\./.test(name));

const COUNTER = "let count = 0; exports.next = () => `n${++count}`;";

/** Each has the files of `backend/db`. `1` and `2` are migrations. */
const PROJECTS = {
  "a list that one migration changes for the next": {
    "list.json": '["x"]',
    1: cjs('const list = require("../list"); list.push("y");', "list[0]"),
    2: cjs("", 'require("../list.json").join("")'),
  },
  "a counter in a helper": {
    "ids.js": COUNTER,
    1: cjs("", 'require("../ids").next()'),
    2: cjs("", 'require("../ids.js").next()'),
  },
  "a counter in a migration that is run again to try a failure": {
    "ids.js": COUNTER,
    1: cjs("", 'require("../ids").next()'),
    2: migration(`try { require("os").hostname(); } catch {} ${declare('require("../ids").next()')}`),
  },
  "a global that one migration sets": { 1: cjs('name = "x";'), 2: cjs("", "name + globalThis.name") },
  "a file before a folder, and JSON before TypeScript": {
    "data.json": '"x"',
    "data.ts": 'export = "y";',
    "data/index.js": 'module.exports = "z";',
    "data.cjs": 'module.exports = "w";',
    1: cjs("", 'require("../data") + require("../data/")'),
  },
  "the main file of a folder": {
    "data/package.json": '{ "main": "lib/start" }',
    "data/lib/start.js": 'exports.name = "x";',
    "data/index.js": 'exports.name = "y";',
    1: cjs('const { name } = require("../data");'),
  },
  "an extension that require does not try": { "name.cjs": "", 1: cjs('require("../name");', '"x"') },
  "legacy octals": { 1: cjs("", '"n" + 010 + 08 + "\\101"') },
  "an octal in strict mode": { 1: cjs('"use strict";', '"n" + 010') },
  "a parameter that is declared again": { 1: migration(`const q = 1;`) },
  "a var and a let of one name, in down": { 1: `${cjs("", '"x"')} exports.down = () => { let a; var a; };` },
  "a name that Node has declared": { 1: cjs("const __dirname = 1;", '"x"') },
  "a default outside a pattern": { 1: cjs("const options = { a = 1 };", '"x"') },
  "types in JavaScript": { 1: cjs('const name: string = "x";') },
  "a helper with a syntax error": { "bad.js": "let a; let a;", 1: cjs('require("../bad");', '"x"') },
  "an assignment to a constant": { 1: cjs('const name = "x"; name += "y";') },
  "a constant before its declaration": { 1: cjs('const name = later; const later = "x";') },
  "an undeclared name in strict mode": { 1: cjs('"use strict"; for (name of ["x"]);') },
  "a frozen list": { 1: cjs('const list = Object.freeze(["x"]); list.push("y");', "list[1]") },
  "an import without its extension": {
    "name.js": 'export const name = "x";',
    1: esm('import { name } from "../name";'),
  },
  "an import of a folder": {
    "name/index.js": 'export const name = "x";',
    1: esm('import { name } from "../name";'),
  },
  "an import of what is not exported": {
    "name.js": 'export const name = "x";',
    1: esm('import { name, other } from "../name.js";'),
  },
  "an import of a default that is not there": {
    "name.js": 'export const name = "x";',
    1: esm('import all from "../name.js";', '"x"'),
  },
  "an import of JSON without its type": { "name.json": '"x"', 1: esm('import name from "../name.json";') },
  "an import of JSON with its type": {
    "name.json": '"x"',
    1: esm('import name from "../name.json" with { type: "json" };'),
  },
  "an import that Node finds in CommonJS": {
    "name.cjs": 'const a = "x", name = "y"; module.exports = { a, b: a, name };',
    1: esm('import { b, name } from "../name.cjs";', "b + name"),
  },
  "an import that Node does not find in CommonJS": {
    "name.cjs": 'module.exports = { name: "x" };',
    1: esm('import { name } from "../name.cjs";'),
  },
  "an export that changes": {
    "name.js": 'export let name = "x"; export function grow() { name += "y"; }',
    1: esm('import { name, grow } from "../name.js"; grow();'),
  },
  "exports that are passed on": {
    "a.js": 'export const name = "x"; export default 1;',
    "b.js": 'export * from "./a.js"; export const more = "y";',
    1: esm('import * as all from "../b.js";', 'Object.keys(all).sort().join("")'),
  },
  "await at the top": { 1: esm('const name = await "x";') },
  "a file beside an ES module": {
    "name.txt": "x",
    1: esm(
      'import fs from "node:fs"; import path from "path"; import { fileURLToPath } from "url";',
      'fs.readFileSync(path.join(path.dirname(fileURLToPath(import.meta.url)), "../name.txt"), "utf8")',
    ),
  },
  "the files of a folder": {
    "texts/b.json": '"y"',
    "texts/a.json": '"x"',
    "texts/old/c.json": '"z"',
    1: cjs(
      'const fs = require("fs"), path = require("path"), home = path.join(__dirname, "../texts");',
      'fs.readdirSync(home).filter((file) => fs.statSync(path.join(home, file)).isFile()).map((file) => path.parse(file).name + JSON.parse(fs.readFileSync(path.join(home, file)))).join("")',
    ),
  },
};

/** Loads the migrations as sequelize-cli does, and prints the names that they insert. */
const RUNNER = `(async () => {
  const names = [];
  for (const file of process.argv.slice(1)) await require(file).up({ bulkInsert: (_, [{ name }]) => names.push(name) });
  console.log(names.sort().join());
})();`;

test.concurrent.each(Object.entries(PROJECTS))(
  "agrees with Node on %s",
  async (_, { 1: first, 2: second, ...files }) => {
    const migrations = second ? { [stepFile(0)]: first, [stepFile(1)]: second } : { [stepFile(0)]: first };
    const root = project({ ...under(files), ...migrations });
    const real = await node(["-e", RUNNER, ...Object.keys(migrations).map((file) => path.join(root, file))]);
    const catalogue = catalogueOf(root);
    const isRefused =
      catalogue.problems.length > 0 || catalogue.gaps.some(({ kind }) => kind === "unreadable");
    const found = isRefused ? "fails" : catalogue.gaps.length > 0 ? "unknown" : newRights(catalogue).join();
    expect(found).toBe(real.status === 0 ? real.stdout.trim() : "fails");
  },
);

test.each([
  [
    "a method that is taken off the query interface",
    `const { bulkInsert } = q; await bulkInsert("user_right", [right("x")]);`,
    /bulkInsert is called without its object/,
  ],
  [
    "a query that is passed on without its object",
    `await Promise.all(["DELETE FROM user_right"].map(q.sequelize.query));`,
    /query is called without its object/,
  ],
  [
    "Sequelize.NOW in a row",
    `await q.bulkInsert("user_right", [{ ...right("x"), createdAt: Sequelize.NOW }]);`,
    /NOW is for the definition of a column/,
  ],
  [
    "Sequelize.NOW in a row of another table",
    `${declare('"x"')} await q.createTable("t", { at: Sequelize.DATE }); await q.bulkInsert("t", [{ at: Sequelize.NOW }]);`,
    /Sequelize.NOW/,
  ],
])("reports %s", (_, body, message) => {
  expect(catalogueOf(migrating(body)).problems).toMatchObject([{ message: expect.stringMatching(message) }]);
});

const TYPED = (
  body,
) => `import type { Q } from "sequelize"; declare const process: { pid: number }; declare function log(): void;
function id(x: string): string; function id(x: any) { return x as string; }
export async function up(q: Q, more?: Array<string>): Promise<void> { ${body} }`;

test.each([
  [
    "a method that is bound",
    {
      [stepFile(0)]: migration(
        `const insert = q.bulkInsert.bind(q), { literal } = q.sequelize; ${declare(`literal("'x'")`).replace("q.bulkInsert", "insert")}`,
      ),
    },
  ],
  ["declare in TypeScript", { [`${MIGRATIONS}/2.ts`]: TYPED(`process.pid; log(); ${declare('id("x")')}`) }],
  ["types under Babel", { [stepFile(0)]: cjs('const name: string = "x";'), ".babelrc": "{}" }],
  [
    "a description from a file that may be missing",
    {
      [stepFile(0)]: migration(
        `let text; try { text = require("fs").readFileSync(__dirname + "/none.txt", "utf8"); } catch { text = "none"; } ${declare('"x"', "text")}`,
      ),
    },
  ],
  [
    "the app's models, which are only loaded",
    {
      ...under({
        "models/index.js": `const S = require("sequelize"), db = new S(); for (const file of require("fs").readdirSync(__dirname)) require("./" + file)(db, S.DataTypes);`,
        "models/user.js": 'module.exports = (db) => db.define("user").hasMany();',
      }),
      [stepFile(0)]: cjs('require("../models");', '"x"'),
    },
  ],
])("is complete after %s", (_, files) => {
  const catalogue = catalogueOf(migrating([], files));
  expect([catalogue.gaps, catalogue.problems, newRights(catalogue)]).toEqual([[], [], ["x"]]);
});

test("finds a name that TypeScript declares twice", () => {
  const { gaps } = catalogueOf(
    migrating([], { [`${MIGRATIONS}/2.ts`]: TYPED("const more: string[] = [];") }),
  );
  expect(gaps).toMatchObject([{ kind: "unreadable", reason: "more is declared twice", place: { line: 3 } }]);
});

test("a list that async callbacks fill is unknown until they are awaited", () => {
  const fill = `const rows = []; const work = ["x"].map(async (name) => { await q.tableExists("t"); rows.push(right(name)); });`;
  const insert = `await q.bulkInsert("user_right", rows);`;
  expect(catalogueOf(migrating(fill + insert)).gaps).toMatchObject([
    { reason: expect.stringMatching(/not awaited/) },
  ]);
  expect(catalogueOf(migrating(`${fill} await Promise.all(work); ${insert}`)).gaps).toEqual([]);
});

test("the seeders load a helper anew", () => {
  const root = project({
    ...configFile({ seeders: `${DB}/seeders` }),
    ...under({ "ids.js": COUNTER, "seeders/1.js": cjs("", 'require("../ids").next() + "s"') }),
    [stepFile(0)]: cjs("", 'require("../ids").next()'),
  });
  expect(newRights(catalogueOf(root))).toEqual(["n1", "n1s"]);
});

test("a replay from the cache keeps what earlier migrations did to a helper", () => {
  const cache = new Cache();
  const rightsWith = (last) => {
    const texts = { "ids.js": COUNTER, "1.js": migration('require("./ids").next();'), "2.js": cjs("", last) };
    const tree = { read: (file) => texts[file] && contentOf(texts[file]), realPath: (file) => file };
    return newRights(replay(tree, ["1.js", "2.js"], DEFAULT_CONFIG, () => undefined, cache));
  };
  expect([rightsWith('"x"'), rightsWith('require("./ids").next()')]).toEqual([["x"], ["n2"]]);
});

test.each(["uuidv7()", "uuid_generate_v1mc()", "extensions.uuid_generate_v4()", "generate_uuid_v7()"])(
  "a key from %s equals only itself",
  (call) => {
    const catalogue = catalogueOf(
      migrating(`await q.createTable("old", { id: { type: Sequelize.UUID, primaryKey: true, defaultValue: Sequelize.literal("${call}") }, name: Sequelize.STRING });
        await q.bulkInsert("old", [{ name: "x" }, { name: "y" }]);
        const [[{ name }]] = await q.sequelize.query("SELECT b.name FROM old a JOIN old b ON a.id <> b.id WHERE a.name = 'y'"); ${declare("name")}`),
    );
    expect([catalogue.gaps, newRights(catalogue)]).toEqual([[], ["x"]]);
  },
);

test("an id that a helper makes is the same for each migration", () => {
  const catalogue = catalogueOf(
    migrating(
      [
        `await q.createTable("old", { id: Sequelize.STRING(21), name: Sequelize.STRING }); await q.bulkInsert("old", [{ id: require("../ids").X, name: "x" }]);`,
        declare('await q.rawSelect("old", { where: { id: require("../ids").X } }, "name")'),
      ],
      under({ "ids.js": 'exports.X = require("nanoid").nanoid();' }),
    ),
  );
  expect([catalogue.gaps, catalogue.problems, newRights(catalogue)]).toEqual([[], [], ["x"]]);
});
