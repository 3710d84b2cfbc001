import { wordsIn } from "../syntax/names";

/** The words of an identifier, in lower case and without plural endings: `RolesPermissions` has "role" and "permission". */
export function wordsOf(identifier: string): string[] {
  return (wordsIn(identifier).match(/\w+/g) ?? []).map((word) =>
    word.replace(/ies$/, "y").replace(/(?<=ss|[^aeiou]x|ch|sh)es$|(?<=^.{2,}[^su])s$|(?<=menu)s$/, ""),
  );
}

/** All its words, joined by spaces. */
export function phraseOf(identifier: string): string {
  return wordsOf(identifier).join(" ");
}

export function hasWord(identifier: string, word: RegExp): boolean {
  return wordsOf(identifier).some((candidate) => word.test(candidate));
}

/** `names` as alternatives in a sentence. */
export function either(names: string[]): string {
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names.map((name) => `"${name}"`));
}
