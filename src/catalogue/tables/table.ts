import type { ts } from "ts-morph";
import { getOrCreate } from "../../workspace/collections";
import { isNullish, NULL, type Cell, type Plain, type Unknown } from "../values";
import type { DataType } from "./coerce";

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

export interface Sequence {
  name: string;
  next: number;
}

export interface Column extends DataType {
  notNull?: boolean;
  default?: (() => Cell) | undefined;
  sequence?: Sequence | undefined;
}

/** A constraint or an index. */
export interface Constraint {
  name: string;
  columns: string[];
  isIndex?: boolean;
  /** It applies only to some rows, so it is not known whether two with the same values clash. */
  isPartial?: boolean;
}

export interface ForeignKey extends Constraint {
  columns: [string];
  parent: string;
  parentColumn: string;
  onUpdate: string;
  onDelete: string;
}

export interface Schema {
  columns: ReadonlyMap<string, Column>;
  uniqueKeys: (Constraint & { isPrimary?: boolean })[];
  foreignKeys: ForeignKey[];
  /** Those that forbid nothing. */
  indexes: Constraint[];
  /** No migration has created the table, so it may have further columns. */
  isAssumed?: boolean;
  /** Why its columns, constraints and triggers may differ from those listed. */
  unsure?: Unknown | undefined;
}

export const NO_COLUMNS: Schema = { columns: new Map(), uniqueKeys: [], foreignKeys: [], indexes: [] };

const UNKNOWN_KEY = Symbol("unknown");

type Key = string | null | symbol;

export function cellOf(row: { cells: Cells }, column: string): Cell {
  return row.cells.get(column) ?? NULL;
}

export class Table {
  /** Why it may have rows that are not listed. */
  extra: Unknown | undefined;
  /** Those rows, where they are known. */
  extraRows: Cells[] | undefined;
  /** Why listed rows may be gone or different. */
  stale: Unknown | undefined;
  /** Why its rows may differ although they were written for certain: they follow from a table that is in doubt. */
  inherited: Unknown | undefined;
  private rows = new Set<Row>();
  private readonly indexes = new Map<string, Map<Key, Set<Row>>>();
  private lastPosition = 0;
  private isInOrder = true;
  private changes = 0;

  /** @param collate gives the same text for values that the database takes as equal. */
  constructor(
    public name: string,
    public schema: Schema,
    private readonly collate: (value: Plain) => string,
  ) {}

  get hasEverHadRows(): boolean {
    return this.lastPosition > 0;
  }

  /** Any row that is written from now on has a higher position. */
  get position(): number {
    return this.lastPosition;
  }

  /** Whether it may have columns that are not listed. */
  get isOpen(): boolean {
    return Boolean(this.schema.unsure ?? this.schema.isAssumed);
  }

  get constraints(): Constraint[] {
    return [...this.schema.uniqueKeys, ...this.schema.foreignKeys, ...this.schema.indexes];
  }

  /** Values of which one is another after any change. */
  get state(): unknown[] {
    const counts = [...this.schema.columns.values()].map(
      ({ sequence, labels }) => sequence?.next ?? labels?.length,
    );
    return [this.schema, this.extra, this.extraRows, this.stale, this.inherited, this.changes, ...counts];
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
    return (isComparable ? this.indexOn(column).get(this.keyOf(cell)) : undefined) ?? new Set();
  }

  /** Why a row that is not listed may have `cell` in `column`. */
  mayHaveOther(column: string, cell: Cell): Unknown | undefined {
    const mayMatch = (cells: Cells): boolean =>
      [UNKNOWN_KEY, this.keyOf(cell)].includes(this.keyOf(cellOf({ cells }, column)));
    return (this.extraRows?.some(mayMatch) ?? true) ? this.extra : undefined;
  }

  /** Whether it certainly has no row with `cell` in `column`. */
  lacks(column: string, cell: Cell): boolean {
    return this.matching(column, cell).size === 0 && !this.mayHaveOther(column, cell);
  }

  /** The rows in which `column` is unknown. */
  undecided(column: string): ReadonlySet<Row> {
    return this.indexOn(column).get(UNKNOWN_KEY) ?? new Set();
  }

  add(row: Row): void {
    this.changes++;
    this.rows.add(row);
    this.isInOrder &&= row.position === this.lastPosition;
    for (const [column, index] of this.indexes) this.enter(index, column, row);
  }

  remove(row: Row): void {
    this.changes++;
    this.rows.delete(row);
    for (const [column, index] of this.indexes) index.get(this.keyOf(cellOf(row, column)))?.delete(row);
  }

  keyOf(cell: Cell): Key {
    if (cell.kind === "unknown") return UNKNOWN_KEY;
    return isNullish(cell) ? null : this.collate(cell.value);
  }

  private indexOn(column: string): Map<Key, Set<Row>> {
    return getOrCreate(this.indexes, column, () => {
      const index = new Map<Key, Set<Row>>();
      for (const row of this.rows) this.enter(index, column, row);
      return index;
    });
  }

  private enter(index: Map<Key, Set<Row>>, column: string, row: Row): void {
    getOrCreate(index, this.keyOf(cellOf(row, column)), () => new Set<Row>()).add(row);
  }
}

/** The names of the constraints, indexes, sequences and enums. */
export function namesIn({
  columns,
  uniqueKeys = [],
  foreignKeys = [],
  indexes = [],
}: Partial<Schema>): string[] {
  const names = [...uniqueKeys, ...foreignKeys, ...indexes].map(({ name }) => name);
  for (const { sequence, labels, name } of columns?.values() ?? []) {
    if (sequence) names.push(sequence.name);
    if (labels && name) names.push(name);
  }
  return names;
}

export function inOrder(rows: Row[]): Row[] {
  return rows.sort((a, b) => a.position - b.position);
}
