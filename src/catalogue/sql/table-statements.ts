import { checksForeignKeys } from "../tables/constraints";
import type { Database } from "../tables/database";
import { NO_COLUMNS, type ForeignKey, type Constraint, type Sequence, type Table } from "../tables/table";
import { NULL } from "../values";
import {
  addColumn,
  constraint,
  concurrently,
  createIndex,
  defaultValue,
  existingColumn,
  rewriteRows,
  seesConstraint,
  setColumn,
  tableWithIndex,
} from "./column-definitions";
import { collation, dataType, expression } from "./expression";
import { sequenceNamed } from "./functions";
import type { Reader } from "./reader";

// CREATE, ALTER, DROP and TRUNCATE.

/** The statements that change more than rows, by their first words. */
export const DEFINITIONS: Record<string, (sql: Reader) => void> = {
  "create table": createTable,
  "alter table": alterTable,
  "drop table": dropTable,
  truncate,
  "create unique index": createIndex,
  "create index": createIndex,
  "drop index"(sql) {
    const [mayLack, name] = [concurrently(sql).takes("if exists"), sql.qualifiedName()];
    const table = sql.takes("on") ? sql.name() : tableWithIndex(sql.db, name)?.name;
    if (table) dropConstraint(sql, sql.db.table(table), name, { mayLack, isIndex: true });
    else if (!mayLack) sql.unsupported(`the index "${name}"`);
  },
  "comment on column"(sql) {
    if (sql.sees("public")) sql.unsupported();
    existingColumn(sql, sql.db.table(sql.name()), sql.after(".").name());
    sql.after("is").literal();
  },
  "alter sequence"(sql) {
    const sequence = sequenceNamed(sql.db, sql.qualifiedName());
    sql.expect("restart with", "restart");
    const next = sql.next ? Number(sql.literal()) : 1;
    if (!(next >= 1)) sql.unsupported();
    restart(sql.db, sequence, next);
  },
  "create type"(sql) {
    const name = sql.qualifiedName();
    if (sql.db.enums.get(name)) sql.db.fail(`the type "${name}" already exists`, "object-exists");
    sql.db.journal.set(sql.db.enums, name, {
      ...(sql.after("as").sees("enum") ? dataType(sql) : sql.unsupported()),
      name,
    });
  },
  "alter type"(sql) {
    const name = sql.qualifiedName();
    const { labels = sql.unsupported(), ...type } = sql.db.enums.get(name) ?? { type: "enum" };
    const [mayExist, label] = [sql.after("add value").takes("if not exists"), String(sql.literal())];
    if (sql.db.isInTransaction) sql.unsupported("a value that is added to an enum in a transaction");
    if (labels.includes(label) && !mayExist)
      sql.db.fail(`enum label "${label}" already exists`, "object-exists");
    // The columns of this type share the list, so their tables change with it.
    sql.db.ownersOf(name);
    sql.db.enums.set(name, { ...type, labels });
    labels.push(label);
    sql.db.journal.record(() => labels.pop());
  },
};

function restart(db: Database, sequence: Sequence, next: number): void {
  const before = db.advance(sequence, next);
  db.journal.record(() => (sequence.next = before));
}

function createTable(sql: Reader): void {
  const { db } = sql;
  const [mayExist, name] = [sql.takes("if not exists"), sql.qualifiedName()];
  const existing = db.find(name);
  if (existing && (!existing.schema.isAssumed || existing.schema.unsure)) {
    db.table(name);
    if (!mayExist && existing.schema.unsure) sql.unsupported(`the table "${name}"`);
    if (!mayExist) db.fail(`the table "${name}" already exists`, "table-exists");
    sql.at = sql.tokens.length;
    return;
  }
  // Rows that came too early stay, so that one mistake causes one finding.
  const early = existing && db.subjectOf(name) ? existing.all() : [];
  const table = db.create(name, NO_COLUMNS);
  db.everCreated.set(name, true);
  const constraints = sql
    .tuple(() => {
      if (seesConstraint(sql)) return [constraint(sql, table)];
      const column = sql.name();
      if (table.schema.columns.has(column)) db.fail(`the column "${column}" is given twice`);
      return addColumn(sql, table, column);
    })
    .flat();
  for (const pending of constraints.sort((a, b) => Number(a.isLate ?? 0) - Number(b.isLate ?? 0)))
    pending.add();
  while (
    db.isMySql &&
    sql.takes("engine =", "default charset =", "charset =", "default character set =", "collate =")
  )
    collation(sql);
  for (const row of early) db.swap(table, undefined, { ...row, position: table.nextPosition() });
  for (const { sequence } of table.schema.columns.values()) if (sequence) sequence.next += early.length;
}

function alterTable(sql: Reader): void {
  const { db } = sql;
  const [mayLack, , name] = [sql.takes("if exists"), sql.takes("only"), sql.qualifiedName()];
  if (mayLack && db.exists(name) === false) sql.at = sql.tokens.length;
  else
    do alter(sql, db.table(name));
    while (sql.takes(","));
}

function alter(sql: Reader, table: Table): void {
  const action = sql.expect(
    "add",
    "drop constraint",
    "drop foreign key",
    "drop",
    "rename to",
    "rename",
    "alter",
  );
  if (action === "rename to") renameTable(sql, table, sql.name());
  else if (action === "add" && seesConstraint(sql)) constraint(sql, table).add();
  else if (!action.includes(" ")) alterColumn(sql, table, action);
  else {
    const mayLack = sql.takes("if exists");
    dropConstraint(sql, table, sql.name(), { mayLack });
  }
}

function alterColumn(sql: Reader, table: Table, action: string): void {
  const { columns } = table.schema;
  sql.takes("column");
  const isOptional = sql.takes(action === "add" ? "if not exists" : "if exists");
  const name = sql.columnIn(columns);
  if (isOptional && !table.isOpen && columns.has(name) === (action === "add")) sql.skipTo(",");
  else if (action === "alter") changeColumn(sql, table, name);
  else if (action !== "add")
    renameColumn(sql, table, name, action === "rename" ? sql.after("to").name() : undefined);
  else if (!columns.has(name) || table.isOpen)
    for (const pending of addColumn(sql, table, name)) pending.add();
  else sql.db.fail(`the column "${name}" of the table "${table.name}" already exists`, "column-exists");
}

function changeColumn(sql: Reader, table: Table, name: string): void {
  const { db } = sql;
  const [, column] = existingColumn(sql, table, name);
  const change = sql.expect(
    "set not null",
    "drop not null",
    "set default",
    "drop default",
    "type",
    "set data type",
  );
  let changed = { ...column };
  if (change.endsWith("null")) {
    changed.notNull = change === "set not null";
    const isKey = table.schema.uniqueKeys.some(
      ({ isPrimary, columns }) => isPrimary && columns.includes(name),
    );
    if (isKey && !changed.notNull && !db.isMySql) db.fail(`the column "${name}" is in a primary key`);
  } else if (change.endsWith("default")) {
    changed = {
      ...column,
      sequence: undefined,
      default: change === "set default" ? defaultValue(sql, table, column) : undefined,
    };
  } else {
    const type = dataType(sql);
    const isCast =
      sql.takes("using") &&
      sql.within(({ sources }) => {
        sources.push({ alias: table.name, columns: table.schema.columns, isOpen: false, ordinal: 0 });
        const start = sql.at;
        return expression(sql).name === name && sql.at - start <= 5 ? true : sql.unsupported();
      });
    const isPlain =
      (type.type === column.type && type.labels === column.labels) ||
      type.type === "text" ||
      (isCast && !column.default);
    const isReferred =
      type.type !== column.type &&
      [
        ...table.schema.foreignKeys.map((key) => key.columns[0]),
        ...db.referencesTo(table).map(({ key }) => key.parentColumn),
      ].includes(name);
    if (!isPlain || isReferred || type.name?.includes("serial"))
      sql.unsupported(`this change of the type of "${name}"`);
    changed = { ...column, maxLength: undefined, ...type };
  }
  setColumn(db, table, name, changed);
  if (!change.startsWith("drop")) rewriteRows(db, table, () => undefined);
}

/** Without a new name, drops the column and the constraints on it. */
function renameColumn(sql: Reader, table: Table, from: string, to: string | undefined): void {
  const db: Database = sql.db;
  const { columns, uniqueKeys, foreignKeys, indexes } = table.schema;
  existingColumn(sql, table, from);
  const renamed = (name: string): string => (name === from ? (to ?? from) : name);
  const adapted = <T extends Constraint>(constraints: T[]): T[] =>
    constraints.flatMap((constraint) => {
      if (!constraint.columns.includes(from)) return [constraint];
      if (!to && db.isMySql && constraint.columns.length > 1)
        sql.unsupported(`this change under "${constraint.name}"`);
      return to ? [{ ...constraint, columns: constraint.columns.map(renamed) }] : [];
    });
  if (!to && table.constraints.some(({ isPartial }) => isPartial))
    sql.unsupported("a change under a partial index");
  if (to && columns.has(to))
    db.fail(`the column "${to}" of the table "${table.name}" already exists`, "column-exists");
  db.alter(table, {
    columns: new Map(
      [...columns].flatMap(([name, column]) =>
        (to ?? name !== from) ? [[renamed(name), column] as const] : [],
      ),
    ),
    uniqueKeys: adapted(uniqueKeys),
    indexes: adapted(indexes),
    foreignKeys: adapted(foreignKeys),
  });
  for (const { child, key } of db.referencesTo(table)) {
    if (key.parentColumn !== from) continue;
    if (!to) db.fail(`"${child.name}" still refers to the column "${from}"`);
    replaceKey(db, child, key, { ...key, parentColumn: to });
  }
  rewriteRows(db, table, (cells) => {
    if (to) cells.set(to, cells.get(from) ?? NULL);
    cells.delete(from);
  });
}

function renameTable({ db }: Reader, table: Table, name: string): void {
  if (db.exists(name) === true && !db.find(name)?.schema.isAssumed)
    db.fail(`the table "${name}" already exists`, "table-exists");
  for (const { child, key } of db.referencesTo(table)) replaceKey(db, child, key, { ...key, parent: name });
  db.journal.set(db.tables, table.name, undefined);
  db.journal.set(db.tables, name, table);
  db.journal.assign(table, "name", name);
  db.everCreated.set(name, true);
  db.alter(table, {});
  const doubt = table.extra ?? table.stale;
  if (doubt) db.distrust(table, doubt);
}

function replaceKey(db: Database, table: Table, key: ForeignKey, by: ForeignKey | []): void {
  db.alter(table, { foreignKeys: table.schema.foreignKeys.flatMap((other) => (other === key ? by : other)) });
}

function dropConstraint(
  sql: Reader,
  table: Table,
  name: string,
  { mayLack, isIndex = false }: { mayLack: unknown; isIndex?: boolean },
): void {
  const { db } = sql;
  const { uniqueKeys, foreignKeys, indexes } = table.schema;
  const constraint = table.constraints.find(
    (other) => other.name === name && (db.isMySql || isIndex || !other.isIndex),
  );
  if (!constraint && (table.isOpen || db.isMySql)) sql.unsupported(`the constraint "${name}"`);
  if (!constraint && !mayLack)
    db.fail(`the constraint "${name}" of the table "${table.name}" does not exist`, "no-object");
  if (constraint && isIndex && !constraint.isIndex && !db.isMySql)
    db.fail(`the index "${name}" belongs to a constraint`);
  const isNeeded =
    uniqueKeys.some((key) => key === constraint) &&
    db.referencesTo(table).some(({ key }) => key.parentColumn === constraint?.columns.join());
  if (isNeeded) sql.unsupported("dropping a key that others refer to");
  const without = <T extends Constraint>(constraints: T[]): T[] =>
    constraints.filter((other) => other !== constraint);
  db.alter(table, {
    uniqueKeys: without(uniqueKeys),
    foreignKeys: without(foreignKeys),
    indexes: without(indexes),
  });
}

function dropTable(sql: Reader): void {
  const { db } = sql;
  const mayLack = sql.takes("if exists");
  const tables = sql
    .list(() => sql.qualifiedName())
    .flatMap((name) => (mayLack && !db.find(name) ? [] : [db.table(name)]));
  const cascades = sql.takes("cascade") ?? !checksForeignKeys(db);
  sql.end();
  for (const table of tables) {
    for (const { child, key } of db.referencesTo(table)) {
      if (tables.includes(child)) continue;
      if (db.isMySql) sql.unsupported("dropping a table that others refer to");
      if (!cascades && !child.isOpen) db.fail(`"${child.name}" still refers to the table "${table.name}"`);
      replaceKey(db, child, key, []);
    }
    empty(db, table);
    db.journal.set(db.tables, table.name, undefined);
  }
}

function truncate(sql: Reader): void {
  const { db } = sql;
  sql.takes("table");
  const tables = new Set(sql.list(() => db.table(sql.qualifiedName())));
  const [restarts, cascades] = [sql.takes("restart identity") ?? db.isMySql, sql.takes("cascade")];
  sql.end();
  for (const table of tables) {
    for (const { child } of checksForeignKeys(db) ? db.referencesTo(table) : []) {
      if (!cascades && !tables.has(child))
        db.fail(`"${child.name}" still refers to the table "${table.name}"`);
      tables.add(child);
    }
    empty(db, table);
    for (const { sequence } of restarts ? table.schema.columns.values() : [])
      if (sequence) restart(db, sequence, 1);
  }
}

function empty(db: Database, table: Table): void {
  db.alter(table, {});
  for (const row of table.all()) db.swap(table, row, undefined);
}
