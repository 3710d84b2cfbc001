import { posix } from "node:path";
import { CONFIG_FILE, type Config } from "./config";
import { UserError } from "./errors";
import type { Tree } from "./tree";

type Folders = Pick<Config, "migrations" | "seeders">;

const MIGRATION_FILE = /(?<!\.d)\.ts$|\.(js|cjs|cts)$/;

/** The folders of the migrations, then those of the seeders. Unless it says otherwise, code treats both alike. */
export function migrationFolders({ migrations, seeders }: Folders): string[] {
  return [...new Set([...migrations, ...seeders])];
}

export function isMigration(file: string, config: Folders): boolean {
  return migrationFolders(config).includes(posix.dirname(file)) && MIGRATION_FILE.test(file);
}

export function isSeeder(file: string, { seeders }: Pick<Config, "seeders">): boolean {
  return seeders.includes(posix.dirname(file));
}

export function isBelowMigrations(file: string, config: Folders): boolean {
  return migrationFolders(config).some((folder) => file.startsWith(`${folder}/`));
}

/** The files of `folder` that sequelize-cli would run, in its order. `undefined` where there is no such folder. */
export function migrationsIn(tree: Tree, folder: string): string[] | undefined {
  return tree
    .entries(folder)
    ?.filter(({ name, isFolder }) => !isFolder && MIGRATION_FILE.test(name))
    .map(({ name }) => posix.join(folder, name));
}

/** The migrations and then the seeders, folder by folder. */
export function listMigrations(tree: Tree, config: Folders): string[] {
  if (migrationFolders(config).length === 0)
    throw new UserError(`"migrations" is null, so ${CONFIG_FILE} must name "seeders".`);
  return migrationFolders(config).flatMap((folder) => {
    const key = config.migrations.includes(folder) ? "migrations" : "seeders";
    const files = migrationsIn(tree, folder);
    const hint = `Set "${key}" in ${CONFIG_FILE} if they are elsewhere.`;
    if (!files) throw new UserError(`The ${key} folder ${folder} does not exist. ${hint}`);
    if (files.length === 0 && key === "migrations")
      throw new UserError(`The migrations folder ${folder} has no migration. ${hint}`);
    return files;
  });
}
