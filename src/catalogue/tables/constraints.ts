import { isNullish, type Cell } from "../values";
import { coerce } from "./coerce";
import type { Database } from "./database";
import { cellOf, type Cells, type Row, type Table, type UniqueKey } from "./table";
import type { Violation } from "./violation";

export type Breach = Omit<Violation, "writer">;

function show(cell: Cell): string {
  return cell.kind === "primitive" ? JSON.stringify(cell.value ?? null) : "an unknown value";
}

export function isSame(a: Cell, b: Cell): boolean {
  return a === b || (a.kind === "primitive" && b.kind === "primitive" && a.value === b.value);
}

/** `given` in the types of its columns, and the first way in which it does not fit them. */
export function conform(
  db: Database,
  table: Table,
  given: Cells,
): { cells: Cells; breach: Breach | undefined } {
  const { columns, isAssumed, unsure } = table.schema;
  const cells = new Map(given);
  let breach: Breach | undefined;
  const note = (kind: Breach["kind"], column: string, detail: string): void => {
    breach ??= { kind, detail, table: table.name, column, cells };
  };
  for (const [name, cell] of given) {
    const column = columns.get(name);
    const coerced = column ? coerce(cell, column) : cell;
    if (!column && !isAssumed && !unsure)
      note("other", name, `the table "${table.name}" has no column "${name}"`);
    if (typeof coerced === "string") note("other", name, `the value for "${name}" does not fit: ${coerced}`);
    else if (column?.type === "other" && coerced.kind === "primitive" && !isNullish(coerced)) {
      // Dates and JSON come back in another form than they went in.
      cells.set(name, {
        ...db.client.unknown(`the type of the column "${name}" is not evaluated`),
        present: true,
      });
    } else cells.set(name, coerced);
  }
  for (const [name, { notNull }] of columns) {
    if (notNull && isNullish(cellOf({ cells }, name)) && (!unsure || db.isDecisive(table, name))) {
      note("null", name, `the column "${name}" of "${table.name}" needs a value`);
    }
  }
  return { cells, breach };
}

/** A row other than `self` with the same values under one of `keys`. */
export function findClash(table: Table, cells: Cells, keys: UniqueKey[], self?: Row): Row | undefined {
  for (const { columns } of keys) {
    const groups = columns.map((column) => table.matching(column, cellOf({ cells }, column)));
    const [smallest = []] = groups.toSorted((a, b) => a.size - b.size);
    for (const row of smallest) if (row !== self && groups.every((group) => group.has(row))) return row;
  }
  return undefined;
}

export function duplicate(table: Table, cells: Cells, row: Row): Breach {
  const key = table.schema.uniqueKeys.find(({ columns }) =>
    columns.every((column) => isSame(cellOf({ cells }, column), cellOf(row, column))),
  );
  const values = (key?.columns ?? []).map((column) => `"${column}" is ${show(cellOf(row, column))}`);
  const detail = `"${table.name}" already has a row whose ${values.join(" and ") || "key is the same"}`;
  return {
    kind: "duplicate",
    detail,
    table: table.name,
    column: key?.columns.at(-1),
    cells,
    obstacle: { table: table.name, row },
  };
}

/** The first foreign key of `cells` that certainly leads nowhere. */
export function findOrphan(db: Database, table: Table, cells: Cells): Breach | undefined {
  for (const { column, parent: parentName, parentColumn } of table.schema.foreignKeys) {
    const cell = cellOf({ cells }, column);
    const parent = db.find(parentName);
    if (!parent || parent.extra || cell.kind === "unknown" || isNullish(cell)) continue;
    if (parent.matching(parentColumn, cell).size + parent.undecided(parentColumn).size > 0) continue;
    const detail = `"${parentName}" has no row whose "${parentColumn}" is ${show(cell)}`;
    return { kind: "no-parent", detail, table: table.name, column, cells };
  }
  return undefined;
}
