/**
 * Where no import leads to a function, the words of its receiver tell its file or class. Such an "owner" is written in
 * lower case without punctuation, so that `userRole`, `UserRole` and `user_role.js` are one.
 */
import { posix } from "node:path";
import { SIDES } from "../conventions/receivers";
import { wordsAfter } from "../syntax/mentions";
import { isSocketName } from "../syntax/names";
import { groupBy } from "../workspace/collections";
import { isPackage } from "../workspace/resolve-module";
import { isBuiltIn, toOwner, type Callee } from "./callees";
import type { Module } from "./trace";

/** The name by which other files ask for a module: `guards` for both `guards.js` and `guards/index.js`. */
export function moduleName(file: string): string {
  const { name, dir } = posix.parse(file);
  return name === "index" ? posix.basename(dir) : name;
}

/** A class that is not named after its file. Plain JSON. */
export type Home = [owner: string, file: string];

export function classesIn(file: string, text: string): Home[] {
  const owners = new Set(file.endsWith(".vue") ? [] : wordsAfter("class", text).map(toOwner));
  owners.delete(toOwner(moduleName(file)));
  return [...owners].map((owner) => [owner, file]);
}

/** For each owner, the files that may be its home. `isHomeOf` tells for certain. */
export function possibleHomes(sources: string[], classes: Home[]): (owner: string) => string[] {
  const modules = sources.map((file): Home => [toOwner(moduleName(file)), file]);
  const byOwner = groupBy([...modules, ...classes], ([owner]) => owner);
  return (owner) => (byOwner.get(owner) ?? []).map(([, file]) => file).sort();
}

export function isHomeOf({ file, flow }: Module, owner: string): boolean {
  const names = [moduleName(file), ...flow.outline.classes.flatMap(({ id }) => id?.name ?? [])];
  return names.some((name) => toOwner(name) === owner);
}

/** `this.models.user` is the `user` in `models/`, not the socket of that name. */
export function bestHomes(homes: string[], caller: string, hints: string[]): string[] {
  const fit = (file: string): number =>
    file.split("/").filter((part) => hints.includes(toOwner(part))).length;
  const reachable = homes.filter((file) => !areOnOppositeSides(caller, file));
  const best = Math.max(...reachable.map(fit));
  return reachable.filter((file) => fit(file) === best);
}

/** A function that is known from a summary, without its file being parsed. */
export interface Named {
  file: string;
  owner?: string | undefined;
  isMethod: boolean;
  /** It has the name of one of CARE's checks, and nothing in it bears that out. */
  isNamesake: boolean;
}

/** What tells functions of one name apart. */
export interface Places {
  resolveModule(importer: string, specifier: string): string | undefined;
  /** The file that defines what `file` imports, behind any modules that only pass it on. */
  homeOf(file: string, callee: Callee): string | undefined;
  /** The classes that a class extends, directly or not. */
  ancestors(owner: string): string[];
}

/** Those of the functions with its name that `callee` in `file` may mean. */
export function meantAmong<T extends Named>(named: T[], places: Places, file: string, callee: Callee): T[] {
  if (named.length === 0 || isBuiltIn(callee)) return [];
  const home = importedFrom(places, file, callee);
  if (home === undefined && hasKnownSource(places, file, callee)) return [];
  const imported = named.filter((found) => found.file === home);
  if (imported.length > 0) return imported;
  const passedOn = callee.module !== undefined && named.length > 1 && places.homeOf(file, callee);
  if (passedOn) return named.filter((found) => found.file === passedOn);
  const reachable = named.filter((found) => !areOnOppositeSides(file, found.file));
  for (const owner of ownersOf(places, file, callee)) {
    const owned = reachable.filter(
      (found) => found.owner === owner || toOwner(moduleName(found.file)) === owner,
    );
    if (owned.length > 0) return owned;
  }
  // Neither an import nor a getter of the store is a method, and no method of a socket is a mere namesake.
  if ((callee.module ?? callee.getter) !== undefined) return reachable.filter(({ isMethod }) => !isMethod);
  return isSocketName(callee.hints?.[0]) ? reachable.filter(({ isNamesake }) => !isNamesake) : reachable;
}

/** The file that `callee`, or its receiver, is imported from. */
export function importedFrom(places: Places, file: string, { module, from }: Callee): string | undefined {
  const specifier = module ?? from;
  return specifier === undefined ? undefined : places.resolveModule(file, specifier);
}

/** Whether the file shows where `callee` is from, so that its name is not all that there is to go by. */
export function hasKnownSource(places: Places, file: string, callee: Callee): boolean {
  const { start, module, from, hints, isGiven } = callee;
  if (isGiven || start !== undefined || module !== undefined) return true;
  return (
    from !== undefined && isPackage(from) && !isSocketName(hints?.[0]) && !places.resolveModule(file, from)
  );
}

/** The names that the receiver of `callee` goes by, and then those of the classes above them. */
export function ownersOf(places: Places, file: string, { hints = [], from }: Callee): string[] {
  const home = from === undefined ? undefined : places.resolveModule(file, from);
  const names = home === undefined ? hints : [...hints, toOwner(moduleName(home))];
  return [...names, ...names.flatMap((name) => places.ancestors(name))];
}

export function areOnOppositeSides(a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => SIDES.findIndex((side) => side.test(file)));
  return first !== second && first !== -1 && second !== -1;
}
