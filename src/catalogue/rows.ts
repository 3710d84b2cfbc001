import { isTrue } from "./sql/operators";
import type { Subject } from "./tables/assumed";
import type { Database } from "./tables/database";
import { cellOf, type Cells, type Row } from "./tables/table";

export function textIn(row: { cells: Cells }, column: string): string | undefined {
  const cell = cellOf(row, column);
  return cell.kind === "primitive" && cell.value !== null && cell.value !== undefined
    ? String(cell.value)
    : undefined;
}

export function isLive(db: Database, subject: Subject, row: Row): boolean {
  return !isTrue(cellOf(row, db.names[subject].deleted));
}

export function liveRows(db: Database, subject: Subject): Row[] {
  return (db.find(db.names[subject].table)?.all() ?? []).filter((row) => isLive(db, subject, row));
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

/** The name of the role that a grant refers to. */
export function roleOf(db: Database, grant: { cells: Cells }): string | undefined {
  const { roles, grants } = db.names;
  const [role] = db.find(roles.table)?.matching(roles.id, cellOf(grant, grants.role)) ?? [];
  return role && textIn(role, roles.name);
}
