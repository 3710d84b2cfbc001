import type { Seed } from "../../workspace/config";
import { isPackage } from "../../workspace/resolve-module";
import { areOnOppositeSides } from "../../values/by-name";
import { isBuiltIn, toOwner, type Callee } from "../../values/callees";
import { isSocketName } from "../../syntax/names";
import { checkOfSeed, common, isGetter, shifted, shortName, type Check } from "./check";
import {
  definitionKey,
  isDefault,
  isFunctionForSure,
  localKey,
  moduleName,
  type Definition,
  type Surroundings,
} from "./definition";

export { moduleName } from "./definition";

/** What a call from `file` means, if it has to do with rights. */
export function resolveCheck(surroundings: Surroundings, file: string, callee: Callee): Check | undefined {
  const check = checkOf(surroundings, file, callee);
  const { via, bound = 0 } = callee;
  if (!check || (!via && bound === 0)) return check;
  const rights =
    via === "apply"
      ? shifted(check.rights, -bound)
          .filter(({ template }) => !template)
          .map((slot) => ({ index: 1, at: [String(slot.index), ...slot.at] }))
      : shifted(check.rights, (via ? 1 : 0) - bound);
  return { ...check, rights, arity: bound === 0 ? check.arity : undefined };
}

/** The entry of the config, if any, that a call of a check goes to. */
export function resolveSeed(surroundings: Surroundings, file: string, callee: Callee): Seed | undefined {
  const defined = candidatesFor(surroundings, file, callee);
  return (
    seedAskedBy(surroundings, file, callee) ??
    surroundings.seeds.find(({ name, module }) =>
      defined.some((found) => found.file === module && found.seedName === name),
    )
  );
}

function checkOf(surroundings: Surroundings, file: string, callee: Callee): Check | undefined {
  const seed = seedAskedBy(surroundings, file, callee);
  if (seed && callee.getter !== undefined) return checkOfSeed(seed);
  const candidates = candidatesFor(surroundings, file, callee);
  if (!seed && candidates.length === 0) return undefined;
  const checks = candidates.flatMap(({ check }) => check ?? []);
  const isUnanimous = candidates.every(({ check, delegates }) => check ?? delegates);
  const check = isUnanimous ? common(checks) : undefined;
  // A member of a mixin or composable has no hints, and its name alone says too little.
  if (callee.isRead) {
    const home = callee.from === undefined ? undefined : surroundings.resolveModule(file, callee.from);
    const isLocated = callee.hints !== undefined || candidates.every((found) => found.file === home);
    return check?.isAdmin || (check?.form === "getter" && isLocated) ? check : undefined;
  }
  if (check || !seed) return check;
  const isContradicted = seed.isAssumed && (!isUnanimous || isPlaced(surroundings, file, callee));
  return isContradicted ? undefined : checkOfSeed(seed);
}

/** Whether the file shows where `callee` is from, so that its name is not all that there is to go by. */
function isPlaced(surroundings: Surroundings, file: string, callee: Callee): boolean {
  const { start, from, hints, isGiven } = callee;
  if (isGiven || start !== undefined || callee.module !== undefined) return true;
  return (
    from !== undefined &&
    isPackage(from) &&
    !isSocketName(hints?.[0]) &&
    !surroundings.resolveModule(file, from)
  );
}

function seedAskedBy(surroundings: Surroundings, file: string, callee: Callee): Seed | undefined {
  const { name, getter, isRead, module = callee.from } = callee;
  const isAsked = (seed: Seed): boolean => {
    if (getter !== undefined) return isGetter(seed) && (seed.name === getter || shortName(seed) === getter);
    if (shortName(seed) !== name) return false;
    return (
      seed.module === undefined ||
      (module !== undefined && surroundings.resolveModule(file, module) === seed.module)
    );
  };
  const asked = surroundings.seeds.filter(isAsked);
  const seed =
    asked.find(({ isAssumed }) => !isAssumed) ?? asked.find((found) => found.name === name) ?? asked[0];
  // Reading an admin getter asks it. A right getter must be called.
  return getter !== undefined && (seed?.position === undefined) !== Boolean(isRead) ? undefined : seed;
}

/** The functions of the project that `callee` may be. */
export function candidatesFor(surroundings: Surroundings, file: string, callee: Callee): Definition[] {
  const { name, start, module = callee.from, isGiven } = callee;
  if (start !== undefined) return surroundings.definitions(localKey(file, start));
  if (!isDefault(name) && surroundings.definitions(name).length === 0) return [];
  if (isBuiltIn(callee)) return [];
  if (isGiven) return callee.isDestructured ? placedAs(surroundings, file, name) : [];
  const home = module === undefined ? undefined : surroundings.resolveModule(file, module);
  if (home === undefined && isPlaced(surroundings, file, callee)) return [];

  const named = surroundings
    .definitions(definitionKey(name, home ?? file))
    .filter((found) => !found.isPrivate && isFunctionForSure(found));
  const imported = named.filter((found) => found.file === home);
  if (imported.length > 0 || isDefault(name)) return imported;
  const passedOn = callee.module !== undefined && named.length > 1 && surroundings.homeOf(file, callee);
  if (passedOn) return named.filter((found) => found.file === passedOn);
  const reachable = named.filter((found) => !areOnOppositeSides(file, found.file));
  for (const hint of lineage(surroundings, file, callee)) {
    const hinted = reachable.filter(
      (found) => found.owner === hint || toOwner(moduleName(found.file)) === hint,
    );
    if (hinted.length > 0) return hinted;
  }
  // Neither an import nor a getter of the store is a method, and no method of a socket is a mere namesake.
  if ((callee.module ?? callee.getter) !== undefined) return reachable.filter(({ isMethod }) => !isMethod);
  return isSocketName(callee.hints?.[0]) ? reachable.filter(({ isNamesake }) => !isNamesake) : reachable;
}

/** The members of contexts that `({ can }) => …` may be given. */
function placedAs(surroundings: Surroundings, file: string, name: string): Definition[] {
  return surroundings
    .definitions(name)
    .filter((found) => found.isPlaced && isFunctionForSure(found) && !areOnOppositeSides(file, found.file));
}

/** The names that the receiver of `callee` goes by, and then those of the classes above them. */
export function lineage(surroundings: Surroundings, file: string, { hints = [], from }: Callee): string[] {
  const home = from === undefined ? undefined : surroundings.resolveModule(file, from);
  const names = home === undefined ? hints : [...hints, toOwner(moduleName(home))];
  return [...names, ...names.flatMap((name) => surroundings.ancestors(name))];
}
