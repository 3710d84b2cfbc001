import { getOrCreate } from "../../workspace/collections";
import { Unsupported } from "../tables/refusal";
import { isNullish, NULL, primitive, type Cell, type Unknown } from "../values";
import { condition, expression } from "./expression";
import { BIGINT, constant, isTrue } from "./operators";
import type { Expression, Reader, Scope, Source } from "./reader";

/** Calls `visit` for each row, and gives why there may be others. */
type Scan = (visit: () => void) => Unknown | undefined;

interface Selected {
  columns: Expression[];
  aggregates: Scope["aggregates"];
  /** How often they name a column outside an aggregate. */
  loose: number;
}

/** Reads GROUP BY and HAVING, and turns a scan of rows into one of groups. */
export function grouped(sql: Reader, { columns, aggregates, loose }: Selected, scan: Scan): Scan {
  const { scope } = sql;
  const readKey = (): Expression | undefined =>
    sql.next?.cell ? columns[Number(sql.literal()) - 1] : expression(sql);
  const keys = (sql.takes("group by") ? sql.list(readKey) : []).map((key) =>
    key?.column && /text|integer|boolean|uuid|enum|any/.test(key.as?.type ?? "")
      ? key
      : sql.unsupported("this GROUP BY"),
  );
  const isKey = ({ column }: Expression): boolean =>
    keys.some((key) => key.column?.source === column?.source && key.column?.name === column?.name);
  if (scope.aggregates.length > 0) sql.unsupported("this aggregate");
  const { uses } = scope;
  const having = sql.takes("having") && condition(sql);
  if (scope.uses > uses || columns.filter(isKey).length !== loose)
    sql.unsupported("a column beside an aggregate");
  const all = [...aggregates, ...scope.aggregates.splice(0)];

  return (visit) => {
    const groups = new Map<string, { rows: Source["current"][]; members: Cell[][] }>();
    const currentGroup = (): Cell[][] => {
      const key = keyOf(
        sql,
        keys.map(({ value }) => value()),
      );
      const rows = scope.sources.map(({ current }) => current);
      return getOrCreate(groups, key, () => ({ rows, members: [] })).members;
    };
    // Without keys there is one group, even of no rows.
    if (keys.length === 0) currentGroup();
    const rest = scan(() => currentGroup().push(all.map(({ of }) => of.value())));
    for (const { rows, members } of rest ? [] : groups.values()) {
      for (const [at, source] of scope.sources.entries()) source.current = rows[at];
      for (const [at, total] of all.entries()) total.cells = members.map((cells) => cells[at] ?? NULL);
      const holds = having?.value() ?? primitive(true);
      if (holds.kind === "unknown") return holds;
      if (isTrue(holds)) visit();
    }
    return rest;
  };
}

export function aggregate(sql: Reader, name: string): Expression {
  const { scope } = sql;
  const { uses } = scope;
  const countsRows = name === "count" && sql.takes("( * )");
  const of = countsRows ? constant(primitive(1)) : sql.parenthesized(() => expression(sql));
  const isOwn = scope.uses > uses || of.isConstant;
  if (!isOwn || (name !== "count" && of.as?.type !== "integer")) sql.unsupported(`this use of ${name}`);
  const total = { of, cells: [] as Cell[] };
  scope.uses = uses;
  scope.aggregates.push(total);
  const value = (): Cell => {
    const { cells } = total;
    const numbers = cells.flatMap((cell) =>
      cell.kind === "unknown" || isNullish(cell) ? [] : [Number(cell.value)],
    );
    const extreme = numbers.sort((a, b) => a - b).at(name === "min" ? 0 : -1) ?? null;
    return (
      cells.find((cell) => cell.kind === "unknown") ?? primitive(name === "count" ? numbers.length : extreme)
    );
  };
  return { as: name === "count" ? BIGINT : of.as, name: sql.db.isMySql ? undefined : name, value };
}

/** The same for rows that count as equal. Times do when they have one cause, as every `NOW()` of a statement has. */
export function keyOf({ db }: Reader, cells: Cell[]): string {
  const keys = cells.map((cell) => {
    if (cell.kind === "primitive") return isNullish(cell) ? null : db.collate(cell.value);
    if (cell.type !== "time") throw new Unsupported(cell);
    return [cell.origin.node.pos];
  });
  return JSON.stringify(keys);
}
