import { isNullish, type Cell } from "../values";
import { coerce } from "./coerce";
import type { Database } from "./database";
import { Unsupported, type Breach } from "./refusal";
import { cellOf, type Cells, type Row, type Constraint, type Table } from "./table";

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
  const { columns, unsure } = table.schema;
  const cells = new Map(given);
  let breach: Breach | undefined;
  const note = (kind: Breach["kind"], column: string, detail: string): void => {
    breach ??= { kind, detail, table: table.name, column, cells };
  };
  for (const [name, cell] of given) {
    const column = columns.get(name);
    const coerced = column ? coerce(db, cell, column) : cell;
    if (!column && !table.isOpen)
      note("no-column", name, `the table "${table.name}" has no column "${name}"`);
    if (typeof coerced === "string") note("other", name, `the value for "${name}" does not fit: ${coerced}`);
    else cells.set(name, coerced);
    if (cell.kind === "unknown" && !cell.present) db.access.risk ??= cell;
  }
  for (const [name, { notNull }] of columns) {
    if (notNull && isNullish(cellOf({ cells }, name)) && !unsure)
      note("null", name, `the column "${name}" of "${table.name}" needs a value`);
  }
  return { cells, breach };
}

/** The row other than `self` that has the same values under one of `keys`. */
export function findClash(
  db: Database,
  table: Table,
  cells: Cells,
  keys: Constraint[],
  self?: Row,
): Breach | undefined {
  for (const { name, columns, isPartial } of keys) {
    const own = columns.map((column): [string, Cell[]] => [column, [cellOf({ cells }, column)]]);
    if (own.some(([, values]) => values.some(isNullish))) continue;
    for (const row of db.lookUp(
      table,
      own.filter(([, [cell]]) => cell?.kind !== "unknown"),
    )) {
      const both = columns.flatMap((column) => [cellOf({ cells }, column), cellOf(row, column)]);
      if (row === self || both.some(isNullish)) continue;
      const doubt = isPartial
        ? db.client.unknown(`the partial index "${name}" is not evaluated`)
        : both.find((cell) => cell.kind === "unknown");
      if (!doubt) return duplicate(table, cells, row, columns);
      throw new Unsupported(doubt);
    }
  }
  return undefined;
}

function duplicate(table: Table, cells: Cells, row: Row, columns: string[]): Breach {
  const values = columns.map((column) => `"${column}" is ${show(cellOf(row, column))}`);
  return {
    kind: "duplicate",
    detail: `"${table.name}" already has a row whose ${values.join(" and ")}`,
    table: table.name,
    column: columns.at(-1),
    cells,
    obstacle: { table: table.name, row },
  };
}

/** The first foreign key of `cells` that certainly leads nowhere. Only those that differ from `before` count. */
export function findOrphan(db: Database, table: Table, cells: Cells, before?: Row): Breach | undefined {
  for (const key of checksForeignKeys(db) ? table.schema.foreignKeys : []) {
    const { parent: parentName, parentColumn } = key;
    const [column] = key.columns;
    const cell = cellOf({ cells }, column);
    const parent = db.find(parentName);
    if (!parent || isNullish(cell) || (before && isSame(cell, cellOf(before, column)))) continue;
    db.access.risk ??= cell.kind === "unknown" ? cell : parent.stale;
    if (cell.kind === "unknown" || db.lookUp(parent, [[parentColumn, [cell]]]).length > 0) continue;
    const unlisted = parent.mayHaveOther(parentColumn, cell);
    db.access.risk ??= unlisted;
    const detail = `"${parentName}" has no row whose "${parentColumn}" is ${show(cell)}`;
    if (!unlisted) return { kind: "no-parent", detail, table: table.name, column, cells };
  }
  return undefined;
}

export function checksForeignKeys(db: Database): boolean {
  return !db.settings.get("foreign_key_checks");
}
