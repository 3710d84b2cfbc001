import { lineOf } from "../syntax/locations";
import { getOrCreate } from "../workspace/collections";
import { resolveModule } from "../workspace/resolve-module";
import type { Content, Tree } from "../workspace/tree";
import type { Callee } from "./callees";
import { exportedOrigins } from "./exports";
import { Flow, flowOf } from "./flow";
import { builtBy, spellings, type Arguments, type Constant, type Importer } from "./strings";
import { membersAt } from "./keys";
import { Resolver } from "./resolver";
import { MAX_HOPS, type Files, type Module } from "./trace";
import { isFunction, stringValue, type FunctionNode } from "../syntax/nodes";
import { unlessUnreadable } from "../syntax/failure";
import type { Outline } from "../syntax/outline";
import { parseSource } from "../syntax/parse";
import { purposeOf } from "../syntax/purpose";

const outlines = new WeakMap<Content, Outline>();

/** Looks into the modules that a file imports. Of one that cannot be read, nothing is known. */
export class Modules implements Files<Module> {
  /** It follows imports only, so it reads no file that the caller does not lead to. */
  readonly resolver = new Resolver(this);
  private readonly homes = new Map<string, string | undefined>();
  private readonly opened = new Map<string, Module | undefined>();
  private readonly constants = new Map<string, Constant[]>();

  constructor(
    private readonly tree: Tree,
    private readonly aliases: Record<string, string>,
  ) {}

  resolve(importer: string, specifier: string): string | undefined {
    return getOrCreate(this.homes, `${importer}\n${specifier}`, () =>
      resolveModule(this.tree, importer, specifier, this.aliases),
    );
  }

  open(file: string): Module | undefined {
    return getOrCreate(this.opened, file, () => {
      const content = this.tree.read(file);
      if (!content) return undefined;
      const parse = (): Outline => flowOf(parseSource(file, asModule(file, content))).outline;
      // A flow counts its steps, so one that was kept would run out of them in a long-lived process.
      return unlessUnreadable(() => ({ file, flow: new Flow(getOrCreate(outlines, content, parse)) }));
    });
  }

  /** The strings that `importer` gets from its imports. */
  importerFor(importer: string, hops = 0): Importer {
    return (specifier, path, args) => {
      const key = JSON.stringify([this.resolve(importer, specifier), path, args]);
      if (!this.constants.has(key)) {
        this.constants.set(key, []); // Ends a cycle of imports.
        const read = (module: Module): Constant[] =>
          args ? this.builtAt(module, path, args, hops) : this.stringsAt(module, path, hops);
        this.constants.set(key, this.look(importer, specifier, hops, read) ?? []);
      }
      return this.constants.get(key) ?? [];
    };
  }

  /** The names of all members of what a module exports at `path`, where it writes them out. */
  membersOf(importer: string, specifier: string, path: string[], hops = 0): string[] | undefined {
    return this.look(importer, specifier, hops, ({ file, flow }) =>
      membersAt(flow, path, (next, further) => this.membersOf(file, next, further, hops + 1)),
    );
  }

  /** The function that `importer` imports or inherits as `callee`. */
  functionOf(importer: string, callee: Callee): (Module & { fn: FunctionNode }) | undefined {
    const found = unlessUnreadable(() => this.resolver.resolveCallee(importer, callee));
    return found?.kind === "function" ? { ...found.source, fn: found.fn } : undefined;
  }

  private stringsAt({ file, flow }: Module, path: string[], hops: number): Constant[] {
    return spellings(flow, exportedOrigins(flow, path), this.importerFor(file, hops + 1)).map(
      ({ pattern, origin: { node }, importedFrom }) =>
        importedFrom ?? {
          pattern,
          file,
          line: lineOf(node),
          purpose: stringValue(node) === undefined ? undefined : purposeOf(flow.outline, node),
        },
    );
  }

  private builtAt({ file, flow }: Module, path: string[], args: Arguments, hops: number): Constant[] {
    const [origin, other] = exportedOrigins(flow, path);
    const importer = this.importerFor(file, hops + 1);
    if (!origin || other) return [];
    const { node, module } = origin;
    if (module !== undefined) return importer(module, origin.path, args);
    // Helpers of further files are not followed, since each could call the next one twice.
    const constants: Importer = (specifier, at, given) => (given ? [] : importer(specifier, at));
    const patterns = isFunction(node) && origin.path.length === 0 ? builtBy(flow, node, args, constants) : [];
    return patterns.map((pattern) => ({ pattern, file, line: lineOf(node) }));
  }

  private look<T>(
    importer: string,
    specifier: string,
    hops: number,
    read: (module: Module) => T,
  ): T | undefined {
    const file = hops < MAX_HOPS ? this.resolve(importer, specifier) : undefined;
    const module = file === undefined ? undefined : this.open(file);
    return module && unlessUnreadable(() => read(module));
  }
}

function asModule(file: string, content: Content): Content {
  return file.endsWith(".json") && content.text !== undefined
    ? { ...content, text: `module.exports = ${content.text}` }
    : content;
}
