import { posix } from "node:path";
import { ts } from "ts-morph";
import { own } from "../../workspace/collections";
import { isRelative, resolveModule } from "../../workspace/resolve-module";
import type { Tree } from "../../workspace/tree";
import { derive, primitive, UNDEFINED } from "../values";
import { getMember } from "./get-member";
import { createGlobals } from "./builtins/globals";
import { fromJsonFile } from "./builtins/json";
import { nodeModule, toVirtualPath } from "./builtins/node";
import { ES_MODULE, exportFrom, importInto } from "./es-modules";
import type { Runtime } from "./runtime";
import { isEsModule } from "./module-system";
import { LoadError, native, textOf, type ObjectValue, type Value } from "./objects";
import { parseModule } from "./parse";
import { Scope } from "./scope";
import { executeBody } from "./statements";

/** Evaluates a migration and the project files that it loads. */
export class Modules {
  /** The project files that were loaded or read, each with the place that did so. */
  readonly loaded = new Map<string, ts.Node>();
  private readonly records = new Map<string, ObjectValue>();
  private readonly global: (name: string) => Value | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly tree: Tree,
    private readonly isCompiled: boolean,
    private readonly packageNamed: (name: string) => Value | undefined,
  ) {
    this.global = createGlobals(runtime);
  }

  /** Runs the top level of `source` and gives its exports. */
  evaluate(source: ts.SourceFile): Value {
    const { runtime } = this;
    const file = source.fileName;
    const content = this.tree.read(file);
    if (file.endsWith(".json") && content?.text !== undefined) return fromJsonFile(runtime, file, content);
    const exports = runtime.object();
    const record = runtime.record({ exports });
    this.records.set(file, record);

    const require = (specifier: Value = UNDEFINED): Value => this.require(specifier, file);
    const realFile = (): string => toVirtualPath(this.tree.realPath(file));
    const commonJs: Record<string, () => Value> = {
      module: () => record,
      exports: () => exports,
      require: () => native(([specifier]) => require(specifier), runtime.library("require", {})),
      __filename: () => primitive(realFile()),
      __dirname: () => primitive(posix.dirname(realFile())),
    };
    const isModule = this.isCompiled ? undefined : isEsModule(this.tree, source);
    const refuse = (message: string): never => {
      throw new LoadError(primitive(message), runtime.site);
    };
    if (isModule === false && ts.isExternalModule(source))
      refuse(`${file} is loaded as CommonJS, which has no import or export`);
    const scope = new Scope({
      runtime,
      global: (name) => {
        const given = own(commonJs, name)?.();
        if (given && isModule)
          refuse(`${file} is loaded as an ES module, which has no \`${name}\`. Name it .cjs`);
        return given ?? (name === "crypto" ? this.packageNamed(name) : this.global(name));
      },
      isEntry: source === runtime.entry,
      import: (specifier) => this.namespaceOf(require(specifier)),
    });
    for (const statement of source.statements) importInto(scope, statement);
    executeBody(source.statements, scope);
    for (const statement of source.statements) exportFrom(scope, statement, record, exports);
    return getMember(runtime, record, "exports");
  }

  private require(specifier: Value, importer: string): Value {
    const { runtime } = this;
    const name = textOf(specifier);
    if (name === undefined)
      return specifier.kind === "unknown"
        ? derive(specifier)
        : runtime.fail("Cannot load a module without a name");
    const path = name.startsWith("/")
      ? `./${posix.relative(posix.dirname(toVirtualPath(importer)), name)}`
      : name;
    if (!isRelative(path)) {
      const known = this.packageNamed(name) ?? nodeModule(runtime, name, (file) => this.read(file));
      return known ?? runtime.unknown(`the package "${name}" is not evaluated`);
    }
    const file = resolveModule(this.tree, importer, path);
    if (file === undefined) return runtime.unknown(`"${name}" is not a file of this project`);
    const record = this.records.get(file);
    if (record) return getMember(runtime, record, "exports");

    const content = this.read(file);
    if (file.endsWith(".json") && content?.text !== undefined) {
      const exports = fromJsonFile(runtime, file, content);
      this.records.set(file, runtime.record({ exports }));
      return exports;
    }
    const parsed = parseModule(file, content);
    if ("error" in parsed) return runtime.unknown(`${file} cannot be read: ${parsed.error}`);
    return this.evaluate(parsed.source);
  }

  private read(file: string): ReturnType<Tree["read"]> {
    const content = this.tree.read(file);
    if (content && !this.loaded.has(file)) this.loaded.set(file, this.runtime.entrySite);
    return content;
  }

  /** What `import` sees of a module's exports. */
  private namespaceOf(exports: Value): Value {
    if (exports.kind === "unknown" || (exports.kind === "object" && exports.members.has(ES_MODULE)))
      return exports;
    const namespace = this.runtime.record({ default: exports });
    namespace.fallback = (key) => getMember(this.runtime, exports, key);
    return namespace;
  }
}
