import { posix } from "node:path";
import { survey, type Survey, type SurveyedTable } from "../catalogue/survey";
import { TRIAL_WORD } from "../conventions/app-setup";
import { Project, type Progress } from "../project/project";
import { PRESETS, type Config } from "../workspace/config";
import { listMigrations } from "../workspace/migrations";
import { textIn, type Tree } from "../workspace/tree";
import { findAliases, findCompiler, findDialect } from "./environment";
import type { Installation } from "./folders";
import { possibleLayouts } from "./layouts";
import { Ranking, type RankedLayout } from "./ranking";
import { hasWord } from "./words";

/** One database of the project, and the ways to read it, best first. */
export interface Candidate {
  home: string;
  config: Config;
  surveyed: Survey;
  ranking: Ranking;
  layouts: RankedLayout[];
  doubts: string[];
}

/** Where the set-up is not seen to seed the rights and grants, so many other folders of seeders are tried. */
const TRIED_SEEDERS = 4;

export function examine(tree: Tree, installation: Installation, progress: Progress | undefined): Candidate {
  let [taken, best] = [installation, replayed(tree, installation, progress)];
  for (const folder of installation.otherSeeders.slice(0, TRIED_SEEDERS)) {
    // Without rights there is no audit at all. But grants that are made for a demo say nothing of the real ones.
    if (filledTables(best) >= (hasWord(posix.basename(folder), TRIAL_WORD) ? 1 : 2)) continue;
    const extended = {
      ...taken,
      seeders: [...taken.seeders, folder],
      otherSeeders: taken.otherSeeders.filter((other) => other !== folder),
      doubts: [
        ...taken.doubts,
        `No set-up script is seen to run ${folder}, but it is read, because it seeds rights or grants.`,
      ],
    };
    const candidate = replayed(tree, extended, progress);
    if (filledTables(candidate) > filledTables(best)) [taken, best] = [extended, candidate];
  }
  return best;
}

/** 1 where the rights are seeded, and 2 where the grants are as well. */
function filledTables({ layouts: [layout] }: Candidate): number {
  const isFilled = ({ rows, mayHaveMore }: SurveyedTable): boolean => rows.length > 0 || mayHaveMore;
  return layout && isFilled(layout.right.parent) ? 1 + Number(isFilled(layout.grants)) : 0;
}

/** Replays the files of `installation`, and weighs its tables against the source. */
function replayed(tree: Tree, installation: Installation, progress: Progress | undefined): Candidate {
  const { home, migrations, seeders, otherSeeders } = installation;
  const files = listMigrations(tree, installation);
  const [database, compiler] = [findDialect(tree, installation), findCompiler(tree, installation, files)];
  const bare = {
    ...PRESETS.sequelize,
    migrations,
    seeders,
    dialect: database.dialect,
    babel: compiler.babel,
  };
  const texts = new Project(tree, bare).sources().map((file) => textIn(tree, file));
  const isUsed = ([prefix]: [string, string]): boolean =>
    texts.some((text) =>
      [`"${prefix}/`, `'${prefix}/`, `"${prefix}"`, `'${prefix}'`].some((start) => text.includes(start)),
    );
  const config = {
    ...bare,
    aliases: Object.fromEntries(Object.entries(findAliases(tree, home)).filter(isUsed)),
  };

  const surveyed = survey(tree, files, config);
  const ranking = new Ranking(new Project(tree, config, undefined, progress));
  const leftOut = otherSeeders.map(
    (folder) => `${folder} has seeders too. If they run on the same database, add it to "seeders".`,
  );
  return {
    home,
    config,
    surveyed,
    ranking,
    layouts: ranking.of(possibleLayouts(surveyed.tables)),
    doubts: [...installation.doubts, ...leftOut, ...database.doubts, ...compiler.doubts],
  };
}
