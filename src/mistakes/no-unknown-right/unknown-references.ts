import type { Lookup } from "../../catalogue/lookup";
import type { Reference } from "../../checks/references";
import type { SourceFile } from "../../checks/source-file";
import { formatPattern } from "../../names/pattern";
import type { BadArgument } from "./bad-arguments";

/** Those of `references` that are meant as rights, and that match no declared one. */
export function unknownAmong(
  references: Reference[],
  source: SourceFile,
  lookup: Lookup,
  badArguments: BadArgument[],
): Reference[] {
  // What stands in the right's place is not meant as one.
  const displaced = new Set(badArguments.map((bad) => bad.kind === "misplaced" && bad.place));
  // A configured check may take roles as well as rights.
  const isRole = ({ pattern, checkedAt }: Reference): boolean =>
    lookup.roles.includes(formatPattern(pattern)) &&
    !source.checkCalls.some(
      ({ call, callee }) => checkedAt.includes(call) && source.seedOf(callee)?.isAssumed,
    );
  return references.filter(
    (reference) =>
      lookup.matching(reference.pattern).length === 0 && !displaced.has(reference.node) && !isRole(reference),
  );
}
