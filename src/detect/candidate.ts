import { survey, type Survey } from "../catalogue/survey";
import { Project, type Progress } from "../project/project";
import { PRESETS, type Config } from "../workspace/config";
import { listMigrations } from "../workspace/migrations";
import type { Tree } from "../workspace/tree";
import { findAliases, findCompiler, findDialect } from "./environment";
import type { Installation } from "./folders";
import { possibleLayouts } from "./layouts";
import { Ranking, type RankedLayout } from "./ranking";

/** One database of the project, and the ways to read it, best first. */
export interface Candidate {
  home: string;
  config: Config;
  surveyed: Survey;
  ranking: Ranking;
  layouts: RankedLayout[];
  doubts: string[];
}

/** Where the set-up is not seen to seed the rights, so many other folders of seeders are tried. */
const TRIED_SEEDERS = 4;

export function examine(tree: Tree, installation: Installation, progress: Progress | undefined): Candidate {
  const { seeders, otherSeeders } = installation;
  const hasRights = ({ layouts: [layout] }: Candidate): boolean =>
    layout !== undefined && (layout.right.parent.rows.length > 0 || layout.right.parent.mayHaveMore);
  const usual = replayed(tree, installation, progress);
  for (const folder of hasRights(usual) ? [] : otherSeeders.slice(0, TRIED_SEEDERS)) {
    const doubt = `No set-up script is seen to run ${folder}, but it is read, because it seeds the rights.`;
    const extended = {
      ...installation,
      seeders: [...seeders, folder],
      otherSeeders: otherSeeders.filter((other) => other !== folder),
      doubts: [...installation.doubts, doubt],
    };
    const candidate = replayed(tree, extended, progress);
    if (hasRights(candidate)) return candidate;
  }
  return usual;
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
  const texts = new Project(tree, bare).sources().map((file) => tree.read(file)?.text ?? "");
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
