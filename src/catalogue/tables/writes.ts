import { derive, isGenerated, isNullish, NULL, primitive, type Cell, type Unknown } from "../values";
import { checksForeignKeys, conform, findClash, findOrphan, isSame } from "./constraints";
import type { Database } from "./database";
import { Unsupported, type Breach } from "./refusal";
import { cellOf, type Cells, type Column, type Row, type Constraint, type Table } from "./table";

export interface OnConflict {
  keys: Constraint[];
  /** The changes to the existing row, if any. */
  resolve?: (existing: Row, proposed: Cells) => Change | undefined;
}

/** A row that is to be deleted or updated. With a `doubt`, it only may be. */
export interface Change {
  row: Row;
  assigned?: Cells;
  doubt?: Unknown | undefined;
}

export function defaultOf(db: Database, { sequence, default: fallback }: Column): Cell {
  return sequence ? primitive(db.advance(sequence)) : (fallback?.() ?? NULL);
}

/** InnoDB goes through a table by its primary key. */
function byId({ schema }: Table, changes: Change[]): Change[] {
  const [column = ""] = schema.uniqueKeys.find(({ isPrimary }) => isPrimary)?.columns ?? [];
  const idOf = ({ row }: Change): number => {
    const id = cellOf(row, column);
    return id.kind === "primitive" ? Number(id.value) : NaN;
  };
  return changes.toSorted((a, b) => idOf(a) - idOf(b) || 0);
}

/** The writes of one statement, with the constraints that they meet. */
export class Writes {
  private readonly breaches: Breach[] = [];

  constructor(private readonly db: Database) {}

  /** Throws the first breach. PostgreSQL checks foreign keys after all rows, and MySQL with each. */
  finish(): void {
    const { db, breaches } = this;
    const isLate = ({ kind }: Breach): number =>
      Number(!db.isMySql && (kind === "no-parent" || kind === "still-referenced"));
    if (breaches.length > 0) db.refuse(breaches.toSorted((a, b) => isLate(a) - isLate(b)));
  }

  insert(table: Table, given: Cells[], onConflict?: OnConflict): Row[] {
    const { db } = this;
    const written = new Set<Row>();
    const sequences = [...table.schema.columns.values()].flatMap(({ sequence }) => sequence ?? []);
    const positions = (): number[] => sequences.map(({ next }) => next);
    // A value that does not fit is refused before any id is taken, and a row that clashes is the last to take one.
    const start = positions();
    let stop: number[] | undefined;
    const rewind = (to: number[]): void => {
      for (const [index, sequence] of sequences.entries()) db.advance(sequence, to[index]);
    };
    for (const values of given) {
      const before = positions();
      const { cells, breach } = conform(db, table, this.withDefaults(table, values));
      const undecided = db.client.doubt() ?? this.decisiveUnknown(table, cells);
      const existing = onConflict && findClash(db, table, cells, onConflict.keys)?.obstacle?.row;
      const clash = findClash(db, table, cells, table.schema.uniqueKeys);
      const vague = onConflict && (table.stale ?? table.extra ?? db.access.risk);
      if (vague && !db.subjectOf(table.name)) db.distrust(table, vague);
      if (undecided && onConflict?.resolve) db.distrust(table, undecided);
      else if (undecided) db.distrust(table, undecided, ["extra"], [cells]);
      else if (existing && !breach) {
        if (db.isMySql) rewind(before);
        const change = onConflict.resolve?.(existing, cells);
        if (change && clash && written.has(existing) && !db.isMySql)
          this.refuse(table, { ...clash, kind: "many-rows" });
        else if (change) for (const row of this.update(table, [change])) written.add(row);
      } else if (breach ?? clash) this.refuse(table, breach ?? clash);
      else {
        const row: Row = { cells, writer: db.client.writer(), position: table.nextPosition() };
        db.swap(table, undefined, row);
        if (!db.isMySql || this.keepIfParented(table, row)) written.add(row);
      }
      if (breach?.kind === "no-column" || breach?.detail.includes("does not fit")) stop = start;
      else if (this.breaches.length > 0) stop ??= positions();
    }
    // PostgreSQL checks foreign keys only now, so that rows of one statement can refer to each other.
    const rows = [...written].filter((row) => db.isMySql || this.keepIfParented(table, row));
    try {
      this.finish();
    } catch (error) {
      if (stop && !db.isMySql) rewind(stop);
      throw error;
    }
    return rows;
  }

  update(table: Table, changes: Change[]): Row[] {
    if (this.db.isMySql && changes.length > 1)
      return byId(table, changes).flatMap((change) => this.update(table, [change]));
    const updated = changes.map((change) => ({ row: change.row, next: this.rewrite(table, change) }));
    return updated.flatMap(({ row, next }) => (next && this.keepIfLinked(table, row, next) ? [next] : []));
  }

  delete(table: Table, changes: Change[]): Row[] {
    const { db } = this;
    if (db.isMySql && changes.length > 1)
      return byId(table, changes).flatMap((change) => this.delete(table, [change]));
    const doubt = db.client.doubt() ?? changes.find((change) => change.doubt)?.doubt;
    const unlisted =
      (changes.length > 0 ? doubt : undefined) ?? (db.subjectOf(table.name) ? undefined : table.extra);
    const doubted = changes.map(({ row }) => row.cells);
    if (doubt && changes.length > 0) db.distrust(table, doubt, ["stale"], doubted);
    if (unlisted) db.distrustFollowers(table, unlisted);
    const rows = changes.flatMap((change) =>
      (change.doubt ?? db.client.doubt() ?? !table.has(change.row)) ? [] : [change.row],
    );
    for (const row of rows) db.swap(table, row, undefined);
    return rows.filter((row) => {
      const isFree = this.followReferences(table, row, undefined);
      if (!isFree) db.swap(table, undefined, row);
      return isFree;
    });
  }

  /** Puts the changed row in its place, if it meets all constraints but the foreign keys. */
  private rewrite(
    table: Table,
    { row, assigned = new Map<string, Cell>(), doubt = this.db.client.doubt() }: Change,
  ): Row | undefined {
    const { db } = this;
    if (!table.has(row)) return undefined;
    const merged = new Map(row.cells);
    for (const [column, cell] of assigned) {
      if (isSame(cell, cellOf(row, column)) && table.schema.columns.has(column)) continue;
      const value = doubt ? derive(doubt) : cell;
      // What was known stays, as the best account of a catalogue that is then marked incomplete.
      const undecided = this.decisiveUnknown(table, [[column, value]]);
      if (undecided) db.distrust(table, undecided);
      else merged.set(column, value);
    }
    const { cells, breach } = conform(db, table, merged);
    const keys = table.schema.uniqueKeys.filter(({ columns }) => columns.some((name) => assigned.has(name)));
    if (this.refuse(table, breach ?? findClash(db, table, cells, keys, row))) return undefined;
    const next: Row = { cells, writer: db.client.writer(), previous: row, position: table.nextPosition() };
    db.swap(table, row, next);
    return next;
  }

  /** Puts `row` back where a foreign key from it or to it forbids the change to `next`. */
  private keepIfLinked(table: Table, row: Row, next: Row): boolean {
    // A cascade from an earlier row may have changed this one again.
    if (table.has(next) && !this.keepIfParented(table, next)) return false;
    if (this.followReferences(table, row, next)) return true;
    if (table.has(next)) this.db.swap(table, next, row);
    return false;
  }

  private withDefaults(table: Table, given: Cells): Cells {
    const { db } = this;
    const cells = new Map(given);
    for (const [name, column] of table.schema.columns) {
      const cell = cells.get(name);
      // MySQL takes NULL and 0 to ask for the next id, and counts on after an id that it is given.
      const id = db.isMySql && column.sequence && cell?.kind === "primitive" ? Number(cell.value) : NaN;
      if (!cell || id === 0) cells.set(name, defaultOf(db, column));
      else if (column.sequence && id >= column.sequence.next) db.advance(column.sequence, id + 1);
    }
    return cells;
  }

  private decisiveUnknown(table: Table, cells: Iterable<[string, Cell]>): Unknown | undefined {
    const { db } = this;
    const subject = db.subjectOf(table.name);
    const names: Record<string, string> = subject ? db.names[subject] : {};
    for (const [column, cell] of subject ? cells : []) {
      if (cell.kind === "unknown") {
        // Of the date of a deletion it is enough to know that there is one.
        if (db.isDecisive(table, column) && !(column === names.deleted && cell.type === "time")) return cell;
      } else if (isGenerated(cell.value) && (column === names.name || column === names.path)) {
        return db.client.unknown("it depends on chance");
      }
    }
    return subject && table.schema.unsure;
  }

  private keepIfParented(table: Table, row: Row): boolean {
    if (!this.refuse(table, findOrphan(this.db, table, row.cells, row.previous))) return true;
    this.db.swap(table, row, row.previous);
    return false;
  }

  /** Applies what the foreign keys to `row` ask for when it goes or changes. False if one forbids that. */
  private followReferences(table: Table, row: Row, next: Row | undefined): boolean {
    const { db } = this;
    if (table.schema.unsure && db.subjectOf(table.name)) db.distrust(table, table.schema.unsure);
    // Triggers fire in the order in which their keys were made, so an earlier cascade clears the way.
    for (const { child, key } of checksForeignKeys(db) ? db.referencesTo(table) : []) {
      const value = cellOf(row, key.parentColumn);
      if (isNullish(value) || (next && isSame(value, cellOf(next, key.parentColumn)))) continue;
      const [column] = key.columns;
      const action = next ? key.onUpdate : key.onDelete;
      const changes = db
        .lookUp(child, value.kind === "unknown" ? [] : [[column, [value]]])
        .map((referrer) => {
          const doubt = [value, cellOf(referrer, column)].find((cell) => cell.kind === "unknown");
          return { row: referrer, doubt: doubt ?? child.schema.unsure };
        });
      const certain = changes.find(({ doubt }) => !doubt);
      if (action === "cascade" && !next) this.delete(child, changes);
      else if (action === "cascade" || action === "set null") {
        const cell = next && action === "cascade" ? cellOf(next, key.parentColumn) : NULL;
        const updates = changes.map((change) => ({ ...change, assigned: new Map([[column, cell]]) }));
        this.update(child, updates);
      } else if (!certain || child.stale) db.access.risk ??= changes[0]?.doubt ?? child.stale ?? child.extra;
      else {
        return !this.refuse(table, {
          kind: "still-referenced",
          detail: `a row of "${child.name}" still refers to this row of "${table.name}"`,
          table: table.name,
          column: key.parentColumn,
          cells: row.cells,
          obstacle: { table: child.name, row: certain.row },
        });
      }
    }
    return true;
  }

  /** Whether there is a breach. Only one that is certain is reported. */
  private refuse(table: Table, breach: Breach | undefined): boolean {
    if (!breach) return false;
    const doubt = table.schema.unsure ?? (breach.obstacle && table.stale);
    if (doubt) throw new Unsupported(doubt);
    this.breaches.push(breach);
    return true;
  }
}
