import { planInit } from "../../src/detect/plan";
import { diskStorage } from "../../src/workspace/storage";
import { Snapshot } from "../../src/workspace/tree";
import { migration } from "./project";
import { scratchFolder, write } from "./scratch";

export const SERIAL = "{ type: Sequelize.INTEGER, primaryKey: true, autoIncrement: true }";

export const TEXT = "Sequelize.STRING";
export const NUMBER = "Sequelize.INTEGER";

export const table = (name, columns) => `await q.createTable("${name}", { ${columns} });`;
export const insert = (name, rows) => `await q.bulkInsert("${name}", ${JSON.stringify(rows)});`;
export const foreignKey = (model, type = "INTEGER", key = "id") =>
  `{ type: Sequelize.${type}, references: { model: "${model}", key: "${key}" } }`;
export const steps = (...statements) => migration(statements.join("\n"));

export const named = (name) => table(name, `id: ${SERIAL}, name: ${TEXT}`);

export const TABLES = steps(
  table("Roles", `id: ${SERIAL}, name: Sequelize.STRING`),
  table("Permissions", `id: ${SERIAL}, name: Sequelize.STRING`),
  table("RolePermissions", `roleId: ${foreignKey("Roles")}, permissionId: ${foreignKey("Permissions")}`),
);

export const ROWS = steps(
  insert("Roles", [{ name: "gardener" }, { name: "visitor" }]),
  insert("Permissions", [{ name: "bed:water" }, { name: "bed:plant" }, { name: "gate:open" }]),
  insert("RolePermissions", [
    { roleId: 1, permissionId: 1 },
    { roleId: 1, permissionId: 2 },
    { roleId: 2, permissionId: 3 },
  ]),
);

/** A small app in the usual layout and without a config, with `files` laid over it. `null` leaves a file out. */
export function usualApp(files = {}) {
  const all = {
    "package.json": JSON.stringify({ dependencies: { pg: "8", sequelize: "6" } }),
    "migrations/1-tables.js": TABLES,
    "seeders/1-rows.js": ROWS,
    ...files,
  };
  return write(scratchFolder(), Object.fromEntries(Object.entries(all).filter(([, text]) => text !== null)));
}

/** An app whose one migration has `statements`. */
export const app = (statements, files = {}) =>
  usualApp({ "migrations/1-tables.js": steps(...statements), "seeders/1-rows.js": null, ...files });

export const planOf = (root) => planInit(root, new Snapshot(diskStorage(root)));

/** `root` after `init`. */
export const initialised = (root) => write(root, { "care-rights.config.json": planOf(root).text });
