import { posix } from "node:path";
import { exportedOrigins } from "../values/exports";
import { flowOf, type Flow } from "../values/flow";
import type { Origin } from "../values/origin";
import { calleeName, stringValue, type Node } from "../syntax/nodes";
import { parseSource } from "../syntax/parse";
import { asUnreadable } from "../project/project-file";
import { attempt, UserError } from "../workspace/errors";
import { parseJson } from "../workspace/json";
import type { Tree } from "../workspace/tree";

// Reads the settings files of other tools. None of them is run.

const MAX_DEPTH = 20;
const MAX_PATHS = 16;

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

/**
 * The paths that the JavaScript module `file` can export as `key`, from the tree's root. `undefined` where it
 * has no such export, and none where they cannot be told. The working directory is taken to be the file's.
 */
export function exportedPaths(tree: Tree, file: string, key: string): string[] | undefined {
  const content = tree.read(file);
  if (!content) return undefined;
  try {
    const flow = flowOf(parseSource(`${file}.js`, content));
    const origins = exportedOrigins(flow, [key]).filter(({ node }) => node.type !== "ObjectExpression");
    if (origins.length === 0) return undefined;
    return textsOf(flow, origins, 0).map((path) =>
      posix.join(posix.dirname(file), path.replaceAll("\\", "/")).replace(/(?<=.)\/$/, ""),
    );
  } catch (error) {
    asUnreadable(error);
    return [];
  }
}

function textsOf(flow: Flow, origins: Origin[], depth: number): string[] {
  const joined = (pieces: (Node | string)[], separator: string): string[] =>
    pieces
      .map((piece) => (typeof piece === "string" ? [piece] : textsOf(flow, flow.origins(piece), depth + 1)))
      .reduce((starts, ends) =>
        starts.flatMap((start) => ends.map((end) => start + separator + end)).slice(0, MAX_PATHS),
      );

  return origins.flatMap(({ node, path, module, isGuard }) => {
    if (depth > MAX_DEPTH || path.length > 0 || module !== undefined || isGuard) return [];
    switch (node.type) {
      case "Identifier":
        return node.name === "__dirname" ? ["."] : [];
      case "BinaryExpression":
        return node.operator === "+" ? joined([node.left, node.right], "") : [];
      case "TemplateLiteral":
        return joined(
          node.quasis.flatMap(({ value }, index) => [
            value.cooked ?? "",
            ...node.expressions.slice(index, index + 1),
          ]),
          "",
        );
      case "CallExpression":
        return /^(join|resolve|normalize|cwd)$/.test(calleeName(node) ?? "")
          ? joined([".", ...node.arguments], "/")
          : [];
      default:
        return stringValue(node) ?? [];
    }
  });
}
