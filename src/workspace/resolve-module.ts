import { posix } from "node:path";
import type { Tree } from "./tree";

const EXTENSIONS = [".js", ".ts", ".cjs", ".mjs", ".cts", ".mts", ".jsx", ".tsx", ".json", ".vue"];

/** The project file that `specifier` names when `importer` loads it. Packages are not followed. */
export function resolveModule(
  tree: Tree,
  importer: string,
  specifier: string,
  aliases: Readonly<Record<string, string>> = {},
): string | undefined {
  for (const base of basePaths(tree, importer, specifier, aliases)) {
    if (base.split("/").includes("node_modules")) continue;
    for (const candidate of spellingsOf(base)) if (tree.read(candidate)) return candidate;
  }
  return undefined;
}

function* spellingsOf(base: string): Generator<string> {
  yield base;
  yield* EXTENSIONS.map((extension) => base + extension);
  // TypeScript sources import each other by the name of their output.
  yield base.replace(/\.([cm]?)js(x?)$/, ".$1ts$2");
  yield* EXTENSIONS.map((extension) => posix.join(base, `index${extension}`));
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** Whether `specifier` has the form of a package's name. Aliases such as `@/` and `~/` do not. */
export function isPackage(specifier: string): boolean {
  return /^@?[a-z\d]/i.test(specifier);
}

function basePaths(
  tree: Tree,
  importer: string,
  specifier: string,
  aliases: Readonly<Record<string, string>>,
): string[] {
  if (isRelative(specifier)) {
    // Node resolves from where a linked file really is; bundlers may not.
    const homes = new Set([importer, tree.realPath(importer)]);
    return [...homes].map((home) => posix.join(posix.dirname(home), specifier));
  }
  return Object.entries(aliases)
    .filter(([alias]) => specifier === alias || specifier.startsWith(`${alias}/`))
    .map(([alias, folder]) => posix.join(folder, specifier.slice(alias.length)));
}
