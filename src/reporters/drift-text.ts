import type { Drift } from "../audit/drift";
import { accessRows } from "./access-change";
import { lines, section, type Colors } from "./terminal";

export function driftText(drift: Drift, paint: Colors): string {
  const rows = (names: string[]): string[][] => names.map((name) => [name]);
  return lines(
    section(paint.bold("Migrations that have not run yet"), rows(drift.pendingMigrations)),
    section(paint.bold("What they will add (+) and remove (-)"), accessRows(drift.pending)),
    section(paint.bold("Migrations that have run and are not in the source"), rows(drift.unknownMigrations)),
    section(paint.bold("Added (+) and removed (-) at run time"), accessRows(drift.runtime)),
    drift.complete
      ? []
      : paint.yellow("The catalogue is incomplete, so a difference may be the work of a migration."),
    paint.bold(
      `The database's roles, rights and grants ${drift.drift ? "differ from" : "match"} the migrations.`,
    ),
  );
}
