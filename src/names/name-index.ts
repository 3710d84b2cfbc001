import { misspellingsOf, nearest } from "./nearest";
import { matchesPattern, type Pattern } from "./pattern";

/** Up to this many names, a suggestion compares with all of them. */
const FULL_SEARCH = 200;
const NEIGHBOURS = 40;

/** Searches a set of names in time that hardly grows with the set. */
export class NameIndex {
  private readonly forwards: string[];
  private backwards: string[] | undefined;

  constructor(names: Iterable<string>) {
    this.forwards = [...names].sort();
  }

  startingWith(prefix: string): string[] {
    return this.forwards.slice(
      positionOf(this.forwards, prefix),
      positionOf(this.forwards, `${prefix}\uFFFF`),
    );
  }

  matching(pattern: Pattern): string[] {
    return this.startingWith(pattern[0] ?? "").filter((name) => matchesPattern(pattern, name));
  }

  /** The names that `name` is a misspelling of, or with `tolerance`, those within that many edits. */
  nearest(name: string, tolerance?: number): string[] {
    const candidates = this.neighboursOf(name);
    return tolerance === undefined ? misspellingsOf(name, candidates) : nearest(name, candidates, tolerance);
  }

  /** A slip leaves the start or the end of a name intact, so the intended one sorts nearby in one direction. */
  private neighboursOf(name: string): Iterable<string> {
    if (this.forwards.length <= FULL_SEARCH) return this.forwards;
    this.backwards ??= this.forwards.map(reverse).sort();
    const candidates = [
      ...around(this.forwards, name),
      ...around(this.backwards, reverse(name)).map(reverse),
    ];
    return new Set(candidates.sort());
  }
}

function reverse(text: string): string {
  return text.split("").reverse().join("");
}

function around(sorted: string[], name: string): string[] {
  const position = positionOf(sorted, name);
  return sorted.slice(Math.max(0, position - NEIGHBOURS), position + NEIGHBOURS);
}

function positionOf(sorted: string[], name: string): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? "") < name) low = middle + 1;
    else high = middle;
  }
  return low;
}
