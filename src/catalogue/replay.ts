import type { ts } from "ts-morph";
import { uniqueBy } from "../workspace/collections";
import type { Setup } from "../workspace/config";
import { LIMITS } from "../workspace/limits";
import { comparePlaces, placeKey, pointAt } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import { extract } from "./extract";
import { Halt, type Thrown } from "./javascript/objects";
import { emptySource, parseModule } from "./javascript/parse";
import { fileOf, placeInMigration, placeOf } from "./places";
import { Explainer } from "./problems";
import { runMigration, type Run } from "./run-migration";
import { ASSUMED_ROLES } from "./tables/assumed";
import { Database, type Uncertainty } from "./tables/database";
import type { Table } from "./tables/table";
import type { Catalogue, Gap, Problem } from "./types";
import { primitive, type Unknown } from "./values";

/** Each migration that runs out of steps leaves the later ones this share, so that many together stay quick. */
const STEPS_AFTER_EXHAUSTION = LIMITS.steps / 20;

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
  if (first.hasRoles()) return first.catalogue();

  const second = new Replay(tree, setup);
  second.assumeRoles();
  for (const file of files) second.apply(file);
  return second.catalogue();
}

export class Replay {
  readonly db: Database;
  private readonly migrations: Catalogue["migrations"] = [];
  readonly gaps: Gap[] = [];
  private readonly problems: ((explainer: Explainer) => Problem)[] = [];
  private stepLimit: number = LIMITS.steps;

  constructor(
    private readonly tree: Tree,
    { tables }: Setup,
  ) {
    this.db = new Database(tables);
  }

  hasRoles(): boolean {
    return this.db.find(this.db.names.roles.table)?.hasEverHadRows ?? true;
  }

  assumeRoles(): void {
    const { table: name, id, name: nameColumn, deleted } = this.db.names.roles;
    const table = this.db.table(name);
    const { sequence = { last: 0 } } = table.schema.columns.get(id) ?? {};
    for (const role of ASSUMED_ROLES) {
      const cells = {
        [id]: primitive(++sequence.last),
        [nameColumn]: primitive(role),
        [deleted]: primitive(false),
      };
      table.add({ cells: new Map(Object.entries(cells)), position: table.nextPosition() });
    }
  }

  apply(file: string): void {
    const parsed = parseModule(file, this.tree.read(file));
    if ("error" in parsed) {
      this.gaps.push({
        kind: "unreadable",
        place: pointAt(file, parsed.line, parsed.column),
        reason: parsed.error,
      });
      this.migrations.push({ file, uses: [] });
      const cause: Unknown = {
        kind: "unknown",
        origin: { node: emptySource(file) },
        reason: "the file cannot be read",
      };
      const { rights, roles } = this.db.names;
      this.expectMoreRows([this.tree.read(file)?.text ?? `${rights.table} ${roles.table}`], cause);
      return;
    }
    const { db } = this;
    db.journal.clear();
    let run = this.run(parsed.source, false);
    if (run.failure && !(run.failure instanceof Halt) && run.connection.refused.length > 0) {
      // Judging the rest as if the refused rows were left out keeps one mistake from causing many findings.
      db.journal.undoSince(0);
      run = this.run(parsed.source, true);
    }
    this.migrations.push({ file, uses: [...run.writer.loaded.keys()] });
    this.noteProblems(run);
    if (run.failure) this.noteFailure(run, run.failure, parsed.source);
  }

  catalogue(): Catalogue {
    const explainer = new Explainer(this.db);
    const problems = [
      ...[...this.db.violations].map((violation) => explainer.violation(violation)),
      ...[...this.db.missedRoles].flatMap((miss) => explainer.slip(miss) ?? []),
      ...this.problems.map((explain) => explain(explainer)),
    ];
    const gaps = [...[...this.db.uncertainties].map(toGap), ...this.gaps];
    return {
      migrations: this.migrations,
      createdTables: Object.fromEntries(
        this.db
          .createdTables()
          .filter(({ schema }) => !schema.isAssumed)
          .map(({ name, schema }) => [name, [...schema.columns.keys()]]),
      ),
      ...extract(this.db),
      problems: uniqueBy(problems, ({ place, subject }) => `${placeKey(place)} ${subject}`).sort((a, b) =>
        comparePlaces(a.place, b.place),
      ),
      gaps: uniqueBy(gaps, ({ place }) => placeKey(place)).sort((a, b) => comparePlaces(a.place, b.place)),
    };
  }

  private run(source: ts.SourceFile, isLenient: boolean): Run {
    const stepLimit = this.stepLimit + source.text.length * LIMITS.stepsPerCharacter;
    const run = runMigration(this.db, source, { tree: this.tree, stepLimit, isLenient });
    if (run.connection.machine.isExhausted) this.stepLimit = STEPS_AFTER_EXHAUSTION;
    return run;
  }

  private noteProblems({ connection, missingRoles, abandoned, writer, failure }: Run): void {
    const { db } = this;
    for (const { violations, losesNothing } of connection.refused) {
      for (const violation of losesNothing ? [] : violations) db.violations.add(violation);
    }
    for (const role of missingRoles) this.problems.push((explainer) => explainer.missingRole(role, writer));
    for (const opener of failure ? [] : abandoned) {
      const message =
        "This transaction is never committed, so its changes to rights are lost. Call commit() at its end.";
      this.problems.push(() => ({ place: placeInMigration(opener), subject: "transaction", message }));
    }
  }

  private noteFailure(
    { writer, missingRoles, connection }: Run,
    failure: Thrown | Halt,
    source: ts.SourceFile,
  ): void {
    const { db } = this;
    const cause = { kind: "unknown", origin: { node: failure.node }, reason: failure.message } as const;
    const texts = [source.text, ...[...writer.loaded.keys()].map((file) => this.tree.read(file)?.text ?? "")];
    const isAboutRights = this.expectMoreRows(texts, cause).some(({ name }) => db.subjectOf(name));
    const followsFromGap = db.uncertainties.size + this.gaps.length > 0;

    if (failure instanceof Halt) {
      this.gaps.push({
        kind: "opaque",
        place: placeOf(cause.origin),
        reason: `The migration is not read to its end, because ${failure.message}.`,
      });
    } else if (isAboutRights) {
      const place = placeInMigration(writer, cause.origin);
      const reason = `The migration throws: ${failure.message.replace(/\.$/, "")}.`;
      this.gaps.push({ kind: followsFromGap ? "opaque" : "throws", place, reason });
      if (
        followsFromGap ||
        missingRoles.length > 0 ||
        connection.refused.some(({ losesNothing }) => !losesNothing)
      )
        return;
      const message = `${reason} Neither it nor any later migration is applied.`;
      this.problems.push(() => ({ place, subject: "throws", message }));
    }
  }

  /** After code that was not run, no row can be said to be missing from the tables that it names. */
  private expectMoreRows(texts: string[], cause: Unknown): Table[] {
    const tables = texts.flatMap((text) => this.db.mentionedIn(text));
    for (const table of tables) table.extra ??= cause;
    return tables;
  }
}

function toGap({ cause, subject, writer }: Uncertainty): Gap {
  const place = placeOf(cause.origin);
  const user = fileOf(writer.site);
  const effect = subject ? `it decides the ${subject}` : "it may change roles, rights, grants or pages";
  const anchor = place.file.endsWith(".json") ? placeInMigration(writer) : place;
  const reason = `This cannot be known from source (${cause.reason}), and ${effect}${user === anchor.file ? "" : ` in ${user}`}.`;
  return { kind: "opaque", place: anchor, reason };
}
