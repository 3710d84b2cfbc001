/**
 * Word searches in the template of a component, which is too slow to parse in every file. Each finds at least what a
 * parser would: `tagsIn('<p title="<Card>">')` gives "Card", although no card is shown.
 */
import { BUILT_IN_COMPONENT, BUILT_IN_DIRECTIVE, NATIVE_TAGS } from "../../conventions/vue";
import { splitLines } from "../../workspace/place";

/** A quoted word, and the line that it is on. */
export type Word = [word: string, line: number];

const NOT_MARKUP = /<!--[^]*?(?:-->|$)|(<(script|style)(?=[\s>])[^>]*)[^]*?(?:<\/\2|$)/g;
const QUOTED_WORD = /(["'`])([\w:.-]{1,100})(?=\1)/g;

/** A `.vue` file without its comments and the content of its scripts and styles. Lines keep their numbers. */
export function markupOf(text: string): string {
  return text.replace(
    NOT_MARKUP,
    (block, tag: string | undefined = "") => tag + block.slice(tag.length).replace(/.+/g, ""),
  );
}

/** Whether the template is plain HTML, and not Pug or the like. */
function isHtml(markup: string): boolean {
  return !/<template\s[^>]{0,200}\blang=(?!["']?html)/.test(markup);
}

/** Whether Vue looks for a component of the project when it meets this tag. */
export function isComponentTag(tag: string): boolean {
  return !NATIVE_TAGS.has(tag) && !BUILT_IN_COMPONENT.test(tagKey(tag));
}

export function tagsIn(markup: string): string[] {
  const tags = found(markup, isHtml(markup) ? /(?:<|\sis=["'](?:vue:)?)([a-z][\w.-]*)/gi : /([a-z][\w-]*)/gi);
  return tags.filter(isComponentTag);
}

export function customDirectivesIn(markup: string): string[] {
  return found(markup, /\bv-([\w-]+)/g).filter((name) => !BUILT_IN_DIRECTIVE.test(name));
}

export function listenersIn(markup: string): string[] {
  return found(markup, /[\s(](?:@|v-on:)([\w:-]+)/g);
}

/** The word after each `$parent`, `$root` and ref of a ref. */
export function remoteMembersIn(markup: string): string[] {
  return found(markup, /(?:\$parent|\$root|\$refs\W+\w+\W+\$refs\W+\w+)\W{1,3}(\w+)/g);
}

/** The files that hold the component's script in its place. */
export function scriptFilesIn(markup: string): string[] {
  return found(markup, /<script\s[^>]{0,200}?\bsrc=["']([^"']+)/g);
}

export function quotedWordsIn(text: string): Word[] {
  return splitLines(text).flatMap((line, index) =>
    [...line.matchAll(QUOTED_WORD)].map(({ 2: word = "" }): Word => [word, index + 1]),
  );
}

/** The names under which Vue looks for `share-button`: that, `shareButton` and `ShareButton`. */
export function spellingsOf(name: string): string[] {
  const camelCase = name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  return [...new Set([name, camelCase, camelCase.charAt(0).toUpperCase() + camelCase.slice(1)])];
}

/** The same for `BasicModal`, `basicModal` and `basic-modal`. */
export function tagKey(name: string): string {
  return name.replace(/[-_]/g, "").toLowerCase();
}

function found(markup: string, pattern: RegExp): string[] {
  return [...new Set([...markup.matchAll(pattern)].map(({ 1: word = "" }) => word))];
}
