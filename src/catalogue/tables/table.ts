import type { ts } from "ts-morph";
import { getOrCreate } from "../../workspace/collections";
import { isNullish, NULL, type Cell, type Unknown } from "../values";

export type Cells = ReadonlyMap<string, Cell>;

/** The call in a migration that caused a change. */
export interface Writer {
  site: ts.Node;
  /** The other files that the migration has read, each with the place that did so. */
  loaded: ReadonlyMap<string, ts.Node>;
}

/** Rows never change: an update replaces a row by one that remembers it. */
export interface Row {
  cells: Cells;
  /** Absent for a row that is assumed to exist. */
  writer?: Writer | undefined;
  previous?: Row;
  position: number;
}

export interface Column {
  type: "integer" | "boolean" | "text" | "other";
  maxLength?: number | undefined;
  notNull?: boolean;
  default?: Cell | undefined;
  /** Shared between versions of the column, because a rollback does not reset a sequence. */
  sequence?: { last: number } | undefined;
}

export interface UniqueKey {
  name: string;
  columns: string[];
}

export interface ForeignKey {
  name: string;
  column: string;
  parent: string;
  parentColumn: string;
  onUpdate: string;
  onDelete: string;
}

export interface Schema {
  columns: ReadonlyMap<string, Column>;
  uniqueKeys: UniqueKey[];
  foreignKeys: ForeignKey[];
  /** No migration has created the table, so it may have further columns. */
  isAssumed?: boolean;
  /** Why its columns and constraints may differ from those listed. */
  unsure?: Unknown | undefined;
}

const UNKNOWN_KEY = Symbol("unknown");

type Index = Map<string | null | symbol, Set<Row>>;

export function cellOf(row: { cells: Cells }, column: string): Cell {
  return row.cells.get(column) ?? NULL;
}

export class Table {
  /** Why it may have rows that are not listed. */
  extra: Unknown | undefined;
  /** Why listed rows may be gone or different. */
  stale: Unknown | undefined;
  private rows = new Set<Row>();
  private readonly indexes = new Map<string, Index>();
  private lastPosition = 0;
  private isInOrder = true;

  constructor(
    public name: string,
    public schema: Schema,
  ) {}

  get hasEverHadRows(): boolean {
    return this.lastPosition > 0;
  }

  /** The position for a new row. PostgreSQL, too, puts a row last when it is updated. */
  nextPosition(): number {
    return ++this.lastPosition;
  }

  all(): Row[] {
    if (!this.isInOrder) this.rows = new Set(inOrder([...this.rows]));
    this.isInOrder = true;
    return [...this.rows];
  }

  has(row: Row): boolean {
    return this.rows.has(row);
  }

  /** The rows in which `column` certainly equals `cell`. */
  matching(column: string, cell: Cell): ReadonlySet<Row> {
    const isComparable = cell.kind === "primitive" && !isNullish(cell);
    return (isComparable ? this.indexOn(column).get(keyOf(cell)) : undefined) ?? new Set();
  }

  /** The rows in which `column` is unknown. */
  undecided(column: string): ReadonlySet<Row> {
    return this.indexOn(column).get(UNKNOWN_KEY) ?? new Set();
  }

  add(row: Row): void {
    this.rows.add(row);
    this.isInOrder &&= row.position === this.lastPosition;
    for (const [column, index] of this.indexes) enter(index, column, row);
  }

  remove(row: Row): void {
    this.rows.delete(row);
    for (const [column, index] of this.indexes) index.get(keyOf(cellOf(row, column)))?.delete(row);
  }

  private indexOn(column: string): Index {
    return getOrCreate(this.indexes, column, () => {
      const index: Index = new Map();
      for (const row of this.rows) enter(index, column, row);
      return index;
    });
  }
}

export function inOrder(rows: Row[]): Row[] {
  return rows.sort((a, b) => a.position - b.position);
}

function keyOf(cell: Cell): string | null | symbol {
  if (cell.kind === "unknown") return UNKNOWN_KEY;
  return isNullish(cell) ? null : String(cell.value);
}

function enter(index: Index, column: string, row: Row): void {
  getOrCreate(index, keyOf(cellOf(row, column)), () => new Set<Row>()).add(row);
}
