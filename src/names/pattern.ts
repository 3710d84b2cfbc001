/** The known stretches of a name, with a hole between each two. One stretch is an exact name. */
export type Pattern = string[];

function parsePattern(text: string): Pattern {
  return text.split(/\*+/);
}

export function formatPattern(pattern: Pattern): string {
  return pattern.join("*");
}

/** A hole matches any text of at least `holeLength` characters. No regular expression, so no backtracking. */
export function matchesPattern(pattern: Pattern, name: string, holeLength = 1): boolean {
  const [first = "", ...middle] = pattern;
  const last = middle.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const stretch of middle) {
    const found = name.indexOf(stretch, position + holeLength);
    if (found < position + holeLength) return false;
    position = found + stretch.length;
  }
  return name.endsWith(last) && name.length - last.length >= position + holeLength;
}

/** In the config, `*` also matches no text. */
export function matchesGlob(glob: string, name: string): boolean {
  return matchesPattern(parsePattern(glob), name, 0);
}
