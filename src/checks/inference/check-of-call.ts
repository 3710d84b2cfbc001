import type { Seed } from "../../workspace/config";
import { areOnOppositeSides, hasKnownSource, importedFrom, meantAmong } from "../../values/by-name";
import type { Callee } from "../../values/callees";
import { checkOfSeed, common, isGetter, shifted, shortName, type Check } from "./check";
import {
  definitionKey,
  isDefault,
  isFunctionForSure,
  localKey,
  type Definition,
  type Surroundings,
} from "./definition";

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
    const home = importedFrom(surroundings, file, callee);
    const isLocated = callee.hints !== undefined || candidates.every((found) => found.file === home);
    return check?.isAdmin || (check?.form === "getter" && isLocated) ? check : undefined;
  }
  if (check || !seed) return check;
  const isContradicted = seed.isAssumed && (!isUnanimous || hasKnownSource(surroundings, file, callee));
  return isContradicted ? undefined : checkOfSeed(seed);
}

function seedAskedBy(surroundings: Surroundings, file: string, callee: Callee): Seed | undefined {
  const { name, getter, isRead } = callee;
  const isAsked = (seed: Seed): boolean => {
    if (getter !== undefined) return isGetter(seed) && (seed.name === getter || shortName(seed) === getter);
    if (shortName(seed) !== name) return false;
    return seed.module === undefined || importedFrom(surroundings, file, callee) === seed.module;
  };
  const asked = surroundings.seeds.filter(isAsked);
  const seed =
    asked.find(({ isAssumed }) => !isAssumed) ?? asked.find((found) => found.name === name) ?? asked[0];
  // Reading an admin getter asks it. A right getter must be called.
  return getter !== undefined && (seed?.position === undefined) !== Boolean(isRead) ? undefined : seed;
}

/** The functions of the project that `callee` may be, among those that have the name of a check. */
export function candidatesFor(surroundings: Surroundings, file: string, callee: Callee): Definition[] {
  const { name, start } = callee;
  if (start !== undefined) return surroundings.definitions(localKey(file, start));
  const home = isDefault(name) ? importedFrom(surroundings, file, callee) : undefined;
  const named = surroundings
    .definitions(definitionKey(name, home ?? file))
    .filter((found) => !found.isPrivate && isFunctionForSure(found));
  if (isDefault(name)) return named.filter((found) => found.file === home);
  // Of what a function is given, only a member of a context keeps its name: `({ can }) => …`.
  if (callee.isGiven)
    return named.filter(
      (found) => callee.isDestructured && found.holds && !areOnOppositeSides(file, found.file),
    );
  return meantAmong(named, surroundings, file, callee);
}
