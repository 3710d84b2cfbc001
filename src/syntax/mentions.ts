/** A letter written as an escape could spell any word. */
const ESCAPED_LETTER = /\\(?:u00|x|u\{0*)(?:2e|[4-7][\da-f])/i;
/** With more words than this, looking each of the text's words up is faster than one expression. */
const MAX_ALTERNATIVES = 60;

/** Whether the shortcut is turned off, to show that it changes no result. */
export function readsEverything(): boolean {
  return Boolean(process.env.CARE_RIGHTS_READ_ALL);
}

/** Tests whether a text may contain one of `words`. It saves parsing the files that cannot matter. */
export function mentionTest(words: Iterable<string>): (text: string) => boolean {
  const all = [...new Set(words)].filter((word) => /\w/.test(word));
  if (all.length === 0) return () => false;
  if (all.length <= MAX_ALTERNATIVES) {
    const pattern = new RegExp(
      `(?<!\\w)(?:${all.map((word) => word.replace(/\W/g, "\\$&")).join("|")})(?!\\w)`,
    );
    return (text) => pattern.test(text) || ESCAPED_LETTER.test(text);
  }
  // Of a phrase such as "frontend.dashboard", the first word must do.
  const firsts = new Set(all.map((word) => /\w+/.exec(word)?.[0]));
  return (text) =>
    (text.match(/\w+/g)?.some((word) => firsts.has(word)) ?? false) || ESCAPED_LETTER.test(text);
}

/** How far behind its keyword the name of a class, or of its parent, is looked for. */
const HEADING_LENGTH = 200;

/** The words between each `keyword` and the next `{`. Like `mentionTest`, it only tells which files to parse. */
export function wordsAfter(keyword: "class" | "extends", text: string): string[] {
  const words: string[] = [];
  for (let at = text.indexOf(`${keyword} `); at >= 0; at = text.indexOf(`${keyword} `, at + 1)) {
    const [heading = ""] = text.slice(at + keyword.length, at + HEADING_LENGTH).split("{", 1);
    const all = heading.match(/[\w$]+/g) ?? [];
    words.push(...(keyword === "class" ? all.slice(0, 1) : all));
  }
  return words;
}
