import { compareText } from "../workspace/collections";
import type { Config } from "../workspace/config";
import { resolveModule } from "../workspace/resolve-module";
import type { Content, Tree } from "../workspace/tree";
import { importerFor } from "./constants";
import type { Constant } from "./flow/strings";
import { shortName } from "./inference/check";
import { below, infer } from "./inference/infer";
import { resolveCheck, type Definition, type Surroundings } from "./inference/resolver";
import type { FileSummary } from "./inference/summary";
import { mentionTest, readsEverything } from "./mentions";

/** What the files of a project need to know about each other. Plain JSON. */
export interface CheckIndex {
  /** For each name that some check has, every function of that name. */
  definitions: [name: string, definitions: Definition[]][];
  /** The imported names of rights. They are here so that a change to one changes the index. */
  constants: Constant["pattern"][];
}

const NO_SUMMARY: FileSummary = { functions: [], imports: [] };

/** The words without which a file cannot call a check. */
export function checkWords({ checks }: Config, names: string[]): string[] {
  return [...checks.map(shortName), ...names.map((name) => name.replace(/^default /, ""))];
}

export function surroundingsOf(
  tree: Tree,
  config: Config,
  definitions: ReadonlyMap<string, Definition[]>,
): Surroundings {
  return {
    seeds: config.checks,
    definitions: (name) => definitions.get(name) ?? [],
    resolveModule: (importer, specifier) => resolveModule(tree, importer, specifier, config.aliases),
  };
}

export function buildIndex(
  tree: Tree,
  config: Config,
  sources: string[],
  summaryOf: (file: string, content: Content) => FileSummary | undefined,
): CheckIndex {
  const summaries = new Map<string, FileSummary>();
  const searched = new Set<string>();
  let names: string[] = [];
  let inferred = infer(summaries, surroundingsOf(tree, config, new Map()));
  // Each new check makes the files that mention it worth reading, which may show further checks.
  for (;;) {
    const words = checkWords(config, names).filter((word) => !searched.has(word));
    for (const word of words) searched.add(word);
    const mentions = readsEverything() ? () => true : mentionTest(words);
    const found = sources.filter((file) => !summaries.has(file) && mentions(tree.read(file)?.text ?? ""));
    if (found.length === 0) break;
    for (const file of found) {
      const content = tree.read(file);
      summaries.set(file, (content && summaryOf(file, content)) ?? NO_SUMMARY);
    }
    inferred = infer(
      new Map([...summaries].sort(([a], [b]) => compareText(a, b))),
      surroundingsOf(tree, config, new Map()),
    );
    names = [...inferred.own]
      .filter(([, all]) => all.some(({ check, isPrivate }) => check && !isPrivate))
      .map(([name]) => name);
  }
  return {
    // Positions are left out, since they matter only within a file and change with every edit.
    definitions: names
      .sort()
      .map((name) => [
        name,
        (inferred.own.get(name) ?? [])
          .filter(({ isPrivate }) => !isPrivate)
          .map((found) => ({ ...found, start: 0 })),
      ]),
    constants: [...summaries.keys()]
      .sort()
      .flatMap((file) => importedRights(tree, config, file, summaries.get(file), inferred.surroundings)),
  };
}

function importedRights(
  tree: Tree,
  config: Config,
  file: string,
  summary: FileSummary | undefined,
  surroundings: Surroundings,
): Constant["pattern"][] {
  const importer = importerFor(tree, config.aliases, file);
  return (summary?.imports ?? []).flatMap(({ callee, to, module, path }) =>
    (resolveCheck(surroundings, file, callee)?.rights ?? []).flatMap((wanted) => {
      const further = below(to, wanted);
      return further ? importer(module, [...path, ...further]).map(({ pattern }) => pattern) : [];
    }),
  );
}
