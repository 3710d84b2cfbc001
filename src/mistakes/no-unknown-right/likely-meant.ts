import type { Lookup } from "../../catalogue/lookup";

/**
 * The declared rights that the undeclared `name` likely stands for, best first: the one that it was renamed to,
 * or those that it misspells. Declaring such a name would hide the mistake.
 */
export function likelyMeant(lookup: Lookup, name: string): string[] {
  const successor = lookup.retired(name)?.renamedTo;
  return successor !== undefined && lookup.right(successor) ? [successor] : lookup.names.nearest(name);
}
