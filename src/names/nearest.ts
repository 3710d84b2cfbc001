import { distance } from "fastest-levenshtein";

const MAX_SUGGESTIONS = 3;
/** Beyond this, suggestions differ too much from the best one to help. */
const MAX_LEAD = 2;
const MAX_NAME_LENGTH = 300;

/** The candidates that `name` may be a slip for, best first. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  tolerance = toleranceFor(name),
): string[] {
  if (name.length > MAX_NAME_LENGTH) return [];
  const folded = name.toLowerCase();
  const scored = [...candidates]
    .filter((candidate) => candidate !== name && Math.abs(candidate.length - name.length) <= tolerance)
    .map((candidate) => ({ candidate, edits: distance(folded, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= tolerance)
    .sort((a, b) => a.edits - b.edits);
  const best = scored[0]?.edits ?? 0;
  return scored
    .filter(({ edits }) => edits <= best + MAX_LEAD)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ candidate }) => candidate);
}

/** A sentence with a leading space that offers `names`, or nothing. */
export function offer(names: string[]): string {
  return names.length === 0 ? "" : ` Did you mean ${names.map((name) => `"${name}"`).join(" or ")}?`;
}

export function didYouMean(name: string, candidates: Iterable<string>): string {
  return offer(nearest(name, candidates));
}

function toleranceFor(name: string): number {
  return Math.min(6, Math.max(2, Math.floor(name.length / 5)));
}
