import { coerce } from "../tables/coerce";
import { Unsupported } from "../tables/refusal";
import { cellOf, type Cells, type Row, type Table } from "../tables/table";
import { defaultOf, Writes, type Change, type OnConflict } from "../tables/writes";
import { NULL, type Cell, type Primitive } from "../values";
import { condition, expression } from "./expression";
import { deduce, isTrue } from "./operators";
import { withRow, type Expression, type Query, type Reader, type Rows } from "./reader";
import { outputs, query } from "./select";
import { aliasOf, conditionsOn, scan, sources, tableSource, type Joined } from "./sources";

// INSERT, UPDATE and DELETE. They work out which rows change, and `Writes` enforces the constraints.

type Target = Joined & { table: Table };
/** `undefined` stands for DEFAULT. */
type Assignment = [column: string, value: Expression | undefined];

/** INSERT, UPDATE or DELETE. It gives one row for each row written, with the columns that it returns. */
export function modification(sql: Reader): Query | undefined {
  const { db } = sql;
  const verb = sql.takes(
    "insert into",
    "update",
    "delete from",
    ...(db.isMySql ? ["insert ignore into"] : []),
  );
  if (!verb) return undefined;
  const table = db.table(sql.qualifiedName());
  const isInsert = verb.startsWith("insert");
  const target = {
    ...tableSource(sql, table, isInsert && !sql.sees("as") ? undefined : aliasOf(sql)),
    table,
  };
  if (sql.written.has(table)) sql.unsupported("a WITH query that writes one table twice");
  if (db.routines.get(`view ${table.name}`)) sql.unsupported("a write to a view");
  db.access.changed.add(table);
  db.access.risk ??= table.stale ?? table.extra;
  return sql.within((scope) => {
    const write = isInsert
      ? insertion(sql, target, verb.includes("ignore"))
      : change(sql, target, verb === "update");
    if (isInsert) scope.sources = [target];
    const isJoined = scope.sources.length > 1;
    const columns = !db.isMySql && !isJoined && sql.takes("returning") ? outputs(sql) : [];
    if (scope.aggregates.length > 0) sql.unsupported("this aggregate");
    sql.written.add(table);
    function run(): Rows<Cell[]> {
      const doubtsBefore = db.uncertainties.size;
      const rows = write().map((row) => withRow(target, row, () => columns.map(({ value }) => value())));
      const isCertain = db.subjectOf(table.name) !== undefined && db.uncertainties.size === doubtsBefore;
      return { rows, rest: db.client.doubt() ?? (isCertain ? undefined : (table.extra ?? table.stale)) };
    }
    return { columns, run };
  });
}

/** Checks what is assigned, and gives the checks that only matter if no row brings up the mistake first. */
function checked(sql: Reader, { table }: Target, assignments: Assignment[]): () => void {
  const { db } = sql;
  const { columns } = table.schema;
  for (const [name, given] of assignments) {
    const [type, { as, parameter, isConstant }] = [columns.get(name), given ?? { as: undefined }];
    if (type && parameter && !as) deduce(sql, parameter, type);
    if (!type || !as || isConstant || db.isMySql || as.type === type.type || type.type === "text") continue;
    if (as.type === "any" || type.type === "any" || (as.name === "array" && type.name === "array")) continue;
    if (as.type === "other" || type.type === "other") sql.unsupported(`the type of "${name}"`);
    sql.refuse(`the column "${name}" is of type ${type.type}, and is given a value of type ${as.type}`);
  }
  return () => {
    for (const [name, given] of assignments) {
      const type = columns.get(name);
      if (!type && !table.isOpen) db.fail(`the table "${table.name}" has no column "${name}"`, "no-column");
      const cell = type && given?.isConstant ? coerce(db, given.value(), type) : NULL;
      if (typeof cell === "string") db.fail(`the value for "${name}" does not fit: ${cell}`);
    }
  };
}

function once(sql: Reader, names: string[]): void {
  if (new Set(names).size < names.length) sql.refuse("a column is given twice");
}

function insertion(sql: Reader, target: Target, ignores: boolean): () => Row[] {
  const { db } = sql;
  const { table, columns } = target;
  const listed = sql.sees("(") ? sql.tuple(() => sql.columnIn(columns)) : undefined;
  const names = listed ?? (table.isOpen ? sql.unsupported("an INSERT without columns") : [...columns.keys()]);
  const checks: (() => void)[] = [];
  const assigning = (row: (Expression | undefined)[]): (Expression | undefined)[] => {
    if (listed ? row.length !== names.length : row.length > names.length)
      sql.refuse("the INSERT has not as many values as columns");
    const assigned = row.map((given, index): Assignment => [names[index] ?? "", given]);
    checks.push(checked(sql, target, assigned));
    return row;
  };
  once(sql, names);
  const rows = sql.takes("values") && sql.list(() => assigning(sql.tuple(() => valueOrDefault(sql))));
  if (rows?.some((row) => row.length !== rows[0]?.length)) sql.refuse("the rows have not all as many values");
  const source = rows ? undefined : query(sql, db.subjectOf(table.name) === "grants");
  if (source) assigning(source.columns);
  const onConflict = ignores ? { keys: table.schema.uniqueKeys } : conflictHandler(sql, target, checks);

  return () => {
    const given: Rows<(Cell | undefined)[]> = source?.run() ?? {
      rows: rows?.map((row) => row.map((one) => one?.value())) ?? [],
    };
    if (given.rest) db.distrust(table, given.rest, onConflict?.resolve ? undefined : ["extra"]);
    const records = given.rows.map(
      (row): Cells =>
        new Map(names.flatMap((name, index) => (row[index] ? [[name, row[index]] as const] : []))),
    );
    const write = (): Row[] => new Writes(db).insert(table, records, onConflict);
    const written = db.isMySql ? reservingIds(sql, table, records, write, source !== undefined) : write();
    if (records.length === 0 || onConflict?.resolve) for (const check of checks) check();
    return written;
  };
}

/** InnoDB reserves an id for each row of VALUES, and for a query in batches that double. What is left over is lost. */
function reservingIds(
  { db }: Reader,
  table: Table,
  records: Cells[],
  write: () => Row[],
  isQuery: boolean,
): Row[] {
  const [name = "", column] = [...table.schema.columns].find(([, { sequence }]) => sequence) ?? [];
  const asking = records.filter((cells) => !Number((cellOf({ cells }, name) as Primitive).value ?? 0)).length;
  if (column && asking > 0 && asking < records.length)
    throw new Unsupported("rows with and without ids in one INSERT are not evaluated");
  const start = column?.sequence?.next ?? 0;
  const rows = write();
  const added = rows.filter(({ previous }) => !previous);
  const reported = asking > 0 ? added[0] : added.at(-1);
  const taken = added.length + Number(rows.at(-1)?.previous !== undefined || rows.length < asking);
  db.access.insertId = column && reported && cellOf(reported, name);
  if (column?.sequence && asking > 0)
    db.advance(column.sequence, start + (isQuery ? 2 ** Math.ceil(Math.log2(taken + 1)) - 1 : asking));
  return rows;
}

function valueOrDefault(sql: Reader): Expression | undefined {
  return sql.takes("default") ? undefined : expression(sql);
}

function assignments(sql: Reader, { columns }: Target): Assignment[] {
  const all = sql.list((): Assignment => [sql.columnIn(columns), valueOrDefault(sql.after("="))]);
  const names = all.map(([name]) => name);
  once(sql, names);
  return all;
}

function assign({ db }: Reader, { table }: Target, sets: Assignment[]): Cells {
  return new Map(
    sets.map(([name, given]) => [
      name,
      given?.value() ?? defaultOf(db, table.schema.columns.get(name) ?? { type: "any" }),
    ]),
  );
}

function conflictHandler(sql: Reader, target: Target, checks: (() => void)[]): OnConflict | undefined {
  const { db } = sql;
  const { table } = target;
  if (!sql.takes(db.isMySql ? "on duplicate key update" : "on conflict")) return undefined;
  const constraint = sql.takes("on constraint") && sql.name();
  const named = sql.names();
  const keys = table.schema.uniqueKeys.filter(({ name, columns: own, isPartial, isIndex }) => {
    if (constraint) return name === constraint && !isIndex;
    return (
      !named || (!isPartial && own.length === named.length && own.every((column) => named.includes(column)))
    );
  });
  if ((constraint ?? named) && keys.length === 0) {
    if (!table.isOpen) sql.refuse(`no unique constraint of "${table.name}" matches the ON CONFLICT clause`);
    keys.push({ name: "", columns: named ?? sql.unsupported(`the constraint ${constraint}`) });
  }
  if (sql.takes("do nothing")) return { keys };
  if (!db.isMySql) sql.expect("do update set");
  if (!db.isMySql && !constraint && !named) sql.refuse("ON CONFLICT DO UPDATE needs columns");

  const excluded: Joined = tableSource(sql, table, "excluded");
  sql.scope.sources = db.isMySql ? [target] : [target, excluded];
  if (db.isMySql) sql.scope.outer = { sources: [excluded], uses: 0, aggregates: [] };
  const sets = assignments(sql, target);
  const where = sql.takes("where") && condition(sql);
  checks.push(checked(sql, target, sets));
  return {
    keys,
    resolve(row, cells) {
      [target.current, excluded.current] = [row, { cells }];
      const applies = where?.value();
      if (applies?.kind === "primitive" && !isTrue(applies)) return undefined;
      return {
        row,
        assigned: assign(sql, target, sets),
        doubt: applies?.kind === "unknown" ? applies : undefined,
      };
    },
  };
}

function change(sql: Reader, target: Target, isUpdate: boolean): () => Row[] {
  const { db } = sql;
  const { table } = target;
  const [start, end] = isUpdate ? [sql.after("set").skipTo("from", "where", "returning"), sql.at] : [0, 0];
  const from = !db.isMySql && sql.takes(isUpdate ? "from" : "using") ? sources(sql) : [];
  sql.scope.sources.push(target);
  const where = sql.takes("where") && condition(sql);
  sql.scope.uses = 0;
  const sets = isUpdate ? sql.revisit(start, end, () => assignments(sql, target)) : [];
  // MySQL assigns from left to right, and each value sees those before it.
  if (db.isMySql && sets.length > 1 && sql.scope.uses > 0) sql.unsupported("this UPDATE");
  const check = checked(sql, target, sets);

  return () => {
    const changes = db.lookUp(table, conditionsOn(target, [where])).flatMap((row): Change[] => {
      const matches: Cells[] = [];
      target.current = row;
      const doubt = scan(db, from, where, () => matches.push(assign(sql, target, sets)));
      if (isUpdate && matches.length > 1) sql.unsupported("an UPDATE that finds several sources for one row");
      if (matches[0]) return [{ row, assigned: matches[0] }];
      if (!doubt) return [];
      const vague = new Map(sets.map(([name]) => [name, doubt]));
      return [{ row, doubt, assigned: from.length > 0 ? vague : assign(sql, target, sets) }];
    });
    // The rows that are not listed may get another name too.
    const unlisted = sets.some(([name]) => db.isDecisive(table, name)) ? db.doubtOnRead(table) : undefined;
    if (unlisted) db.distrust(table, unlisted);
    if (isUpdate && table.extra) db.expectRows(table, table.extra);
    const writes = new Writes(db);
    const rows = isUpdate ? writes.update(table, changes) : writes.delete(table, changes);
    writes.finish();
    if (changes.length === 0) check();
    return rows;
  };
}
