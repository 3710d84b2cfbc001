import type { Lookup } from "../catalogue/lookup";
import type { Subject } from "../catalogue/types";
import type { SourceFile } from "../checks/source-file";
import { consequenceOf } from "../mistakes/await-access-check/consequence";
import type { Misuse } from "../mistakes/await-access-check/misuse";
import { refusedBy, type Refused } from "../project/refused-roles";
import { sortedUnique } from "../workspace/collections";
import type { Edit } from "../syntax/edit";
import { MADE } from "../values/callees";
import { isGetter } from "../checks/inference/check";
import { moduleName } from "../values/by-name";
import { calleeName, nameOf, stringValue, type Node } from "../syntax/nodes";
import type { Reference } from "../checks/references";
import { formatPattern, matchesPattern, type Pattern } from "../names/pattern";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { formatPlace, pointAt, type Place } from "../workspace/place";
import { FRONTEND_FILE } from "../conventions/new-code";

/** A name that needs no escaping in any kind of string. */
const PLAIN_NAME = /^[\w.:/-]+$/;

/** A reference as a message names it. */
export function describe({ pattern, importedFrom }: Reference): string {
  return `"${formatPattern(pattern)}"${importedFrom ? ` (from ${importedFrom.file})` : ""}`;
}

export function hasWildcard({ pattern }: Reference): boolean {
  return pattern.some((stretch) => /[*%]/.test(stretch));
}

/**
 * A sentence with a leading space for a claim that rests on something being absent from the catalogue.
 * It is empty unless a gap can affect `subject`, or the one of its rows that `name` stands for.
 */
export function caveat(lookup: Lookup, subject: Subject, name?: string | Pattern): string {
  const [only, more] = [name ?? []].flat();
  const [gap] = lookup.gapsAffecting(subject, more === undefined ? only : undefined);
  return gap ? ` This may be wrong: the catalogue is incomplete (${formatPlace(gap.place)}).` : "";
}

/** `a, b and c` */
export function listed(words: string[]): string {
  return [words.slice(0, -1).join(", "), ...words.slice(-1)].filter(Boolean).join(" and ");
}

/** Offers the rights `names`, and says who holds each, since writing it gives them access. */
export function didYouMeanRight(project: Project, names: string[]): string | undefined {
  const offers = names.map((name) => `"${name}" (${heldBy(project, name)})`);
  return offers.length > 0 ? `Did you mean ${offers.join(" or ")}?` : undefined;
}

function heldBy(project: Project, right: string): string {
  const [lookup, admin, base] = [project.lookup(), project.adminRole(), project.baseRole()];
  const holders = sortedUnique([...lookup.holdersOf(right), ...(admin === undefined ? [] : [admin])]);
  if (base !== undefined && holders.includes(base)) return "held by every account";
  const who = holders.length > 0 ? listed(holders) : "no role";
  return `held by ${who}${lookup.isCertain("grants", right) ? "" : ", as far as is known"}`;
}

/** `fix` declares a new right for the admin role, so without one the user must name its holders. */
export function howToDeclare(project: Project, name: string): string {
  const lookup = project.lookup();
  if (lookup.retired(name)) return "Check another right, or declare it again with `care-rights-audit add`.";
  return project.adminRole() !== undefined && lookup.isComplete
    ? "To declare it, run `care-rights-audit fix`."
    : `To declare it, run \`care-rights-audit add ${PLAIN_NAME.test(name) ? name : "NAME"} --description TEXT --roles ROLES\`.`;
}

/** A sentence that says whom a check refuses once its missing `await` is added. */
export function onceAwaited(file: ProjectFile, source: SourceFile, misuse: Misuse): string {
  const consequence = consequenceOf(source, misuse);
  const isRestriction = consequence?.refusingAnswer ?? false;
  const refused = refusedBy(file, source, misuse.node, isRestriction);
  const who = refused ? whoIs(file.project, refused) : `those who ${isRestriction ? "pass" : "fail"} it`;
  if (!consequence) return `Once awaited, it is false for ${who}.`;
  return `Once awaited, it refuses ${consequence.everyone === "refused" && refused?.roles.length !== 0 ? "only " : ""}${who}.`;
}

function whoIs(project: Project, { roles, unless }: Refused): string {
  if (roles.length === 0) return "no role";
  const others = project.lookup().roles.filter((role) => role !== project.adminRole());
  const who = roles.join() === others.join() ? everyone(project) : listed(roles.toSorted());
  if (unless === undefined) return who;
  return unless === "owner" ? `${who}, except the owner` : `${who}, unless its other tests let them in`;
}

/** What is in no migration is reported in the last, after which it would have to be added. */
export function lastMigration({ catalogue }: Lookup): Place {
  return pointAt(catalogue.migrations.at(-1)?.file ?? "");
}

/** Whom a check refuses when no grant lets anyone through. */
export function everyone(project: Project): string {
  return project.adminRole() === undefined ? "every user" : "every non-admin";
}

/** What declares and grants rights in this project. */
export function declarers({ config }: Project): string {
  return config.seeders.length > 0 ? "migration or seeder" : "migration";
}

/** The right check to recommend in `file`: a getter in the frontend, and the project's own before an assumed one. */
export function rightCheckAt({ project, path }: ProjectFile, inStore = FRONTEND_FILE.test(path)): string {
  const fitting = project.config.checks.filter(
    (seed) => seed.position !== undefined && isGetter(seed) === inStore,
  );
  const seed = fitting.find(({ isAssumed }) => !isAssumed) ?? fitting[0];
  if (!seed) return "a right check";
  if (inStore) return `the ${seed.name} getter`;
  return `${seed.name === "default" ? moduleName(seed.module ?? "") : seed.name}()`;
}

/** What the code calls a check. A default export, or what a factory made, has no name of its own. */
export function nameAt(node: Node, name: string): string {
  const written = node.type === "CallExpression" ? calleeName(node) : nameOf(node);
  return name === "default" || name.endsWith(MADE) ? (written ?? name) : name;
}

/** Suggestions that respell the literal of `reference` as each of `names`. */
export function respellings(
  { text }: ProjectFile,
  { node, pattern, frame = ["", ""] }: Reference,
  names: string[],
): { messageId: "replace"; data: { name: string }; edits: Edit[] }[] {
  const [before = "", after = ""] = frame;
  if (frame.length > 2 || `${before}${stringValue(node) ?? "\n"}${after}` !== formatPattern(pattern))
    return [];
  const quote = /^["'`]/.exec(text.slice(...node.range))?.[0] ?? "";
  return names
    .filter((name) => matchesPattern(frame, name))
    .map((name) => name.slice(before.length, name.length - after.length))
    .filter((name) => PLAIN_NAME.test(quote ? name.replaceAll(" ", "") : name))
    .map((name) => ({
      messageId: "replace",
      data: { name },
      edits: [{ range: node.range, text: quote + name + quote }],
    }));
}
