import { posix } from "node:path";
import type { Project } from "../project/project";
import { UserError } from "../workspace/errors";
import { isSeeder } from "../workspace/migrations";
import type { Tree } from "../workspace/tree";
import { flawOf, type Additions } from "./additions";
import { lineEndOf, newFile, type FileChange } from "./changes";
import { fillingsFor } from "./filling";
import { migrationText } from "./migration-text";

const MAX_TOPIC_LENGTH = 80;

/** One new migration or seeder for `additions`, which is known to work: it has been replayed. */
export function newMigration(project: Project, additions: Additions, topic: string): FileChange {
  const { tree, config } = project;
  const last = predecessor(project);
  const folder = posix.dirname(last);
  const extension = last.endsWith(".cjs") || isModulePackage(tree, folder) ? "cjs" : "js";
  const title = `extend-rights-${topic.replace(/\W+/g, "_").slice(0, MAX_TOPIC_LENGTH)}`;
  const file = posix.join(folder, `${prefixAfter(posix.basename(last))}-${title}.${extension}`);
  const lineEnd = lineEndOf(tree.read(last)?.text ?? "");

  let firstFlaw: string | undefined;
  for (const filling of fillingsFor(project, additions)) {
    const change = newFile(file, migrationText(additions, config, filling).replaceAll("\n", lineEnd));
    const flaw = flawOf(project, [change], additions);
    if (flaw === undefined) return change;
    firstFlaw ??= flaw;
  }
  throw new UserError(
    `The new ${isSeeder(file, config) ? "seeder" : "migration"} would not work, so nothing was written. ${firstFlaw ?? ""}`,
  );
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

function isModulePackage(tree: Tree, folder: string): boolean {
  const manifest = tree.read(posix.join(folder, "package.json"))?.text;
  if (manifest !== undefined) return /"type"\s*:\s*"module"/.test(manifest);
  return folder !== "." && isModulePackage(tree, posix.dirname(folder));
}
