import type { Protection } from "../../endpoints/protection";
import { compareText } from "../../workspace/collections";

export const STRENGTH: Record<Protection, number> = { none: 0, partial: 1, unknown: 2, guarded: 3 };

interface Comparison<T> {
  added: T[];
  removed: T[];
  /** The endpoints whose protection differs. */
  changed: { before: T; after: T }[];
}

/** `keyOf` tells which endpoints of the two revisions are the same. */
export function compareProtections<T extends { protection: Protection }>(
  base: T[],
  head: T[],
  keyOf: (endpoint: T) => string,
): Comparison<T> {
  const [earlier, later] = [weakestByKey(base, keyOf), weakestByKey(head, keyOf)];
  return {
    added: [...later.values()].filter((endpoint) => !earlier.has(keyOf(endpoint))),
    removed: [...earlier.values()].filter((endpoint) => !later.has(keyOf(endpoint))),
    changed: [...later].flatMap(([key, after]) => {
      const before = earlier.get(key) ?? after;
      return before.protection === after.protection ? [] : { before, after };
    }),
  };
}

/** Where several endpoints have one key, the weakest one decides. */
function weakestByKey<T extends { protection: Protection }>(
  endpoints: T[],
  keyOf: (endpoint: T) => string,
): Map<string, T> {
  const sorted = endpoints.toSorted(
    (a, b) => compareText(keyOf(a), keyOf(b)) || STRENGTH[b.protection] - STRENGTH[a.protection],
  );
  return new Map(sorted.map((endpoint) => [keyOf(endpoint), endpoint]));
}
