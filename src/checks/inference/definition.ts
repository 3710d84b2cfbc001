import type { Seed } from "../../workspace/config";
import { moduleName, type Named, type Places } from "../../values/by-name";
import { MADE, type Callee } from "../../values/callees";
import { readsEverything } from "../../syntax/mentions";
import type { refusalOf } from "./behaviour";
import { shortName, type Check } from "./check";
import type { FunctionSummary } from "./summary";

/** A function of the project. Plain JSON. */
export interface Definition extends Named {
  start: number;
  isPrivate: boolean;
  /** It hands its work to a function of the same name, so it says nothing about what that name means. */
  delegates: boolean;
  /** The entry of the config that it defines. */
  seedName?: string | undefined;
  /** As in its summary. */
  holds?: FunctionSummary["holds"];
  check?: Check | undefined;
}

/** A member that is given what some call returns may be plain data. It counts once it is known to be a check. */
export function isFunctionForSure({ holds, check }: Definition): boolean {
  return holds !== "value" || check !== undefined;
}

/** What one file can know of all others. */
export interface Surroundings extends Places {
  seeds: Seed[];
  definitions(name: string): Definition[];
  /** How a function that `file` imports or inherits says no, if that is all that it does. */
  refusalOf(file: string, callee: Callee): ReturnType<typeof refusalOf>;
}

/** Tells whether some check of the project has this name. */
export type IsCheckName = (name: string) => boolean;

/** The key under which a function that is known as `name` in `file` is defined. */
export function definitionKey(name: string, file: string): string {
  return isDefault(name) ? `${name} ${moduleName(file)}` : name;
}

/** The word that a file must contain to call what is defined under `key`. */
export function wordOf(key: string): string {
  return key.replace(/^default(\(\))? |\(\)$/, "");
}

/** `isDefined` knows the inferred checks. A default export goes by its module, so any may be one. */
export function checkNameTest(seeds: Seed[], isDefined: IsCheckName): IsCheckName {
  const names = new Set(seeds.map(shortName));
  return readsEverything() ? () => true : (name) => names.has(name) || isDefault(name) || isDefined(name);
}

export function isDefault(name: string): boolean {
  return name === "default" || name === `default${MADE}`;
}

/** The key under which a function is defined for the calls in its own file. */
export function localKey(file: string, start: number): string {
  return `${start} ${file}`;
}
