import type { Expr, Statement } from "pgsql-ast-parser";
import { getOrCreate } from "../../workspace/collections";
import { COSTS, LIMITS } from "../../workspace/limits";
import type { Client } from "../tables/database";
import { NULL, type Cell } from "../values";
import type { Scanned } from "./scan";

const KEPT_SHAPES = 2000;

const parsedShapes = new Map<string, Statement | undefined>();
const paidShapes = new WeakMap<object, Set<string>>();

/** A value that keeps its origin inside a syntax tree. */
export function constant(cell: Cell): Expr {
  return { type: "constant", dataType: { name: "unknown" }, value: cell };
}

/** `undefined` where the statement cannot be parsed. */
export function parseStatement(
  { shape, values }: Scanned,
  client: Pick<Client, "spend">,
): Statement | undefined {
  if (shape.length > LIMITS.sqlLength) return undefined;
  // Each migration pays once for each shape, parsed before or not, so that no result depends on what ran earlier.
  const paid = getOrCreate(paidShapes, client, () => new Set<string>());
  client.spend(paid.has(shape) ? shape.length : COSTS.sqlText + shape.length * COSTS.sqlCharacter);
  paid.add(shape);
  if (parsedShapes.size > KEPT_SHAPES) parsedShapes.clear();
  return withValues(
    getOrCreate(parsedShapes, shape, () => parseShape(shape)),
    values,
  ) as Statement | undefined;
}

function parseShape(shape: string): Statement | undefined {
  const { parseFirst } = require("pgsql-ast-parser") as typeof import("pgsql-ast-parser");
  // The grammar has no DELETE … USING, which means the same as this EXISTS.
  const supported = shape.replace(
    /^(\s*delete\s+from\s+[\w".]+(?:\s+(?:as\s+)?\w+)?)\s+using\s([^]*?)(\sreturning\s[^]*)?$/i,
    "$1 WHERE EXISTS (SELECT 1 FROM $2)$3",
  );
  try {
    return parseFirst(supported);
  } catch {
    return undefined;
  }
}

function withValues(node: unknown, values: Cell[]): unknown {
  if (Array.isArray(node)) return node.map((child) => withValues(child, values));
  if (typeof node !== "object" || node === null) return node;
  const expression = node as Expr;
  if (expression.type === "string") return constant(values[Number(expression.value)] ?? NULL);
  return Object.fromEntries(Object.entries(node).map(([key, child]) => [key, withValues(child, values)]));
}
