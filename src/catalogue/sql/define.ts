import type {
  CreateIndexStatement,
  CreateTableStatement,
  DropStatement,
  TruncateTableStatement,
} from "pgsql-ast-parser";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import { Unsupported } from "../tables/violation";
import { addColumn } from "./alter";
import { addConstraint, dropConstraint } from "./constraint-definitions";
import { tableName, type Frame } from "./frame";

export function createTable(statement: CreateTableStatement, frame: Frame): void {
  const { db } = frame;
  const name = tableName(statement.name);
  const existing = db.find(name);
  if (existing && !existing.schema.isAssumed) {
    if (!statement.ifNotExists) db.fail(`the table "${name}" already exists`);
    return;
  }
  const schema = { columns: new Map(), uniqueKeys: [], foreignKeys: [], isAssumed: false };
  const table = existing && db.subjectOf(name) ? existing : db.create(name, schema);
  const { writer } = table.all().find((row) => row.writer) ?? {};
  if (writer) {
    const detail = `the table "${name}" does not exist yet: a later migration creates it`;
    db.journal.add(db.violations, { kind: "other", detail, writer });
  }
  db.alter(table, schema);
  for (const column of statement.columns) {
    if (column.kind !== "column") throw new Unsupported("CREATE TABLE … LIKE is not evaluated");
    addColumn(table, column, frame);
  }
  for (const { sequence } of table.schema.columns.values()) if (sequence) sequence.last = table.all().length;
  for (const constraint of statement.constraints ?? []) addConstraint(db, table, constraint);
}

export function createIndex(
  { table, unique, where, expressions, indexName }: CreateIndexStatement,
  db: Database,
): void {
  if (!unique) return;
  const target = db.table(tableName(table));
  const columns = expressions.flatMap(({ expression }) =>
    expression.type === "ref" ? [{ name: expression.name }] : [],
  );
  if (where || columns.length < expressions.length) {
    db.alter(target, { unsure: db.client.unknown("partial and computed indexes are not evaluated") });
  } else {
    addConstraint(db, target, { type: "unique", columns, ...(indexName && { constraintName: indexName }) });
  }
}

export function drop({ type, names, cascade }: DropStatement, db: Database): void {
  for (const name of names.map(tableName)) {
    if (type === "drop index") for (const table of db.createdTables()) dropConstraint(db, table, name, false);
    const table = type === "drop table" ? db.find(name) : undefined;
    if (!table) continue;
    if (db.client.doubt) {
      db.distrust(table, db.client.doubt);
      continue;
    }
    for (const { child, key } of db.referencesTo(table)) {
      const isDropped = names.some((other) => tableName(other) === child.name);
      if (!cascade && !isDropped && !child.schema.isAssumed)
        db.fail(`"${child.name}" still refers to the table "${name}"`);
      dropConstraint(db, child, key.name, false);
    }
    empty(db, table);
    db.register(name, undefined);
  }
}

export function truncate({ tables: names, cascade, identity }: TruncateTableStatement, db: Database): void {
  const tables = new Set(names.map((name) => db.table(tableName(name))));
  for (const table of tables) {
    for (const { child } of db.referencesTo(table)) {
      if (cascade !== "cascade" && !tables.has(child))
        db.fail(`"${child.name}" still refers to the table "${table.name}"`);
      tables.add(child);
    }
  }
  for (const table of tables) {
    if (db.client.doubt) {
      db.distrust(table, db.client.doubt, ["stale"]);
      continue;
    }
    empty(db, table);
    for (const { sequence } of table.schema.columns.values()) {
      if (sequence && identity === "restart") db.journal.assign(sequence, "last", 0);
    }
  }
}

function empty(db: Database, table: Table): void {
  for (const row of table.all()) db.swap(table, row, undefined);
}
