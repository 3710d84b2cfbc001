import type { Lookup } from "../catalogue/lookup";
import type { Edit } from "../syntax/edit";
import { MADE } from "../values/callees";
import { isGetter } from "../checks/inference/check";
import { moduleName } from "../checks/inference/definition";
import { calleeName, keyName, stringValue, type Node } from "../syntax/nodes";
import type { Reference } from "../checks/references";
import { formatPattern, matchesPattern } from "../names/pattern";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { formatPlace, pointAt, type Place } from "../workspace/place";

/** A name that needs no escaping in any kind of string. */
export const PLAIN_NAME = /^[\w.:/-]+$/;

/** A reference as a message names it. */
export function describe({ pattern, importedFrom }: Reference): string {
  return `"${formatPattern(pattern)}"${importedFrom ? ` (from ${importedFrom.file})` : ""}`;
}

export function hasWildcard({ pattern }: Reference): boolean {
  return pattern.some((stretch) => /[*%]/.test(stretch));
}

/** A sentence with a leading space for a claim that rests on something being absent from the catalogue. */
export function caveat({ catalogue: { gaps } }: Lookup): string {
  const [gap] = gaps;
  return gap ? ` This may be wrong: the catalogue is incomplete (${formatPlace(gap.place)}).` : "";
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
export function rightCheckAt(
  { project, path }: ProjectFile,
  inStore = /^frontend\/|\.vue$/.test(path),
): string {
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
  const written =
    node.type === "CallExpression"
      ? calleeName(node)
      : node.type === "Identifier"
        ? node.name
        : keyName(node);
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
