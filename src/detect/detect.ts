import { ADMIN_LIKE } from "../conventions/table-names";
import { commonForm } from "../names/form";
import type { Progress } from "../project/project";
import { ABSENT, PRESETS, type Config, type Tables } from "../workspace/config";
import { UserError } from "../workspace/errors";
import { migrationFolders } from "../workspace/migrations";
import type { Tree } from "../workspace/tree";
import { letsPass } from "./admin-role";
import { examine, type Candidate } from "./candidate";
import type { PossibleCheck } from "./checks";
import { deletedColumn, descriptionColumn } from "./columns";
import { doubtsAbout, unmodelled } from "./doubts";
import { flagsOf, type Flags } from "./flags";
import { findInstallations } from "./folders";
import type { Layout } from "./layouts";
import { valuesIn } from "./links";
import { failures, letterCaseMismatches, whyNoLayout } from "./refusal";

/** What `init` finds out about an app. Plain JSON. */
export interface Detection extends Pick<Config, "migrations" | "seeders" | "dialect" | "babel" | "aliases"> {
  /** The folder of its package. */
  home: string;
  tables: Omit<Tables, "pages">;
  checks: PossibleCheck[];
  /** A role that the checks let pass by its name. */
  adminRole: string | undefined;
  /** The form that the names of all rights have. */
  form: string | undefined;
  /** What may be wrong, as sentences. */
  doubts: string[];
}

/** Finds the layout of the app in `tree`. Throws a `UserError` with the cause where there is none. */
export function detect(tree: Tree, progress?: Progress): Detection {
  const candidates = findInstallations(tree)
    .map((installation) => examine(tree, installation, progress))
    .sort((a, b) => (b.layouts[0]?.score ?? 0) - (a.layouts[0]?.score ?? 0));
  const [best, ...others] = candidates;
  if (!best)
    throw new UserError(
      "Found no Sequelize migrations or seeders: there is no folder of them, and no .sequelizerc that names one.",
    );
  const [layout, ...rivals] = best.layouts;
  if (!layout) throw refusal(tree, candidates, ({ surveyed }) => whyNoLayout(surveyed.tables));

  const [roles, rights] = [layout.role.parent, layout.right.parent];
  const [[roleName], [rightName]] = [layout.roleNames, layout.rightNames];
  if (rights.rows.length === 0 && !rights.mayHaveMore) {
    const cause = `No migration or seeder fills "${rights.name}", so the source does not tell which rights exist.`;
    throw refusal(tree, [best], () => cause);
  }
  if (!rightName || !roleName) {
    const cause = rightName
      ? `No column names the rows of "${roles.name}".`
      : `No single column names the rows of "${rights.name}", and no two do together.`;
    throw refusal(tree, [best], () => cause);
  }

  const { calls } = best.ranking;
  const accepted = rightName.found.filter(({ check }) => check.objection === undefined);
  // A frontend may show everything to a role that the server does not let pass.
  const definitions = accepted
    .flatMap(({ check, definition }) =>
      definition ? [definition, calls.decisionOf(definition, check.position)?.receiver ?? definition] : [],
    )
    .filter(({ source }) => best.home === "." || source.file.startsWith(`${best.home}/`));
  const adminRole = valuesIn(roles, roleName.column).find(
    (name) => ADMIN_LIKE.test(name) && definitions.some((definition) => letsPass(definition, name)),
  );
  const flags = flagsOf(layout, best.ranking.texts);
  const { migrations, seeders, dialect, babel, aliases } = best.config;
  return {
    home: best.home,
    migrations,
    seeders,
    dialect,
    babel,
    aliases,
    tables: tablesOf(layout, roleName.column, rightName.column, flags),
    checks: accepted.map(({ check }) => check),
    adminRole,
    form: commonForm(valuesIn(rights, rightName.column)),
    doubts: [
      ...best.doubts,
      ...others
        .filter(({ layouts }) => layouts.length > 0)
        .map(
          (other) =>
            `The database of ${foldersOf(other)} has rights too. It is left out: a config describes one.`,
        ),
      ...letterCaseMismatches(best.surveyed.tables),
      ...flags.doubts,
      ...unmodelled(layout, rightName.column, best.surveyed.tables),
      ...doubtsAbout(layout, rivals, adminRole),
      ...[...calls.unread].map((file) => `${file} could not be parsed, so a check in it is missed.`),
    ],
  };
}

function tablesOf(
  { grants, role, right }: Layout,
  roleName: string,
  rightName: string,
  { deleted, active }: Flags,
): Detection["tables"] {
  return {
    roles:
      role.evidence === "none"
        ? { ...PRESETS.sequelize.tables.roles, table: ABSENT }
        : { table: role.parent.name, id: role.key, name: roleName, deleted: deletedColumn(role.parent) },
    rights:
      right.evidence === "none"
        ? { ...PRESETS.sequelize.tables.rights, table: ABSENT }
        : {
            table: right.parent.name,
            id: right.key,
            name: rightName,
            description: descriptionColumn(right.parent, rightName) ?? ABSENT,
            deleted: deletedColumn(right.parent),
          },
    grants: { table: grants.name, role: role.column, right: right.column, deleted, active },
  };
}

function refusal(tree: Tree, candidates: Candidate[], causeOf: (candidate: Candidate) => string): UserError {
  const sentences = candidates.flatMap((candidate) => {
    const { tables } = candidate.surveyed;
    return [
      `The database of ${foldersOf(candidate)} has ${tables.length} ${tables.length === 1 ? "table" : "tables"}.`,
      causeOf(candidate),
      ...letterCaseMismatches(tables),
      ...failures(tree, candidate.surveyed),
      ...candidate.doubts,
    ];
  });
  return new UserError(`Found no roles with rights in the migrations. ${[...new Set(sentences)].join(" ")}`);
}

function foldersOf({ config }: Candidate): string {
  return migrationFolders(config).join(" and ");
}
