import { posix } from "node:path";
import type { Seed } from "../../workspace/config";
import { isBuiltIn, toOwner, type Callee } from "../flow/callees";
import { checkOfSeed, common, isGetter, shortName, type Check } from "./check";

/** A function of the project. Plain JSON. */
export interface Definition {
  file: string;
  start: number;
  owner?: string | undefined;
  isPrivate: boolean;
  /** It hands its work to a function of the same name, so it says nothing about what that name means. */
  delegates: boolean;
  check?: Check | undefined;
}

export interface Surroundings {
  seeds: Seed[];
  definitions(name: string): Definition[];
  resolveModule(importer: string, specifier: string): string | undefined;
}

const SIDES = ["backend", "frontend"];

/** The name by which other files ask for a module: `guards` for both `guards.js` and `guards/index.js`. */
export function moduleName(file: string): string {
  const { name, dir } = posix.parse(file);
  return name === "index" ? posix.basename(dir) : name;
}

/** The key under which a function that is known as `name` in `file` is defined. */
export function definitionKey(name: string, file: string): string {
  return name === "default" ? `default ${moduleName(file)}` : name;
}

export function seedOf(seeds: Seed[], { name, getter, isRead }: Callee): Seed | undefined {
  const isAsked = (seed: Seed): boolean => {
    if (getter === undefined) return shortName(seed) === name;
    return isGetter(seed) && (seed.name === getter || shortName(seed) === getter);
  };
  const seed =
    seeds.find((candidate) => candidate.name === name && getter === undefined) ?? seeds.find(isAsked);
  // Reading an admin getter asks it. A right getter must be called.
  return getter !== undefined && (seed?.position === undefined) !== Boolean(isRead) ? undefined : seed;
}

/** What a call from `file` means, if it has to do with rights. */
export function resolveCheck(surroundings: Surroundings, file: string, callee: Callee): Check | undefined {
  const check = checkOf(surroundings, file, callee);
  if (!check || !callee.via) return check;
  const rights = check.rights.map(({ index, at }) =>
    callee.via === "call" ? { index: index + 1, at } : { index: 1, at: [String(index), ...at] },
  );
  return { ...check, rights };
}

function checkOf(surroundings: Surroundings, file: string, callee: Callee): Check | undefined {
  const seed = seedOf(surroundings.seeds, callee);
  if (seed && callee.getter !== undefined) return checkOfSeed(seed);
  const candidates = candidatesFor(surroundings, file, callee);
  const checks = candidates.flatMap(({ check }) => check ?? []);
  const isUnanimous = candidates.every(({ check, delegates }) => check ?? delegates);
  const check = isUnanimous ? common(checks) : undefined;
  if (callee.isRead) return check?.isAdmin ? check : undefined;
  return check ?? (seed && checkOfSeed(seed));
}

function candidatesFor(surroundings: Surroundings, file: string, callee: Callee): Definition[] {
  const { name, start, module, hints = [] } = callee;
  if (start !== undefined)
    return surroundings.definitions(name).filter((found) => found.file === file && found.start === start);
  if (isBuiltIn(callee) || (name !== "default" && surroundings.definitions(name).length === 0)) return [];
  const home = module === undefined ? undefined : surroundings.resolveModule(file, module);
  if (module !== undefined && home === undefined) return [];

  const named = surroundings
    .definitions(definitionKey(name, home ?? file))
    .filter(({ isPrivate }) => !isPrivate);
  const imported = named.filter((found) => found.file === home);
  if (imported.length > 0 || name === "default") return imported;
  const otherSides = SIDES.filter((side) => !file.startsWith(`${side}/`));
  const reachable =
    otherSides.length === SIDES.length
      ? named
      : named.filter((found) => !otherSides.some((side) => found.file.startsWith(`${side}/`)));
  for (const hint of hints) {
    const hinted = reachable.filter(
      (found) => found.owner === hint || toOwner(moduleName(found.file)) === hint,
    );
    if (hinted.length > 0) return hinted;
  }
  return reachable;
}
