/**
 * Where no import leads to a function, the words of its receiver tell its file or class. Such an "owner" is written in
 * lower case without punctuation, so that `userRole`, `UserRole` and `user_role.js` are one.
 */
import { posix } from "node:path";
import { SIDES } from "../conventions/receivers";
import { wordsAfter } from "../syntax/mentions";
import { groupBy } from "../workspace/collections";
import type { Tree } from "../workspace/tree";
import { toOwner } from "./callees";
import type { Module } from "./trace";

/** The name by which other files ask for a module: `guards` for both `guards.js` and `guards/index.js`. */
export function moduleName(file: string): string {
  const { name, dir } = posix.parse(file);
  return name === "index" ? posix.basename(dir) : name;
}

/** For each owner, the files that may be its home. `isHomeOf` tells for certain. */
export function possibleHomes(tree: Tree, sources: string[]): (owner: string) => string[] {
  const named = sources.flatMap((file) => {
    const text = file.endsWith(".vue") ? "" : (tree.read(file)?.text ?? "");
    const owners = new Set([moduleName(file), ...wordsAfter("class", text)].map(toOwner));
    return [...owners].map((owner) => ({ owner, file }));
  });
  const byOwner = groupBy(named, ({ owner }) => owner);
  return (owner) => (byOwner.get(owner) ?? []).map(({ file }) => file);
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

export function areOnOppositeSides(a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => SIDES.findIndex((side) => side.test(file)));
  return first !== second && first !== -1 && second !== -1;
}
