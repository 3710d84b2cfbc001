import { posix } from "node:path";
import { unfollowedFrontend } from "../endpoints/events/inventory";
import { registeringFiles } from "../endpoints/events/registrations";
import { declarers } from "../plugin/wording";
import { routeGaps } from "../endpoints/routes/unguarded";
import { knowsChecks } from "../project/knows-checks";
import { listedGrants } from "../project/listed-grants";
import type { Project } from "../project/project";
import type { UsedRights } from "../project/used-rights";
import { uniqueBy } from "../workspace/collections";
import { CONFIG_FILE } from "../workspace/config";
import { isMigration, migrationFolders } from "../workspace/migrations";
import { ignoredByConfig, type Note } from "../workspace/sources";
import { textIn } from "../workspace/tree";
import { filesBelow } from "../workspace/walk";

const SCRIPT = /(?<!\.d)\.([cm]?[jt]s|[jt]sx)$/i;
const HIDDEN = /^(\.|node_modules$)/;
const NUMBERED_WITHOUT_EXTENSION = /^\d[^.]*$/;
/** Folders that are there on purpose hold helpers and data, which have no `up`. */
const UP = /\bup\s*[(:=]/;
const NO_CHECK = `No check is known, so guards are not recognised and misspelt rights go unnoticed. List the app's checks under "checks" in ${CONFIG_FILE}.`;

/** Files among the migrations that look like one and never run. */
export function skippedMigrations(project: Project): Note[] {
  const { tree, config } = project;
  const [folders, isIgnored] = [migrationFolders(config), ignoredByConfig(config)];
  return folders
    .flatMap((folder) => filesBelow(tree, folder, HIDDEN))
    .filter((file) => !HIDDEN.test(posix.basename(file)))
    .filter((file) => !isMigration(file, config) && !isIgnored(file))
    .filter((file) => SCRIPT.test(file) || NUMBERED_WITHOUT_EXTENSION.test(posix.basename(file)))
    .filter((file) => !project.lookup().files.has(file))
    .flatMap((file) => {
      const isDirectlyIn = folders.includes(posix.dirname(file));
      if (!isDirectlyIn && !UP.test(textIn(tree, file))) return [];
      const reason = isDirectlyIn ? "it takes only .js, .cjs, .ts and .cts" : "it does not look into folders";
      return [{ file, message: `sequelize-cli never runs this file, since ${reason}. It was not read.` }];
    });
}

/** What limits the findings on the project as a whole, each said once. `used` must have seen every file. */
export function projectNotes(project: Project, used: UsedRights): Note[] {
  return [
    ...assumptions(project),
    ...missingChecks(project),
    ...unjudgedUse(project, used),
    ...missingGrants(project),
    ...ownLists(project),
    ...missingAdmin(project),
    ...frontendGaps(project),
    ...routeGaps(project),
  ];
}

/** For every report: that no check is known. */
export function missingChecks(project: Project): Note[] {
  return notesOf(!knowsChecks(project) && NO_CHECK);
}

function unjudgedUse({ config }: Project, used: UsedRights): Note[] {
  const doubt = config.rules["no-unused-right"] === "off" ? undefined : used.doubt();
  return notesOf(doubt !== undefined && `Whether a right is unused cannot be judged, because ${doubt}.`);
}

function missingGrants(project: Project): Note[] {
  const lookup = project.lookup();
  const { rights, grants } = lookup.catalogue;
  const isJudged = project.config.rules["no-ungranted-right"] !== "off" && rights.length > 0;
  const fact = lookup.isCertain("grants")
    ? `No ${declarers(project)} grants any right`
    : "No grant could be read";
  return notesOf(
    isJudged && grants.length === 0 && `${fact}, so no check is reported for a right that no role holds.`,
  );
}

function ownLists(project: Project): Note[] {
  return uniqueBy(listedGrants(project), ({ place }) => place.file).map(({ role, right, place }) => ({
    file: place.file,
    line: place.line,
    message: `This list gives "${right}" to ${role}, but no ${declarers(project)} does. If a check goes by the list, the report is wrong about who is refused.`,
  }));
}

function missingAdmin(project: Project): Note[] {
  const { adminRole, rules } = project.config;
  return notesOf(
    adminRole === null &&
      rules["no-unguarded-event"] !== "off" &&
      registeringFiles(project).length > 0 &&
      `"adminRole" is null, so missing guards are not judged for events that only admins are offered. If a role passes every check, name it in ${CONFIG_FILE}.`,
  );
}

/** Where a missing guard may go unnoticed. */
function frontendGaps(project: Project): Note[] {
  if (project.config.rules["no-unguarded-event"] === "off") return [];
  return unfollowedFrontend(project).map(({ file, line, reason }) => ({
    file,
    line,
    message: `Missing guards may go unnoticed, because the frontend cannot be followed: ${reason}.`,
  }));
}

/** What the catalogue takes for granted because no migration says it. */
function assumptions(project: Project): Note[] {
  const { roles, catalogue } = project.lookup();
  const { assumed } = catalogue;
  return notesOf(
    assumed.roles && `No migration creates a role, so CARE's are assumed: ${roles.join(", ")}.`,
    assumed.tables.length > 0 &&
      `No migration creates ${assumed.tables.join(", ")}, so the columns and keys there are assumed.`,
  );
}

function notesOf(...messages: (string | false)[]): Note[] {
  return messages.flatMap((message) => (message ? [{ message }] : []));
}
