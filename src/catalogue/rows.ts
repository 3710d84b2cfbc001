import { columnsIn, isJoined, valueOf } from "../names/columns";
import { uniqueBy } from "../workspace/collections";
import { ABSENT } from "../workspace/config";
import { toBoolean } from "./tables/coerce";
import type { Database } from "./tables/database";
import { cellOf, type Cells, type Row } from "./tables/table";
import type { Subject } from "./types";
import { isNullish, type Cell } from "./values";

export function textIn(row: { cells: Cells }, column: string): string | undefined {
  if (isJoined(column)) return valueOf(column, (part) => textIn(row, part));
  const cell = cellOf(row, column);
  return cell.kind === "primitive" && cell.value !== null && cell.value !== undefined
    ? String(cell.value)
    : undefined;
}

/** The literal that `column` got its value from. Of a joined name, that of its last part. */
export function originIn(row: { cells: Cells }, column: string): Cell["origin"] {
  return cellOf(row, columnsIn(column).at(-1) ?? column).origin;
}

/** A row is deleted by a flag or by a date, of which it is enough to know that there is one. */
export function isLive(db: Database, subject: Subject, row: Row): boolean {
  const cell = cellOf(row, db.names[subject].deleted);
  return cell.kind === "unknown" ? !cell.present : isNullish(cell) || toBoolean(String(cell.value)) === false;
}

export function liveRows(db: Database, subject: Subject): Row[] {
  return (db.find(db.names[subject].table)?.all() ?? []).filter((row) => isLive(db, subject, row));
}

/** The grants that are neither deleted nor switched off. */
export function activeGrants(db: Database): Row[] {
  const { table, active } = db.names.grants;
  const isDeclared = db.find(table)?.schema.columns.has(active) ?? false;
  return liveRows(db, "grants").filter((row) => {
    // Where the models make the table, a row that leaves the flag out gets a default that is not known.
    if (!isDeclared && !row.cells.has(active)) return true;
    return cellOf(row, active).kind === "unknown" || toBoolean(textIn(row, active) ?? "") === true;
  });
}

/** The rows and the column that name the roles or the rights. Without a table of their own, the grants do. */
export function namingRows(db: Database, of: "role" | "right"): { rows: Row[]; column: string } {
  const { table, name } = db.names[`${of}s`];
  return table === ABSENT
    ? { rows: liveRows(db, "grants"), column: db.names.grants[of] }
    : { rows: liveRows(db, `${of}s`), column: name };
}

/** Each role's name, with the row and column that first have it. */
export function roleRows(db: Database): { name: string; row?: Row; column: string }[] {
  const { roles, grants } = db.names;
  const { rows, column } = namingRows(db, "role");
  const labels = roles.table === ABSENT ? db.find(grants.table)?.schema.columns.get(column)?.labels : [];
  const named = rows.flatMap((row) => {
    const name = textIn(row, column);
    return name === undefined ? [] : [{ name, row, column }];
  });
  return uniqueBy([...named, ...(labels ?? []).map((name) => ({ name, column }))], ({ name }) => name);
}

export function roleNames(db: Database): string[] {
  return roleRows(db).map(({ name }) => name);
}

/** The version of `row` that first had its present values in `columns`. */
export function firstWith(row: Row, columns: string[]): Row {
  let first = row;
  while (
    first.previous &&
    columns.every((column) => textIn(first.previous ?? row, column) === textIn(row, column))
  ) {
    first = first.previous;
  }
  return first;
}

/** The row of the role or the right that a grant refers to, deleted or not. */
export function referredRow(db: Database, grant: { cells: Cells }, to: "role" | "right"): Row | undefined {
  const { table, id } = db.names[`${to}s`];
  const [row] = db.find(table)?.matching(id, cellOf(grant, db.names.grants[to])) ?? [];
  return row;
}

/** The name of the role that a grant refers to. */
export function roleOf(db: Database, grant: { cells: Cells }): string | undefined {
  if (db.names.roles.table === ABSENT) return textIn(grant, db.names.grants.role);
  const role = referredRow(db, grant, "role");
  return role && textIn(role, db.names.roles.name);
}

/** The name of the right that a grant refers to. A grant that spells it out needs no such right to exist. */
export function rightOf(db: Database, grant: { cells: Cells }): string | undefined {
  const { rights, grants } = db.names;
  if (rights.table === ABSENT || rights.id === rights.name) return textIn(grant, grants.right);
  const right = referredRow(db, grant, "right");
  return right && textIn(right, rights.name);
}
