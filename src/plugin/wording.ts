import type { Lookup } from "../catalogue/lookup";
import type { Edit } from "../checks/rewrite";
import { stringValue } from "../checks/syntax/nodes";
import type { Reference } from "../checks/usage/references";
import { formatPattern } from "../names/pattern";
import type { ProjectFile } from "../project/project-file";
import { formatPlace } from "../workspace/place";

/** A name that needs no escaping in any kind of string. */
export const PLAIN_NAME = /^[\w.-]+$/;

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

/** Suggestions that respell the literal of `reference` as each of `names`. */
export function respellings(
  { text }: ProjectFile,
  { node, pattern }: Reference,
  names: string[],
): { messageId: "replace"; data: { name: string }; edits: Edit[] }[] {
  if (stringValue(node) !== formatPattern(pattern)) return [];
  const quote = /^["'`]/.exec(text.slice(...node.range))?.[0] ?? "";
  return names
    .filter((name) => PLAIN_NAME.test(name))
    .map((name) => ({
      messageId: "replace",
      data: { name },
      edits: [{ range: node.range, text: quote + name + quote }],
    }));
}
