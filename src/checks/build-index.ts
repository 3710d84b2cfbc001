/**
 * Finds the checks of a project in rounds. The first reads the files that mention a configured check, such as
 * `hasAccess`. If one of them defines `mayEdit` by it, the next reads the files that mention `mayEdit`.
 */
import { formatPattern } from "../names/pattern";
import { compareText } from "../workspace/collections";
import type { Config } from "../workspace/config";
import { textIn, type Content, type Tree } from "../workspace/tree";
import { ancestorsOf, mayExtend } from "../values/ancestors";
import { classesIn, moduleName, type Home } from "../values/by-name";
import { toOwner } from "../values/callees";
import type { Constant } from "../values/strings";
import { refusalOf } from "./inference/behaviour";
import { below, shortName } from "./inference/check";
import { infer } from "./inference/infer";
import {
  checkNameTest,
  definitionKey,
  isFunctionForSure,
  wordOf,
  type Definition,
  type Surroundings,
} from "./inference/definition";
import { resolveCheck } from "./inference/check-of-call";
import { NO_SUMMARY, type FileSummary, type StoreModule } from "./inference/summary";
import { mentionTest, readsEverything } from "../syntax/mentions";
import { Modules } from "../values/modules";
import type { Summariser } from "./summaries";

/** What the files of a project need to know about each other. Plain JSON. */
export interface CheckIndex {
  /** For each name that some check has, every function of that name. */
  definitions: [name: string, definitions: Definition[]][];
  /** The classes that inherit a check, each with the classes above it. */
  ancestors: [owner: string, ancestors: string[]][];
  /** Where a class may be found that no import leads to. */
  classes: Home[];
  /** The modules of the store that hold a configured getter, by their namespace. `null` where the project has none. */
  stores: [namespace: string, module: (StoreModule & { file: string }) | null][];
  /** For each constant that is imported for a check, the files that do so. */
  importers: Record<string, string[]>;
  /** What the rules will look up in imported modules. It is here so that a change to it changes the index. */
  imported: unknown[];
}

/** Where checks call each other through more files than this, reading all files is faster than further rounds. */
const MAX_ROUNDS = 12;

/** The words without which a file cannot call a check. */
export function checkWords({ checks }: Config, names: string[]): string[] {
  return [...checks.map((seed) => definitionKey(shortName(seed), seed.module ?? "")), ...names].map(wordOf);
}

export function constantKey({ file, pattern }: Pick<Constant, "file" | "pattern">): string {
  return `${file} ${formatPattern(pattern)}`;
}

export function surroundingsOf(
  modules: Modules,
  config: Config,
  definitions: ReadonlyMap<string, Definition[]>,
  ancestors: ReadonlyMap<string, string[]>,
): Surroundings {
  return {
    seeds: config.checks,
    definitions: (name) => definitions.get(name) ?? [],
    resolveModule: (importer, specifier) => modules.resolve(importer, specifier),
    homeOf: (file, callee) => modules.functionOf(file, callee)?.file,
    ancestors: (owner) => ancestors.get(owner) ?? [],
    refusalOf(file, callee) {
      const found = modules.functionOf(file, callee);
      return found && refusalOf(found.flow, found.fn);
    },
  };
}

export function buildIndex(
  tree: Tree,
  config: Config,
  sources: string[],
  summariserOf: (file: string, content: Content) => Summariser,
): CheckIndex {
  const modules = new Modules(tree, config.aliases);
  const homes = new Set(config.checks.map(({ module }) => module));
  const summarisers = new Map<string, Summariser>();
  const searched = new Set<string>();
  let summaries = new Map<string, FileSummary>();
  let definitions: CheckIndex["definitions"] = [];
  let heirs: CheckIndex["ancestors"] = [];
  let surroundings = surroundingsOf(modules, config, new Map(), new Map());
  // Each new check makes the files that mention it worth reading, which may show further checks.
  for (let round = 0; ; round++) {
    const readsAll = round >= MAX_ROUNDS || readsEverything();
    const names = new Set(definitions.map(([name]) => name));
    const words = checkWords(config, [...names]).filter((word) => !searched.has(word));
    for (const word of words) searched.add(word);
    const mentions = readsAll ? () => true : mentionTest(words);
    // A class between a check and its caller need not mention either.
    const parents = new Set([...ownersAmong(definitions), ...heirs.map(([owner]) => owner)]);
    for (const file of sources) {
      const content = summarisers.has(file) ? undefined : tree.read(file);
      const text = content?.text ?? "";
      if (content && (homes.has(file) || mentions(text) || (parents.size > 0 && mayExtend(text, parents))))
        summarisers.set(file, summariserOf(file, content));
    }
    const isCheckName = checkNameTest(config.checks, (name) => readsAll || names.has(name));
    const next = [...summarisers].map(([file, of]) => [file, of(isCheckName) ?? NO_SUMMARY] as const);
    if (next.every(([file, summary]) => summaries.get(file) === summary)) break;
    summaries = new Map(next.sort(([a], [b]) => compareText(a, b)));
    const ancestors = ancestorsOf([...summaries].map(([file, { subclasses }]) => [file, subclasses]));
    const inferred = infer(summaries, surroundingsOf(modules, config, new Map(), ancestors));
    surroundings = inferred.surroundings;
    definitions = sharedAmong(inferred.own);
    const owners = ownersAmong(definitions);
    heirs = [...ancestors].filter(([, above]) => above.some((owner) => owners.has(owner)));
  }
  const imports = [...summaries].map(([file, summary]) => ({
    file,
    ...importsOf(tree, modules, surroundings, file, summary),
  }));
  const importers: CheckIndex["importers"] = {};
  for (const { file, constants } of imports)
    for (const key of new Set(constants.map(constantKey))) (importers[key] ??= []).push(file);
  return {
    definitions,
    importers,
    ancestors: heirs,
    classes: sources.flatMap((file) => classesIn(file, textIn(tree, file))),
    stores: storesIn(config, summaries),
    imported: imports.flatMap(({ facts }) => facts),
  };
}

/** The functions that other files can call, for each name that a check or a namesake has. */
function sharedAmong(own: Map<string, Definition[]>): CheckIndex["definitions"] {
  // Positions are left out, since they matter only within a file and change with every edit.
  return [...own]
    .map(([name, all]): CheckIndex["definitions"][number] => [
      name,
      all
        .filter((found) => !found.isPrivate && isFunctionForSure(found))
        .map((found) => ({ ...found, start: 0 })),
    ])
    .filter(([, all]) => all.some(({ check, isNamesake }) => check ?? isNamesake))
    .sort(([a], [b]) => compareText(a, b));
}

function ownersAmong(definitions: CheckIndex["definitions"]): Set<string> {
  return new Set(
    definitions.flatMap(([, all]) =>
      all.flatMap(({ owner, file }) => [owner ?? [], toOwner(moduleName(file))].flat()),
    ),
  );
}

function storesIn({ checks }: Config, summaries: Map<string, FileSummary>): CheckIndex["stores"] {
  const namespaces = new Set(checks.flatMap(({ name }) => /^(.+)\//.exec(name)?.[1] ?? []));
  return [...namespaces].flatMap((namespace): CheckIndex["stores"] => {
    const [home, other] = [...summaries].flatMap(([file, { store }]) =>
      store && moduleName(file) === namespace.split("/").at(-1) ? [{ ...store, file }] : [],
    );
    if (home) return other ? [] : [[namespace, home]];
    const isAbsent = ![...summaries.keys()].some((file) => moduleName(file) === namespace);
    return isAbsent ? [[namespace, null]] : [];
  });
}

function importsOf(
  tree: Tree,
  modules: Modules,
  surroundings: Surroundings,
  file: string,
  { imports, handovers, functions }: FileSummary,
): { constants: Constant[]; facts: unknown[] } {
  const rights = imports.flatMap(({ callee, to, module, path, args }) =>
    (resolveCheck(surroundings, file, callee)?.rights ?? []).flatMap((wanted) => {
      const further = below(to, wanted);
      return further
        ? [{ module, path, args, found: modules.importerFor(file)(module, [...path, ...further], args) }]
        : [];
    }),
  );
  const constants = rights.flatMap(({ found, args }) => (args ? [] : found));
  const built = rights.flatMap(({ found, args }) => (args ? found.map(({ pattern }) => pattern) : []));
  const members = rights
    .filter(({ found, args }) => found.length === 0 && !args)
    .flatMap(({ module, path }) =>
      path.map((_, depth) => modules.membersOf(file, module, path.slice(0, depth))),
    );
  const receivers = handovers
    .filter(({ result }) => resolveCheck(surroundings, file, result)?.isAsync)
    .map(({ callee }) => tree.read(modules.functionOf(file, callee)?.file ?? file)?.hash);
  // Of a function that only its own file calls, the index has no other trace.
  const privateChecks = functions
    .filter(
      ({ isPrivate, guards, fallbacks }) =>
        isPrivate && (fallbacks.length > 0 || guards.some(({ refusesBy }) => refusesBy)),
    )
    .map(({ start }) => resolveCheck(surroundings, file, { name: "", start }));
  const purposes = constants.map(({ purpose }) => purpose);
  return { constants, facts: [...purposes, ...built, ...members, ...receivers, ...privateChecks] };
}
