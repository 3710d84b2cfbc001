import { posix } from "node:path";
import { isJoined } from "../../names/columns";
import type { Project } from "../../project/project";
import { lineEndOf } from "../../suggestions/text";
import { ABSENT } from "../../workspace/config";
import { UserError } from "../../workspace/errors";
import { isModulePackage } from "../../workspace/manifest";
import { isSeeder } from "../../workspace/migrations";
import { textIn } from "../../workspace/tree";
import { flawOf, type Additions } from "../additions";
import { newFile, preview, type FileChange } from "../changes";
import { columnChoices } from "./columns";
import { migrationText } from "./text";

const MAX_TOPIC_LENGTH = 80;

/** The path for a new migration or seeder about `topic`, which sorts after all others. */
export function migrationPath(project: Project, topic: string): string {
  const last = predecessor(project);
  const folder = posix.dirname(last);
  const extension = last.endsWith(".cjs") || isModulePackage(project.tree, folder) ? "cjs" : "js";
  const title = `extend-rights-${topic.replace(/\W+/g, "_").slice(0, MAX_TOPIC_LENGTH)}`;
  return posix.join(folder, `${prefixAfter(posix.basename(last))}-${title}.${extension}`);
}

/**
 * The migration at `file` that makes `additions`. It is known to work, since it has been replayed.
 * @param withFile gives the project in which to replay it.
 */
export function newMigration(
  project: Project,
  file: string,
  additions: Additions,
  withFile = (change: FileChange): Project => preview(project, [change]),
): { change: FileChange; after: Project } {
  requireNameColumn(project);
  const { tree, config } = project;
  const lineEnd = lineEndOf(textIn(tree, predecessor(project)));
  let firstFlaw: string | undefined;
  for (const columns of columnChoices(project)) {
    const change = newFile(file, migrationText(additions, config, columns).replaceAll("\n", lineEnd));
    const after = withFile(change);
    const rights = additions.rights.map((right) =>
      columns.hasDescription ? right : { ...right, description: "" },
    );
    const flaw = flawOf(project, after, { ...additions, rights });
    if (flaw === undefined) return { change, after };
    firstFlaw ??= flaw;
  }
  throw new UserError(
    `The new ${isSeeder(file, config) ? "seeder" : "migration"} would not work, so nothing was written. ${firstFlaw ?? ""}`,
  );
}

export function requireNameColumn({ config }: Project): void {
  const { table, name } = config.tables.rights;
  if (table === ABSENT || isJoined(name))
    throw new UserError(
      "A migration can be written only where one column of a table of rights holds their names. Write this one by hand.",
    );
}

/** What it takes for the new `file` to reach a database, where that is more than `db:migrate`. */
export function runningHints(project: Project, file: string): string[] {
  const name = posix.basename(file);
  const siblings = project.migrations().filter((other) => posix.dirname(other) === posix.dirname(file));
  return [
    isSeeder(file, project.config) &&
      `On a database that is seeded already, run only this seeder: sequelize-cli db:seed --seed ${name}`,
    siblings.every((other) => /\.c?ts$/.test(other)) &&
      `${name} is JavaScript among TypeScript files. If you run compiled copies, make sure that it is copied too.`,
  ].filter((hint) => hint !== false);
}

/** The file that the new one follows: the last seeder where seeders make roles, rights or grants, else the last migration. */
function predecessor(project: Project): string {
  const { config } = project;
  const { roles, rights, grants } = project.lookup().catalogue;
  const sources = [...roles.flatMap(({ source }) => source ?? []), ...rights, ...grants];
  const isSeeded =
    config.migrations.length === 0 || sources.some(({ migration }) => isSeeder(migration, config));
  return project.migrations().findLast((file) => isSeeder(file, config) === isSeeded) ?? "";
}

/** The present time as sequelize-cli writes it, or a later prefix where `last` would sort after that. */
function prefixAfter(last: string): string {
  const now = timestamp(Date.now());
  if (now > last) return now;
  const digits = /^\d*/.exec(last)?.[0] ?? "";
  const time = Date.parse(digits.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3T$4:$5:$6Z"));
  const candidates = [
    digits.length === now.length && !Number.isNaN(time) ? timestamp(time + 1000) : "",
    String(BigInt(digits) + 1n).padStart(digits.length, "0"),
  ];
  return (
    candidates.find((candidate) => /^\d/.test(candidate) && candidate > last) ??
    `${posix.parse(last).name}_${now}`
  );
}

function timestamp(time: number): string {
  return new Date(time).toISOString().replace(/\D/g, "").slice(0, 14);
}
