import { survey, type Survey } from "../catalogue/survey";
import { Project, type Progress } from "../project/project";
import { PRESETS, type Config } from "../workspace/config";
import { listMigrations } from "../workspace/migrations";
import type { Tree } from "../workspace/tree";
import type { Installation } from "./folders";
import { possibleLayouts } from "./layouts";
import { Reader, type Reading } from "./reading";
import { findAliases, findDialect, usesBabel } from "./runtime";

/** One database of the project, and the ways to read it, best first. */
export interface Candidate {
  home: string;
  config: Config;
  surveyed: Survey;
  reader: Reader;
  readings: Reading[];
  doubts: string[];
}

/** Replays the files of `installation`, and weighs its tables against the source. */
export function examine(tree: Tree, installation: Installation, progress: Progress | undefined): Candidate {
  const listOf = (folder: string | undefined): string[] => (folder === undefined ? [] : [folder]);
  const folders = { migrations: listOf(installation.migrations), seeders: listOf(installation.seeders) };
  const files = listMigrations(tree, folders);
  const { dialect, doubts } = findDialect(tree, installation);
  const bare = { ...PRESETS.sequelize, ...folders, dialect, babel: usesBabel(tree, installation, files) };
  const texts = new Project(tree, bare).sources().map((file) => tree.read(file)?.text ?? "");
  const isUsed = ([prefix]: [string, string]): boolean =>
    texts.some((text) =>
      [`"${prefix}/`, `'${prefix}/`, `"${prefix}"`, `'${prefix}'`].some((start) => text.includes(start)),
    );
  const config = {
    ...bare,
    aliases: Object.fromEntries(Object.entries(findAliases(tree, installation.home)).filter(isUsed)),
  };

  const surveyed = survey(tree, files, config);
  const reader = new Reader(new Project(tree, config, undefined, progress));
  const readings = possibleLayouts(surveyed.tables)
    .flatMap((layout) => reader.read(layout) ?? [])
    .sort((a, b) => b.score - a.score);
  return {
    home: installation.home,
    config,
    surveyed,
    reader,
    readings,
    doubts: [...installation.doubts, ...doubts],
  };
}
