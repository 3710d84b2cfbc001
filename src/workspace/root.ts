import fs from "node:fs";
import path from "node:path";
import { CONFIG_FILE, DEFAULT_MIGRATIONS } from "./config";

/** How far below the working directory `eslint --cache` looks for projects. */
const SEARCH_DEPTH = 4;

/** The nearest project root at or above `folder`. `markers` are further paths that mark one. */
export function findRoot(folder: string, markers: string[] = []): string | undefined {
  if (isRoot(folder, markers)) return folder;
  const parent = path.dirname(folder);
  return parent === folder ? undefined : findRoot(parent, markers);
}

export function findRootsBelow(folder: string, markers: string[], depth = SEARCH_DEPTH): string[] {
  if (depth === 0) return [];
  return subfolders(folder).flatMap((child) =>
    isRoot(child, markers) ? [child] : findRootsBelow(child, markers, depth - 1),
  );
}

export function noRootMessage(start: string): string {
  return (
    `Found no migrations folder: neither ${start} nor a folder above it has ${DEFAULT_MIGRATIONS} ` +
    `or ${CONFIG_FILE}. For a Sequelize app other than CARE, run \`care-rights-audit init\`.`
  );
}

function isRoot(folder: string, markers: string[]): boolean {
  return [CONFIG_FILE, DEFAULT_MIGRATIONS, ...markers].some((marker) =>
    fs.existsSync(path.join(folder, marker)),
  );
}

function subfolders(folder: string): string[] {
  try {
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
      .map(({ name }) => path.join(folder, name));
  } catch {
    return []; // ESLint cannot lint what is in there either.
  }
}
