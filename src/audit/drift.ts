import { posix } from "node:path";
import type { Catalogue } from "../catalogue/types";
import type { Project } from "../project/project";
import { UserError } from "../workspace/errors";
import { isSeeder } from "../workspace/migrations";
import { accessOf, compareAccess, isUnchanged, type Access, type AccessChange } from "./access";

/** What a live database holds. */
export interface LiveState extends Access {
  /** The file names in `SequelizeMeta`, if there is such a table. */
  applied: string[] | undefined;
  /** Those in `SequelizeData`. Without it, every seeder is taken to have run. */
  seeded: string[] | undefined;
}

export interface Drift {
  drift: boolean;
  complete: boolean;
  /** Migrations that the database has not run. */
  pendingMigrations: string[];
  /** Migrations that the database has run and the source does not have. */
  unknownMigrations: string[];
  /** What running the pending migrations would change. */
  pending: AccessChange;
  /** How the database differs from what the migrations that it has run would leave. */
  runtime: AccessChange;
}

export function driftOf(project: Project, live: LiveState): Drift {
  const { config } = project;
  if (!live.applied && config.migrations.length > 0)
    throw new UserError('The database has no table "SequelizeMeta". Have the migrations run on it?');
  const hasRun = (file: string): boolean =>
    (isSeeder(file, config) ? live.seeded : live.applied)?.includes(posix.basename(file)) ?? true;
  const names = new Set(project.migrations().map((file) => posix.basename(file)));
  const pendingMigrations = project.migrations().filter((file) => !hasRun(file));
  const { catalogue, isComplete } = project.lookup();
  const expected = accessOf(
    pendingMigrations.length === 0 ? catalogue : withoutMigrations(project, pendingMigrations),
  );
  const [pending, runtime] = [compareAccess(expected, accessOf(catalogue)), compareAccess(expected, live)];
  return {
    drift: !isUnchanged(pending) || !isUnchanged(runtime),
    complete: isComplete,
    pendingMigrations,
    unknownMigrations: (live.applied ?? []).filter((name) => !names.has(name)).sort(),
    pending,
    runtime,
  };
}

function withoutMigrations(project: Project, skipped: string[]): Catalogue {
  const { replay } = require("../catalogue/replay") as typeof import("../catalogue/replay");
  const files = project.migrations().filter((file) => !skipped.includes(file));
  const catalogue = replay(project.tree, files, project.config, () => undefined);
  // Roles that a pending migration creates must not be assumed to exist already.
  const areCreated = catalogue.assumed.roles && project.lookup().catalogue.roles.some(({ source }) => source);
  return { ...catalogue, roles: catalogue.roles.filter(({ source }) => !areCreated || source) };
}
