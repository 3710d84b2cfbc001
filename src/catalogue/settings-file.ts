import { posix } from "node:path";
import type { ts } from "ts-morph";
import { isStackOverflow } from "../workspace/errors";
import { LIMITS } from "../workspace/limits";
import type { Tree } from "../workspace/tree";
import { fromVirtualPath, toVirtualPath } from "./javascript/builtins/node";
import { Runtime } from "./javascript/runtime";
import { ownMember } from "./javascript/members";
import { Modules } from "./javascript/modules";
import { Halt, textOf, Thrown, type Value } from "./javascript/objects";
import { readModule } from "./javascript/module-system";
import { isNullish, NULL } from "./values";

// Evaluates a file such as `.sequelizerc` once for each way that its unknown conditions can go.
// So `{ config: process.env.CI ? "ci.js" : "local.js" }` exports both texts as `config`.

const MAX_RUNS = 32;

/**
 * The paths that the module `file` can export as `key`, from the tree's root. Gives `undefined` where it has no such
 * export, and none where they cannot be told. A relative path starts at `cwd`, the working directory.
 */
export function exportedPaths(
  tree: Tree,
  file: string,
  key: string,
  cwd = posix.dirname(file),
): string[] | undefined {
  if (!tree.read(file)) return undefined;
  const found = possibleExports(tree, file, cwd).map(
    (exports) => exports && (ownMember(exports, key) ?? NULL),
  );
  if (found.every((value) => value && isNullish(value))) return undefined;
  const paths = found.flatMap((value) => textOf(value)?.replaceAll("\\", "/") ?? []);
  return [...new Set(paths.map((path) => fromVirtualPath(posix.resolve(toVirtualPath(cwd), path))))];
}

/** `undefined` stands for a run that fails. */
function possibleExports(tree: Tree, file: string, cwd: string): (Value | undefined)[] {
  const parsed = readModule(tree, file, true);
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
    const runtime = new Runtime();
    runtime.start(parsed.source, { stepLimit: LIMITS.steps / MAX_RUNS, cwd, choose });
    try {
      const exports = new Modules(runtime, true).run(tree, parsed);
      const byDefault = ownMember(exports, "default");
      results.push(byDefault?.kind === "object" ? byDefault : exports);
    } catch (error) {
      if (!(error instanceof Thrown || error instanceof Halt || isStackOverflow(error))) throw error;
      results.push(undefined);
    }
  }
  return results;
}
