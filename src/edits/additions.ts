import { accessOf, compareAccess, isUnchanged, type GrantEntry } from "../audit/access";
import type { Project } from "../project/project";

export interface Renaming {
  from: string;
  to: string;
}

/** What a command adds to the catalogue. */
export interface Additions {
  rights: { name: string; description: string }[];
  grants: GrantEntry[];
  renamed?: Renaming[];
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

/** Says why the migrations of `after` would not bring about exactly `additions`. */
export function flawOf(project: Project, after: Project, additions: Additions): string | undefined {
  const [{ catalogue: old }, lookup] = [project.lookup(), after.lookup()];
  const known = new Set(old.problems.map(({ place, subject }) => `${place.file} ${subject}`));
  const problem = lookup.catalogue.problems.find(
    ({ place, subject }) => !known.has(`${place.file} ${subject}`),
  );
  const reason = (problem && causeIn(problem.message)) ?? lookup.catalogue.gaps[0]?.reason;
  if (reason !== undefined) return reason;
  const { roles, rights, grants } = accessOf(old);
  const expected = {
    roles,
    rights: [...rights.map((name) => newName(additions, name)), ...additions.rights.map(({ name }) => name)],
    grants: [
      ...grants.map(({ role, right }) => ({ role, right: newName(additions, right) })),
      ...additions.grants,
    ],
  };
  const isExact =
    additions.rights.every(({ name, description }) => lookup.right(name)?.description === description) &&
    isUnchanged(compareAccess(expected, accessOf(lookup.catalogue)));
  return isExact ? undefined : "The tables would not end up with exactly what was asked for.";
}

/** The first sentence of a finding's message. The advice after it is for code that exists. */
export function causeIn(message: string): string {
  return message.replace(/(?<=\.) [A-Z].*/s, "");
}

export function newName({ renamed = [] }: Pick<Additions, "renamed">, name: string): string {
  return renamed.find(({ from }) => from === name)?.to ?? name;
}
