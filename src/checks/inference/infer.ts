import { getOrCreate, uniqueBy } from "../../workspace/collections";
import type { Seed } from "../../workspace/config";
import type { Callee } from "../flow/callees";
import { ANY } from "../flow/origin";
import { checkOfSeed, shortName, type Check } from "./check";
import { definitionKey, resolveCheck, type Definition, type Surroundings } from "./resolver";
import type { FileSummary, FunctionSummary, Slot } from "./summary";

/** Bounds the paths that a recursive function can build, and how often one function is judged again. */
const MAX_PATH = 4;
const MAX_REVISIONS = 20;

interface Subject {
  summary: FunctionSummary;
  definition: Definition;
  keys: string[];
  revisions: number;
}

/**
 * Works out which functions in `summaries` are checks. `outside` knows the functions of all other files.
 * Gives the surroundings with them included, and their definitions by name.
 */
export function infer(
  summaries: Map<string, FileSummary>,
  outside: Surroundings,
): { surroundings: Surroundings; own: Map<string, Definition[]> } {
  const own = new Map<string, Definition[]>();
  const dependents = new Map<string, Set<Subject>>();
  const queue = new Set<Subject>();
  for (const [file, { functions }] of summaries) {
    for (const summary of functions) {
      const { start, owner, isPrivate, names, returns, guards, effects, passes, aliasOf } = summary;
      const delegates = [...returns.map(({ callee }) => callee), aliasOf].some(
        (callee) => callee && names.includes(callee.name),
      );
      const definition = { file, start, owner, isPrivate, delegates };
      const subject = {
        summary,
        definition,
        keys: names.map((name) => definitionKey(name, file)),
        revisions: 0,
      };
      for (const key of subject.keys) getOrCreate(own, key, () => []).push(definition);
      const callees = [
        ...[...returns, ...guards, ...passes].map(({ callee }) => callee),
        ...effects,
        ...(aliasOf ? [aliasOf] : []),
      ];
      for (const { name } of callees) getOrCreate(dependents, name, () => new Set<Subject>()).add(subject);
      queue.add(subject);
    }
  }
  const merged = new Map<string, Definition[]>();
  const surroundings: Surroundings = {
    ...outside,
    definitions: (name) =>
      getOrCreate(merged, name, () => [
        ...outside.definitions(name).filter(({ file }) => !summaries.has(file)),
        ...(own.get(name) ?? []),
      ]),
  };

  for (const subject of queue) {
    queue.delete(subject);
    const { summary, definition } = subject;
    const check = judge(summary, outside.seeds, (callee) =>
      resolveCheck(surroundings, definition.file, callee),
    );
    if (JSON.stringify(check) === JSON.stringify(definition.check) || ++subject.revisions > MAX_REVISIONS)
      continue;
    definition.check = check;
    for (const name of summary.names)
      for (const dependent of dependents.get(name) ?? []) queue.add(dependent);
  }
  return { surroundings, own };
}

/** The rest of `wanted` below `given`, if `given` leads there. */
export function below(given: Slot, wanted: Slot): string[] | undefined {
  const leadsThere =
    given.index === wanted.index &&
    given.at.every((key, depth) => key === wanted.at[depth] || (key === ANY && depth < wanted.at.length));
  return leadsThere ? wanted.at.slice(given.at.length) : undefined;
}

function judge(
  fn: FunctionSummary,
  seeds: Seed[],
  resolve: (callee: Callee) => Check | undefined,
): Check | undefined {
  // The value of a getter that takes a right is a function, which its alias calls.
  if (fn.aliasOf) return resolve(fn.aliasOf) ?? resolve({ ...fn.aliasOf, isRead: false });
  const returns = fn.returns.map(({ callee, isPending }) => ({ check: resolve(callee), isPending }));
  const guards = fn.guards.filter(({ callee }) => resolve(callee)?.answers);
  const effects = fn.effects.map(resolve);
  const rights = fn.passes.flatMap(({ from, callee, to }) =>
    (resolve(callee)?.rights ?? []).flatMap((wanted) => {
      const path = below(to, wanted);
      return path && from.at.length + path.length <= MAX_PATH
        ? [{ index: from.index, at: [...from.at, ...path] }]
        : [];
    }),
  );
  const acts = effects.some((effect) => !effect || effect.acts);
  const check: Check = {
    rights: uniqueBy(rights, (slot) => JSON.stringify(slot)),
    answers: returns.some(({ check }) => check?.answers) || (fn.isPredicate && guards.length > 0),
    asserts:
      !acts && (guards.some(({ onlyThrows }) => onlyThrows) || effects.some((effect) => effect?.asserts)),
    acts,
    isAsync: fn.isAsync || returns.some(({ check, isPending }) => isPending && check?.isAsync),
    isAdmin: fn.onlyForwards && returns.every(({ check }) => check?.isAdmin),
  };

  const seed = seeds.find((candidate) => fn.names.includes(shortName(candidate)));
  if (!seed)
    return check.answers || check.asserts || check.rights.length > 0
      ? { ...check, acts: acts || !(check.answers || check.asserts) }
      : undefined;
  const given = checkOfSeed(seed);
  // A seed's own definition tells whether it is asynchronous, unless it hands on a result of unknown kind.
  const handsOn = fn.onlyForwards && returns.some(({ check, isPending }) => isPending && !check);
  return {
    ...given,
    rights: check.rights.length > 0 ? check.rights : given.rights,
    isAsync: check.isAsync || (given.isAsync && handsOn),
  };
}
