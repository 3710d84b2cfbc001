import type { ts } from "ts-morph";
import { nearest } from "../names/nearest";
import { uniqueBy } from "../workspace/collections";
import type { Setup } from "../workspace/config";
import { LIMITS } from "../workspace/limits";
import { comparePlaces, placeKey, pointAt } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import { judge } from "./attempts";
import { extract, unresolvedGrants } from "./extract";
import { Halt, LoadError, type Thrown } from "./javascript/objects";
import { emptySource, parseModule } from "./javascript/parse";
import { silentLosses } from "./losses";
import { fileOf, placeInMigration, placeOf } from "./places";
import { Explainer } from "./problems";
import { runMigration, type Run } from "./run-migration";
import { mentionedIn, namesWatched } from "./sequelize/unknown-calls";
import { ASSUMED_ROLES, guideSchema, openSchema, type Subject } from "./tables/assumed";
import { Database, type Uncertainty } from "./tables/database";
import type { Violation } from "./tables/refusal";
import type { Catalogue, Gap, Problem } from "./types";
import { primitive, type Unknown } from "./values";

/** Once so many migrations have run short of steps, later ones get a twentieth, so that many together stay quick. */
const HEAVY_MIGRATIONS = 3;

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
  const second = first.withAssumptions();
  if (second) for (const file of files) second.apply(file);
  return (second ?? first).catalogue();
}

export class Replay {
  readonly db: Database;
  readonly gaps: Gap[] = [];
  private readonly migrations: Catalogue["migrations"] = [];
  private readonly problems: ((explainer: Explainer) => Problem)[] = [];
  private readonly guideArrays = new Set<Run["guideArrays"]>();
  private readonly assumed: Catalogue["assumed"] = { roles: false, tables: [] };
  private heavyMigrations = 0;

  constructor(
    private readonly tree: Tree,
    private readonly setup: Setup,
  ) {
    this.db = new Database(setup);
    const cause: Unknown = {
      kind: "unknown",
      origin: { node: emptySource("") },
      reason: "sequelize-cli keeps this table",
    };
    this.db.create("SequelizeMeta", {
      ...openSchema("SequelizeMeta"),
      isAssumed: false,
      unsure: cause,
    }).extra = cause;
    this.db.finish(true);
  }

  /** A replay that starts with what the migrations need and do not make, if they leave that to something else. */
  withAssumptions(): Replay | undefined {
    const { db, guideArrays } = this;
    const { roles } = db.names;
    const subjects = (Object.keys(db.names) as Subject[]).filter((subject) => db.names[subject].table);
    const isCreated = (subject: Subject): boolean => db.everCreated.has(db.names[subject].table);
    const isGuide = guideArrays.has("bare") || (guideArrays.has("used") && !subjects.some(isCreated));
    if (!isGuide && subjects.some(isCreated)) return undefined;
    const missing = subjects.filter(
      (subject) =>
        !isCreated(subject) && (db.missing.has(db.names[subject].table) || (isGuide && subject !== "pages")),
    );
    const lacksRoles = isGuide && !db.find(roles.table)?.hasEverHadRows;
    if (missing.length === 0 && !lacksRoles) return undefined;

    const next = new Replay(this.tree, this.setup);
    Object.assign(next.assumed, {
      roles: lacksRoles,
      tables: missing.map((subject) => db.names[subject].table),
    });
    next.db.isPartial = missing.length > 0;
    for (const subject of new Set<Subject>([...missing, ...(lacksRoles ? (["roles"] as const) : [])])) {
      const { table: name } = db.names[subject];
      const table = next.db.create(name, isGuide ? guideSchema(db.names, subject, name) : openSchema(name));
      const { sequence = { name, next: 1 } } = table.schema.columns.get(roles.id) ?? {};
      for (const role of subject === "roles" && lacksRoles ? ASSUMED_ROLES : []) {
        const cells = {
          [roles.id]: primitive(sequence.next++),
          [roles.name]: primitive(role),
          [roles.deleted]: primitive(false),
        };
        table.add({ cells: new Map(Object.entries(cells)), position: table.nextPosition() });
      }
    }
    next.db.finish(true);
    return next;
  }

  apply(file: string): void {
    const { db, tree, setup } = this;
    const parsed = parseModule(file, tree.read(file));
    if ("error" in parsed) {
      this.gaps.push({
        kind: "unreadable",
        place: pointAt(file, parsed.line, parsed.column),
        reason: parsed.error,
      });
      this.migrations.push({ file, uses: [] });
      const text = tree.read(file)?.text ?? `${db.names.rights.table} ${db.names.roles.table}`;
      this.expectAnything(text, {
        kind: "unknown",
        origin: { node: emptySource(file) },
        reason: "the file cannot be read",
      });
      return;
    }
    const { source } = parsed;
    const stepLimit =
      LIMITS.steps / (this.heavyMigrations < HEAVY_MIGRATIONS ? 1 : 20) +
      source.text.length * LIMITS.stepsPerCharacter;
    const run = judge(db, (plan) => runMigration(db, source, { ...plan, tree, setup, stepLimit }));
    if (run.connection.machine.isShortOfSteps) this.heavyMigrations++;
    const refusal = run.forgiven.find(({ kind, isAside }) => kind !== "no-table" || !isAside);
    const failure = refusal && { place: placeInMigration(refusal.writer), message: refusal.detail };
    this.migrations.push({ file, uses: [...run.writer.loaded.keys()], failure });
    this.guideArrays.add(run.guideArrays);
    const isExplained = this.noteProblems(run);
    if (run.failure) this.noteFailure(run, run.failure, isExplained);
    db.finish(true);
  }

  catalogue(): Catalogue {
    const { db } = this;
    const explainer = new Explainer(db, this.setup);
    const problems = [
      ...this.problems.map((explain) => explain(explainer)),
      ...[...db.missedRoles].flatMap((miss) => explainer.slip(miss) ?? []),
    ];
    const reported = new Set(
      problems.filter(({ subject }) => subject === "transaction").map(({ place }) => placeKey(place)),
    );
    const gaps = [...[...db.uncertainties].map(toGap), ...this.gaps].map((gap): Gap =>
      reported.has(placeKey(gap.place)) ? { ...gap, kind: "throws" } : gap,
    );
    const created = [...db.tables.values()].filter(
      ({ name, schema }) => !schema.isAssumed && name !== "SequelizeMeta",
    );
    return {
      migrations: this.migrations,
      createdTables: Object.fromEntries(
        created.map(({ name, schema }) => [name, [...schema.columns.keys()]]),
      ),
      assumed: this.assumed,
      ...extract(db),
      problems: uniqueBy(problems, ({ place, subject }) => `${placeKey(place)} ${subject}`).sort((a, b) =>
        comparePlaces(a.place, b.place),
      ),
      gaps: uniqueBy(gaps.length > 0 ? gaps : unresolvedGrants(db), ({ place }) => placeKey(place)).sort(
        (a, b) => comparePlaces(a.place, b.place),
      ),
    };
  }

  /** Gives whether one of them can account for a failure. */
  private noteProblems({ connection, missingRoles, forgiven, faults, writer, failure }: Run): boolean {
    const before = this.problems.length;
    const add = (node: ts.Node, subject: string, message: string): void => {
      const place = placeInMigration(writer, { node });
      this.problems.push(() => ({ place, subject, message }));
    };
    const changesRights = connection.changedBy(connection.calls).length > 0;
    for (const violation of forgiven) this.noteRefusal(violation, changesRights);
    for (const violation of failure ? [] : silentLosses(connection))
      this.problems.push((explainer) => explainer.violation(violation, true));
    for (const role of missingRoles) this.problems.push((explainer) => explainer.missingRole(role, writer));
    for (const { node, subject, message } of faults) add(node, subject, message);
    for (const {
      writer: { site },
    } of connection.transactions.strays)
      add(
        site,
        "transaction",
        "This call is not given { transaction }, so it misses the changes of the open transaction, or waits for them forever. Pass it.",
      );
    for (const { ending, calls, opener } of failure ? [] : connection.transactions.all.values()) {
      if (!ending && connection.changedBy(calls).length > 0)
        add(
          opener.site,
          "transaction",
          "This transaction is never committed, so its changes to rights are lost. Call commit() at its end.",
        );
    }
    return this.problems.length > before;
  }

  /** What is refused on other tables counts only where it takes a change of rights with it. */
  private noteRefusal(violation: Violation, changesRights: boolean): void {
    const { db } = this;
    const { kind, isAside, isCaught, table = "", writer } = violation;
    const watched = Object.values(db.names)
      .map((names: { table: string }) => names.table)
      .filter((name) => db.find(name));
    const meant =
      kind === "no-table" && isAside && !isCaught ? nearest(table.replace(/^public\./, " "), watched) : [];
    if (meant.length > 0) {
      const detail = `no migration creates the table "${table}", unlike "${meant.join('" and "')}"`;
      this.problems.push((explainer) => explainer.violation({ kind: "other", detail, writer, isAside }));
    } else if (isAside && !changesRights) return;
    else if (isAside && kind === "no-table" && !isCaught) {
      const reason = `No earlier migration creates the table "${table}", so this one may fail, and its changes to rights with it.`;
      if (!db.isPartial) this.gaps.push({ kind: "opaque", place: placeInMigration(writer), reason });
    } else this.problems.push((explainer) => explainer.violation(violation));
  }

  private noteFailure({ writer, text }: Run, failure: Thrown | Halt, isExplained: boolean): void {
    const { db } = this;
    const cause = { kind: "unknown", origin: { node: failure.node }, reason: failure.message } as const;

    const followsFromGap = db.uncertainties.size + this.gaps.length > 0;
    this.expectAnything(text(), cause);

    if (failure instanceof Halt) {
      this.gaps.push({
        kind: "opaque",
        place: placeOf(cause.origin),
        reason: `The migration is not read to its end, because ${failure.message}.`,
      });
    } else if (namesWatched(db, text()) || failure instanceof LoadError) {
      const place = placeInMigration(writer, cause.origin);
      const reason = `The migration throws: ${failure.message.replace(/\.$/, "")}.`;
      this.gaps.push({ kind: followsFromGap && !isExplained ? "opaque" : "throws", place, reason });
      const message = `${reason} Neither it nor any later migration is applied.`;
      if (!followsFromGap && !isExplained) this.problems.push(() => ({ place, subject: "throws", message }));
    }
  }

  /** After code that was not run, nothing can be said to be missing from the tables that it names.  */
  private expectAnything(text: string, cause: Unknown): void {
    const { db } = this;
    const tables = mentionedIn(db, text);
    db.hidden ??= cause;
    for (const table of tables) {
      table.extra ??= cause;
      if (!db.subjectOf(table.name))
        Object.assign(table, { stale: cause, schema: { ...table.schema, unsure: cause } });
    }
  }
}

function toGap({ cause, subject, writer }: Uncertainty): Gap {
  const place = placeOf(cause.origin);
  const user = fileOf(writer.site);
  const effect = subject ? `it decides the ${subject}` : "it may change roles, rights, grants or pages";
  const anchor = /\.json$|^$/.test(place.file) ? placeInMigration(writer) : place;
  const reason = `This cannot be known from source (${cause.reason}), and ${effect}${user === anchor.file ? "" : ` in ${user}`}.`;
  // A cause that is a whole sentence says more than that.
  return { kind: "opaque", place: anchor, reason: /^This .*\.$/.test(cause.reason) ? cause.reason : reason };
}
