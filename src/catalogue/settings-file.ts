import { posix } from "node:path";
import type { ts } from "ts-morph";
import { isStackOverflow } from "../workspace/errors";
import { LIMITS } from "../workspace/limits";
import type { Tree } from "../workspace/tree";
import { toVirtualPath } from "./javascript/builtins/node";
import { Runtime } from "./javascript/runtime";
import { ownMember } from "./javascript/members";
import { Modules } from "./javascript/modules";
import { Halt, textOf, Thrown, type Value } from "./javascript/objects";
import { parseModule } from "./javascript/parse";
import { isNullish } from "./values";

// Evaluates a file such as `.sequelizerc` once for each way that its unknown conditions can go.
// So `{ config: process.env.CI ? "ci.js" : "local.js" }` exports both texts as `config`.

const MAX_RUNS = 32;

/**
 * The texts that the module `file` can export under `keys`, such as `["development", "dialect"]`. Gives `undefined`
 * where it has no such export, and none where they cannot be told. `cwd` is the working directory.
 */
function exportedTexts(
  tree: Tree,
  file: string,
  keys: string[],
  cwd = posix.dirname(file),
): string[] | undefined {
  if (!tree.read(file)) return undefined;
  const found = possibleExports(tree, file, cwd).map(
    (exports) =>
      exports &&
      keys.reduce<Value | null>((holder, key) => holder && (ownMember(holder, key) ?? null), exports),
  );
  if (found.every((value) => value === null || (value && isNullish(value)))) return undefined;
  return [...new Set(found.flatMap((value) => textOf(value ?? undefined) ?? []))];
}

/** Like `exportedTexts`, for paths that start at `cwd`. Gives them from the tree's root. */
export function exportedPaths(
  tree: Tree,
  file: string,
  key: string,
  cwd = posix.dirname(file),
): string[] | undefined {
  return exportedTexts(tree, file, [key], cwd)?.map(
    (path) =>
      posix.relative(toVirtualPath("."), posix.resolve(toVirtualPath(cwd), path.replaceAll("\\", "/"))) ||
      ".",
  );
}

/** `undefined` stands for a run that fails. */
function possibleExports(tree: Tree, file: string, cwd: string): (Value | undefined)[] {
  const parsed = parseModule(file, tree.read(file));
  if ("error" in parsed) return [undefined];
  // Each run lists the conditions that it takes as false.
  const runs: ts.Node[][] = [[]];
  const results: (Value | undefined)[] = [];
  for (const falseOnes of runs) {
    const met = new Set<ts.Node>();
    const choose = (condition: ts.Node): boolean => {
      const isNew = !met.has(condition) && falseOnes.every((earlier) => met.has(earlier));
      if (isNew && runs.length < MAX_RUNS) runs.push([...falseOnes, condition]);
      met.add(condition);
      return !falseOnes.includes(condition);
    };
    const runtime = new Runtime(parsed.source, {
      stepLimit: LIMITS.steps / MAX_RUNS,
      failing: new Set(),
      cwd,
      choose,
    });
    try {
      const exports = new Modules(runtime, tree, true, () => undefined).evaluate(parsed.source);
      const byDefault = ownMember(exports, "default");
      results.push(byDefault?.kind === "object" ? byDefault : exports);
    } catch (error) {
      if (!(error instanceof Thrown || error instanceof Halt || isStackOverflow(error))) throw error;
      results.push(undefined);
    }
  }
  return results;
}
