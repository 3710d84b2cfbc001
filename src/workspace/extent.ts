import { posix } from "node:path";
import { CONFIG_FILE, DEFAULT_MIGRATIONS, type Config } from "./config";
import { attempt } from "./errors";
import { parseJson } from "./json";
import { migrationFolders } from "./migrations";
import type { Tree } from "./tree";

// Where a project begins and ends. A config belongs in the root, but may have been put into one half of it.

const has = (tree: Tree, folder: string, name: string): boolean =>
  tree.entries(folder)?.some((entry) => entry.name === name) ?? false;

const isBelow = (path: string, folder: string): boolean => !posix.relative(folder, path).startsWith("..");

/** The folder that holds both the config and the migrations: `.`, or one above it such as `..`. */
export function outerFolder(tree: Tree, config: Config): string {
  const folders = migrationFolders(config);
  const ups = folders.map((folder) => /^(\.\.(\/|$))*/.exec(folder)?.[0].replace(/\/$/, "") ?? "");
  const outermost = ups.sort().at(-1);
  if (outermost) return outermost;
  // For a config in CARE's backend/, the migrations are inside and the frontend is not.
  const isBackend = folders.includes("db/migrations") && tree.realPath("../backend") === ".";
  return isBackend && config.preset === "care" ? ".." : ".";
}

/** Whether `folder` is known to be the top of something, and not just any folder that two paths have in common. */
export function isTop(tree: Tree, folder: string): boolean {
  return (
    [CONFIG_FILE, "package.json"].some((name) => has(tree, folder, name)) ||
    tree.entries(posix.join(folder, DEFAULT_MIGRATIONS)) !== undefined
  );
}

/** Whether `folder` is a root with migrations of its own, which are not those of `config`. */
export function isOtherProject(tree: Tree, folder: string, config: Config): boolean {
  if (!has(tree, folder, CONFIG_FILE) && !has(tree, folder, "backend")) return false;
  const ours = migrationFolders(config).map((path) => tree.realPath(path));
  return foldersNamedIn(tree, folder)
    .map((name) => posix.join(folder, name.replaceAll("\\", "/")))
    .some((path) => isBelow(path, folder) && tree.entries(path) && !ours.includes(tree.realPath(path)));
}

/** Another project's config is read leniently: its mistakes are no reason to stop this audit. */
function foldersNamedIn(tree: Tree, folder: string): string[] {
  const text = has(tree, folder, CONFIG_FILE) && tree.read(posix.join(folder, CONFIG_FILE))?.text;
  if (!text) return [DEFAULT_MIGRATIONS];
  const { preset, migrations, seeders } = Object(attempt(() => parseJson(text, CONFIG_FILE))) as Record<
    string,
    unknown
  >;
  return [migrations ?? (preset === "sequelize" ? "migrations" : DEFAULT_MIGRATIONS), seeders]
    .flat()
    .filter((name) => typeof name === "string");
}
