// Questions about a file's text that need no parser.

export function lineEndOf(text: string): string {
  return /\r\n|[\r\n]/.exec(text)?.[0] ?? "\n";
}

/** Whether `text` has `word`, and not just a longer word that starts with it. */
export function mentions(text: string, word: string): boolean {
  return offsetsOf(text, word).some((at) => !/[\w$]/.test(text.charAt(at + word.length)));
}

/** Where `word` stands between quotes in `text`. */
export function quotedAt(text: string, word: string): number[] {
  return offsetsOf(text, word).filter(
    (at) => /["'`]/.test(text.charAt(at - 1)) && text[at + word.length] === text[at - 1],
  );
}

function offsetsOf(text: string, word: string): number[] {
  const offsets: number[] = [];
  for (let at = word ? text.indexOf(word) : -1; at >= 0; at = text.indexOf(word, at + 1)) offsets.push(at);
  return offsets;
}
