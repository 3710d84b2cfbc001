import { isUnchanged } from "../audit/access";
import type { Drift } from "../audit/drift";
import { accessRows } from "./access-change";
import { lines, section, type Colors } from "./terminal";

export function driftText(drift: Drift, paint: Colors): string {
  const rows = (names: string[]): string[][] => names.map((name) => [name]);
  return lines(
    section(paint.bold("Migrations that have not run yet"), rows(drift.pendingMigrations)),
    section(paint.bold("What they will add (+) and remove (-)"), accessRows(drift.pending)),
    section(paint.bold("Migrations that have run and are not in the source"), rows(drift.unknownMigrations)),
    section(
      paint.bold("Only in the database (+) or missing from it (-), although no migration says so"),
      accessRows(drift.runtime),
    ),
    drift.complete
      ? []
      : paint.yellow("Some migrations could not be read in full, and may have made these changes."),
    paint.bold(
      `The database ${drift.drift ? "differs from" : "matches"} the migrations in its roles, rights and grants.`,
    ),
    isUnchanged(drift.pending) ? [] : "Run the pending migrations to bring it up to date.",
    isUnchanged(drift.runtime)
      ? []
      : "To keep a change that was made in the database, write a migration for it. Otherwise, undo it there.",
  );
}
