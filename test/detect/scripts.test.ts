import { expect, test } from "vitest";
import { auditOf } from "../support/project";
import { initialised, insert, planOf, ROWS, steps, table, TABLES, usualApp } from "../support/usual-app";

const SEED = "sequelize db:seed:all";
const MORE = steps(insert("Permissions", [{ name: "shed:lock" }]));
const manifest = (scripts, more = {}) => JSON.stringify({ scripts, dependencies: { pg: "8" }, ...more });
const withScripts = (scripts, files = {}) =>
  usualApp({ "package.json": manifest(scripts), "extra/1.js": MORE, ...files });
const EXTRA = `${SEED} --seeders-path extra`;

test.each([
  ["a script for demos", { seed: SEED, "seed:demo": EXTRA }],
  ["the only script, which is for one topic", { "seed:sheds": EXTRA }],
  ["a script for tests that also migrates", { pretest: `sequelize db:migrate && ${EXTRA}` }],
  ["a script for one purpose that also migrates", { showroom: `sequelize db:migrate && ${EXTRA}` }],
  ["a script in the test environment", { setup: `NODE_ENV=test ${EXTRA}` }],
  ["a script that undoes", { "seed:undo": "sequelize db:seed:undo:all --seeders-path extra" }],
  ["a script that generates a file", { "seed:new": "sequelize seed:generate --seeders-path extra" }],
])("the flag of %s does not replace the folder, and is a doubt", (_, scripts) => {
  const plan = planOf(withScripts(scripts));
  expect(plan.seeders).toEqual(["seeders"]);
  expect(plan.doubts).toContainEqual(expect.stringContaining("extra has seeders too"));
});

test.each([
  [
    "one line",
    { setup: `sequelize db:migrate && ${SEED}; npx sequelize-cli db:seed:all --seedersPath=./extra/` },
  ],
  ["npm run", { seed: SEED, "seed:sheds": EXTRA, "db:reset": "npm run seed && npm run -s seed:sheds" }],
  ["arguments to npm run", { fill: SEED, setup: "yarn fill && npm run fill -- --seeders-path 'extra'" }],
  [
    "a script that wraps the command",
    { cli: "sequelize", seed: "pnpm cli db:seed:all && pnpm cli db:seed:all --seeders-path extra" },
  ],
  ["a shell of its own", { seed: `sh -c "${SEED} && ${EXTRA}"` }],
  ["a post script", { seed: SEED, postseed: EXTRA }],
  ["npm-run-all", { "fill:a": SEED, "fill:b": EXTRA, setup: "run-s fill:*" }],
  ["a script that calls itself", { seed: `${SEED} && ${EXTRA} && npm run seed` }],
])("all folders that the set-up seeds through %s are read, in order", (_, scripts) => {
  const root = withScripts(scripts);
  expect(planOf(root).seeders).toEqual(["seeders", "extra"]);
  expect(auditOf(initialised(root)).rights).toHaveLength(4);
});

test("the flag of the set-up script outranks .sequelizerc, whose folder is a doubt", () => {
  const rc = { ".sequelizerc": 'module.exports = { "seeders-path": "extra" };' };
  const plan = planOf(withScripts({ seed: `${SEED} --seeders-path seeders` }, rc));
  expect(plan.seeders).toEqual(["seeders"]);
  expect(plan.doubts).toContainEqual(expect.stringContaining("extra has seeders too"));
});

test("a side script's folder is read where nothing else seeds the rights", () => {
  const users = steps(table("Users", "name: Sequelize.STRING"), insert("Users", [{ name: "first" }]));
  const plan = planOf(
    withScripts({ seed: SEED, "seed:rbac": EXTRA }, { "seeders/1-rows.js": users, "extra/1.js": ROWS }),
  );
  expect(plan).toMatchObject({ seeders: ["seeders", "extra"], counts: { grants: 3 } });
  expect(plan.doubts).toContainEqual(expect.stringContaining("No set-up script is seen to run extra"));
});

test("a script for production that runs compiled files gives way to the one that runs their source", () => {
  const plan = planOf(
    withScripts({ seed: `${SEED} && ${EXTRA}`, "seed:prod": `${SEED} --seeders-path dist/seeders` }),
  );
  expect(plan.seeders).toEqual(["seeders", "extra"]);
});

test("an app with a script for each topic gets all of their folders", () => {
  const scripts = {
    "seed:rights": `${SEED} --seeders-path base`,
    "seed:sheds": EXTRA,
    "seed:demo": `${SEED} --seeders-path demo`,
  };
  const files = { "seeders/1-rows.js": null, "base/1.js": ROWS, "demo/1.js": MORE };
  expect(planOf(withScripts(scripts, files)).seeders).toEqual(["base", "extra"]);
});

test.each([
  ["grants", ["seeders", "grants"]],
  ["demo", ["seeders"]],
])("where the set-up seeds no grant, and the folder %s does, the seeders are %j", (folder, seeders) => {
  const files = {
    "seeders/1-rows.js": ROWS.replace(/.*RolePermissions.*/, ""),
    [`${folder}/1.js`]: steps(insert("RolePermissions", [{ roleId: 1, permissionId: 1 }])),
  };
  expect(
    planOf(withScripts({ seed: SEED, "seed:x": `${SEED} --seeders-path ${folder}` }, files)).seeders,
  ).toEqual(seeders);
});

test("a script that runs only some seeders is a doubt", () => {
  expect(planOf(withScripts({ seed: "sequelize db:seed --seed 1-rows.js" })).doubts[0]).toContain(
    "only some files",
  );
});

const elsewhere = (files, home = "") =>
  usualApp({
    "migrations/1-tables.js": null,
    "seeders/1-rows.js": null,
    [`${home}db/schema/1.js`]: TABLES,
    [`${home}db/data/1.js`]: ROWS,
    ...files,
  });
const OPTIONS =
  'module.exports = { migrationsPath: "db/schema", seedersPath: require("path").resolve("db/data") };';
const optionsAt = (file) =>
  manifest({ migrate: `sequelize db:migrate --options-path ${file}`, seed: `${SEED} --optionsPath=${file}` });

test.each([
  ["camel case", { ".sequelizerc": OPTIONS }],
  [
    "an options file in a folder, from the working directory",
    { "package.json": optionsAt("conf/cli.js"), "conf/cli.js": OPTIONS },
  ],
  [
    "an options file in JSON, in place of .sequelizerc",
    {
      "package.json": optionsAt("conf/cli.json"),
      "conf/cli.json": '{ "migrations-path": "db/schema", "seedersPath": "db/data" }',
      ".sequelizerc": 'module.exports = { "seeders-path": "old" };',
      "old/1.js": MORE,
    },
  ],
])("the folders are read from %s", (_, files) => {
  expect(planOf(elsewhere(files))).toMatchObject({ migrations: ["db/schema"], seeders: ["db/data"] });
});

test("a script of the top package may call sequelize-cli in another", () => {
  const files = {
    "package.json": manifest({
      setup: `cd api && sequelize db:migrate --migrations-path db/schema && ${SEED} --seeders-path db/data`,
    }),
    "api/package.json": manifest({}),
  };
  expect(planOf(elsewhere(files, "api/"))).toMatchObject({
    home: "api",
    migrations: ["api/db/schema"],
    seeders: ["api/db/data"],
  });
});

const asModule = (text) => text.replace("module.exports =", "export default");

test.each([
  ["a package of type module", { "package.json": manifest({}, { type: "module" }) }, false],
  [
    "folders of type module",
    { "migrations/package.json": '{ "type": "module" }', "seeders/package.json": '{ "type": "module" }' },
    false,
  ],
  [
    "a CommonJS package with Babel",
    { "package.json": manifest({}, { devDependencies: { "@babel/register": "7" } }) },
    true,
  ],
])("ES modules in %s", (_, files, babel) => {
  const root = usualApp({
    "migrations/1-tables.js": asModule(TABLES),
    "seeders/1-rows.js": asModule(ROWS),
    ...files,
  });
  expect(planOf(root)).toMatchObject({ babel, complete: true, counts: { grants: 3 } });
});

test("seeders that a script runs as migrations come after the real ones", () => {
  const plan = planOf(
    withScripts({ seed: "sequelize db:migrate --migrations-path extra", migrate: "sequelize db:migrate" }),
  );
  expect(plan.migrations).toEqual(["migrations", "extra"]);
});

test("where the options choose by the environment, the folder for trials is a doubt", () => {
  const plan = planOf(
    usualApp({
      ".sequelizerc": 'module.exports = { "seeders-path": process.env.CI ? "demo" : "seeders" };',
      "demo/1.js": ROWS,
    }),
  );
  expect(plan.seeders).toEqual(["seeders"]);
  expect(plan.doubts).toContainEqual(expect.stringContaining("demo has seeders too"));
});

test("a compiler that is commented out is not used", () => {
  const options = '// require("@babel/register");\nmodule.exports = {};';
  expect(planOf(usualApp({ ".sequelizerc": options })).babel).toBe(false);
});
