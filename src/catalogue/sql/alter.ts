import type { AlterColumn, CreateColumnDef, DataTypeDef, TableAlteration } from "pgsql-ast-parser";
import { columnType } from "../tables/coerce";
import type { Database } from "../tables/database";
import type { Column, Table } from "../tables/table";
import { NULL, primitive, type Cell } from "../values";
import { addConstraint, asTableConstraint, dropConstraint } from "./constraint-definitions";
import { compute } from "./expression";
import type { Frame } from "./frame";

export function alterTable(table: Table, change: TableAlteration, frame: Frame): void {
  const { db } = frame;
  switch (change.type) {
    case "add column":
      if (table.schema.isAssumed === true || !table.schema.columns.has(change.column.name.name))
        addColumn(table, change.column, frame);
      break;
    case "drop column":
      renameColumn(db, table, change.column.name, undefined);
      break;
    case "rename column":
      renameColumn(db, table, change.column.name, change.to.name);
      break;
    case "alter column": {
      const column = table.schema.columns.get(change.column.name);
      if (column)
        setColumn(db, table, change.column.name, { ...column, ...columnChange(change.alter, frame) });
      break;
    }
    case "add constraint":
      addConstraint(db, table, change.constraint);
      break;
    case "drop constraint":
      dropConstraint(db, table, change.constraint.name, !change.ifExists);
      break;
    case "rename constraint": {
      const rename = <T extends { name: string }>(key: T): T =>
        key.name === change.constraint.name ? { ...key, name: change.to.name } : key;
      db.alter(table, {
        uniqueKeys: table.schema.uniqueKeys.map(rename),
        foreignKeys: table.schema.foreignKeys.map(rename),
      });
      break;
    }
    case "rename":
      renameTable(db, table, change.to.name);
      break;
    case "owner":
  }
}

function typeOf(type: DataTypeDef): Pick<Column, "type" | "maxLength"> {
  return type.kind ? { type: "other" } : { maxLength: undefined, ...columnType(type.name, type.config?.[0]) };
}

function columnChange(change: AlterColumn, frame: Frame): Partial<Column> {
  switch (change.type) {
    case "set type":
      return typeOf(change.dataType);
    case "set default":
      return { default: compute(change.default, frame), sequence: undefined };
    case "drop default":
      return { default: undefined, sequence: undefined };
    case "add generated":
      return change.expression
        ? { default: frame.db.client.unknown("generated columns are not evaluated") }
        : { sequence: { last: 0 } };
    default:
      return { notNull: change.type === "set not null" };
  }
}

function setColumn(db: Database, table: Table, name: string, column: Column): void {
  db.alter(table, { columns: new Map(table.schema.columns).set(name, column) });
}

export function addColumn(
  table: Table,
  { name, dataType, constraints = [] }: CreateColumnDef,
  frame: Frame,
): void {
  const column: Column = typeOf(dataType);
  if (!dataType.kind && dataType.name.includes("serial")) column.sequence = { last: 0 };
  for (const constraint of constraints) {
    if (constraint.type === "not null") column.notNull = true;
    if (constraint.type === "default") column.default = compute(constraint.default, frame);
    if (constraint.type === "add generated") Object.assign(column, columnChange(constraint, frame));
  }
  const hasNoValue = column.notNull && !column.sequence && !column.default;
  const isCertain = frame.db.subjectOf(table.name) && !table.schema.isAssumed && !table.stale;
  if (hasNoValue && isCertain && table.all().length > 0)
    frame.db.fail(`the new column "${name.name}" needs a default, since "${table.name}" has rows`);
  setColumn(frame.db, table, name.name, column);
  rewriteRows(frame.db, table, (cells) => {
    if (!cells.has(name.name))
      cells.set(name.name, column.sequence ? primitive(++column.sequence.last) : (column.default ?? NULL));
  });
  for (const constraint of constraints.flatMap((constraint) => asTableConstraint(constraint, name) ?? [])) {
    addConstraint(frame.db, table, constraint);
  }
}

/** Changes the layout of each row, which is no write of a migration's. */
function rewriteRows(db: Database, table: Table, rewrite: (cells: Map<string, Cell>) => void): void {
  for (const row of table.all()) {
    const cells = new Map(row.cells);
    rewrite(cells);
    db.swap(table, row, { ...row, cells });
  }
}

/** Without a new name, drops the column and the constraints on it. */
function renameColumn(db: Database, table: Table, from: string, to: string | undefined): void {
  const renamed = (name: string): string => (name === from ? (to ?? from) : name);
  const stays = (...names: string[]): boolean => to !== undefined || !names.includes(from);
  const { columns, uniqueKeys, foreignKeys } = table.schema;
  db.alter(table, {
    columns: new Map(
      [...columns].filter(([name]) => stays(name)).map(([name, column]) => [renamed(name), column]),
    ),
    uniqueKeys: uniqueKeys
      .filter((key) => stays(...key.columns))
      .map((key) => ({ ...key, columns: key.columns.map(renamed) })),
    foreignKeys: foreignKeys
      .filter((key) => stays(key.column))
      .map((key) => ({ ...key, column: renamed(key.column) })),
  });
  for (const { child, key } of db.referencesTo(table)) {
    const others = child.schema.foreignKeys.filter((other) => other !== key);
    if (key.parentColumn === from)
      db.alter(child, { foreignKeys: to === undefined ? others : [...others, { ...key, parentColumn: to }] });
  }
  rewriteRows(db, table, (cells) => {
    if (to !== undefined) cells.set(to, cells.get(from) ?? NULL);
    cells.delete(from);
  });
}

function renameTable(db: Database, table: Table, name: string): void {
  for (const { child, key } of db.referencesTo(table)) {
    db.alter(child, {
      foreignKeys: child.schema.foreignKeys.map((other) =>
        other === key ? { ...key, parent: name } : other,
      ),
    });
  }
  db.register(table.name, undefined);
  db.register(name, table);
  db.journal.assign(table, "name", name);
  const doubt = table.extra ?? table.stale;
  if (doubt) db.distrust(table, doubt);
}
