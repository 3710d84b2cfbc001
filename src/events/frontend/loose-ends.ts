import { always, memberPart, PART, toPart, type Link } from "./links";
import type { Module } from "./modules";
import { tagKey } from "./template";

const DEFINITION = /\b(\w+)\s*(?:\([^()]*\)\s*\{|[:=]\s*(?:async\s*)?(?:function\b|\([^()]*\)\s*=>))/g;
/** Keywords, and the functions that Vue calls by itself. */
const CALLED_BY_OTHERS =
  /^(if|for|while|switch|catch|function|async|data|setup|render|provide|default|validator|handler|get|set|install|constructor|(before)?([cC]reate|[mM]ount|[uU]pdate|[uU]nmount|[aA]ctivate|[dD]eactivate)(e?d)?)$/;
const REMOTE_CALL = /(?:\$parent|\$root|\$refs\W+\w+\W+\$refs\W+\w+)\W{1,3}(\w+)/g;

/** Whether the text defines a function that neither it nor an importer names again. */
export function mayHaveDeadCode({ code }: Module, importers: Module[]): boolean {
  const counts = new Map<string, number>();
  for (const [word] of code.matchAll(/\w+/g)) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...code.matchAll(DEFINITION)].some(
    ({ 1: name = "" }) =>
      counts.get(name) === 1 &&
      !CALLED_BY_OTHERS.test(name) &&
      !importers.some((importer) => importer.code.includes(name)),
  );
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
