/**
 * Finds the checks as a fixed point. `mayEdit` is one once `hasAccess`, whose answer it returns, is known to be one.
 * Each function that calls `mayEdit` is then judged again, until nothing changes.
 */
import { addTo, getOrCreate } from "../../workspace/collections";
import type { Seed } from "../../workspace/config";
import { isPackage } from "../../workspace/resolve-module";
import type { Callee } from "../../values/callees";
import { shortName } from "./check";
import { judge } from "./judge";
import { definitionKey, localKey, type Definition, type Surroundings } from "./definition";
import { resolveCheck } from "./check-of-call";
import type { FileSummary, FunctionSummary } from "./summary";

/** Bounds how often a recursive function is judged again. */
const MAX_REVISIONS = 20;

interface Subject {
  summary: FunctionSummary;
  seed: Seed | undefined;
  definition: Definition;
  revisions: number;
}

/**
 * Works out which functions in `summaries` are checks. `outside` knows the functions of all other files.
 * Gives the surroundings with them included, and their definitions by name.
 */
export function infer(
  summaries: Map<string, Pick<FileSummary, "functions">>,
  outside: Surroundings,
): { surroundings: Surroundings; own: Map<string, Definition[]> } {
  const own = new Map<string, Definition[]>();
  const dependents = new Map<string, Set<Subject>>();
  // It starts with each function under its local key, and gathers the others as they are asked for.
  const merged = new Map<string, Definition[]>();
  const queue = new Set<Subject>();
  for (const [file, { functions }] of summaries) {
    for (const summary of functions) {
      const { start, owner, isPrivate, isMethod, isNamesake, names, returns, aliasOf } = summary;
      const delegates = [...returns.map(({ callee }) => callee), aliasOf].some(
        (callee) => callee && names.includes(callee.name) && !isPackage(callee.module ?? ""),
      );
      const naming = seedNaming(outside.seeds, file, summary);
      // What is put into a context under the name of a configured check neither defines nor contradicts that.
      const isStandIn = naming && aliasOf && summary.holds;
      const [seed, holds] = isStandIn ? [undefined, "value" as const] : [naming, summary.holds];
      const seedName = aliasOf ? undefined : seed?.name;
      const definition = {
        file,
        start,
        owner,
        isPrivate,
        isMethod,
        isNamesake,
        delegates,
        seedName,
        holds,
      };
      const subject = { summary, seed, definition, revisions: 0 };
      for (const name of names) addTo(own, definitionKey(name, file), definition);
      merged.set(localKey(file, start), [definition]);
      for (const callee of calleesOf(summary))
        getOrCreate(
          dependents,
          callee.start === undefined ? callee.name : localKey(file, callee.start),
          () => new Set<Subject>(),
        ).add(subject);
      queue.add(subject);
    }
  }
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
    const { summary, seed, definition } = subject;
    const check = judge(summary, seed, {
      checkOf: (callee) => resolveCheck(surroundings, definition.file, callee),
      refusalOf: (callee) => outside.refusalOf(definition.file, callee),
    });
    if (JSON.stringify(check) === JSON.stringify(definition.check) || ++subject.revisions > MAX_REVISIONS)
      continue;
    definition.check = check;
    for (const key of [...summary.names, localKey(definition.file, summary.start)])
      for (const dependent of dependents.get(key) ?? []) queue.add(dependent);
  }
  return { surroundings, own };
}

function calleesOf({ returns, guards, passes, builds, effects, aliasOf }: FunctionSummary): Callee[] {
  return [
    ...[...returns, ...guards, ...passes, ...builds].map(({ callee }) => callee),
    ...effects,
    aliasOf ?? [],
  ].flat();
}

function seedNaming(seeds: Seed[], file: string, { names, isNamesake }: FunctionSummary): Seed | undefined {
  const naming = seeds.filter((seed) => names.includes(shortName(seed)) && (seed.module ?? file) === file);
  return naming.find(({ isAssumed }) => !isAssumed) ?? (isNamesake ? undefined : naming[0]);
}
