import { derive, NULL, primitive, type Cell, type Unknown } from "../values";
import { conform, duplicate, findClash, findOrphan, isSame, type Breach } from "./constraints";
import type { Database } from "./database";
import { cellOf, type Cells, type Row, type Table, type UniqueKey } from "./table";
import { Refusal, type Violation } from "./violation";

export interface OnConflict {
  keys: UniqueKey[];
  /** The changes to the existing row, if any. */
  resolve(existing: Row, proposed: Cells): Change | undefined;
}

/** A row that is to be deleted or updated. With a `doubt`, it only may be. */
export interface Change {
  row: Row;
  assigned?: Cells;
  doubt?: Unknown | undefined;
}

/** The writes of one statement, with the constraints that they meet. */
export class Writes {
  private readonly violations: Violation[] = [];

  constructor(private readonly db: Database) {}

  /** Throws if anything was refused. */
  finish(): void {
    if (this.violations.length > 0 && !this.db.client.isLenient) throw new Refusal(this.violations);
    for (const violation of this.violations) this.db.journal.add(this.db.violations, violation);
  }

  insert(table: Table, given: Cells[], onConflict?: OnConflict): Row[] {
    const { db } = this;
    const written = new Set<Row>();
    for (const values of given) {
      const { cells, breach } = conform(db, table, withDefaults(table, values));
      const undecided = db.client.doubt ?? this.decisiveUnknown(table, cells);
      const existing = onConflict && findClash(table, cells, onConflict.keys);
      const clash = findClash(table, cells, table.schema.uniqueKeys);
      if (existing && !breach) {
        if (table.stale) db.distrust(table, table.stale);
        const change = onConflict.resolve(existing, cells);
        if (change && written.has(existing)) this.refuse(table, duplicate(table, cells, existing));
        else if (change) for (const row of this.update(table, [change])) written.add(row);
      } else if (undecided) db.distrust(table, undecided, onConflict ? undefined : ["extra"]);
      else if (breach) this.refuse(table, breach);
      else if (clash) this.refuse(table, duplicate(table, cells, clash));
      else {
        const row: Row = { cells, writer: db.client.writer(), position: table.nextPosition() };
        db.swap(table, undefined, row);
        written.add(row);
      }
    }
    // Foreign keys are checked last, so that rows of one statement can refer to each other.
    return [...written].filter((row) => this.keepIfParented(table, row));
  }

  update(table: Table, changes: Change[]): Row[] {
    const { db } = this;
    return changes.flatMap(({ row, assigned = new Map<string, Cell>(), doubt = db.client.doubt }) => {
      if (!table.has(row)) return [];
      const merged = new Map(row.cells);
      for (const [column, cell] of assigned) {
        if (isSame(cell, cellOf(row, column)) && table.schema.columns.has(column)) continue;
        const value = doubt ? derive(doubt) : cell;
        // What was known stays, as the best account of a catalogue that is then marked incomplete.
        if (value.kind === "unknown" && db.isDecisive(table, column)) db.distrust(table, value);
        else merged.set(column, value);
      }
      const { cells, breach } = conform(db, table, merged);
      const clash = findClash(table, cells, table.schema.uniqueKeys, row);
      const obstacle = breach ?? (clash && duplicate(table, cells, clash));
      if (obstacle) {
        this.refuse(table, obstacle);
        return [];
      }
      const next: Row = { cells, writer: db.client.writer(), previous: row, position: table.nextPosition() };
      db.swap(table, row, next);
      if (!this.keepIfParented(table, next)) return [];
      if (this.followReferences(table, row, next)) return [next];
      db.swap(table, next, row);
      return [];
    });
  }

  delete(table: Table, changes: Change[]): Row[] {
    const { db } = this;
    const deleted: Row[] = [];
    for (const { row, doubt = db.client.doubt } of changes) {
      if (doubt) db.distrust(table, doubt, ["stale"]);
      else if (table.has(row)) {
        db.swap(table, row, undefined);
        deleted.push(row);
      }
    }
    return deleted.filter((row) => {
      const isFree = this.followReferences(table, row, undefined);
      if (!isFree) db.swap(table, undefined, row);
      return isFree;
    });
  }

  /** Checks the foreign keys in and to `tables` that were deferred. */
  checkForeignKeys(tables: Table[]): void {
    const children = tables.flatMap((table) => this.db.referencesTo(table).map(({ child }) => child));
    for (const table of new Set([...tables, ...children])) {
      this.db.client.spend(table.all().length);
      for (const row of table.stale ? [] : table.all()) {
        const orphan = findOrphan(this.db, table, row.cells);
        if (orphan) this.refuse(table, orphan);
      }
    }
  }

  private decisiveUnknown(table: Table, cells: Cells): Unknown | undefined {
    for (const [column, cell] of cells)
      if (cell.kind === "unknown" && this.db.isDecisive(table, column)) return cell;
    return undefined;
  }

  private keepIfParented(table: Table, row: Row): boolean {
    const orphan = !this.db.defersForeignKeys && findOrphan(this.db, table, row.cells);
    if (!orphan) return true;
    this.refuse(table, orphan);
    this.db.swap(table, row, row.previous);
    return false;
  }

  /** Applies what the foreign keys to `row` ask for when it goes or changes. False if one forbids that. */
  private followReferences(table: Table, row: Row, next: Row | undefined): boolean {
    const affected = this.db.referencesTo(table).flatMap(({ child, key }) => {
      const value = cellOf(row, key.parentColumn);
      if (next && isSame(value, cellOf(next, key.parentColumn))) return [];
      const rows = [...child.matching(key.column, value)];
      return rows.length > 0 ? [{ child, key, rows, action: next ? key.onUpdate : key.onDelete }] : [];
    });
    // Triggers fire in the order in which their keys were made, so an earlier cascade clears the way.
    for (const { child, key, rows, action } of affected) {
      const changes = rows.filter((referrer) => child.has(referrer)).map((referrer) => ({ row: referrer }));
      const [first] = changes;
      if (!first) continue;
      if (child.schema.unsure) this.db.distrust(child, child.schema.unsure);
      else if (action === "cascade" && !next) this.delete(child, changes);
      else if (action === "cascade" || action === "set null") {
        const assigned = new Map([
          [key.column, next && action === "cascade" ? cellOf(next, key.parentColumn) : NULL],
        ]);
        this.update(
          child,
          changes.map((change) => ({ ...change, assigned })),
        );
      } else if (!child.stale && !(this.db.defersForeignKeys && action !== "restrict")) {
        this.refuse(table, {
          kind: "still-referenced",
          detail: `a row of "${child.name}" still refers to this row of "${table.name}"`,
          table: table.name,
          column: key.parentColumn,
          cells: row.cells,
          obstacle: { table: child.name, row: first.row },
        });
        return false;
      }
    }
    return true;
  }

  /** Only what is certain, and in a watched table, is reported. */
  private refuse(table: Table, breach: Breach): void {
    const { db } = this;
    if (!db.subjectOf(table.name)) {
      db.distrust(table, db.client.unknown(breach.detail));
    } else if (breach.kind === "duplicate" && table.stale) {
      db.distrust(table, table.stale);
    } else {
      this.violations.push({ ...breach, writer: db.client.writer() });
    }
  }
}

function withDefaults(table: Table, given: Cells): Cells {
  const cells = new Map(given);
  for (const [name, column] of table.schema.columns) {
    if (!cells.has(name))
      cells.set(name, column.sequence ? primitive(++column.sequence.last) : (column.default ?? NULL));
  }
  return cells;
}
