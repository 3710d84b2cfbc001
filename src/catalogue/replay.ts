import type { ts } from "ts-morph";
import type { Setup } from "../workspace/config";
import { LIMITS } from "../workspace/limits";
import { pointAt } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import { assume, assumptionsFor, type Assumptions } from "./assumptions";
import { judge } from "./attempts";
import { extract } from "./extract";
import { Findings } from "./findings";
import { emptySource, parseModule } from "./javascript/parse";
import { placeInMigration } from "./places";
import { Explainer } from "./problems";
import { runMigration, type Run } from "./run-migration";
import { mentionedIn } from "./sequelize/unknown-calls";
import { Database } from "./tables/database";
import { NO_COLUMNS, type Table } from "./tables/table";
import type { Catalogue } from "./types";
import type { Unknown } from "./values";

/** Once so many migrations have run short of steps, later ones get a twentieth, so that many together stay quick. */
const HEAVY_MIGRATIONS = 3;
const META_TABLE = "SequelizeMeta";

/**
 * Computes the catalogue from the source of `files`, which are in the order in which they run.
 * @public It is required lazily.
 */
export function replay(tree: Tree, files: string[], setup: Setup, onFile: () => void): Catalogue {
  const first = new Replay(tree, setup);
  for (const file of files) {
    first.apply(file);
    onFile();
  }
  const assumptions = assumptionsFor(first.db, first.guideArrays);
  if (!assumptions) return first.catalogue();

  const second = new Replay(tree, setup, assumptions);
  for (const file of files) second.apply(file);
  return second.catalogue();
}

export class Replay {
  readonly db: Database;
  readonly findings: Findings;
  readonly guideArrays = new Set<Run["guideArrays"]>();
  private readonly migrations: Catalogue["migrations"] = [];
  private heavyMigrations = 0;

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
  }

  /** Those of the app. */
  get tables(): Table[] {
    return [...this.db.tables.values()].filter(({ name }) => name !== META_TABLE);
  }

  apply(file: string): void {
    const { db, tree, setup } = this;
    const parsed = parseModule(file, tree.read(file));
    if ("error" in parsed) {
      const place = pointAt(file, parsed.line, parsed.column);
      this.findings.gaps.push({ kind: "unreadable", place, reason: parsed.error });
      this.migrations.push({ file, uses: [] });
      const text = tree.read(file)?.text ?? `${db.names.rights.table} ${db.names.roles.table}`;
      this.expectAnything(text, unknownAt(emptySource(file), "the file cannot be read"));
      return;
    }
    const { source } = parsed;
    const share = this.heavyMigrations < HEAVY_MIGRATIONS ? 1 : 1 / 20;
    const stepLimit = LIMITS.steps * share + source.text.length * LIMITS.stepsPerCharacter;
    const run = judge(db, (plan) => runMigration(db, source, { ...plan, tree, setup, stepLimit }));
    if (run.connection.machine.isShortOfSteps) this.heavyMigrations++;
    const refusal = run.forgiven.find(({ kind, isAside }) => kind !== "no-table" || !isAside);
    const failure = refusal && { place: placeInMigration(refusal.writer), message: refusal.detail };
    this.migrations.push({ file, uses: [...run.writer.loaded.keys()], failure });
    this.guideArrays.add(run.guideArrays);
    this.findings.note(run);
    if (run.failure) this.expectAnything(run.text(), unknownAt(run.failure.node, run.failure.message));
    db.finish(true);
  }

  catalogue(): Catalogue {
    const { db, assumptions } = this;
    const created = this.tables.filter(({ schema }) => !schema.isAssumed);
    return {
      migrations: this.migrations,
      createdTables: Object.fromEntries(
        created.map(({ name, schema }) => [name, [...schema.columns.keys()]]),
      ),
      assumed: {
        roles: assumptions.roles,
        tables: assumptions.subjects.map((subject) => db.names[subject].table),
      },
      ...extract(db),
      ...this.findings.all(new Explainer(db, this.setup)),
    };
  }

  /** After code that was not run, nothing can be said to be missing from the tables that it names. */
  private expectAnything(text: string, cause: Unknown): void {
    const { db } = this;
    db.hidden ??= cause;
    for (const table of mentionedIn(db, text)) {
      table.extra ??= cause;
      if (!db.subjectOf(table.name))
        Object.assign(table, { stale: cause, schema: { ...table.schema, unsure: cause } });
    }
  }
}

function unknownAt(node: ts.Node, reason: string): Unknown {
  return { kind: "unknown", origin: { node }, reason };
}
