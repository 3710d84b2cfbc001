import { compareText, groupBy, uniqueBy } from "../../workspace/collections";
import { Unsupported } from "../tables/refusal";
import { isGenerated, isNullish, NULL, type Cell, type Unknown } from "../values";
import { condition, expression } from "./expression";
import { modification } from "./modify";
import { INTEGER, isTrue, TEXT, typed, unified } from "./operators";
import type { Expression, Query, Reader, Rows, Scope, Source } from "./reader";
import { conditionsOn, renamed, scan, sources, type Joined } from "./sources";

const CLAUSES = [
  "from",
  "where",
  "group by",
  "having",
  "order by",
  "limit",
  "union",
  "on conflict",
  "on duplicate",
  "returning",
];

/** The current row of each source. */
type Combination = Source["current"][];

export function seesQuery(sql: Reader, offset = 0): boolean {
  return ["select", "values", "with"].some((word) => sql.sees(word, offset));
}

/** A statement that gives rows, whether it reads or writes. */
export function statement(sql: Reader): Query {
  return sql.sees("with") ? withQuery(sql, statement) : (modification(sql) ?? query(sql));
}

/** With `isGranting`, its rows become grants. */
export function query(sql: Reader, isGranting = false): Query {
  if (sql.sees("with")) return withQuery(sql, query);
  let left = sql.takes("values")
    ? values(
        sql,
        sql.list(() => sql.tuple(() => expression(sql))),
      )
    : select(sql, isGranting);
  for (let kind; (kind = sql.takes("union all", "union"));) {
    const [sides, isDistinct] = [[left, select(sql, isGranting, false)], kind === "union"];
    const { columns } = values(
      sql,
      sides.map((side) => side.columns.map((column) => ({ ...column, as: column.as ?? TEXT }))),
    );
    const run = (): Rows<Cell[]> => {
      const results = sides.map((side) => side.run());
      const rows = results.flatMap((result) => result.rows);
      return { rows: isDistinct ? distinct(sql, rows) : rows, rest: results.find(({ rest }) => rest)?.rest };
    };
    if (
      sides.some((side) =>
        side.columns.some(
          ({ as }, index) => !as && sides.some((other) => (other.columns[index]?.as ?? TEXT).type !== "text"),
        ),
      )
    )
      sql.unsupported("a UNION of a quoted value and another type");
    left = renamed(
      { columns, run },
      left.columns.map(({ name = "?column?" }) => name),
    );
  }
  return left;
}

function withQuery(sql: Reader, readBody: (sql: Reader) => Query): Query {
  const outer = sql.named;
  const results: Rows<Cell[]>[] = [];
  let index = 0;
  sql.expect("with");
  if (sql.sees("recursive")) sql.unsupported();
  sql.named = new Map(outer);
  const parts = sql.list(() => {
    const [name, names, at] = [sql.name(), sql.sees("(") ? sql.tuple(() => sql.name()) : [], index++];
    const part = renamed(
      sql.after("as").parenthesized(() => readBody(sql)),
      names,
    );
    sql.named.set(name, { columns: part.columns, run: () => results[at] ?? { rows: [] } });
    return part;
  });
  const body = readBody(sql);
  sql.named = outer;
  const run = (): Rows<Cell[]> => {
    for (const [at, part] of parts.entries()) results[at] = part.run();
    return body.run();
  };
  return { columns: body.columns, run };
}

function values(sql: Reader, rows: Expression[][]): Query {
  const [first = []] = rows;
  if (rows.some((row) => row.length !== first.length)) sql.refuse("the rows have not all as many values");
  const columns = first.map((own, index) =>
    unified(
      sql,
      rows.map((row) => row[index] ?? own),
    ),
  );
  return {
    columns: columns.map(({ as }, index) => ({ as, name: `column${index + 1}`, value: () => NULL })),
    run: () => ({ rows: rows.map((_, row) => columns.map(({ all }) => all[row]?.value() ?? NULL)) }),
  };
}

/** The list after SELECT or RETURNING. */
export function outputs(sql: Reader): Expression[] {
  return sql
    .list(() => {
      const alias = sql.sees(". *", 1) ? sql.name() : undefined;
      if (!sql.takes("*", ". *")) {
        const output = expression(sql);
        return [
          {
            ...output,
            name: (sql.takes("as") ?? sql.seesName()) ? sql.name(sql.sees("as", -1)) : output.name,
          },
        ];
      }
      const chosen = sql.scope.sources.filter((source) => (alias ?? source.alias) === source.alias);
      if (chosen.length === 0) sql.unsupported("this *");
      return chosen.flatMap((source) => everyColumn(sql, source));
    })
    .flat();
}

function everyColumn(sql: Reader, source: Source & Pick<Joined, "table">): Expression[] {
  if (source.isOpen && !source.table) sql.unsupported("this *");
  // A table that no migration creates has the columns that its rows have.
  const given = source.isOpen ? (source.table?.all() ?? []).flatMap(({ cells }) => [...cells.keys()]) : [];
  const columns = [...new Set([...source.columns.keys(), ...given])].map((name): Expression => ({
    as: source.columns.get(name) ?? { type: "any" },
    name,
    column: { source, name },
    value: () => source.current?.cells.get(name) ?? NULL,
  }));
  sql.scope.used.push(...columns);
  return columns;
}

function select(sql: Reader, isGranting: boolean, mayOrder = true): Query {
  const { db } = sql;
  sql.expect("select");
  const isDistinct = sql.takes("distinct");
  return sql.within((scope) => {
    const [start, end] = [sql.skipTo(...CLAUSES), sql.at];
    const from = sql.takes("from") ? sources(sql) : [];
    scope.used = [];
    const listed = sql.revisit(start, end, () => outputs(sql));
    const columns = listed.map((column) =>
      isDistinct && !column.as
        ? { ...typed(sql, column, TEXT), isConstant: false, name: column.name }
        : column,
    );
    const used = scope.used.splice(0);
    const where = sql.takes("where") && condition(sql);
    const groups = sql.takes("group by") && sql.list(() => chosen(sql, columns));
    scope.used = used;
    const having = sql.takes("having") && condition(sql);
    const order =
      mayOrder && sql.takes("order by")
        ? sql.list(() => ({ by: chosen(sql, columns), sign: sql.takes("asc", "desc") === "desc" ? -1 : 1 }))
        : [];
    const limit = mayOrder && sql.takes("limit") ? typed(sql, expression(sql), INTEGER) : undefined;
    const isGrouped = Boolean(groups ?? having ?? scope.hasAggregate);
    const isAmong = (keys: Expression[], { column }: Expression): boolean =>
      keys.some((key) => key.column?.source === column?.source && key.column?.name === column?.name);
    if (isGrouped && !scope.used.every((column) => isAmong(groups ?? [], column)))
      sql.unsupported("this GROUP BY");
    if (
      (isDistinct && !order.every(({ by }) => isAmong(columns, by))) ||
      ((limit ?? order[0]) && sql.sees("union"))
    )
      sql.unsupported();

    function run(): Rows<Cell[]> {
      if (isGranting) noteMissedRoles(sql, from, where);
      const combinations: Combination[] = [];
      let rest = scan(db, from, where, () => combinations.push(from.map(({ current }) => current)));
      if (isGrouped && rest) return { rows: [], rest };
      const keyed = (
        isGrouped ? grouped(sql, scope, combinations, groups) : combinations.map((one) => [one])
      ).flatMap((members) => {
        if (isGrouped) scope.overGroup = (compute) => overGroup(scope, members, compute);
        enter(scope, members[0] ?? []);
        db.spend(members.length + columns.length / 5);
        const holds = having?.value();
        if (holds?.kind === "unknown") rest ??= holds;
        return holds && !isTrue(holds)
          ? []
          : [{ row: columns.map(({ value }) => value()), keys: order.map(({ by }) => by.value()) }];
      });
      keyed.sort((a, b) =>
        order.reduce(
          (result, { sign }, index) => result || sign * compareCells(sql, a.keys[index], b.keys[index]),
          0,
        ),
      );
      const rows = isDistinct
        ? distinct(
            sql,
            keyed.map(({ row }) => row),
          )
        : keyed.map(({ row }) => row);
      const count = limit?.value() ?? NULL;
      if (isNullish(count)) return { rows, rest };
      const isCut = count.kind === "unknown" || rows.length > Number(count.value);
      const doubt =
        count.kind === "unknown"
          ? count
          : (rest ??
            (isCut
              ? vagueOrder(
                  sql,
                  keyed.flatMap(({ keys }) => keys),
                )
              : undefined));
      if (count.kind === "primitive" && Number(count.value) < 0) db.fail("LIMIT is negative");
      return doubt || count.kind === "unknown"
        ? { rows: [], rest: doubt }
        : { rows: rows.slice(0, Number(count.value)) };
    }
    return { columns, run };
  });
}

/** ORDER BY and GROUP BY may name a selected column by its position or its name. */
function chosen(sql: Reader, columns: Expression[]): Expression {
  if (sql.next?.cell) return columns[Number(sql.literal()) - 1] ?? sql.unsupported();
  const named =
    sql.seesName() &&
    !sql.sees(".", 1) &&
    !sql.sees("(", 1) &&
    columns.find(({ name }) => name === sql.next?.text);
  if (!named) return expression(sql);
  sql.name();
  return named;
}

function enter({ sources: from }: Scope, combination: Combination): void {
  for (const [index, source] of from.entries()) source.current = combination[index];
}

function overGroup(scope: Scope, members: Combination[], compute: () => Cell): Cell[] {
  const cells = members.map((member) => {
    enter(scope, member);
    return compute();
  });
  enter(scope, members[0] ?? []);
  return cells;
}

function grouped(
  sql: Reader,
  scope: Scope,
  all: Combination[],
  by: Expression[] | undefined,
): Combination[][] {
  const keyIn = (combination: Combination): string => {
    enter(scope, combination);
    return keyOf(sql, by?.map(({ value }) => value()) ?? []);
  };
  return by ? [...groupBy(all, keyIn).values()] : [all];
}

function distinct(sql: Reader, rows: Cell[][]): Cell[][] {
  return uniqueBy(rows, (row) => keyOf(sql, row));
}

/** Times count as equal when they have one cause, as every `NOW()` of a statement has. */
function keyOf({ db }: Reader, cells: Cell[]): string {
  const keys = cells.map((cell) => {
    if (cell.kind === "primitive") return isNullish(cell) ? null : db.collate(cell.value);
    if (cell.type !== "time") throw new Unsupported(cell);
    return [cell.origin.node.pos];
  });
  return JSON.stringify(keys);
}

function compareCells({ db }: Reader, a: Cell = NULL, b: Cell = NULL): number {
  if (a.kind === "unknown" || b.kind === "unknown") return 0;
  if (isNullish(a) || isNullish(b))
    return (Number(isNullish(a)) - Number(isNullish(b))) * (db.isMySql ? -1 : 1);
  return typeof a.value === "string"
    ? compareText(db.collate(a.value), db.collate(b.value))
    : Number(a.value) - Number(b.value);
}

/** Every collation agrees on plain words in lower case. */
function vagueOrder({ db }: Reader, keys: Cell[]): Unknown | undefined {
  const isVague = (cell: Cell): boolean =>
    cell.kind === "unknown" || isGenerated(cell.value) || /[^a-z\d]/.test(String(cell.value));
  return keys.some(isVague) ? db.client.unknown("the order of the rows depends on the server") : undefined;
}

function noteMissedRoles({ db }: Reader, from: Joined[], where: Expression | undefined): void {
  const { roles } = db.names;
  for (const source of from) {
    const { table, on } = source;
    if (table?.name !== roles.table || table.extra || table.stale) continue;
    const tests = [on, where].map(
      (test) =>
        test && {
          ...test,
          equalities: (test.equalities ?? []).filter(([, others]) =>
            others.every(({ isConstant }) => isConstant),
          ),
        },
    );
    for (const role of conditionsOn(source, tests).flatMap(([column, cells]) =>
      column === roles.name ? cells : [],
    )) {
      if (role.kind === "primitive" && table.matching(roles.name, role).size === 0)
        db.journal.add(db.missedRoles, { role, writer: db.client.writer() });
    }
  }
}
