import type { ts } from "ts-morph";
import { nearest } from "../names/nearest";
import { groupBy, uniqueBy } from "../workspace/collections";
import { comparePlaces, placeKey } from "../workspace/place";
import { unresolvedGrants } from "./extract";
import { effectsOf, scopeOf, type Effect } from "./gap-scope";
import { Halt, LoadError } from "./javascript/objects";
import { silentLosses } from "./caught-errors";
import { fileOf, placeInMigration, placeOf } from "./places";
import type { Explainer } from "./messages";
import type { Run } from "./run-migration";
import { watchedIn } from "./sequelize/unknown-calls";
import type { Database, Uncertainty } from "./tables/database";
import type { Violation } from "./tables/refusal";
import type { Catalogue, Gap, Problem } from "./types";

const STRAY =
  "This call is not given { transaction }, so it misses the changes of the open transaction, or waits for them forever. Pass it.";
const UNCOMMITTED =
  "This transaction is never committed, so its changes to rights are lost. Call commit() at its end.";

/** Collects the problems and gaps of each run. Problems get their words at the end, when every name is known. */
export class Findings {
  /** The files that were not read, or not to their end. */
  readonly gaps: Gap[] = [];
  private readonly effects = new Map<Gap | Uncertainty, Effect[]>();
  private inheritances = 0;
  private readonly problems: ((explainer: Explainer) => Problem)[] = [];

  constructor(private readonly db: Database) {}

  /** Grows with each thing that there is to report. */
  get count(): number {
    return this.effects.size + this.inheritances + this.problems.length + this.db.missedRoles.size;
  }

  addGap(gap: Gap, effects: Effect[]): void {
    this.gaps.push(gap);
    this.effects.set(gap, effects);
  }

  /** @param named gives the tables that the migration names. */
  note(run: Run, named: () => Effect[]): void {
    this.noteEffects(run);
    const { connection, writer, failure } = run;
    const { strays, all: transactions } = connection.transactions;
    const before = this.problems.length;
    const add = (node: ts.Node, subject: string, message: string): void => {
      const place = placeInMigration(writer, { node });
      this.problems.push(() => ({ place, subject, message }));
    };
    const changesRights = connection.changedBy(connection.calls).length > 0;
    for (const violation of run.tolerated) this.noteRefusal(violation, changesRights, named);
    for (const role of run.missingRoles)
      this.problems.push((explainer) => explainer.missingRole(role, writer));
    for (const { node, subject, message } of run.faults) add(node, subject, message);
    for (const stray of strays) add(stray.writer.site, "transaction", STRAY);
    if (!failure) {
      for (const violation of silentLosses(connection))
        this.problems.push((explainer) => explainer.violation(violation, true));
      for (const { ending, calls, opener } of transactions.values())
        if (!ending && connection.changedBy(calls).length > 0) add(opener.site, "transaction", UNCOMMITTED);
    } else if (failure instanceof Halt) {
      const reason = `The migration is not read to its end, because ${failure.message}.`;
      this.addGap({ kind: "opaque", place: placeOf(failure), reason }, named());
    } else if (
      failure instanceof LoadError ||
      this.db.watchesNone ||
      watchedIn(this.db, run.text()).length > 0
    ) {
      const reason = `The migration throws: ${failure.message.replace(/\.$/, "")}.`;
      const isExplained = this.problems.length > before;
      const followsFromGap = !isExplained && this.dependsOnGap(run);
      const place = placeInMigration(writer, failure);
      this.addGap({ kind: followsFromGap ? "opaque" : "throws", place, reason }, named());
      if (!isExplained && !followsFromGap)
        add(failure.node, "throws", `${reason} Neither it nor any later migration is applied.`);
    }
  }

  all(explainer: Explainer): Pick<Catalogue, "problems" | "gaps"> {
    const { db } = this;
    const slips = [...db.missedRoles].flatMap((miss) => explainer.slip(miss) ?? []);
    const problems = [...this.problems.map((explain) => explain(explainer)), ...slips];
    const strays = new Set(
      problems.filter(({ message }) => message === STRAY).map(({ place }) => placeKey(place)),
    );
    const found = [...db.uncertainties, ...this.gaps].map((source) => ({
      gap: "cause" in source ? toGap(source, strays) : source,
      effects: this.effects.get(source) ?? [],
    }));
    const atPlace = groupBy(found, ({ gap }) => placeKey(gap.place));
    const gaps = uniqueBy(found, ({ gap }) => placeKey(gap.place)).map(({ gap }) => ({
      ...gap,
      scope: scopeOf(db, atPlace.get(placeKey(gap.place))?.flatMap(({ effects }) => effects) ?? []),
    }));
    const byPlace = (a: Gap | Problem, b: Gap | Problem): number => comparePlaces(a.place, b.place);
    return {
      problems: uniqueBy(problems, ({ place, subject }) => `${placeKey(place)} ${subject}`).sort(byPlace),
      gaps: (gaps.length > 0 ? gaps : uniqueBy(unresolvedGrants(db), ({ place }) => placeKey(place))).sort(
        byPlace,
      ),
    };
  }

  /** Whether it has called the database, and names a table that an earlier gap may have made otherwise. */
  private dependsOnGap(run: Run): boolean {
    const { db } = this;
    if (this.effects.size === 0 || run.connection.calls.length === 0) return false;
    const isInDoubt = (name: string): boolean => {
      const table = db.find(name);
      return !table || Boolean(table.extra ?? table.stale ?? table.inherited ?? table.schema.unsure);
    };
    return run.inheritance.from.length > 0 || db.watchesNone || watchedIn(db, run.text()).some(isInDoubt);
  }

  private noteEffects({ inheritance: { from, to } }: Run): void {
    for (const uncertainty of this.db.uncertainties)
      if (!this.effects.has(uncertainty)) this.effects.set(uncertainty, effectsOf(this.db, uncertainty));
    if (to.length === 0) return;
    this.inheritances++;
    for (const effects of this.effects.values())
      if (effects.some(({ table }) => from.includes(table))) effects.push(...to.map((table) => ({ table })));
  }

  /** What is refused on other tables counts only where it takes a change of rights with it. */
  private noteRefusal(violation: Violation, changesRights: boolean, named: () => Effect[]): void {
    const { db } = this;
    const { kind, isUnwatched, isCaught, table = "", writer } = violation;
    const lacksOther = kind === "no-table" && isUnwatched && !isCaught;
    const watched = (): string[] => db.watched().map(({ name }) => name);
    const meant = lacksOther ? nearest(table.replace(/^public\./, " "), watched()) : [];
    if (meant.length > 0) {
      const detail = `no migration creates the table "${table}", unlike "${meant.join('" and "')}"`;
      this.problems.push((explainer) => explainer.violation({ kind: "other", detail, writer, isUnwatched }));
    } else if (lacksOther && changesRights) {
      const reason = `No earlier migration creates the table "${table}", so this one may fail, and its changes to rights with it.`;
      this.addGap({ kind: "opaque", place: placeInMigration(writer), reason }, named());
    } else if (!isUnwatched || changesRights)
      this.problems.push((explainer) => explainer.violation(violation));
  }
}

/** @param reported are the places that have a problem for the same cause. */
function toGap({ cause, subject, writer }: Uncertainty, reported: ReadonlySet<string>): Gap {
  const origin = placeOf(cause.origin);
  const place = /\.json$|^$/.test(origin.file) ? placeInMigration(writer) : origin;
  const user = fileOf(writer.site);
  const effect = subject ? `it decides the ${subject}` : "it may change roles, rights, grants or pages";
  const general = `This cannot be known from source (${cause.reason}), and ${effect}${user === place.file ? "" : ` in ${user}`}.`;
  // A cause that is a whole sentence says more than that.
  const reason = /^This .*\.$/.test(cause.reason) ? cause.reason : general;
  return { kind: reported.has(placeKey(place)) ? "throws" : "opaque", place, reason };
}
