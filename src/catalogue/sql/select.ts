import type { Expr, SelectedColumn, SelectFromStatement, SelectStatement } from "pgsql-ast-parser";
import { groupBy, uniqueBy } from "../../workspace/collections";
import { Unsupported } from "../tables/violation";
import { isNullish, NULL, type Cell, type Unknown } from "../values";
import { compute } from "./expression";
import { subframe, type Frame, type Relation } from "./frame";
import { isAggregate } from "./functions";
import { order } from "./operators";
import { runWith } from "./query";
import { filter, join } from "./sources";

export function select(statement: SelectStatement, outer: Frame, isGranting = false): Relation {
  switch (statement.type) {
    case "select":
      return selectFrom(statement, { ...subframe(outer), isGranting });
    case "values":
      return {
        columns: (statement.values[0] ?? []).map((_, index) => `column${index + 1}`),
        rows: statement.values.map((row) => row.map((value) => compute(value, outer))),
      };
    case "union":
    case "union all": {
      const [left, right] = [
        select(statement.left, outer, isGranting),
        select(statement.right, outer, isGranting),
      ];
      const all = {
        columns: left.columns,
        rows: [...left.rows, ...right.rows],
        rest: left.rest ?? right.rest,
      };
      return statement.type === "union" ? distinct(all) : all;
    }
    case "with":
      return runWith(statement, outer);
    default:
      throw new Unsupported("recursive SQL is not evaluated");
  }
}

function selectFrom(statement: SelectFromStatement, start: Frame): Relation {
  if (Array.isArray(statement.distinct)) throw new Unsupported("DISTINCT ON is not evaluated");
  const columns = statement.columns ?? [];
  const matches = join(statement.from ?? [], statement.where, start);
  const isGrouped =
    Boolean(statement.groupBy ?? statement.having) || columns.some(({ expr }) => hasAggregate(expr));
  if (isGrouped && matches.rest) return { columns: [], rows: [], rest: matches.rest };
  const { frames, rest } = isGrouped
    ? filter({ frames: group(matches.frames, statement, start) }, statement.having)
    : matches;
  const { sorted, undecided } = sort(frames, statement);
  const all = { ...project(columns, sorted), rest };
  const relation = statement.distinct === "distinct" ? distinct(all) : all;
  if (!statement.limit) return relation;

  const [limit, offset] = [statement.limit.limit, statement.limit.offset].map((bound) =>
    bound ? compute(bound, start) : NULL,
  );
  const doubt = [limit, offset].find((bound) => bound?.kind === "unknown") ?? relation.rest ?? undecided;
  if (doubt) return { ...relation, rows: [], rest: doubt };
  const number = (bound: Cell | undefined): number | undefined =>
    bound?.kind === "primitive" && !isNullish(bound) ? Number(bound.value) : undefined;
  return { ...relation, rows: relation.rows.slice(number(offset)).slice(0, number(limit)) };
}

/** One frame for each group, which shows its first row. */
function group(frames: Frame[], { groupBy: clauses, columns }: SelectFromStatement, start: Frame): Frame[] {
  if (!clauses) return [{ ...start, group: frames }];
  const keyOf = (frame: Frame): string => {
    const cells = clauses.map((by) => compute(selected(by, columns), frame));
    const unknown = cells.find((cell) => cell.kind === "unknown");
    if (unknown) throw new Unsupported(unknown.reason);
    return JSON.stringify(cells.map((cell) => cell.kind === "primitive" && cell.value));
  };
  return [...groupBy(frames, keyOf).values()].map((members) => ({
    ...(members[0] ?? start),
    group: members,
  }));
}

/** ORDER BY and GROUP BY may name a selected column by its position or its alias. */
function selected(by: Expr, columns: SelectedColumn[] | null | undefined): Expr {
  if (by.type === "integer") return columns?.[by.value - 1]?.expr ?? by;
  const isNamed = ({ expr, alias }: SelectedColumn): boolean =>
    by.type === "ref" && !by.table && (alias?.name ?? nameOf(expr)) === by.name;
  return columns?.find(isNamed)?.expr ?? by;
}

function hasAggregate(expression: Expr): boolean {
  if (expression.type === "call") return isAggregate(expression) || expression.args.some(hasAggregate);
  if (expression.type === "binary") return hasAggregate(expression.left) || hasAggregate(expression.right);
  return (expression.type === "cast" || expression.type === "unary") && hasAggregate(expression.operand);
}

interface Field {
  name: string;
  valueIn: (frame: Frame) => Cell;
}

export function project(columns: SelectedColumn[], frames: Frame[]): Relation {
  const fields = columns.flatMap(({ expr, alias }): Field[] =>
    expr.type === "ref" && expr.name === "*" && frames.length > 0
      ? everyField(frames, expr.table?.name)
      : [{ name: alias?.name ?? nameOf(expr), valueIn: (frame) => compute(expr, frame) }],
  );
  frames[0]?.db.client.spend((frames.length * fields.length) / 5);
  return {
    columns: fields.map(({ name }) => name),
    rows: frames.map((frame) => fields.map(({ valueIn }) => valueIn(frame))),
  };
}

/** What `*` stands for. Rows keep their cells in the order in which they were given, so it goes by name. */
function everyField(frames: Frame[], source: string | undefined): Field[] {
  return (frames[0]?.bindings ?? []).flatMap(({ alias, columns }, index) => {
    if (source !== undefined && source !== alias) return [];
    const names = new Set(columns?.keys());
    for (const { bindings } of frames)
      for (const name of bindings[index]?.cells.keys() ?? []) names.add(name);
    return [...names].map((name): Field => ({
      name,
      valueIn: ({ bindings }) => bindings[index]?.cells.get(name) ?? NULL,
    }));
  });
}

function nameOf(expression: Expr): string {
  if (expression.type === "cast") return nameOf(expression.operand);
  if (expression.type === "call") return expression.function.name;
  return expression.type === "ref" ? expression.name : "?column?";
}

function sort(
  frames: Frame[],
  { orderBy, columns }: SelectFromStatement,
): { sorted: Frame[]; undecided?: Unknown | undefined } {
  if (!orderBy || frames.length < 2) return { sorted: frames };
  const keys = orderBy.map(({ by }) => selected(by, columns));
  const keyed = frames.map((frame) => ({ frame, cells: keys.map((key) => compute(key, frame)) }));
  const undecided = keyed.flatMap(({ cells }) => cells).find((cell) => cell.kind === "unknown");
  keyed.sort((a, b) => {
    for (const [index, { order: direction }] of orderBy.entries()) {
      const difference = compareCells(a.cells[index] ?? NULL, b.cells[index] ?? NULL);
      if (difference !== 0) return direction === "DESC" ? -difference : difference;
    }
    return 0;
  });
  return { sorted: keyed.map(({ frame }) => frame), undecided };
}

function compareCells(a: Cell, b: Cell): number {
  if (a.kind === "unknown" || b.kind === "unknown") return 0;
  return isNullish(a) || isNullish(b) ? Number(isNullish(a)) - Number(isNullish(b)) : order(a.value, b.value);
}

/** Unknown values count as equal when they have one cause, as every `NOW()` of a statement has. */
function distinct(relation: Relation): Relation {
  const keyOf = (row: Cell[]): string =>
    JSON.stringify(row.map((cell) => (cell.kind === "unknown" ? [cell.reason] : cell.value)));
  return { ...relation, rows: uniqueBy(relation.rows, keyOf) };
}
