import path from "node:path";
import { expect, test } from "vitest";
import { planAdd } from "../../src/edits/add";
import { checkGuide, updateGuide } from "../../src/edits/guide/guide";
import { openProject } from "../../src/project/open";
import { stateOf, usePostgres } from "../support/postgres";
import { catalogueOf, commandJson } from "../support/project";
import { copyOf, write } from "../support/scratch";
import {
  foreignKey,
  initialised,
  insert,
  ROWS,
  SERIAL,
  steps,
  table,
  TABLES,
  usualApp,
} from "../support/usual-app";

const postgres = usePostgres();

/** Does what `db:migrate` and `db:seed:all` do to an empty database. */
async function migrateAndSeed(root) {
  const project = openProject(root);
  await postgres.sequelize.query(
    'DROP SCHEMA IF EXISTS public, auth CASCADE; CREATE SCHEMA public; CREATE TABLE "SequelizeMeta" (name text)',
  );
  for (const file of project.migrations()) {
    await postgres.run(path.join(root, file), "up");
    if (project.config.migrations.includes(path.posix.dirname(file)))
      await postgres.sequelize
        .getQueryInterface()
        .bulkInsert("SequelizeMeta", [{ name: path.basename(file) }]);
  }
}

/** What PostgreSQL itself makes of the join, in the shape of `predicted`. */
async function actual(root) {
  const { roles, rights, grants } = openProject(root).config.tables;
  const live = ({ table: name, deleted }) =>
    `(SELECT * FROM "${name.replace(".", '"."')}"${deleted && ` WHERE "${deleted}" IS NULL`})`;
  const texts = async (sql) => (await postgres.rows(sql)).map(({ text }) => text).sort();
  return {
    roles: await texts(`SELECT "${roles.name}" AS text FROM ${live(roles)} o`),
    rights: await texts(`SELECT "${rights.name}" AS text FROM ${live(rights)} i`),
    grants: await texts(
      `SELECT o."${roles.name}" || ' ' || i."${rights.name}" AS text FROM ${live(grants)} g
       JOIN ${live(roles)} o ON o.id = g."${grants.role}" JOIN ${live(rights)} i ON i.id = g."${grants.right}"`,
    ),
  };
}

function predicted(root) {
  const catalogue = catalogueOf(root);
  expect(catalogue.gaps).toEqual([]);
  const { roles, grants } = stateOf(catalogue);
  return { roles, rights: catalogue.rights.map(({ name }) => name), grants };
}

const workshop = () => initialised(copyOf("workshop-app"));
const adding = (root, name, roles, description = "new") =>
  planAdd(openProject(root), { name, roles, description, inPlace: false });

test("the workshop's catalogue is what Sequelize leaves in PostgreSQL", async () => {
  const root = workshop();
  await migrateAndSeed(root);
  const truth = await actual(root);
  expect(truth.grants).toHaveLength(8);
  expect(predicted(root)).toEqual(truth);
});

const uuid = (digit) => `${digit}0000000-0000-4000-8000-000000000000`;
const UUID_KEY =
  "id: { type: Sequelize.UUID, primaryKey: true, defaultValue: Sequelize.UUIDV4 }, name: Sequelize.STRING";
const withIds = (ids) =>
  steps(
    insert("Roles", [{ id: ids[0], name: "gardener" }]),
    insert("Permissions", [{ id: ids[1], name: "bed:water" }]),
    insert("RolePermissions", [{ roleId: ids[0], permissionId: ids[1] }]),
  );

const inSchema = (text) =>
  text.replace(/"(Roles|Permissions|RolePermissions)"/g, '{ schema: "auth", tableName: $& }');

test.each([
  [
    "a schema of its own",
    () =>
      initialised(
        usualApp({
          "migrations/0-schema.js": steps('await q.createSchema("auth");'),
          "migrations/1-tables.js": inSchema(TABLES),
          "seeders/1-rows.js": inSchema(ROWS),
        }),
      ),
    "visitor",
    "seeders",
  ],
  ["soft deletion and timestamps in snake case", workshop, "apprentice", "db/seeders"],
  [
    "given ids that the counter would repeat",
    () => initialised(usualApp({ "seeders/1-rows.js": withIds([1, 1]) })),
    "gardener",
    "seeders",
  ],
  [
    "UUIDs",
    () =>
      initialised(
        usualApp({
          "migrations/1-tables.js": steps(
            table("Roles", UUID_KEY),
            table("Permissions", UUID_KEY),
            table(
              "RolePermissions",
              `roleId: ${foreignKey("Roles", "UUID")}, permissionId: ${foreignKey("Permissions", "UUID")}`,
            ),
          ),
          "seeders/1-rows.js": withIds([uuid(1), uuid(2)]),
        }),
      ),
    "gardener",
    "seeders",
  ],
  [
    "rights in migrations and only demo data in seeders",
    () => initialised(usualApp({ "migrations/2-rows.js": ROWS, "seeders/1-rows.js": steps() })),
    "visitor",
    "migrations",
  ],
])("add runs up and down as predicted on an app with %s", async (_, make, role, folder) => {
  const root = make();
  const before = predicted(root);
  const [{ file, text }] = adding(root, "shed:lock", [role]).changes;
  expect(path.posix.dirname(file)).toBe(folder);
  write(root, { [file]: text });
  await migrateAndSeed(root);
  expect(await actual(root)).toEqual(predicted(root));
  expect(predicted(root).grants).toContain(`${role} shed:lock`);
  await postgres.run(path.join(root, file), "down");
  expect(await actual(root)).toEqual(before);
});

test("add refuses where a column that it cannot fill is required", () => {
  const root = usualApp({
    "migrations/1-tables.js": TABLES.replace(
      `"Permissions", { id: ${SERIAL},`,
      "$& area: { type: Sequelize.STRING, allowNull: false },",
    ),
    "seeders/1-rows.js": ROWS.replace(/"name":"(\w+):/g, '"area":"$1",$&'),
  });
  expect(() => adding(initialised(root), "shed:lock", ["visitor"])).toThrow(/seeder would not work.*"area"/);
});

test("add quotes its queries for MySQL", () => {
  const root = initialised(usualApp({ "package.json": '{ "dependencies": { "mysql2": "3" } }' }));
  expect(adding(root, "gate:open", ["gardener"]).changes[0].text).toContain("SELECT * FROM `Permissions`");
});

test("db takes seeders to have run, and finds a grant that was deleted at run time", async () => {
  const root = workshop();
  await migrateAndSeed(root);
  await postgres.sequelize.query("UPDATE role_permissions SET deleted_at = now() WHERE role_id = 3");
  expect(await commandJson(root, ["db", postgres.url])).toMatchObject({
    pendingMigrations: [],
    runtime: { grants: { added: [], removed: [{ role: "apprentice", right: "repair:list" }] } },
  });
});

test("db knows a pending seeder where seeders are logged", async () => {
  const root = workshop();
  await migrateAndSeed(root);
  const logged = openProject(root)
    .migrations()
    .slice(1)
    .map((file) => ({ name: path.basename(file) }));
  await postgres.sequelize.query('CREATE TABLE "SequelizeData" (name text)');
  await postgres.sequelize.getQueryInterface().bulkInsert("SequelizeData", logged);
  const [{ file, text }] = adding(root, "shed:lock", ["owner"]).changes;
  expect(await commandJson(write(root, { [file]: text }), ["db", postgres.url])).toMatchObject({
    pendingMigrations: [file],
    pending: { rights: { added: ["shed:lock"] } },
    runtime: { rights: { added: [], removed: [] } },
  });
});

test("a guide may list names without backticks, and says nothing of admins where there are none", () => {
  const root = initialised(
    usualApp({
      "seeders/2.js": steps(insert("Permissions", [{ name: "prune" }])),
      "rights.md": "# Current Rights\n\n| Right | Roles |\n| - | - |\n| bed:water, bed:plant | gardener |\n",
    }),
  );
  expect(checkGuide(openProject(root), "rights.md")).toMatchObject({
    missing: ["gate:open", "prune"],
    extra: [],
    wrong: [],
  });
  expect(updateGuide(openProject(root), "rights.md").text).toContain("(nobody)");
});
