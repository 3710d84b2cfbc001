import { posix } from "node:path";
import type { ts } from "ts-morph";
import { NEW_TABLE_WORD } from "../conventions/migrations";
import { getOrCreate } from "../workspace/collections";
import type { Setup } from "../workspace/config";
import { LIMITS } from "../workspace/limits";
import { pointAt } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import { assume, type Assumptions } from "./assumptions";
import { runWithReruns } from "./reruns";
import { extract } from "./extract";
import { Findings } from "./findings";
import { tablesNamedFrom } from "./gap-scope";
import { recording, type RunRecord } from "./incremental";
import { readModule } from "./javascript/module-system";
import { startProcess, type NodeProcess } from "./node-process";
import { emptySource } from "./javascript/parse";
import { placeInMigration } from "./places";
import { Explainer } from "./messages";
import { runMigration, type Run } from "./run-migration";
import { mentionedIn } from "./sequelize/unknown-calls";
import { Database } from "./tables/database";
import { NO_COLUMNS, type Table } from "./tables/table";
import type { Catalogue } from "./types";
import type { Unknown } from "./values";

/** Once so many migrations have run short of steps, later ones get a twentieth, so that many together stay quick. */
const HEAVY_MIGRATIONS = 3;
const META_TABLE = "SequelizeMeta";
/** The part that every migration reads, for a change that any later one may notice. */
const EVERYONE = "everyone";

/** Runs migrations on a database that starts empty. */
export class Migrator {
  readonly db: Database;
  readonly findings: Findings;
  readonly guideArrays = new Set<Run["guideArrays"]>();
  private heavyMigrations = 0;
  /** sequelize-cli is called once for each folder. */
  private readonly processes = new Map<string, NodeProcess>();

  constructor(
    private readonly tree: Tree,
    private readonly setup: Setup,
    private readonly assumptions: Assumptions = { subjects: [], roles: false, isGuide: false },
  ) {
    this.db = new Database(setup);
    this.findings = new Findings(this.db);
    const unsure = unknownAt(emptySource(""), "sequelize-cli keeps this table");
    this.db.create(META_TABLE, { ...NO_COLUMNS, unsure }).extra = unsure;
    assume(this.db, assumptions);
    this.db.finish(true);
    this.db.takeUsage();
  }

  /** Those of the app. */
  get tables(): Table[] {
    return this.db.all().filter(({ name }) => name !== META_TABLE);
  }

  apply(file: string): RunRecord {
    const { db } = this;
    const { tree, inputs } = recording(this.tree);
    const before = { hidden: db.hidden, findings: this.findings.count };
    const { guideArrays, ...migration } = this.run(file, tree);
    db.finish(true);
    this.guideArrays.add(guideArrays);
    const { reads, writes } = db.takeUsage();
    if (db.hidden !== before.hidden) writes.add(EVERYONE);
    // Migrations that load the same file share its state.
    for (const used of [file, ...migration.uses])
      for (const parts of [reads, writes]) parts.add(`file ${used}`);
    const layouts = [...writes]
      .filter((part) => part.startsWith("table "))
      .map((part) => this.layoutOf(part.slice("table ".length)));
    db.takeUsage();
    const isNoted = guideArrays !== undefined || this.findings.count > before.findings;
    return { migration, inputs, reads: [EVERYONE, ...reads], writes: [...writes], layouts, isNoted };
  }

  /** @param records are those of all migrations, whether they have run here or not. */
  catalogue(records: RunRecord[]): Catalogue {
    const { db, assumptions } = this;
    const layouts = new Map(records.flatMap((record) => record.layouts));
    const created = [...layouts].flatMap(([table, layout]) => (layout ? [{ table, ...layout }] : []));
    return {
      migrations: records.map(({ migration }) => migration),
      createdTables: Object.fromEntries(created.map(({ table, columns }) => [table, columns])),
      foreignKeys: Object.fromEntries(created.map(({ table, foreignKeys }) => [table, foreignKeys])),
      assumed: {
        roles: assumptions.roles,
        tables: assumptions.subjects.map((subject) => db.names[subject].table),
      },
      ...extract(db),
      ...this.findings.all(new Explainer(db, this.setup)),
    };
  }

  private run(file: string, tree: Tree): RunRecord["migration"] & Pick<Run, "guideArrays"> {
    const { db, setup } = this;
    const parsed = readModule(tree, file, setup.babel);
    if ("error" in parsed) {
      const place = pointAt(file, parsed.line, parsed.column);
      this.findings.addGap(
        { kind: "unreadable", place, reason: parsed.error },
        tablesNamedFrom(db, tree, file),
      );
      // A file whose text is not known may do anything.
      const text = tree.read(file)?.text ?? `create ${db.names.rights.table} ${db.names.roles.table}`;
      this.expectAnything(text, unknownAt(emptySource(file), "the file cannot be read"));
      return { file, uses: [] };
    }
    const { source } = parsed;
    const process = getOrCreate(this.processes, posix.dirname(file), () => startProcess(db, setup.babel));
    const share = this.heavyMigrations < HEAVY_MIGRATIONS ? 1 : 1 / 20;
    const stepLimit = LIMITS.steps * share + source.text.length * LIMITS.stepsPerCharacter;
    const run = runWithReruns(db, (plan) =>
      runMigration(db, parsed, { ...plan, process, tree, setup, stepLimit }),
    );
    if (run.state.isShortOfSteps) this.heavyMigrations++;
    if (run.state.isShortOfSteps || run.state.changesGlobals) db.usage.writes.add(EVERYONE);
    const refusal = run.tolerated.find(({ kind, isUnwatched }) => kind !== "no-table" || !isUnwatched);
    const failure = refusal && { place: placeInMigration(refusal.writer), message: refusal.detail };
    this.findings.note(run, () => tablesNamedFrom(db, tree, file));
    if (run.failure) this.expectAnything(run.text(), unknownAt(run.failure.node, run.failure.message));
    return { file, uses: [...run.writer.loaded.keys()], failure, guideArrays: run.guideArrays };
  }

  private layoutOf(name: string): RunRecord["layouts"][number] {
    const schema = name === META_TABLE ? undefined : this.db.find(name)?.schema;
    if (!schema || schema.isAssumed) return [name, null];
    const foreignKeys = schema.foreignKeys.map(({ columns: [column], parent, parentColumn }) => ({
      column,
      parent,
      parentColumn,
    }));
    return [name, { columns: [...schema.columns.keys()], foreignKeys }];
  }

  /** After code that was not run, nothing can be said to be missing from the tables that it names. */
  private expectAnything(text: string, cause: Unknown): void {
    const { db } = this;
    if (NEW_TABLE_WORD.test(text)) db.expectTables(cause);
    for (const table of mentionedIn(db, text)) {
      if (db.subjectOf(table.name)) db.expectRows(table, cause);
      else db.obscure(table, cause);
    }
  }
}

function unknownAt(node: ts.Node, reason: string): Unknown {
  return { kind: "unknown", origin: { node }, reason };
}
