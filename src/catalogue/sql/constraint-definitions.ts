import type { ColumnConstraint, Name, TableConstraint } from "pgsql-ast-parser";
import { findClash, findOrphan } from "../tables/constraints";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import { tableName } from "./frame";

/** PostgreSQL cuts identifiers to this length. */
const NAME_LENGTH = 63;

/** The constraint on a whole table that one on `column` is short for. */
export function asTableConstraint(constraint: ColumnConstraint, column: Name): TableConstraint | undefined {
  if (constraint.type === "reference") return { ...constraint, type: "foreign key", localColumns: [column] };
  if (constraint.type !== "primary key" && constraint.type !== "unique") return undefined;
  return { ...constraint, type: constraint.type, columns: [column] };
}

export function addConstraint(db: Database, table: Table, constraint: TableConstraint): void {
  if (constraint.type === "check") return;
  const { uniqueKeys, foreignKeys, columns } = table.schema;
  const taken = new Set([...uniqueKeys, ...foreignKeys].map(({ name }) => name));
  const nameOf = (...parts: string[]): string => {
    const given = constraint.constraintName?.name.slice(0, NAME_LENGTH);
    if (given !== undefined) return given;
    const base = [table.name, ...parts].join("_");
    let number = 0;
    while (taken.has(`${base}${number || ""}`)) number++;
    return `${base}${number || ""}`;
  };

  if (constraint.type === "foreign key") {
    const [column, ...others] = constraint.localColumns;
    if (!column || others.length > 0) return;
    const parent = tableName(constraint.foreignTable);
    const key = {
      name: nameOf(column.name, "fkey"),
      column: column.name,
      parent,
      parentColumn: constraint.foreignColumns[0]?.name ?? "id",
      onUpdate: constraint.onUpdate ?? "no action",
      onDelete: constraint.onDelete ?? "no action",
    };
    db.alter(table, { foreignKeys: [...foreignKeys, key] });
  } else {
    const names = constraint.columns.map(({ name }) => name);
    const isPrimary = constraint.type === "primary key";
    db.alter(table, {
      uniqueKeys: [
        ...uniqueKeys,
        { name: isPrimary ? nameOf("pkey") : nameOf(...names, "key"), columns: names },
      ],
      columns: new Map(
        [...columns].map(([name, column]) => [
          name,
          isPrimary && names.includes(name) ? { ...column, notNull: true } : column,
        ]),
      ),
    });
  }
  checkExistingRows(db, table);
}

function checkExistingRows(db: Database, table: Table): void {
  if (!db.subjectOf(table.name) || table.stale) return;
  for (const row of table.all()) {
    db.client.spend(1);
    const isBroken =
      findClash(table, row.cells, table.schema.uniqueKeys, row) ?? findOrphan(db, table, row.cells);
    if (isBroken) db.fail(`rows of "${table.name}" break the new constraint`);
  }
}

export function dropConstraint(db: Database, table: Table, constraint: string, mustExist: boolean): void {
  const { uniqueKeys, foreignKeys } = table.schema;
  const isOther = ({ name }: { name: string }): boolean => name !== constraint.slice(0, NAME_LENGTH);
  if ([...uniqueKeys, ...foreignKeys].every(isOther) && mustExist && /_[fp]?key\d*$|_fk$/.test(constraint)) {
    db.alter(table, { unsure: db.client.unknown(`the constraint "${constraint}" is not known`) });
  }
  db.alter(table, { uniqueKeys: uniqueKeys.filter(isOther), foreignKeys: foreignKeys.filter(isOther) });
}
