import { posix } from "node:path";
import { CONFIG_FILE, type Config } from "./config";
import { UserError } from "./errors";
import type { Tree } from "./tree";

const MIGRATION_FILE = /(?<!\.d)\.ts$|\.(js|cjs|cts)$/;

export function isMigration(file: string, config: Config): boolean {
  return config.migrations.includes(posix.dirname(file)) && MIGRATION_FILE.test(file);
}

export function isBelowMigrations(file: string, config: Config): boolean {
  return config.migrations.some((folder) => file.startsWith(`${folder}/`));
}

/** The migrations that sequelize-cli would run, in its order, folder by folder. */
export function listMigrations(tree: Tree, config: Config): string[] {
  return config.migrations.flatMap((folder) => {
    const entries = tree.entries(folder);
    const hint = `Set "migrations" in ${CONFIG_FILE} if they are elsewhere.`;
    if (!entries) throw new UserError(`The migrations folder ${folder} does not exist. ${hint}`);
    const files = entries.filter(({ name, isFolder }) => !isFolder && MIGRATION_FILE.test(name));
    if (files.length === 0) throw new UserError(`The migrations folder ${folder} has no migration. ${hint}`);
    return files.map(({ name }) => posix.join(folder, name));
  });
}
