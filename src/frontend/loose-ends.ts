import { always, memberPart, PART, toPart, type Link } from "./links";
import type { Module } from "./modules";
import { tagKey } from "./template";

const DEFINITION = /\b(\w+)\s*(?:\([^()]*\)\s*\{|[:=]\s*(?:async\s*)?(?:function\b|\([^()]*\)\s*=>))/g;
/** Keywords, and the functions that Vue calls by itself. */
const CALLED_BY_OTHERS =
  /^(if|for|while|switch|catch|function|async|data|setup|render|provide|default|validator|handler|get|set|install|constructor|(before)?([cC]reate|[mM]ount|[uU]pdate|[uU]nmount|[aA]ctivate|[dD]eactivate)(e?d)?)$/;
const REMOTE_CALL = /(?:\$parent|\$root|\$refs\W+\w+\W+\$refs\W+\w+)\W{1,3}(\w+)/g;

/** Whether an emit seems to be in a function that neither its file nor an importer names again. */
export function mayHaveDeadEmit({ code }: Module, importers: Module[]): boolean {
  const counts = new Map<string, number>();
  for (const word of code.replace(/emit\(\s*\S\w+/g, "").match(/\w+/g) ?? [])
    counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...code.matchAll(DEFINITION)].some(
    ({ 1: name = "", index }) =>
      counts.get(name) === 1 &&
      !CALLED_BY_OTHERS.test(name) &&
      !importers.some((importer) => importer.code.includes(name)) &&
      /socket\W{1,3}emit/i.test(blockAt(code, index)),
  );
}

/** The text from `start` to the end of the first pair of braces after it, or of its line if that is later. */
function blockAt(code: string, start: number): string {
  const rest = code.slice(start);
  let depth = 0;
  for (const { 0: sign, index } of rest.matchAll(/[{}\n]/g)) {
    if (sign === "\n" && depth <= 0) return rest.slice(0, index);
    if (sign !== "\n") depth += sign === "{" ? 1 : -1;
  }
  return rest;
}

/** Whether the text imports a component for which its template has no tag. */
export function mayHaveDeadImport({ code }: Module): boolean {
  const tags = new Set([...code.matchAll(/<([\w-]+)/g)].map(({ 1: tag = "" }) => tagKey(tag)));
  return (
    tags.has("template") &&
    [...code.matchAll(/\bimport\s+(\w+)\s+from\s*["'][^"']*\.vue["']/g)].some(
      ({ 1: name = "" }) => !tags.has(tagKey(name)),
    )
  );
}

/** A member that is called on `$parent`, `$root` or a ref's ref may be any component's. */
export function remoteCalls(modules: Module[]): Link[] {
  const names = modules.flatMap(({ code }) =>
    [...code.matchAll(REMOTE_CALL)].map(({ 1: name = "" }) => name),
  );
  return [...new Set(names)].map((name) => always(PART.start, toPart(memberPart(name))));
}
