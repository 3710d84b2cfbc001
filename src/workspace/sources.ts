import { posix } from "node:path";
import ignore from "ignore";
import { CONFIG_FILE, type Config } from "./config";
import type { Entry } from "./storage";
import type { Tree } from "./tree";

const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx|vue)$/;
const SKIPPED_FILE = /\.(d|test|spec|min)\.[cm]?[jt]sx?$/;
const SKIPPED_FOLDER = /^(node_modules|dist|tests?|__tests__|__mocks__|\..*)$/;
/** Deeper in a package these are ordinary names. */
const OUTPUT_FOLDER = /^(build|out|coverage)$/;

type IsIgnored = (path: string) => boolean;

export function isSourceFile(file: string): boolean {
  return SOURCE_FILE.test(file);
}

/** Tests a path against the config's `ignore` patterns. */
export function ignoredByConfig(config: Config): IsIgnored {
  if (config.ignore.length === 0) return () => false;
  const rules = ignore({ ignorecase: false }).add(config.ignore);
  return (path) => ignore.isPathValid(path) && rules.ignores(path);
}

/** The application's source files: no migrations, tests, build output or ignored files. */
export function listSources(tree: Tree, config: Config): string[] {
  const files: string[] = [];
  const taken = new Set(config.migrations.flatMap((folder) => [folder, tree.realPath(folder)]));
  const links: (() => void)[] = [];

  function visit(path: string, real: string, isFolder: boolean, inherited: IsIgnored[]): void {
    if (taken.has(real)) return;
    taken.add(real);
    if (!isFolder) {
      files.push(path);
      return;
    }
    const entries = tree.entries(path) ?? [];
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    if (
      path !== "." &&
      (has(CONFIG_FILE) || (has("backend") && tree.entries(`${path}/backend/db/migrations`)))
    ) {
      return; // Another project's root.
    }
    const filters = has(".gitignore")
      ? [...inherited, ignoredBy(tree, posix.join(path, ".gitignore"), path)]
      : inherited;
    for (const entry of entries) {
      const child = posix.join(path, entry.name);
      if (isSkipped(entry, !path.includes("/") || has("package.json"))) continue;
      if (filters.some((isIgnored) => isIgnored(entry.isFolder ? `${child}/` : child))) continue;
      if (entry.isLink)
        links.push(() => {
          visit(child, tree.realPath(child), entry.isFolder, filters);
        });
      else visit(child, posix.join(real, entry.name), entry.isFolder, filters);
    }
  }

  visit(".", ".", true, [ignoredByConfig(config), ignoredBy(tree, ".git/info/exclude", ".")]);
  // Links go last, so that a file with two paths is known by its real one.
  for (const follow of links) follow();
  return files.sort();
}

function isSkipped({ name, isFolder }: Entry, atPackageTop: boolean): boolean {
  if (isFolder) return SKIPPED_FOLDER.test(name) || (atPackageTop && OUTPUT_FOLDER.test(name));
  return !SOURCE_FILE.test(name) || SKIPPED_FILE.test(name);
}

function ignoredBy(tree: Tree, ignoreFile: string, folder: string): IsIgnored {
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(
    tree.read(ignoreFile)?.text ?? "",
  );
  return (path) => rules.ignores(folder === "." ? path : path.slice(folder.length + 1));
}
