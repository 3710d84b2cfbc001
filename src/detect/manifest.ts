import { posix } from "node:path";
import { attempt, UserError } from "../workspace/errors";
import { parseJson } from "../workspace/json";
import type { Tree } from "../workspace/tree";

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
