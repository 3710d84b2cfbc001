import { calleeOf, isBuiltIn, type Callee } from "../values/callees";
import { exportedOrigins } from "../values/exports";
import { flowOf, type Flow } from "../values/flow";
import type { Importer } from "../values/strings";
import { moduleName } from "../checks/inference/resolver";
import { mentionTest } from "../syntax/mentions";
import { Modules } from "../values/modules";
import { functionName } from "../syntax/names";
import { calleeName, isFunction, type Call } from "../syntax/nodes";
import { parseSource } from "../syntax/parse";
import { asUnreadable } from "../project/project-file";
import type { Project } from "../project/project";
import { getOrCreate } from "../workspace/collections";
import { argumentsOf, isAwaited, useOf, type Argument, type Use } from "./arguments";

/** A function as the config would name it. */
export interface Target {
  name: string;
  module?: string;
}

/** An argument, with the function that gets it. */
export interface Passing extends Argument {
  target: Target;
  /** What the caller calls the function. */
  written: string;
  use: Use;
  isAwaited: boolean;
}

/** Through how many modules a constant is traced to the files that use it. */
const IMPORT_ROUNDS = 2;
const MAX_HOPS = 5;
const RELATIVE_PATH = /(?<=["'`])\.\.?\/[\w./-]+/g;

/** Finds the strings that a project's source passes to functions. It parses only the files that it is led to. */
export class Calls {
  /** The files that could not be parsed. */
  readonly unread = new Set<string>();
  private readonly targets = new Map<string, Target>();
  private readonly passings = new Map<string, Passing[]>();

  private readonly modules: Modules;

  constructor(private readonly project: Project) {
    this.modules = new Modules(project.tree, project.config.aliases);
  }

  /** Those of the files that spell a name, or may import one: from such a file, or from what the seeders import. */
  near(isName: (text: string) => boolean): Passing[] {
    const files = new Set(
      this.project.sources().filter((file) => this.textOf(file).split(/["'`]/).some(isName)),
    );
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

  /** Every one that may go to `target`. */
  to({ name, module }: Target): Passing[] {
    for (const file of this.mentioning([name === "default" && module ? moduleName(module) : name]))
      this.in(file);
    return [...this.passings.values()]
      .flat()
      .filter(({ target }) => target.name === name && (module === undefined || target.module === module));
  }

  /** The source of `target`. Where its function is not written out, that of its whole module, if it has one. */
  definitionOf({ name, module }: Target): { text: string; isFunction: boolean } {
    const flow = module === undefined ? undefined : this.flowIn(module);
    if (module === undefined || !flow) return { text: "", isFunction: false };
    const exported = this.unlessUnreadable(module, () => exportedOrigins(flow, [name])) ?? [];
    const fn =
      exported.map(({ node }) => node).find(isFunction) ??
      flow.outline.functions.find((found) => functionName(found) === name);
    return { text: this.textOf(module).slice(...(fn?.range ?? [0])), isFunction: fn !== undefined };
  }

  private textOf(file: string): string {
    return this.project.tree.read(file)?.text ?? "";
  }

  /** Where `target` is defined, if its module only hands it on. */
  private definedAs(target: Required<Target>, hops = 0): Required<Target> {
    const flow = hops < MAX_HOPS ? this.flowIn(target.module) : undefined;
    const [origin] =
      (flow && this.unlessUnreadable(target.module, () => exportedOrigins(flow, [target.name]))) ?? [];
    const module =
      origin?.module === undefined || origin.path.length > 1
        ? undefined
        : this.modules.resolve(target.module, origin.module);
    return module === undefined
      ? target
      : this.definedAs({ name: origin?.path[0] ?? "default", module }, hops + 1);
  }

  private mentioning(words: string[]): string[] {
    const mentions = mentionTest(words);
    return this.project.sources().filter((file) => mentions(this.textOf(file)));
  }

  private flowIn(file: string): Flow | undefined {
    const content = this.project.tree.read(file);
    return this.unlessUnreadable(file, () => content && flowOf(parseSource(file, content)));
  }

  private in(file: string): Passing[] {
    return getOrCreate(this.passings, file, () => {
      this.project.progress("Finding checks");
      const flow = this.flowIn(file);
      const importer = this.modules.importerFor(file);
      const all = (): Passing[] | undefined =>
        flow?.outline.calls.flatMap((call) => this.passingsOf(call, file, flow, importer));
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

  private passingsOf(call: Call, file: string, flow: Flow, importer: Importer): Passing[] {
    const callee = calleeOf(flow, call.callee);
    if (!callee || callee.via || callee.name === "" || isBuiltIn(callee)) return [];
    const found = argumentsOf(call, flow, importer);
    const target = found.length > 0 ? this.targetOf(callee, file) : undefined;
    return target
      ? found.map((argument) => ({
          ...argument,
          target,
          written: calleeName(call) ?? callee.name,
          use: useOf(call),
          isAwaited: isAwaited(call),
        }))
      : [];
  }

  private targetOf({ name, getter, start, module: specifier }: Callee, file: string): Target | undefined {
    if (start !== undefined) return { name, module: file };
    const module = specifier === undefined ? undefined : this.modules.resolve(file, specifier);
    if (module !== undefined)
      return getOrCreate(this.targets, `${name} ${module}`, () => this.definedAs({ name, module }));
    // The config has no way to name the default export of a package.
    return name === "default" ? undefined : { name: getter ?? name };
  }
}
