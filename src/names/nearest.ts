import { distance } from "fastest-levenshtein";

const MAX_SUGGESTIONS = 3;
/** Beyond this, suggestions differ too much from the best one to help. */
const MAX_LEAD = 2;
const MAX_NAME_LENGTH = 300;
const MAX_EDITS = 6;
const MAX_SLIPS = 2;
/** In a shorter word, two changed letters mostly make another word: `remove` and `revoke`. */
const LONG_WORD = 8;

/** The candidates that are within `tolerance` edits of `name`, best first. */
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

/** The `candidates` that `name` is a misspelling of, best first. */
export function misspellingsOf(name: string, candidates: Iterable<string>): string[] {
  if (name.length > MAX_NAME_LENGTH) return [];
  const near = [...candidates].filter(
    (candidate) => Math.abs(candidate.length - name.length) <= MAX_EDITS && isMisspelling(name, candidate),
  );
  return nearest(name, near, MAX_EDITS);
}

/**
 * Whether `name` is `meant` with a slip of the hand, and not another right of the same area.
 * It compares word by word, since a long shared start makes any two names look near:
 * `people.veiw` and `study.view` are slips for `people.view` and `studies.view`, and `people.admin` is none.
 */
function isMisspelling(name: string, meant: string): boolean {
  const [written, right] = [wordsOf(name), wordsOf(meant)];
  if (written.length !== right.length) return slips(written.join(""), right.join("")) <= 1;
  const differing = written.filter((word, index) => word !== right[index]);
  return (
    written.join("") === right.join("") ||
    (differing.length <= MAX_SLIPS && written.every((word, index) => isNearWord(word, right[index] ?? "")))
  );
}

function wordsOf(name: string): string[] {
  return (name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? []).map((word) =>
    word.toLowerCase(),
  );
}

function isNearWord(a: string, b: string): boolean {
  // `step1` and `step2` are two things, and so are `publish` and `unpublish`.
  if (/\d/.test(a) && /\d/.test(b)) return a === b;
  const isLong = Math.max(a.length, b.length) >= LONG_WORD && a.startsWith(b.charAt(0));
  return slips(a, b) <= (isLong ? MAX_SLIPS : 1) || singular(a) === singular(b);
}

function singular(word: string): string {
  return word.replace(/ies$/, "y").replace(/e?s$|e$/, "");
}

/** The edit distance, where two letters that changed places are one slip. */
function slips(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const swapped = a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2);
  return Math.min(distance(a, b), 1 + distance(swapped, b));
}

/** A sentence with a leading space that offers `names`, or nothing. */
export function offer(names: string[]): string {
  return names.length === 0 ? "" : ` Did you mean ${names.map((name) => `"${name}"`).join(" or ")}?`;
}

export function didYouMean(name: string, candidates: Iterable<string>): string {
  return offer(nearest(name, candidates));
}

function toleranceFor(name: string): number {
  return Math.min(MAX_EDITS, Math.max(2, Math.floor(name.length / 5)));
}
