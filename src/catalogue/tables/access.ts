import type { Cell, Unknown } from "../values";
import { cellOf, type Row, type Table } from "./table";

/** A column, and the values of which it must have one. */
export type Condition = [column: string, values: Cell[]];

/** What one call did with the tables, to tell whether its order among other calls matters. */
export class Access {
  readonly tables = new Set<Table>();
  readonly altered = new Set<Table>();
  /** The tables that it has changed or tried to, in rows or otherwise. */
  readonly changed = new Set<Table>();
  readonly reads: { table: Table; conditions: Condition[] }[] = [];
  readonly writes: { table: Table; row: Row }[] = [];
  /** Why it may fail. */
  risk: Unknown | undefined;

  /** What MySQL reports as the id of its INSERT. */
  insertId: Cell | undefined;
  /** Deletes that each read only their own rows come to the same in any order. */
  isPlainDelete = false;

  /** A table in which this would find something else, had `other` not run. */
  dependenceOn(other: Access): Table | undefined {
    return this.reads.find(
      ({ table, conditions }) =>
        other.altered.has(table) ||
        other.writes.some((write) => write.table === table && mayMeet(table, write.row, conditions)),
    )?.table;
  }
}

export function tablesChangedBy(calls: { access: Access }[]): Table[] {
  return [...new Set(calls.flatMap(({ access }) => [...access.changed]))];
}

export function mayMeet(table: Table, row: Row, conditions: Condition[]): boolean {
  return conditions.every(([column, values]) => {
    const cell = cellOf(row, column);
    return cell.kind === "unknown" || values.some((value) => table.keyOf(value) === table.keyOf(cell));
  });
}
