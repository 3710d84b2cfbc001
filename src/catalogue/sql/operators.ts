import { compareText } from "../../workspace/collections";
import { toBoolean } from "../tables/coerce";
import type { Client } from "../tables/database";
import { derive, isNullish, NULL, primitive, type Cell, type Plain, type Primitive } from "../values";

type Known = NonNullable<Plain>;

const is = (cell: Cell, truth: boolean): boolean =>
  cell.kind === "primitive" && toBoolean(cell.value) === truth;

export const isTrue = (cell: Cell): boolean => is(cell, true);

/** `compute` over values that are all known and not NULL. */
export function strict(cells: Cell[], compute: (...values: Known[]) => Plain | Cell): Cell {
  if (cells.some(isNullish)) return NULL;
  const unknown = cells.find((cell) => cell.kind === "unknown");
  if (unknown) return derive(unknown);
  const result = compute(...cells.map((cell) => (cell as Primitive & { value: Known }).value));
  return typeof result === "object" && result !== null ? result : primitive(result);
}

export function not(cell: Cell): Cell {
  return strict([cell], (value) => !toBoolean(value));
}

export function or(cells: Cell[]): Cell {
  return (
    cells.find(isTrue) ??
    cells.find((cell) => cell.kind === "unknown") ??
    cells.find(isNullish) ??
    primitive(false)
  );
}

export function and(cells: Cell[]): Cell {
  return not(or(cells.map(not)));
}

/** A quoted value takes the type of what it is compared with. */
export function order(a: Plain, b: Plain): number {
  if (typeof a === "boolean" || typeof b === "boolean") return Number(toBoolean(a)) - Number(toBoolean(b));
  if (typeof a === "number" || typeof b === "number") return Number(a) - Number(b);
  return compareText(String(a), String(b));
}

export function applyOperator(operator: string, left: Cell, right: Cell, client: Client): Cell {
  return strict([left, right], (a, b) => {
    switch (operator) {
      case "=":
        return order(a, b) === 0;
      case "!=":
        return order(a, b) !== 0;
      case "+":
        return Number(a) + Number(b);
      case "-":
        return Number(a) - Number(b);
      case "*":
        return Number(a) * Number(b);
      case "||":
        client.spend(String(a).length + String(b).length);
        return primitive(`${a}${b}`, right.origin ?? left.origin);
      case "LIKE":
      case "NOT LIKE":
        return isLike(String(a), String(b), client) === (operator === "LIKE");
      case "ILIKE":
      case "NOT ILIKE":
        return isLike(String(a).toLowerCase(), String(b).toLowerCase(), client) === (operator === "ILIKE");
      default:
    }
    // The order of text depends on the server's collation.
    if (!/^[<>]=?$/.test(operator) || (typeof a === "string" && typeof b === "string")) {
      return client.unknown(`the SQL operator ${operator} is not evaluated`);
    }
    const difference = order(a, b);
    return difference === 0 ? operator.endsWith("=") : difference < 0 === operator.startsWith("<");
  });
}

/** Tracks every position that the pattern can have reached, so there is no backtracking. */
function isLike(text: string, pattern: string, client: Client): boolean {
  const characters = Array.from(text);
  let reached = [0];
  for (const token of pattern.match(/\\?[^]/gu) ?? []) {
    const [first] = reached;
    if (first === undefined) return false;
    reached =
      token === "%"
        ? Array.from({ length: characters.length - first + 1 }, (_, offset) => first + offset)
        : reached
            .filter(
              (at) =>
                at < characters.length &&
                (token === "_" || characters[at] === token.replace(/^\\(?=[^])/, "")),
            )
            .map((at) => at + 1);
    client.spend(reached.length / 20);
  }
  return reached.includes(characters.length);
}
