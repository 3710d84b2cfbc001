import { survey, type Survey, type SurveyedTable } from "../catalogue/survey";
import { commonForm } from "../names/form";
import { Project, type Progress } from "../project/project";
import { ABSENT, PRESETS, type Config, type Tables } from "../workspace/config";
import { UserError } from "../workspace/errors";
import { listMigrations, migrationFolders } from "../workspace/migrations";
import { formatPlace } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import type { Taker } from "./checks";
import { deletedColumn, descriptionColumn } from "./columns";
import { ADMIN_LIKE, doubtsAbout } from "./doubts";
import { findInstallations, type Installation } from "./folders";
import { possibleLayouts, whyNoLayout } from "./layouts";
import { valuesIn } from "./links";
import { Reader, type Reading } from "./reading";
import { findAliases, findDialect, usesBabel } from "./runtime";

/** What `init` finds out about an app. Plain JSON. */
export interface Detection extends Pick<Config, "migrations" | "seeders" | "dialect" | "babel" | "aliases"> {
  /** The folder of its package. */
  home: string;
  tables: Omit<Tables, "pages">;
  checks: Taker[];
  /** A role that the checks let pass by its name. */
  adminRole: string | undefined;
  /** The form that the names of all rights have. */
  form: string | undefined;
  /** What may be wrong, as sentences. */
  doubts: string[];
}

/** One database of the project, and the ways to read it, best first. */
interface Candidate {
  home: string;
  config: Config;
  surveyed: Survey;
  reader: Reader;
  readings: Reading[];
  doubts: string[];
}

/** Finds the layout of the app in `tree`. Throws a `UserError` with the cause where there is none. */
export function detect(tree: Tree, progress?: Progress): Detection {
  const candidates = findInstallations(tree)
    .map((installation) => examine(tree, installation, progress))
    .sort((a, b) => (b.readings[0]?.score ?? 0) - (a.readings[0]?.score ?? 0));
  const [best, ...others] = candidates;
  if (!best)
    throw new UserError(
      "Found no Sequelize migrations or seeders: there is no folder of them, and no .sequelizerc that names one.",
    );
  const [reading, ...rivals] = best.readings;
  if (!reading) throw refusal(candidates, ({ surveyed }) => whyNoLayout(surveyed.tables));

  const { grants, role, right, rightNames, roleNames } = reading;
  const [[rightName], [roleName]] = [rightNames, roleNames];
  if (right.parent.rows.length === 0 && !right.parent.mayHaveMore)
    throw refusal(
      [best],
      () =>
        `No migration or seeder fills "${right.parent.name}", so the source does not tell which rights exist.`,
    );
  if (!rightName || !roleName) {
    const [table, thing] = rightName ? [role.parent, "role"] : [right.parent, "right"];
    throw refusal(
      [best],
      () =>
        `No single column of "${table.name}" tells one ${thing} from another, and names from several columns are not modelled.`,
    );
  }

  const checks = rightName.takers.filter(({ objection }) => objection === undefined);
  const definitions = checks
    .map((check) => best.reader.calls.definitionOf(check))
    .join("\n")
    .split(/["'`]/);
  const { migrations, seeders, dialect, babel, aliases } = best.config;
  const detection = {
    home: best.home,
    migrations,
    seeders,
    dialect,
    babel,
    aliases,
    tables: {
      roles: {
        table: role.parent.name,
        id: role.key,
        name: roleName.column,
        deleted: deletedColumn(role.parent),
      },
      rights: {
        table: right.parent.name,
        id: right.key,
        name: rightName.column,
        description: descriptionColumn(right.parent, rightName.column) ?? ABSENT,
        deleted: deletedColumn(right.parent),
      },
      grants: { table: grants.name, role: role.column, right: right.column, deleted: deletedColumn(grants) },
    },
    checks,
    adminRole: valuesIn(role.parent, roleName.column).find(
      (name) => ADMIN_LIKE.test(name) && definitions.includes(name),
    ),
    form: commonForm(valuesIn(right.parent, rightName.column)),
  };
  const otherDatabases = others
    .filter(({ readings }) => readings.length > 0)
    .map(
      ({ config }) =>
        `${foldersOf(config)} has roles and rights too, and is left out. One config describes one database.`,
    );
  const unread = [...best.reader.calls.unread].map(
    (file) => `${file} could not be parsed, so a check in it is missed.`,
  );
  return {
    ...detection,
    doubts: [
      ...best.doubts,
      ...otherDatabases,
      ...doubtsAbout(reading, rivals, detection.adminRole),
      ...unread,
    ],
  };
}

function examine(tree: Tree, installation: Installation, progress: Progress | undefined): Candidate {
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
  const readings = possibleLayouts(surveyed.tables.map(withImpliedColumns))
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

/** Of a table that the models create, only the rows tell the columns. */
function withImpliedColumns(table: SurveyedTable): SurveyedTable {
  if (table.isCreated) return table;
  const names = new Set([
    ...table.columns.map(({ name }) => name),
    ...table.rows.flatMap((row) => Object.keys(row)),
  ]);
  return { ...table, columns: [...names].map((name) => ({ name, type: "other" })) };
}

function refusal(candidates: Candidate[], causeOf: (candidate: Candidate) => string): UserError {
  const sentences = candidates.map((candidate) => {
    const { unread, tables } = candidate.surveyed;
    const caveat = unread[0]
      ? ` Not everything could be read, as at ${formatPlace(unread[0].place)}: ${unread[0].reason}`
      : "";
    return `The database of ${foldersOf(candidate.config)} has ${tables.length} ${tables.length === 1 ? "table" : "tables"}. ${causeOf(candidate)}${caveat}`;
  });
  return new UserError(`Found no roles with rights in the migrations. ${sentences.join(" ")}`);
}

function foldersOf(config: Config): string {
  return migrationFolders(config).join(" and ");
}
