import { coerce, isBigint, type DataType } from "../tables/coerce";
import type { Database } from "../tables/database";
import {
  derive,
  isGenerated,
  isNullish,
  NULL,
  primitive,
  type Cell,
  type Plain,
  type Primitive,
} from "../values";
import type { Expression, Reader } from "./reader";

export const TEXT: DataType = { type: "text", name: "text" };
export const INTEGER: DataType = { type: "integer", name: "integer" };
export const BIGINT: DataType = { type: "integer", name: "bigint" };
export const BOOLEAN: DataType = { type: "boolean" };

type Known = NonNullable<Plain>;

export const isTrue = (cell: Cell): boolean => cell.kind === "primitive" && cell.value === true;

/** `compute` over values that are all known and not NULL. */
export function strict(cells: Cell[], compute: (...values: Known[]) => Plain | Cell): Cell {
  if (cells.some(isNullish)) return NULL;
  const unknown = cells.find((cell) => cell.kind === "unknown");
  if (unknown) return derive(unknown);
  const result = compute(...cells.map((cell) => (cell as Primitive & { value: Known }).value));
  return typeof result === "object" && result !== null ? result : primitive(result);
}

export function not(cell: Cell): Cell {
  return strict([cell], (value) => !value);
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

export function constant(cell: Cell, as?: DataType): Expression {
  return { as, value: () => cell, isConstant: true };
}

/** `expression` where the statement needs a `target`. Only what has no type yet can take another. */
export function typed(sql: Reader, expression: Expression, target: DataType): Expression {
  const { db } = sql;
  const { as, parameter } = expression;
  if (as && (as.type === target.type || as.type === "any" || target.type === "any")) return expression;
  if (as && !(db.isMySql && expression.isConstant && target.type !== "text")) {
    if (db.isMySql || [as, target].some(({ type }) => type === "other" || type === "json"))
      sql.unsupported(`mixing the types ${as.type} and ${target.type}`);
    sql.refuse(`a value of type ${as.type} stands where one of type ${target.type} is needed`);
    return expression;
  }
  if (parameter) deduce(sql, parameter, target);
  const cell = coerce(db, expression.value(), { ...target, maxLength: undefined });
  if (typeof cell === "string") sql.refuse(`${expression.name ?? "a value does not fit"}: ${cell}`);
  return constant(typeof cell === "string" ? NULL : cell, target);
}

export function deduce(sql: Reader, parameter: { as?: DataType }, target: DataType): void {
  const { as = target } = parameter;
  if (as.name !== target.name && !sql.db.isMySql && as.type !== "any" && target.type !== "any") {
    if (as.type === target.type && as.type !== "text") sql.unsupported("a parameter with two types");
    sql.refuse(
      `one bind parameter is used as ${as.name ?? as.type} and as ${target.name ?? target.type}, so it needs a cast`,
    );
  }
  parameter.as = target;
}

/** The type that `expressions` share, and each in that type. */
export function unified(sql: Reader, expressions: Expression[]): { as: DataType; all: Expression[] } {
  const leader =
    expressions.find(({ as }) => as && isBigint(as) && as.type === "integer") ??
    expressions.find(({ as, isConstant }) => as && !isConstant) ??
    expressions.find(({ as }) => as);
  const as = !leader?.as || leader.as.type === "text" ? TEXT : leader.as;
  const name = leader?.column && `the column "${leader.column.name}" cannot be compared`;
  return { as, all: expressions.map((expression) => typed(sql, { ...expression, name }, as)) };
}

/** `=`, `<>`, the four orderings, `like` or `ilike`, on values of one type. */
export function compare(db: Database, operator: string, left: Cell, right: Cell): Cell {
  return strict([left, right], (a, b) => {
    if (operator === "=" || operator === "<>")
      return (db.collate(a) === db.collate(b)) === (operator === "=");
    if (isGenerated(a) || isGenerated(b)) return db.client.unknown("it depends on chance");
    if (operator.endsWith("like")) {
      const fold = (text: Known): string =>
        db.isMySql || operator === "ilike" ? `${text}`.toLowerCase() : `${text}`;
      return isLike(db, fold(a), fold(b));
    }
    if (typeof a === "string" || typeof b === "string")
      return db.client.unknown("the order of text depends on the server");
    return a === b ? operator.endsWith("=") : a < b === operator.startsWith("<");
  });
}

/** Tracks every position that the pattern can have reached, so there is no backtracking. */
function isLike(db: Database, text: string, pattern: string): boolean {
  const characters = Array.from(text);
  let reached = [0];
  for (const token of pattern.match(/\\?[^]/gu) ?? []) {
    const [first] = reached;
    if (first === undefined) return false;
    const fits = (at: number): boolean =>
      token === "_" ? at < characters.length : characters[at] === token.replace(/^\\(?=[^])/, "");
    reached =
      token === "%"
        ? Array.from({ length: characters.length - first + 1 }, (_, offset) => first + offset)
        : reached.filter(fits).map((at) => at + 1);
    db.spend(reached.length / 20);
  }
  return reached.includes(characters.length);
}
