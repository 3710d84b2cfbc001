import { compareText, uniqueBy } from "../../workspace/collections";
import { isGenerated, isNullish, NULL, type Cell, type Unknown } from "../values";
import { condition, expression } from "./expression";
import { grouped, keyOf } from "./groups";
import { modification } from "./modify";
import { INTEGER, TEXT, typed, unified } from "./operators";
import type { Expression, Query, Reader, Rows, Source } from "./reader";
import { renamed, scan, sources, type Joined } from "./sources";

// Reads a query, and gives a function that runs it. Its rows are the certain ones, and `rest` says why there may be more.

const CLAUSES = [
  "from",
  "where",
  "group by",
  "having",
  "union",
  "order by",
  "limit",
  "on conflict",
  "on duplicate",
  "returning",
];

export function seesQuery(sql: Reader, offset = 0): boolean {
  return ["select", "values", "with"].some((word) => sql.sees(word, offset));
}

/** A statement that gives rows, whether it reads or writes. */
export function statement(sql: Reader): Query {
  return sql.takes("with") ? withQuery(sql, statement) : (modification(sql) ?? query(sql));
}

/** With `isGranting`, its rows become grants. */
export function query(sql: Reader, isGranting = false): Query {
  if (sql.takes("with")) return withQuery(sql, query);
  if (sql.takes("values")) return values(sql);
  let result = select(sql.after("select"), isGranting, true);
  for (let link; (link = sql.takes("union all", "union"));)
    result = union(sql, result, select(sql.after("select"), isGranting, false), link === "union");
  return result;
}

function union(sql: Reader, first: Query, second: Query, isDistinct: boolean): Query {
  if (first.columns.length !== second.columns.length) sql.unsupported("this UNION");
  const shared = first.columns.map((column, at) => unified(sql, [column, second.columns[at] ?? column]));
  function run(): Rows<Cell[]> {
    const sides = [first.run(), second.run()];
    const rows = sides.flatMap(({ rows: own }, side) =>
      own.map((row) =>
        row.map((cell, at) => {
          // A quoted value has only now got its type.
          const column = shared[at]?.all[side];
          return column?.isConstant ? column.value() : cell;
        }),
      ),
    );
    sql.db.spend(rows.length);
    const rest = sides[0]?.rest ?? sides[1]?.rest;
    return { rows: isDistinct ? uniqueBy(rows, (row) => keyOf(sql, row)) : rows, rest };
  }
  const columns = shared.map(({ as }, at) => ({ as, name: first.columns[at]?.name, value: () => NULL }));
  return { columns, run };
}

function withQuery(sql: Reader, readBody: (sql: Reader) => Query): Query {
  const outer = sql.named;
  const results = new Map<Query, Rows<Cell[]>>();
  sql.named = new Map(outer);
  const parts = sql.list(() => {
    const [name, names] = [sql.name(), sql.names() ?? []];
    const part = sql.after("as").parenthesized(() => renamed(readBody(sql), names));
    sql.named.set(name, { columns: part.columns, run: () => results.get(part) ?? part.run() });
    return part;
  });
  const body = readBody(sql);
  sql.named = outer;
  const run = (): Rows<Cell[]> => {
    for (const part of parts) results.set(part, part.run());
    return body.run();
  };
  return { columns: body.columns, run };
}

function values(sql: Reader): Query {
  const rows = sql.list(() => sql.tuple(() => expression(sql)));
  const [first = []] = rows;
  if (rows.some((row) => row.length !== first.length)) sql.unsupported();
  const columns = first.map((own, at) => rows.map((row) => row[at] ?? own)).map((all) => unified(sql, all));
  return {
    columns: columns.map(({ as }, index) => ({ as, name: `column${index + 1}`, value: () => NULL })),
    run: () => ({ rows: rows.map((_, row) => columns.map(({ all }) => all[row]?.value() ?? NULL)) }),
  };
}

/** The list after SELECT or RETURNING. */
export function outputs(sql: Reader): Expression[] {
  const output = (): Expression[] => {
    const alias = sql.sees(". *", 1) ? sql.name() : undefined;
    if (!sql.takes("*", ". *")) {
      const given = expression(sql);
      return [{ ...given, name: (sql.takes("as") ?? sql.seesName()) ? sql.name(true) : given.name }];
    }
    const chosen = sql.scope.sources.filter((source) => (alias ?? source.alias) === source.alias);
    return chosen.length > 0 ? chosen.flatMap((source) => everyColumn(sql, source)) : sql.unsupported();
  };
  return sql.list(output).flat();
}

function everyColumn(sql: Reader, source: Source & Pick<Joined, "table">): Expression[] {
  if (source.isOpen && !source.table) sql.unsupported("this *");
  // A table that no migration creates has the columns that its rows have.
  const given = source.isOpen ? (source.table?.all() ?? []).flatMap(({ cells }) => [...cells.keys()]) : [];
  sql.scope.uses++;
  return [...new Set([...source.columns.keys(), ...given])].map((name) => ({
    as: source.columns.get(name) ?? { type: "any" },
    name,
    value: () => source.current?.cells.get(name) ?? NULL,
  }));
}

function select(sql: Reader, isGranting: boolean, isFirst: boolean): Query {
  const { db } = sql;
  const isDistinct = sql.takes("distinct");
  return sql.within((scope) => {
    const [start, end] = [sql.skipTo(...CLAUSES), sql.at];
    const from = sql.takes("from") ? sources(sql) : [];
    const { uses } = scope;
    const listed = start === end ? [] : sql.revisit(start, end, () => outputs(sql));
    const columns = listed.map((column) =>
      isDistinct ? { ...column, as: column.as ?? TEXT, isConstant: false } : column,
    );
    const [aggregates, loose] = [scope.aggregates.splice(0), scope.uses - uses];
    const where = sql.takes("where") && condition(sql);
    const scanAll = (visit: () => void): Unknown | undefined => scan(db, from, where, visit);
    const isGrouped = aggregates.length > 0 || sql.sees("group by");
    const each = isGrouped ? grouped(sql, { columns, aggregates, loose }, scanAll) : scanAll;
    const endsAt = sql.at;
    const order =
      !isDistinct && !isGrouped && sql.takes("order by") ? sql.list(() => ordering(sql, columns)) : [];
    const limit = sql.takes("limit") && typed(sql, expression(sql), INTEGER).value();
    const count = limit ? Number(limit.kind === "primitive" && (limit.value ?? NaN)) : Infinity;
    if (!(count > 0) || scope.aggregates.length > 0) sql.unsupported();
    // After a UNION they are about all of it.
    if (sql.at > endsAt && (!isFirst || sql.sees("union"))) sql.unsupported("ORDER BY or LIMIT with a UNION");

    function run(): Rows<Cell[]> {
      if (isGranting) noteMissedRoles(sql, from, where);
      const found: { row: Cell[]; keys: Cell[] }[] = [];
      const rest = each(() => {
        db.spend(columns.length / 5);
        found.push({ row: columns.map(({ value }) => value()), keys: order.map(({ by }) => by.value()) });
      });
      const differences = (a: Cell[], b: Cell[]): number[] =>
        order.map(({ sign }, at) => sign * compareCells(sql, a[at], b[at]));
      const all = found.sort((a, b) => differences(a.keys, b.keys).find(Boolean) ?? 0).map(({ row }) => row);
      const rows = isDistinct ? uniqueBy(all, (row) => keyOf(sql, row)) : all;
      const isVague = rows.length > count && found.some(({ keys }) => keys.some(hasVagueOrder));
      const doubt =
        rest ?? (isVague ? db.client.unknown("the order of the rows depends on the server") : undefined);
      return limit && doubt ? { rows: [], rest: doubt } : { rows: rows.slice(0, count), rest };
    }
    return { columns, run };
  });
}

/** ORDER BY may name a selected column by its position or its name. */
function ordering(sql: Reader, columns: Expression[]): { by: Expression; sign: number } {
  const { next } = sql;
  const named =
    sql.sees(".", 1) || sql.sees("(", 1) ? undefined : columns.find(({ name }) => name === next?.text);
  const listed = next?.cell ? (columns[Number(sql.literal()) - 1] ?? sql.unsupported()) : undefined;
  if (named && !listed) sql.name();
  return { by: listed ?? named ?? expression(sql), sign: sql.takes("asc", "desc") === "desc" ? -1 : 1 };
}

function compareCells({ db }: Reader, a: Cell = NULL, b: Cell = NULL): number {
  if (a.kind === "unknown" || b.kind === "unknown") return 0;
  if (isNullish(a) || isNullish(b))
    return (Number(isNullish(a)) - Number(isNullish(b))) * (db.isMySql ? -1 : 1);
  if (typeof a.value !== "string") return Number(a.value) - Number(b.value);
  return compareText(db.collate(a.value), db.collate(b.value));
}

/** Every collation agrees on plain words in lower case. */
function hasVagueOrder(cell: Cell): boolean {
  return cell.kind === "unknown" || isGenerated(cell.value) || /[^a-z\d]/.test(String(cell.value));
}

function noteMissedRoles({ db }: Reader, from: Joined[], where: Expression | undefined): void {
  const { table: name, name: nameColumn } = db.names.roles;
  const table = db.find(name);
  for (const [{ column }, others] of [where, ...from.map(({ on }) => on)].flatMap(
    (test) => test?.equalities ?? [],
  )) {
    const isRoleName =
      column?.name === nameColumn &&
      from.some((source) => source === column.source && source.table === table);
    for (const role of isRoleName
      ? others.flatMap(({ isConstant, value }) => (isConstant ? value() : []))
      : []) {
      if (role.kind === "primitive" && table?.lacks(nameColumn, role))
        db.journal.add(db.missedRoles, { role, writer: db.client.writer() });
    }
  }
}
