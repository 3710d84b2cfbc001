/**
 * What files use without importing it. `<WipeButton>` needs no import if `app.component()` has registered it, or if a
 * plugin of the bundler imports components by their file names. Such a plugin's settings are not read: a tag that its
 * file does not define stands for each component of that name.
 */
import { addTo, memoised, own } from "../../workspace/collections";
import type { Module } from "../modules";
import { quotedWordsIn, spellingsOf, tagKey, tagsIn } from "./markup";

/** Plain JSON. Each record gives the files for a name. */
export interface Globals {
  /** By the key of each tag that some file uses without an import. */
  components: Record<string, string[]>;
  /** By the key of each name that `app.component()` gives, and that `<component :is>` can therefore take as a string. */
  registered: Record<string, string[]>;
  /** By the name of each function that some file calls without an import. */
  functions: Record<string, string[]>;
  /** The files that call `app.directive()`, by the key of its name. "*" is any. */
  directives: Record<string, string[]>;
}

/** `resolve` gives the files of one import. */
export function globalsOf(
  all: Module[],
  resolve: (importer: string, specifier: string[]) => string[],
): Globals {
  const [byPath, registered, exporters, directives] = [index(), index(), index(), index()];
  const unnamed: string[] = [];
  for (const { file, imports, exported, directives: names } of all) {
    if (file.endsWith(".vue")) for (const key of keysOf(file)) addTo(byPath, key, file);
    else for (const name of exported) addTo(exporters, name, file);
    for (const name of names) addTo(directives, tagKey(name), file);
    for (const { global, specifier } of imports) {
      for (const component of global === undefined ? [] : resolve(file, specifier)) {
        addTo(registered, global ? tagKey(global) : (keysOf(component)[0] ?? ""), component);
        if (!global) unnamed.push(component);
      }
    }
  }
  const componentsFor = (key: string): string[] =>
    registered.get(key) ??
    byPath.get(key) ??
    byPath.get(key.replace(/^lazy/, "")) ??
    // A loop that registers a folder may put a prefix before each name.
    unnamed.filter((file) => keysOf(file).some((name) => key.endsWith(name)));
  const record = (names: string[], filesOf: (name: string) => string[]): Record<string, string[]> =>
    Object.fromEntries(
      [...new Set(names)]
        .map((name) => [name, filesOf(name)] as const)
        .filter(([, files]) => files.length > 0),
    );
  return {
    components: record(all.flatMap(unboundTags), componentsFor),
    registered: Object.fromEntries(registered),
    functions: record(
      all.flatMap(({ freeCalls }) => freeCalls),
      (name) => exporters.get(name) ?? [],
    ),
    directives: Object.fromEntries(directives),
  };
}

/** The files that `module` uses without an import. */
export function globalsUsedBy(module: Module, globals: Globals): string[] {
  const mayPick =
    Object.keys(globals.registered).length > 0 && module.imports.every(({ global }) => global === undefined);
  const words = mayPick ? [...module.words, ...quotedWordsIn(module.markup)] : [];
  return [
    ...unboundTags(module).flatMap((key) => own(globals.components, key) ?? []),
    ...module.freeCalls.flatMap((name) => own(globals.functions, name) ?? []),
    ...words.flatMap(([word]) => own(globals.registered, tagKey(word)) ?? []),
  ].filter((file) => file !== module.file);
}

const unboundTags = memoised(({ markup, imports, localComponents }: Module): string[] => {
  const imported = /<script[^>]*\ssetup\b/.test(markup) ? imports.flatMap(({ locals }) => locals) : [];
  const bound = new Set([...localComponents, ...imported]);
  return tagsIn(markup)
    .filter((tag) => !spellingsOf(tag).some((name) => bound.has(name)))
    .map(tagKey);
});

/** `wipe`, `userswipe` and so on for `components/users/Wipe.vue`, since plugins can put the folders into the name. */
function keysOf(file: string): string[] {
  const parts = file
    .replace(/(\/index)?\.vue$/, "")
    .split("/")
    .map(tagKey);
  return parts.map((_, count) => parts.slice(-count - 1).join(""));
}

function index(): Map<string, string[]> {
  return new Map();
}
