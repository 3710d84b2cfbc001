import type { Lookup } from "../../catalogue/lookup";
import { misspellingsOf } from "../../names/nearest";

/**
 * The declared rights that the undeclared `name` likely stands for, best first: the one that it was renamed to,
 * or those that it misspells, under their present or an earlier name. Declaring it would hide the mistake.
 */
export function likelyMeant(lookup: Lookup, name: string): string[] {
  const successorsOf = (old: string): string[] => {
    const successor = lookup.retired(old)?.renamedTo;
    return successor !== undefined && lookup.right(successor) ? [successor] : [];
  };
  const renamed = successorsOf(name);
  if (renamed.length > 0) return renamed;
  const earlier = misspellingsOf(
    name,
    lookup.catalogue.retired.map((retired) => retired.name),
  );
  return [...new Set([...lookup.names.nearest(name), ...earlier.flatMap(successorsOf)])];
}
