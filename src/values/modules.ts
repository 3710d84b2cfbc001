import { getOrCreate } from "../workspace/collections";
import { resolveModule } from "../workspace/resolve-module";
import type { Content, Tree } from "../workspace/tree";
import type { Callee } from "./callees";
import { exportedOrigins } from "./exports";
import { Flow, flowOf } from "./flow";
import { spellings, type Constant, type Importer } from "./strings";
import { membersAt } from "./keys";
import { functionName } from "../syntax/names";
import { isFunction, stringValue, type FunctionNode } from "../syntax/nodes";
import { Unreadable, type Outline } from "../syntax/outline";
import { parseSource } from "../syntax/parse";
import { settingOf } from "../syntax/setting";

/** How many modules a value can be passed through. */
const MAX_HOPS = 10;

const outlines = new WeakMap<Content, Outline>();

interface Module {
  file: string;
  flow: Flow;
}

type Found = Module & { fn: FunctionNode };

/** Looks into the modules that a file imports. Of one that cannot be read, nothing is known. */
export class Modules {
  private readonly homes = new Map<string, string | undefined>();
  private readonly functions = new Map<string, Found | undefined>();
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

  /** The strings that `importer` gets from its imports. */
  importerFor(importer: string, hops = 0): Importer {
    return (specifier, path) => {
      const key = JSON.stringify([this.resolve(importer, specifier), path]);
      if (!this.constants.has(key)) {
        this.constants.set(key, []); // Ends a cycle of imports.
        const read = (module: Module): Constant[] => this.stringsAt(module, path, hops);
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
  functionOf(importer: string, callee: Callee, hops = 0): Found | undefined {
    const { name, module: specifier = callee.from } = callee;
    const home = specifier === undefined ? undefined : this.resolve(importer, specifier);
    if (specifier === undefined || home === undefined) return undefined;
    return getOrCreate(this.functions, `${home}\n${name}`, () =>
      this.findFunction(importer, specifier, name, hops),
    );
  }

  private findFunction(importer: string, specifier: string, name: string, hops: number): Found | undefined {
    return this.look(importer, specifier, hops, ({ file, flow }) => {
      const exported = exportedOrigins(flow, [name]);
      const [fn, other] = new Set([
        ...exported.flatMap(({ node, path }) => (isFunction(node) && path.length === 0 ? [node] : [])),
        ...flow.outline.functions.filter((found) => functionName(found) === name),
      ]);
      if (fn) return other ? undefined : { file, flow, fn };
      const passedOn = exported.find(({ module }) => module !== undefined);
      const parent = flow.outline.classes.flatMap(({ superClass }) =>
        superClass ? flow.origins(superClass) : [],
      );
      const next = passedOn
        ? { name: passedOn.path.at(-1) ?? "default", from: passedOn.module }
        : { name, from: parent[0]?.module };
      return this.functionOf(file, next, hops + 1);
    });
  }

  private stringsAt({ file, flow }: Module, path: string[], hops: number): Constant[] {
    return spellings(flow, exportedOrigins(flow, path), this.importerFor(file, hops + 1)).map(
      ({ pattern, origin: { node }, importedFrom }) =>
        importedFrom ?? {
          pattern,
          file,
          line: node.loc.start.line,
          setting: stringValue(node) === undefined ? undefined : settingOf(flow.outline, node),
        },
    );
  }

  private look<T>(
    importer: string,
    specifier: string,
    hops: number,
    read: (module: Module) => T,
  ): T | undefined {
    const file = hops < MAX_HOPS ? this.resolve(importer, specifier) : undefined;
    const content = file === undefined ? undefined : this.tree.read(file);
    if (file === undefined || !content) return undefined;
    try {
      const parse = (): Outline => flowOf(parseSource(file, asModule(file, content))).outline;
      // A flow counts its steps, so one that was kept would run out of them in a long-lived process.
      return read({ file, flow: new Flow(getOrCreate(outlines, content, parse)) });
    } catch (error) {
      if (error instanceof Unreadable) return undefined;
      throw error;
    }
  }
}

function asModule(file: string, content: Content): Content {
  return file.endsWith(".json") && content.text !== undefined
    ? { ...content, text: `module.exports = ${content.text}` }
    : content;
}
