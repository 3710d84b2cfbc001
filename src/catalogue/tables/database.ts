import { COSTS } from "../../workspace/limits";
import { nearest } from "../../names/nearest";
import { getOrCreate } from "../../workspace/collections";
import type { Tables } from "../../workspace/config";
import { HOLE, type Primitive, type Unknown } from "../values";
import { assumedSchema, decisiveColumns, type Subject } from "./assumed";
import { Journal } from "./journal";
import { Table, type ForeignKey, type Row, type Schema, type Writer } from "./table";
import { Refusal, Unsupported, type Violation } from "./violation";

/** What the database needs from the migration that is running. */
export interface Client {
  /** Why the current statement may not run at all. */
  readonly doubt: Unknown | undefined;
  /** Whether a refused row is noted and skipped, so that the rest can still be judged. */
  readonly isLenient: boolean;
  writer(): Writer;
  unknown(reason: string): Unknown;
  spend(steps: number): void;
}

/** Something unknown that decides the catalogue. Without a subject, it could be any part of it. */
export interface Uncertainty {
  cause: Unknown;
  subject: Subject | undefined;
  writer: Writer;
}

export interface Removal {
  row: Row;
  replacement: Row | undefined;
  writer: Writer;
}

/** The name of a role that an `INSERT … SELECT` of grants looked for and did not find. */
export interface MissedRole {
  role: Primitive;
  writer: Writer;
}

/** Every table, since roles and rights can be copied from any. The four of the catalogue are *watched*. */
export class Database {
  client!: Client;
  /** Set while the parts of one statement run in turn, after all of which its foreign keys are checked. */
  defersForeignKeys = false;
  readonly journal = new Journal();
  readonly uncertainties = new Set<Uncertainty>();
  readonly violations = new Set<Violation>();
  readonly missedRoles = new Set<MissedRole>();
  /** The rights that were deleted or updated. */
  readonly removals = new Set<Removal>();
  /** The watched tables that the current statement has looked at, and those that it has changed. */
  readonly access = { read: new Set<Table>(), written: new Set<Table>() };
  private readonly tables = new Map<string, Table>();
  private readonly subjects: Map<string, Subject>;
  /** For each table name, the tables that have had a foreign key to it. */
  private readonly referrers = new Map<string, Set<Table>>();

  constructor(readonly names: Tables) {
    this.subjects = new Map(
      (Object.keys(names) as Subject[])
        .filter((subject) => names[subject].table)
        .map((subject) => [names[subject].table, subject]),
    );
    for (const [name, subject] of this.subjects) this.create(name, assumedSchema(names, subject));
  }

  subjectOf(table: string): Subject | undefined {
    return this.subjects.get(table);
  }

  isDecisive(table: Table, column: string): boolean {
    const subject = this.subjectOf(table.name);
    return subject !== undefined && decisiveColumns(this.names, subject).includes(column);
  }

  find(name: string): Table | undefined {
    const table = this.tables.get(name);
    if (table && this.subjects.has(name)) this.access.read.add(table);
    return table;
  }

  /** A table that no migration creates may exist all the same, with anything in it. */
  table(name: string): Table {
    if (name.includes(HOLE)) throw new Unsupported("the name of the table is not known");
    const known = this.find(name);
    if (known) return known;
    if (this.subjects.has(name)) return this.fail(`the table "${name}" does not exist`);
    const table = this.create(name, { columns: new Map(), uniqueKeys: [], foreignKeys: [], isAssumed: true });
    table.extra = this.client.unknown(`no migration creates the table "${name}"`);
    return table;
  }

  /** A write to a table that no migration creates, and whose name is almost a watched one's, was meant for that. */
  noteIfMisspelt(name: string): void {
    const meant = this.tables.has(name) ? [] : nearest(name, this.subjects.keys());
    if (!meant.some((table) => this.tables.get(table)?.schema.isAssumed !== true)) return;
    const detail = `no migration creates the table "${name}", unlike "${meant.join('" and "')}"`;
    this.journal.add(this.violations, { kind: "other", detail, writer: this.client.writer() });
  }

  noteMiss(table: Table, column: string, key: Primitive): void {
    const isRoleName = table.name === this.names.roles.table && column === this.names.roles.name;
    if (isRoleName && !table.extra && !table.stale)
      this.journal.add(this.missedRoles, { role: key, writer: this.client.writer() });
  }

  allTables(): Table[] {
    return [...this.tables.values()];
  }

  createdTables(): Table[] {
    return [...this.tables.values()].filter(
      ({ name, schema }) => !schema.isAssumed || this.subjects.has(name),
    );
  }

  isCreated(name: string): boolean {
    return this.createdTables().some((table) => table.name === name);
  }

  /** The known tables that `text` names. */
  mentionedIn(text: string): Table[] {
    const words = new Set(text.match(/\w+/g)?.flatMap((word) => [word, word.toLowerCase()]));
    return [...words].flatMap((word) => this.find(word) ?? []);
  }

  create(name: string, schema: Schema): Table {
    const table = new Table(name, schema);
    this.register(name, table);
    this.alter(table, {});
    return table;
  }

  register(name: string, table: Table | undefined): void {
    const put = (value: Table | undefined): unknown =>
      value ? this.tables.set(name, value) : this.tables.delete(name);
    const before = this.tables.get(name);
    put(table);
    this.journal.record(() => put(before));
  }

  alter(table: Table, change: Partial<Schema>): void {
    this.journal.assign(table, "schema", { ...table.schema, ...change });
    for (const { parent } of table.schema.foreignKeys)
      getOrCreate(this.referrers, parent, () => new Set<Table>()).add(table);
  }

  referencesTo(parent: Table): { child: Table; key: ForeignKey }[] {
    return [...(this.referrers.get(parent.name) ?? [])]
      .filter((child) => this.find(child.name) === child)
      .flatMap((child) =>
        child.schema.foreignKeys.filter((key) => key.parent === parent.name).map((key) => ({ child, key })),
      );
  }

  /** Puts `replacement` in the place of `row`. Either may be absent. Constraints are the caller's concern. */
  swap(table: Table, row: Row | undefined, replacement: Row | undefined): void {
    this.client.spend(COSTS.row);
    if (row) table.remove(row);
    if (replacement) table.add(replacement);
    this.journal.record(() => {
      if (replacement) table.remove(replacement);
      if (row) table.add(row);
    });
    const subject = this.subjectOf(table.name);
    if (subject) this.access.written.add(table);
    if (row && subject === "rights")
      this.journal.add(this.removals, { row, replacement, writer: this.client.writer() });
  }

  /** Notes that `table` may have `extra` rows, `stale` ones, or both. */
  distrust(table: Table, cause: Unknown, ways: ("extra" | "stale")[] = ["extra", "stale"]): void {
    for (const way of ways) this.journal.assign(table, way, table[way] ?? cause);
    const subject = this.subjectOf(table.name);
    if (subject) this.journal.add(this.uncertainties, { cause, subject, writer: this.client.writer() });
  }

  /** Notes that anything may have happened. */
  distrustAll(cause: Unknown): void {
    for (const table of [...this.subjects.keys()].flatMap((name) => this.find(name) ?? [])) {
      this.journal.assign(table, "extra", table.extra ?? cause);
    }
    this.journal.add(this.uncertainties, { cause, subject: undefined, writer: this.client.writer() });
  }

  /** Ends the statement as PostgreSQL would. */
  fail(detail: string): never {
    throw new Refusal([{ kind: "other", detail, writer: this.client.writer() }]);
  }
}
