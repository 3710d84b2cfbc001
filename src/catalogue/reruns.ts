import type { ts } from "ts-morph";
import { LIMITS } from "../workspace/limits";
import { Halt, Thrown } from "./javascript/objects";
import type { Plan, Run } from "./run-migration";
import { tablesChangedBy } from "./tables/access";
import type { Database } from "./tables/database";
import type { Violation } from "./tables/refusal";
import { isSame } from "./tables/constraints";
import { cellOf, type Row, type Table } from "./tables/table";
import type { Cell, Unknown } from "./values";

// A migration is taken back and run again for three reasons:
// - The database refuses a row. The next run leaves that row out, so that one mistake gives one finding.
// - Something unknown may fail into a handler, as in `try { unknown(); insert(); } catch {}`. The next run makes it fail,
//   and each table that then ends otherwise is in doubt.
// - It reads a table that is in doubt. The next run shows which tables depend on that, for the scope of the gap.

/** After so many refusals that each end a migration, all others are tolerated at once. */
const SINGLE_RERUNS = 3;

interface TableState {
  layout: string;
  doubts: string;
  rows: Row[];
}

type Outcome = Map<string, TableState>;

type Rerun = (failing?: ts.Node[]) => Run;

/** Runs one migration as often as it takes to judge it, and leaves the last run in the tables. */
export function runWithReruns(db: Database, runOnce: (plan: Plan) => Run): Run {
  const toleratedSites = new Set<ts.Node>();
  const fatal: Violation[] = [];
  const again: Rerun = (failing = []) => {
    db.finish(false);
    return runOnce({
      failing: new Set(failing),
      tolerates: (site) => toleratedSites.has(site) || toleratedSites.size > SINGLE_RERUNS,
    });
  };
  let run = again();
  for (
    let violations;
    (violations = fatalRefusal(run)) && toleratedSites.size <= SINGLE_RERUNS;
    run = again()
  ) {
    fatal.push(...violations.slice(0, LIMITS.rowsAside));
    if (!violations[0] || toleratedSites.has(violations[0].writer.site)) break;
    toleratedSites.add(violations[0].writer.site);
  }
  const risks = run.failure ? [] : [...run.state.guardedRisks];
  const from = [...db.readInDoubt];
  const doubts = risks.length > 0 ? tryFailures(db, run, risks, again) : [];
  const to = from.length > 0 ? tablesThatInherit(db, again) : [];
  if (risks.length + from.length > 0) run = again();

  const inherited = from.map((table) => table.stale ?? table.extra ?? table.inherited).find(Boolean);
  for (const table of to.flatMap((name) => db.find(name) ?? [])) table.inherited ??= inherited;
  for (const [name, { cause, isLayout }] of doubts) {
    const table = db.find(name);
    if (table) db.distrust(table, cause);
    if (table && isLayout) db.alter(table, { unsure: cause });
    if (!table && db.subjectOf(name)) db.distrustAll(cause);
    if (!table) db.expectTables(cause);
  }
  const inheritance = { from: from.map(({ name }) => name), to };
  return { ...run, tolerated: [...fatal, ...run.tolerated], inheritance };
}

/** The tables that come into doubt if each read shows the doubt about its table. */
function tablesThatInherit(db: Database, again: Rerun): string[] {
  db.finish(false);
  const before = db.uncertainties.size;
  db.showsDoubt = true;
  const run = again();
  db.showsDoubt = false;
  const subjects = [...db.uncertainties].slice(before).map(({ subject }) => subject);
  const isEverything = run.failure instanceof Halt || subjects.includes(undefined);
  const watched = db.watched().filter(({ name }) => isEverything || subjects.includes(db.subjectOf(name)));
  const others = tablesChangedBy(run.connection.calls).filter(
    ({ name, extra, stale }) => !db.subjectOf(name) && (extra ?? stale),
  );
  return [...watched, ...others].map(({ name }) => name);
}

function fatalRefusal({ failure, connection: { calls } }: Run): Violation[] | undefined {
  // A handler may throw an error of its own in the place of the last call's.
  const call =
    failure instanceof Thrown
      ? (calls.find(({ error }) => error === failure.value) ?? calls.at(-1))
      : undefined;
  if (call?.violations?.[0]?.kind !== "aborted") return call?.violations;
  const cause = calls.findLast(({ violations }) => violations && violations[0]?.kind !== "aborted");
  return cause?.violations?.map((violation) => ({ ...violation, isCaught: true }));
}

/** The tables that end otherwise if one of `risks` fails, or all do. */
function tryFailures(
  db: Database,
  first: Run,
  risks: [ts.Node, Unknown][],
  again: Rerun,
): Map<string, { cause: Unknown; isLayout: boolean }> {
  const doubts = new Map<string, { cause: Unknown; isLayout: boolean }>();
  const expected = outcomeOf(db, changedBy(first));
  const known = new Set(risks.map(([site]) => site));
  const plans = risks.map(([site, cause]) => ({ failing: [site], cause }));
  if (plans[1]) plans.push({ failing: [...known], cause: plans[1].cause });
  let steps = 0;
  for (const [index, { failing, cause }] of plans.entries()) {
    const run = index < LIMITS.failuresTried && steps < LIMITS.steps ? again(failing) : undefined;
    const { state } = run ?? first;
    steps += state.steps;
    if (run?.failure instanceof Thrown) continue;
    for (const [site, other] of state.guardedRisks) {
      if (!known.has(site)) plans.push({ failing: [...failing, site], cause: other });
      known.add(site);
    }
    const names = new Set([...expected.keys(), ...(run ? changedBy(run) : [])]);
    const found: Outcome | undefined =
      run && !(run.failure instanceof Halt) ? outcomeOf(db, names) : undefined;
    db.finish(false);
    for (const [name, before] of outcomeOf(db, names)) {
      const [usual, other] = [expected.get(name) ?? before, found?.get(name)];
      const isLayout = other?.layout !== usual.layout || doubts.get(name)?.isLayout === true;
      if (isLayout || !covers(usual, other))
        doubts.set(name, { cause: doubts.get(name)?.cause ?? mayFail(cause), isLayout });
    }
  }
  return doubts;
}

function mayFail(cause: Unknown): Unknown {
  return { ...cause, reason: `${cause.reason}, so it may fail, which the migration catches` };
}

function changedBy({ connection }: Run): string[] {
  return tablesChangedBy(connection.calls).map(({ name }) => name);
}

function outcomeOf(db: Database, names: Iterable<string>): Outcome {
  const describe = (table: Table | undefined): TableState => ({
    layout: JSON.stringify(
      table ? [[...table.schema.columns.keys()], table.constraints, table.isOpen] : null,
    ),
    doubts: JSON.stringify([!table?.extra, !table?.stale]),
    rows: table?.all() ?? [],
  });
  return new Map([...new Set(names)].map((name) => [name, describe(db.find(name))]));
}

/** Whether what is said of `expected` holds of `found`. An unknown cell, such as a description, stands for any value. */
function covers(expected: TableState, found: TableState): boolean {
  const isCovered = (cell: Cell, other: Cell): boolean =>
    cell.kind === "primitive"
      ? isSame(cell, other)
      : !cell.present || (other.kind === "unknown" && other.present === true);
  return (
    expected.doubts === found.doubts &&
    expected.rows.length === found.rows.length &&
    expected.rows.every((row, index) => {
      const other = found.rows[index] ?? row;
      return [...row.cells.keys(), ...other.cells.keys()].every((name) =>
        isCovered(cellOf(row, name), cellOf(other, name)),
      );
    })
  );
}
