import { Cache } from "../workspace/cache";
import { setupOf, type Setup } from "../workspace/config";
import type { Tree } from "../workspace/tree";
import { assumptionsFor, type Assumptions } from "./assumptions";
import { Schedule, type RunRecord } from "./incremental";
import { Migrator } from "./migrator";
import type { Catalogue } from "./types";

// The entry of the catalogue. Each migration is evaluated (javascript/), its calls of Sequelize become SQL (sequelize/),
// that SQL runs (sql/) on tables in memory (tables/), and the roles, rights, grants and pages are read off those.

/** A changed migration may turn out to need others, and those yet others. After so many tries, all of them run. */
const SHORT_TRIES = 3;

interface Replayed {
  records: RunRecord[];
  /** The parts of the database that the catalogue was read from. */
  wanted: string[];
}

/**
 * Computes the catalogue from the source of `files`, which are in the order in which they run.
 * @param cache keeps what each migration has used, so that the next replay runs only those that matter.
 * @public It is required lazily.
 */
export function replay(
  tree: Tree,
  files: string[],
  setup: Setup,
  onFile: () => void,
  cache: Pick<Cache, "get" | "set"> = new Cache(),
): Catalogue {
  function under(assumptions?: Assumptions): Catalogue {
    const [name, key] = [assumptions ? "assumed" : "records", JSON.stringify([setupOf(setup), assumptions])];
    const earlier = cache.get(name, key) as Replayed | undefined;
    const schedule = new Schedule(tree, files, earlier?.records ?? []);
    schedule.extend(earlier?.wanted ?? []);
    for (let tries = 1; ; tries++) {
      const migrator = new Migrator(tree, setup, assumptions);
      for (const step of schedule.steps) {
        step.isDue ||= tries > SHORT_TRIES;
        if (!step.isDue) continue;
        schedule.note(step, migrator.apply(step.file));
        onFile();
      }
      const records = schedule.steps.flatMap(({ record }) => record ?? []);
      const needed = assumptions ? undefined : assumptionsFor(migrator.db, migrator.guideArrays);
      const catalogue = migrator.catalogue(records);
      const wanted = [...migrator.db.takeUsage().reads];
      if (schedule.extend(wanted)) continue;
      cache.set(name, key, { records, wanted } satisfies Replayed);
      return needed ? under(needed) : catalogue;
    }
  }
  return under();
}
