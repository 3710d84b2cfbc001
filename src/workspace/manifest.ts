import { posix } from "node:path";
import { attempt, UserError } from "./errors";
import { parseJson } from "./json";
import type { Tree } from "./tree";

// Reads package.json, and the JSON settings of other tools.

/** What a JSON file holds. A file that is absent or broken tells nothing. */
export function readJson(tree: Tree, file: string): unknown {
  const text = tree.read(file)?.text;
  const value = text === undefined ? undefined : attempt(() => parseJson(text, file));
  return value instanceof UserError ? undefined : value;
}

export function memberAt(value: unknown, ...path: string[]): unknown {
  return path.reduce((holder, key) => entriesOf(holder).find(([name]) => name === key)?.[1], value);
}

export function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === "object" && value !== null ? Object.entries(value) : [];
}

/** The package.json in `folder`. */
export function manifestOf(tree: Tree, folder: string): unknown {
  return readJson(tree, posix.join(folder, "package.json"));
}

/** Whether Node itself loads the `.js` files of `folder` as ES modules. The nearest package.json decides. */
export function isModulePackage(tree: Tree, folder: string): boolean {
  const manifest = manifestOf(tree, folder);
  if (manifest !== undefined || folder === ".") return memberAt(manifest, "type") === "module";
  return isModulePackage(tree, posix.dirname(folder));
}
