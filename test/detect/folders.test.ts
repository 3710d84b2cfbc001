import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { planOf, ROWS, steps, table, TABLES, usualApp } from "../support/usual-app";

/** The app with its migrations and seeders in other folders. */
const moved = (migrations, seeders, files) =>
  usualApp({
    "migrations/1-tables.js": null,
    "seeders/1-rows.js": null,
    [`${migrations}/1.js`]: TABLES,
    [`${seeders}/1.js`]: ROWS,
    ...files,
  });
const rc = (up, fill, top = "") => ({
  ".sequelizerc": `${top}module.exports = { "migrations-path": ${up}, "seeders-path": ${fill} };`,
});
const scripts = (entries) => ({ "package.json": JSON.stringify({ scripts: entries }) });

test.each([
  ["plain strings", rc('"./store/up/"', '"store/fill"')],
  ["Windows paths", rc('"store\\\\up"', '".\\\\store\\\\fill"')],
  ["path.resolve", rc('path.resolve("store", "up")', 'path.resolve(process.cwd(), "store/fill")')],
  [
    "a variable",
    rc("`${base}/up`", 'base + "/fill"', 'const base = require("path").join(__dirname, "store");'),
  ],
  [
    "a choice between source and output",
    rc('built ? "dist/up" : "store/up"', 'process.env.FILL || "store/fill"'),
  ],
  [
    "flags of a script",
    scripts({ db: "sequelize db:migrate --migrations-path store/up --seeders-path=store/fill" }),
  ],
  [
    "an options file that a script names",
    {
      ...scripts({ db: "sequelize --options-path cli.js" }),
      "cli.js": rc('"store/up"', '"store/fill"')[".sequelizerc"],
    },
  ],
])("the folders are read from %s", (_, files) => {
  expect(planOf(moved("store/up", "store/fill", files))).toMatchObject({
    migrations: ["store/up"],
    seeders: ["store/fill"],
    counts: { grants: 3 },
  });
});

test.each([
  ["names compiled files", rc('"dist/db/migrations"', '"dist/db/seeds"'), "names dist/db/migrations"],
  ["calls a function of the project", rc("folderOf(1)", "folderOf(2)"), "cannot be read without running it"],
  ["has a syntax error", { ".sequelizerc": "module.exports = {" }, "cannot be read without running it"],
])("the folders are searched for where .sequelizerc %s", (_, files, doubt) => {
  const plan = planOf(
    moved("src/db/migrations", "src/db/seeds", { ...files, "dist/db/migrations/1.js": TABLES }),
  );
  expect(plan).toMatchObject({ migrations: ["src/db/migrations"], seeders: ["src/db/seeds"] });
  expect(plan.doubts.join()).toContain(doubt);
});

test("of seeders for each environment, those for production are taken and the others are named", () => {
  const plan = planOf(moved("migrations", "seeders/production", { "seeders/development/1.js": ROWS }));
  expect(plan.seeders).toEqual(["seeders/production"]);
  expect(plan.doubts[0]).toContain("seeders/development has seeders too");
});

test(".sequelizerc is not run", () => {
  const root = usualApp(
    rc('"migrations"', '"seeders"', 'require("fs").writeFileSync(__dirname + "/ran", "");'),
  );
  planOf(root);
  expect(fs.existsSync(path.join(root, "ran"))).toBe(false);
});

test("a package.json that cannot be read is named", () => {
  expect(planOf(usualApp({ "package.json": "{ broken" })).doubts[0]).toContain(
    "package.json is not valid JSON",
  );
});

test("of two packages, the one with roles is taken", () => {
  const files = {
    "api/package.json": "{}",
    "analytics/package.json": "{}",
    "analytics/migrations/1.js": steps(table("visits", "page: Sequelize.STRING")),
  };
  expect(planOf(moved("api/migrations", "api/seeders", files))).toMatchObject({
    migrations: ["api/migrations"],
    text: expect.stringContaining("./api/node_modules/"),
  });
});

test.each([
  [
    "the connection's settings",
    { "config/config.json": '{ "dev": { "dialect": "mariadb" } }' },
    "mariadb",
    "",
  ],
  [
    "a default behind a variable",
    { "config/config.js": 'exports.a = { dialect: env.DB || "mysql" };' },
    "mysql",
    "",
  ],
  ["the driver", { "package.json": '{ "dependencies": { "mysql2": "3" } }' }, "mysql", ""],
  [
    "the server beside SQLite",
    { "package.json": '{ "dependencies": { "sqlite3": "5", "pg": "8" } }' },
    "postgres",
    "",
  ],
  ["nothing", { "package.json": "{}" }, "postgres", "is a guess"],
  [
    "a driver that is not modelled",
    { "package.json": '{ "dependencies": { "tedious": "1" } }' },
    "postgres",
    "mssql",
  ],
])("the dialect comes from %s", (_, files, dialect, doubt) => {
  expect(planOf(usualApp(files))).toMatchObject({
    dialect,
    doubts: expect.toSatisfy((doubts) => doubts.length === (doubt ? 2 : 1) && doubts[0].includes(doubt)),
  });
});

test.each([
  ["none", {}, "eslint.config.mjs", "export default [careRights"],
  ["none, beside TypeScript", { "app.ts": "" }, "eslint.config.mjs", "@typescript-eslint/parser"],
  ["a flat one in CommonJS", { "eslint.config.js": "module.exports = [];" }, "eslint.config.js", "require("],
  [
    "a flat ES module",
    { "eslint.config.mjs": "export default [];" },
    "eslint.config.mjs",
    "import careRights",
  ],
  ["an .eslintrc", { ".eslintrc.json": "{}" }, ".eslintrc.json", "legacy-recommended"],
])("the lines for ESLint suit an app whose config is %s", (_, files, file, line) => {
  const { eslint } = planOf(usualApp(files));
  expect(eslint.file).toBe(file);
  expect(eslint.lines.join("\n")).toContain(line);
});
