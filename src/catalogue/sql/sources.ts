import { own } from "../../workspace/collections";
import type { Condition } from "../tables/access";
import type { Database } from "../tables/database";
import type { Cells, Table } from "../tables/table";
import { NULL, primitive, type Unknown } from "../values";
import { array, condition } from "./expression";
import { isTrue, TEXT, unified } from "./operators";
import { withRow, type Expression, type Query, type Reader, type Rows, type Source } from "./reader";
import { query } from "./select";

// What stands after FROM. `scan` joins by nested loops, and an equality such as `r.id = g.role` becomes a look-up in an
// index.

/** The views with which a migration asks whether a table or column exists yet, and their columns. */
const SCHEMA_VIEWS: Record<string, string[]> = {
  "information_schema.tables": ["table_schema", "table_name"],
  "information_schema.columns": ["table_schema", "table_name", "column_name"],
  pg_tables: ["schemaname", "tablename"],
};

export interface Joined extends Source {
  open(conditions: Condition[]): Rows<{ cells: Cells }>;
  table?: Table;
  on?: Expression | undefined;
  isOptional?: boolean;
}

/** Adds the sources after FROM to the scope. */
export function sources(sql: Reader): Joined[] {
  const all: Joined[] = [];
  for (
    let link: string | undefined = ",";
    link;
    link = sql.takes(",", "cross join", "join", "inner join", "left join", "left outer join")
  ) {
    const next = source(sql);
    all.push(next);
    sql.scope.sources.push(next);
    next.isOptional = link.startsWith("left");
    if (link !== "," && link !== "cross join") next.on = condition(sql.after("on"));
  }
  return all;
}

export function aliasOf(sql: Reader): string | undefined {
  return (sql.takes("as") ?? sql.seesName()) ? sql.name() : undefined;
}

export function tableSource(sql: Reader, table: Table, alias: string | undefined): Joined {
  const { db } = sql;
  return {
    alias: alias ?? table.name.replace(/^.*\./, ""),
    table,
    columns: table.schema.columns,
    isOpen: table.isOpen,
    ordinal: sql.sourceCount++,
    open(conditions) {
      const rows = db.lookUp(table, conditions);
      const rest = db.doubtOnRead(table);
      return { rows: rest && table.stale ? [] : rows, rest };
    },
  };
}

function source(sql: Reader): Joined {
  const { scope } = sql;
  if (sql.sees("(") || sql.sees("unnest (")) {
    // It cannot see the sources beside it.
    const beside = scope.sources.splice(0);
    const isList = sql.takes("unnest");
    const inner = sql.parenthesized(() => (isList ? unnest(sql) : query(sql)));
    scope.sources.push(...beside);
    const alias = aliasOf(sql) ?? isList ?? sql.unsupported("a subquery without a name");
    return querySource(sql, isList ? renamed(inner, [alias]) : inner, alias);
  }
  const name = sql.qualifiedName();
  const named = sql.named.get(name);
  if (named) return querySource(sql, named, aliasOf(sql) ?? name);
  const view = own(SCHEMA_VIEWS, name);
  if (view) return schemaSource(sql, view, aliasOf(sql) ?? name.replace(/^.*\./, ""));
  if (sql.sees("(") || /^(pg_|information_schema|dual$)/i.test(name)) sql.unsupported(name);
  const table = sql.db.table(name);
  // All parts of a statement see the tables as they were before it, which running them in turn does not give.
  if (sql.written.has(table)) sql.unsupported("a WITH query that reads what it writes");
  return tableSource(sql, table, aliasOf(sql));
}

function unnest(sql: Reader): Query {
  const members = array(sql);
  if (members.some(({ parameter }) => parameter)) sql.unsupported("a parameter without a type");
  const { as, all } = unified(sql, members);
  return { columns: [{ as, value: () => NULL }], run: () => ({ rows: all.map(({ value }) => [value()]) }) };
}

export function renamed({ columns, run }: Query, names: string[]): Query {
  return { columns: columns.map((column, index) => ({ ...column, name: names[index] ?? column.name })), run };
}

function querySource(sql: Reader, given: Query, alias: string): Joined {
  const { columns, run } = renamed(given, sql.names() ?? []);
  const names = columns.map(({ name }, index) => name ?? `?${index}`);
  if (new Set(names).size < names.length) sql.unsupported("a query with two columns of one name");
  return {
    alias,
    columns: new Map(names.map((name, index) => [name, columns[index]?.as ?? TEXT])),
    isOpen: false,
    ordinal: sql.sourceCount++,
    open() {
      const { rows, rest } = run();
      sql.db.spend(rows.length);
      return {
        rows: rows.map((row) => ({ cells: new Map(names.map((name, index) => [name, row[index] ?? NULL])) })),
        rest,
      };
    },
  };
}

function schemaSource(sql: Reader, names: string[], alias: string): Joined {
  const { db } = sql;
  const hasColumns = names.length > 2;
  const row = (...texts: string[]): { cells: Cells } => ({
    cells: new Map(names.map((name, index) => [name, primitive(["public", ...texts][index])])),
  });
  function open(conditions: Condition[]): Rows<{ cells: Cells }> {
    const wanted = conditions
      .find(([column]) => column === names[1])?.[1]
      .map((cell) => String(cell.kind === "primitive" && cell.value));
    if (!wanted) return sql.unsupported("a search of all tables");
    const tables = wanted.flatMap((name) => (db.exists(name) === true ? [db.table(name)] : []));
    const isVague = hasColumns && tables.some(({ isOpen }) => isOpen);
    const doubts = [
      ...wanted.map((name) => db.exists(name)),
      isVague && db.client.unknown("not every column is known"),
    ];
    return {
      rows: tables.flatMap(({ name, schema }) =>
        !hasColumns ? [row(name)] : [...schema.columns.keys()].map((column) => row(name, column)),
      ),
      rest: doubts.find((doubt) => typeof doubt === "object"),
    };
  }
  return {
    alias,
    columns: new Map(names.map((name) => [name, TEXT])),
    isOpen: true,
    ordinal: sql.sourceCount++,
    open,
  };
}

/** What the rows of `from` must equal for `tests` to hold, as far as that is known before one is chosen. */
export function conditionsOn(from: Source, tests: (Expression | undefined)[]): Condition[] {
  const isFixed = ({ isConstant, column }: Expression): boolean =>
    isConstant === true || (column?.source.ordinal ?? Infinity) < from.ordinal;
  return tests
    .flatMap((test) => test?.equalities ?? [])
    .flatMap(([{ column }, others]): Condition[] => {
      if (column?.source !== from || !from.columns.has(column.name) || !others.every(isFixed)) return [];
      const cells = others.map(({ value }) => value());
      return cells.every(({ kind }) => kind === "primitive") ? [[column.name, cells]] : [];
    });
}

/** Calls `visit` for each combination of rows that `where` certainly selects. Gives why there may be others. */
export function scan(
  db: Database,
  from: Joined[],
  where: Expression | undefined,
  visit: () => void,
): Unknown | undefined {
  let doubts = 0;
  let rest: Unknown | undefined;
  const doubt = (cause: Unknown | undefined): void => {
    doubts += Number(cause !== undefined);
    rest ??= cause;
  };
  const holds = (test: Expression | undefined): boolean => {
    const truth = test?.value();
    if (truth?.kind === "unknown") doubt(truth);
    return !truth || isTrue(truth);
  };
  function descend(index: number): void {
    const next = from[index];
    if (!next) {
      db.spend(1 + from.length);
      if (holds(where)) visit();
      return;
    }
    const before = doubts;
    const opened = next.open(conditionsOn(next, next.isOptional ? [next.on] : [next.on, where]));
    doubt(opened.rest);
    const rows = opened.rows.filter((row) => withRow(next, row, () => holds(next.on)));
    for (const row of rows.length === 0 && next.isOptional && doubts === before ? [undefined] : rows) {
      next.current = row;
      descend(index + 1);
    }
  }
  descend(0);
  return rest;
}
