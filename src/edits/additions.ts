import { accessOf, compareAccess, type GrantEntry } from "../audit/access";
import type { Project } from "../project/project";
import { preview, type FileChange } from "./changes";

/** What a command adds to the catalogue. */
export interface Additions {
  rights: { name: string; description: string }[];
  grants: GrantEntry[];
}

/** `text` as a JavaScript string. With `isAscii`, it is safe in a file of any encoding. */
export function quoted(text: string, quote = '"', isAscii = false): string {
  const body = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|['`]|\$(?=\{)/g, (match) => {
      if (match === '\\"') return quote === '"' ? match : '"';
      return match === quote || (match === "$" && quote === "`") ? `\\${match}` : match;
    })
    .replace(
      isAscii ? /[^ -~]/g : /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  return quote + body + quote;
}

/** Replays the migrations with `changes`, and says why they would not bring about exactly `additions`. */
export function flawOf(
  project: Project,
  changes: FileChange[],
  { rights, grants }: Additions,
): string | undefined {
  const [before, after] = [project.lookup(), preview(project, changes).lookup()];
  const known = new Set(before.catalogue.problems.map(({ place, subject }) => `${place.file} ${subject}`));
  const problem = after.catalogue.problems.find(
    ({ place, subject }) => !known.has(`${place.file} ${subject}`),
  );
  const reason = problem?.message ?? after.catalogue.gaps[0]?.reason;
  if (reason !== undefined) return reason;
  const change = compareAccess(accessOf(before.catalogue), accessOf(after.catalogue));
  const isExact =
    rights.every(({ name, description }) => after.right(name)?.description === description) &&
    grants.every(({ role, right }) => after.holdersOf(right).includes(role)) &&
    change.rights.added.length === rights.length &&
    change.grants.added.length === grants.length &&
    change.rights.removed.length + change.grants.removed.length === 0;
  return isExact ? undefined : "The tables would not end up with exactly what was asked for.";
}
