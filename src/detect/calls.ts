import { completionsOf } from "../checks/built-names";
import { ownNamesOf } from "../checks/inference/arguments";
import type { Pattern } from "../names/pattern";
import type { Project } from "../project/project";
import { asUnreadable } from "../syntax/failure";
import { mentionTest } from "../syntax/mentions";
import { functionName } from "../syntax/names";
import { calleeName, isFunction, type Call } from "../syntax/nodes";
import { moduleName } from "../values/by-name";
import { calleeOf, isBuiltIn, type Callee } from "../values/callees";
import { Modules } from "../values/modules";
import { chainAfter, isAwaited } from "../values/promises";
import type { Module } from "../values/trace";
import { getOrCreate } from "../workspace/collections";
import { textIn } from "../workspace/tree";
import { argumentsOf, useOf, type Argument, type Use } from "./arguments";
import { decisionOn, type Decision, type Definition } from "./decisions";

/** A function as the config would name it. */
export interface Target {
  name: string;
  module?: string;
}

/** An argument, with the call that passes it. */
export interface Passed extends Argument {
  target: Target;
  /** What the caller calls the function. */
  written: string;
  use: Use;
  isAwaited: boolean;
  source: Module;
  call: Call;
}

/** Through how many modules a constant is traced to the files that use it. */
const IMPORT_ROUNDS = 2;
const RELATIVE_PATH = /(?<=["'`])\.\.?\/[\w./-]+/g;

/** Finds the strings that a project's source passes to functions. It parses only the files that it is led to. */
export class Calls {
  /** The files that could not be parsed. */
  readonly unread = new Set<string>();
  private readonly targets = new Map<string, Target>();
  private readonly byFile = new Map<string, Passed[]>();
  private readonly modules: Modules;

  constructor(private readonly project: Project) {
    this.modules = new Modules(project.tree, project.config.aliases);
  }

  /** Those of the files that spell a name, or may import one: from such a file, or from what the seeders import. */
  near(isName: (text: string) => boolean): Passed[] {
    const files = new Set(this.spelling(isName));
    let modules = [
      ...files,
      ...this.project.migrations().flatMap((file) => this.textOf(file).match(RELATIVE_PATH) ?? []),
    ];
    for (let round = 0; round < IMPORT_ROUNDS; round++) {
      modules = this.mentioning(modules.map(moduleName)).filter((file) => !files.has(file));
      for (const file of modules) files.add(file);
    }
    return [...files].flatMap((file) => this.in(file));
  }

  /** Those of the files that match `topic` and spell a text that `isWanted`. */
  about(topic: RegExp, isWanted: (text: string) => boolean): Passed[] {
    return this.spelling(isWanted).flatMap((file) => (topic.test(this.textOf(file)) ? this.in(file) : []));
  }

  /** Every one that may go to `target`. */
  to({ name, module }: Target): Passed[] {
    for (const file of this.mentioning([name === "default" && module ? moduleName(module) : name]))
      this.in(file);
    return [...this.byFile.values()]
      .flat()
      .filter(({ target }) => target.name === name && (module === undefined || target.module === module));
  }

  /** The function that gets `passed`, where it is written out. */
  definitionOf({ source, call }: Passed): Definition | undefined {
    const found = this.unlessUnreadable(source.file, () =>
      this.modules.resolver.resolve(source, call.callee),
    );
    if (found?.kind !== "result") return found?.kind === "function" ? found : undefined;
    // `cache(async (req, right) => …)` stands for the function that it wraps.
    const [fn] = found.call.arguments;
    return isFunction(fn) ? { source: found.source, fn, isWrapped: true } : undefined;
  }

  decisionOf(definition: Definition, position: number): Decision | undefined {
    return this.unlessUnreadable(definition.source.file, () =>
      decisionOn(this.modules.resolver, definition, position),
    );
  }

  /** For each of `passed`, the names that `definition` builds from it. `undefined` where it is not seen to build any. */
  namesBuiltBy({ source, fn }: Definition, passed: Passed[]): Pattern[][] | undefined {
    return this.unlessUnreadable(source.file, () => {
      const { template } =
        ownNamesOf(source.flow, fn).find(({ index }) => index === passed[0]?.position) ?? {};
      return (
        template &&
        passed.map(({ source: { file, flow }, call }) =>
          completionsOf({ flow, importer: this.modules.importerFor(file) }, call, template).flatMap(
            ({ names }) => names,
          ),
        )
      );
    });
  }

  /** How the config would name `definition`. */
  targetFor({ source: { file }, fn }: Definition): Target | undefined {
    const byDefault = this.unlessUnreadable(file, () => this.modules.resolver.exported(file, "default"));
    const name = byDefault?.kind === "function" && byDefault.fn === fn ? "default" : functionName(fn);
    return name === undefined ? undefined : { name, module: file };
  }

  textOf(file: string): string {
    return textIn(this.project.tree, file);
  }

  private spelling(isWanted: (text: string) => boolean): string[] {
    return this.project.sources().filter((file) => this.textOf(file).split(/["'`]/).some(isWanted));
  }

  private mentioning(words: string[]): string[] {
    const mentions = mentionTest(words);
    return this.project.sources().filter((file) => mentions(this.textOf(file)));
  }

  private in(file: string): Passed[] {
    return getOrCreate(this.byFile, file, () => {
      this.project.progress("Finding checks");
      const source = this.modules.open(file);
      if (!source) this.unread.add(file);
      const all = (): Passed[] | undefined =>
        source?.flow.outline.calls.flatMap((call) => this.passedBy(call, source));
      return this.unlessUnreadable(file, all) ?? [];
    });
  }

  private unlessUnreadable<T>(file: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      asUnreadable(error);
      this.unread.add(file);
      return undefined;
    }
  }

  private passedBy(call: Call, source: Module): Passed[] {
    const { file, flow } = source;
    const callee = calleeOf(flow, call.callee);
    if (!callee || callee.via || callee.name === "" || isBuiltIn(callee)) return [];
    const found = argumentsOf(call, flow, this.modules.importerFor(file));
    const target = found.length > 0 ? this.targetOf(callee, file) : undefined;
    if (!target) return [];
    const written = calleeName(call) ?? callee.name;
    return found.map((argument) => ({
      ...argument,
      target,
      written,
      use: useOf(call),
      isAwaited: isAwaited(call) || chainAfter(call).length > 0,
      source,
      call,
    }));
  }

  private targetOf({ name, getter, start, module: specifier }: Callee, file: string): Target | undefined {
    if (start !== undefined) return { name, module: file };
    const module = specifier === undefined ? undefined : this.modules.resolve(file, specifier);
    // The config has no way to name the default export of a package.
    if (module === undefined) return name === "default" ? undefined : { name: getter ?? name };
    return getOrCreate(this.targets, `${name} ${module}`, () => {
      const home = this.modules.resolver.homeOf(module, name);
      return { name: home.name, module: home.file };
    });
  }
}
