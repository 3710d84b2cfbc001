import { columnsIn } from "../../names/columns";
import { getOrCreate } from "../../workspace/collections";
import type { Setup, Tables } from "../../workspace/config";
import { COSTS, LIMITS } from "../../workspace/limits";
import type { Subject } from "../types";
import {
  GENERATED,
  isNullish,
  LONG_LOOP,
  primitive,
  type Plain,
  type Primitive,
  type Unknown,
} from "../values";
import { Access, mayMeet, type Condition } from "./access";
import { decisiveColumns, openSchema } from "./assumed";
import type { DataType } from "./coerce";
import { Journal } from "./journal";
import { Refusal, Unsupported, type Breach, type Violation } from "./refusal";
import { TrackedMap, Usage } from "./tracked-map";
import {
  cellOf,
  inOrder,
  namesIn,
  Table,
  type Cells,
  type ForeignKey,
  type Row,
  type Schema,
  type Sequence,
  type Writer,
} from "./table";

// Doubt is noted on each table, as `extra` (it may have more rows), `stale` (listed rows may differ) or `unsure` (its
// layout may differ). Doubt about a watched table is also an `Uncertainty`, which becomes a gap of the catalogue.

/** Beyond so many rows that a table may have, it may have any. */
const MAX_EXTRA_ROWS = 200;

/** What the database needs from the migration that is running. */
export interface Client {
  /** Why the current statement may not run at all. */
  doubt(): Unknown | undefined;
  /** Whether it notes these and goes on without what is refused, so that the rest can still be judged. */
  tolerates(violations: Violation[]): boolean;
  /** Whether it, or a file that it has read, names a watched table or asks for all tables. */
  mayNameWatched(): boolean;
  writer(): Writer;
  unknown(reason: string): Unknown;
  spend: (steps: number) => void;
}

/** Something unknown that decides the catalogue. Without a subject, it could be any part of it. */
export interface Uncertainty {
  cause: Unknown;
  subject: Subject | undefined;
  writer: Writer;
  /** The rows that it is about, where those are known. */
  rows?: Cells[] | undefined;
  /** Where it can only add rows: the table's position at that time. */
  addsAfter?: number | undefined;
}

/** Every table, since roles and rights can be copied from any. The four of the catalogue are *watched*. */
export class Database {
  client!: Client;
  access = new Access();
  usage = new Usage();
  /** Whether the current statement is about no watched table. */
  isUnwatched = false;
  isInTransaction = false;
  /** Whether a read of a watched table shows the doubt about it. Usually it gives just the known rows. */
  showsDoubt = false;
  /** The tables whose doubt a read of the running migration did not show. */
  readonly readInDoubt = new Set<Table>();
  /** Something other than the migrations makes tables, so none can be said to be missing. */
  isPartial = false;
  /** Why there may be tables that are not listed. */
  hidden: Unknown | undefined;
  readonly names: Tables;
  readonly isMySql: boolean;
  readonly journal = new Journal();
  /** Ask `find` for one, so that a change to it is noticed. */
  readonly tables = new TrackedMap<Table>("table", this);
  /** The tables that were ever created, and those that were ever asked for in vain. */
  readonly everCreated = new TrackedMap<true>("created", this);
  readonly missing = new TrackedMap<true>("missing", this);
  readonly enums = new TrackedMap<DataType>("enum", this);
  /** The text of each SQL function. */
  readonly routines = new TrackedMap<string>("routine", this);
  /** The settings that are in force and change what a statement does. */
  readonly settings = new TrackedMap<Unknown>("setting", this);
  readonly uncertainties = new Set<Uncertainty>();
  /** The names of roles that an `INSERT … SELECT` of grants looked for and did not find. */
  readonly missedRoles = new Set<{ role: Primitive; writer: Writer }>();
  /** The rights that were deleted or updated. */
  readonly removals = new Set<{ row: Row; replacement: Row | undefined; writer: Writer }>();
  private readonly subjects = new Map<string, Subject>();
  /** For each table name, the tables that have had a foreign key to it. */
  private readonly referrers = new TrackedMap<Set<Table>>("referrer", this);
  /** For the name of a constraint, index, sequence or enum, the tables that have had it. */
  private readonly owners = new TrackedMap<Set<Table>>("owner", this);
  /** The state in which the running migration has found each table. */
  private readonly found = new Map<Table, unknown[]>();
  /** No rollback takes back an id, so the journal does not keep them. */
  private readonly sequencesAtStart = new Map<Sequence, number>();
  private readonly uuids: Sequence = { name: "", next: 0 };
  private unwatchedSteps = 0;

  constructor({ tables, dialect }: Setup) {
    this.names = tables;
    this.isMySql = dialect !== "postgres";
    for (const subject of Object.keys(tables) as Subject[])
      if (tables[subject].table) this.subjects.set(tables[subject].table, subject);
  }

  /** MySQL's usual collations ignore letter case and trailing spaces. */
  readonly collate = (value: Plain): string =>
    this.isMySql ? String(value).trimEnd().toLowerCase() : String(value);

  /** Keeps what the running migration did, or takes all of it back. */
  finish(keeps: boolean): void {
    if (!keeps) this.journal.undoSince(0);
    if (!keeps) for (const [sequence, next] of this.sequencesAtStart) sequence.next = next;
    this.sequencesAtStart.clear();
    this.readInDoubt.clear();
    this.journal.undos.length = this.unwatchedSteps = 0;
    Object.assign(this, { access: new Access(), isUnwatched: false, isInTransaction: false });
  }

  /** What was used since the last call. */
  takeUsage(): Usage {
    for (const [table, before] of this.found) {
      if (table.state.some((value, at) => value !== before[at])) this.usage.writes.add(`table ${table.name}`);
    }
    const { usage } = this;
    this.found.clear();
    this.usage = new Usage();
    return usage;
  }

  /** Work on other tables has an allowance of its own, and is left unevaluated beyond it. */
  spend(steps: number): void {
    if (!this.isUnwatched) this.client.spend(steps);
    else if ((this.unwatchedSteps += steps) > LIMITS.stepsAside)
      throw new Unsupported("the work on other tables is too heavy to evaluate");
  }

  /** A survey watches no table, and wants to see what the files do with each. */
  get watchesNone(): boolean {
    return this.subjects.size === 0;
  }

  subjectOf(table: string): Subject | undefined {
    return this.subjects.get(table);
  }

  isDecisive(table: Table, column: string): boolean {
    const subject = this.subjectOf(table.name);
    return subject !== undefined && decisiveColumns(this.names, subject).flatMap(columnsIn).includes(column);
  }

  find(name: string): Table | undefined {
    const table = this.tables.get(name);
    if (table && !this.found.has(table)) this.found.set(table, table.state);
    return table;
  }

  all(): Table[] {
    return this.tables.names().flatMap((name) => this.find(name) ?? []);
  }

  watched(): Table[] {
    return [...this.subjects.keys()].flatMap((name) => this.find(name) ?? []);
  }

  /** The tables that have a constraint, index, sequence or enum of this name. */
  ownersOf(name: string): Table[] {
    return this.existing(this.owners.get(name)).filter(({ schema }) => namesIn(schema).includes(name));
  }

  exists(name: string): boolean | Unknown {
    const table = this.find(name);
    if (!table && this.subjects.has(name)) return false;
    if (!table)
      return (
        this.hidden ?? (this.isPartial && this.client.unknown(`no migration creates the table "${name}"`))
      );
    return table.schema.isAssumed && !this.subjects.has(name) ? (table.extra ?? true) : true;
  }

  /** The table that a statement is about. */
  table(name: string): Table {
    let table = this.find(name);
    this.isUnwatched &&= !this.subjects.has(name);
    if (!table) {
      this.missing.set(name, true);
      const doubt = this.exists(name) || this.client.doubt();
      if (!doubt)
        this.refuse([{ kind: "no-table", detail: `the table "${name}" does not exist`, table: name }]);
      table = this.create(name, openSchema(name));
      if (!this.subjects.has(name) && !this.watchesNone)
        table.extra = this.client.unknown(`no migration creates the table "${name}"`);
    }
    this.access.tables.add(table);
    this.access.risk ??= table.schema.unsure ?? (table.schema.isAssumed ? table.extra : undefined);
    return table;
  }

  create(name: string, schema: Schema): Table {
    const table = new Table(name, schema, this.collate);
    this.journal.set(this.tables, name, table);
    this.alter(table, schema);
    return table;
  }

  alter(table: Table, change: Partial<Schema>): void {
    this.journal.assign(table, "schema", { ...table.schema, ...change });
    if (table.extra) this.expectRows(table, table.extra);
    for (const tables of [this.access.altered, this.access.changed, this.access.tables]) tables.add(table);
    const including = (tables = new Set<Table>()): Set<Table> => tables.add(table);
    for (const { parent } of change.foreignKeys ?? []) this.referrers.update(parent, including);
    for (const name of namesIn(change)) this.owners.update(name, including);
  }

  referencesTo(parent: Table): { child: Table; key: ForeignKey }[] {
    return this.existing(this.referrers.get(parent.name)).flatMap((child) =>
      child.schema.foreignKeys.filter((key) => key.parent === parent.name).map((key) => ({ child, key })),
    );
  }

  /** The rows that meet `conditions`, or may. */
  lookUp(table: Table, conditions: Condition[]): Row[] {
    this.access.reads.push({ table, conditions });
    const size = (sets: ReadonlySet<Row>[]): number => sets.reduce((sum, rows) => sum + rows.size, 0);
    const [fewest] = conditions
      .map(([column, values]) => [
        table.undecided(column),
        ...values.map((cell) => table.matching(column, cell)),
      ])
      .sort((a, b) => size(a) - size(b));
    const rows = fewest ? inOrder([...new Set(fewest.flatMap((found) => [...found]))]) : table.all();
    this.spend(1 + rows.length);
    return conditions.length > 1 ? rows.filter((row) => mayMeet(table, row, conditions)) : rows;
  }

  /**
   * Why a read of `table` may miss rows. Doubt about a watched table is on record already, and its known rows are
   * the best account of it.
   */
  doubtOnRead(table: Table): Unknown | undefined {
    const own = table.stale ?? table.extra;
    const doubt = own ?? table.inherited;
    if (!doubt || this.showsDoubt || (own && !this.subjects.has(table.name))) return doubt;
    this.readInDoubt.add(table);
    return undefined;
  }

  /** Puts `replacement` in the place of `row`. Either may be absent. Constraints are the caller's concern. */
  swap(table: Table, row: Row | undefined, replacement: Row | undefined): void {
    this.spend(COSTS.row);
    if (row) table.remove(row);
    if (replacement) table.add(replacement);
    this.journal.record(() => {
      if (replacement) table.remove(replacement);
      if (row) table.add(row);
    });
    this.access.changed.add(table);
    for (const written of [row, replacement]) if (written) this.access.writes.push({ table, row: written });
    if (row && this.subjectOf(table.name) === "rights")
      this.journal.add(this.removals, { row, replacement, writer: this.client.writer() });
  }

  /** Gives the next value of `sequence`, and moves it on. */
  advance(sequence: Sequence, next = sequence.next + 1): number {
    const taken = sequence.next;
    getOrCreate(this.sequencesAtStart, sequence, () => taken);
    sequence.next = next;
    return taken;
  }

  generateUuid(): Primitive {
    for (const parts of [this.usage.reads, this.usage.writes]) parts.add("uuid");
    return primitive(GENERATED + String(this.advance(this.uuids)).padStart(12, "0"));
  }

  /** Notes that `table` may have `extra` rows, `stale` ones, or both. */
  distrust(
    table: Table,
    cause: Unknown,
    ways: ("extra" | "stale")[] = ["extra", "stale"],
    rows?: Cells[],
  ): void {
    if (ways.includes("extra"))
      this.expectRows(table, cause, this.subjects.has(table.name) ? rows : undefined);
    if (ways.includes("stale")) this.journal.assign(table, "stale", table.stale ?? cause);
    this.access.changed.add(table);
    const subject = this.subjectOf(table.name);
    const addsAfter = ways.includes("stale") ? undefined : table.position;
    if (subject)
      this.journal.add(this.uncertainties, { cause, subject, writer: this.client.writer(), rows, addsAfter });
  }

  /** Notes that rows which are not known may be deleted from `table`, and so from those that follow it. */
  distrustFollowers(table: Table, cause: Unknown, always = false): void {
    const reached = new Set([table]);
    for (const parent of reached) {
      for (const { child, key } of this.referencesTo(parent)) {
        const refers = (): boolean =>
          always || child.all().some((row) => !isNullish(cellOf(row, key.columns[0])));
        if (!always && !/cascade|set/.test(key.onDelete)) this.access.risk ??= cause;
        else if (!reached.has(child) && (child.extra ?? refers())) {
          reached.add(child);
          this.distrust(child, cause, ["stale"]);
        }
      }
    }
  }

  /** Notes that `table` may have these `rows` too, or else any. */
  expectRows(table: Table, cause: Unknown, rows?: Cells[]): void {
    const known = table.extra ? table.extraRows : [];
    const isFew = rows && known && known.length < MAX_EXTRA_ROWS;
    this.journal.assign(table, "extraRows", isFew ? [...known, ...rows] : undefined);
    this.journal.assign(table, "extra", table.extra ?? cause);
  }

  /** Notes that there may be tables which are not listed. */
  expectTables(cause: Unknown): void {
    this.journal.assign<Database, "hidden">(this, "hidden", this.hidden ?? cause);
  }

  /** Notes that neither the rows nor the layout of a table that is not watched are certain. */
  obscure(table: Table, cause: Unknown): void {
    this.expectRows(table, cause);
    this.journal.assign(table, "stale", table.stale ?? cause);
    this.journal.assign(table, "schema", { ...table.schema, unsure: cause });
  }

  /** Notes that anything may have happened. */
  distrustAll(cause: Unknown): void {
    this.expectTables(cause);
    for (const table of this.all()) if (!this.subjects.has(table.name)) this.obscure(table, cause);
    // A loop that is cut short can only build SQL from what its files hold.
    if (cause.reason === LONG_LOOP && !this.client.mayNameWatched()) return;
    const watched = this.watched();
    for (const table of watched) this.expectRows(table, cause);
    if (watched.length > 0)
      this.journal.add(this.uncertainties, { cause, subject: undefined, writer: this.client.writer() });
  }

  /** Ends the statement as the database would, unless the client tolerates it. */
  refuse(breaches: Breach[]): void {
    const refusal = this.refusal(breaches);
    if (!this.client.tolerates(refusal.violations)) throw refusal;
    if (this.isUnwatched && breaches[0]?.cells) throw new Unsupported(refusal.message);
  }

  fail(detail: string, kind: Breach["kind"] = "other"): never {
    throw this.refusal([{ kind, detail }]);
  }

  private existing(tables: Iterable<Table> = []): Table[] {
    return [...tables].filter((table) => this.find(table.name) === table);
  }

  private refusal(breaches: Breach[]): Refusal {
    return new Refusal(
      breaches.map((breach) => ({ ...breach, writer: this.client.writer(), isUnwatched: this.isUnwatched })),
    );
  }
}
