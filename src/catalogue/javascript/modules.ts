import { posix } from "node:path";
import { ts } from "ts-morph";
import { getOrCreate, own } from "../../workspace/collections";
import { isRelative, resolveModule } from "../../workspace/resolve-module";
import type { Tree } from "../../workspace/tree";
import { derive, primitive, UNDEFINED } from "../values";
import { createGlobals } from "./builtins/globals";
import { fromJsonFile } from "./builtins/json";
import { fromVirtualPath, nodeModule, toVirtualPath, type Files } from "./builtins/node";
import { saysUseStrict } from "./declarations";
import { exportFrom, importInto, namespaceOf, refuse } from "./es-modules";
import { getMember } from "./get-member";
import { readModule, resolveRequire, type Module } from "./module-system";
import { native, textOf, type ObjectValue, type Value } from "./objects";
import type { Runtime } from "./runtime";
import { Scope } from "./scope";
import { executeBody } from "./statements";

/**
 * Evaluates files, and the project files that they load. As in Node, each is loaded once: if one migration changes the
 * list that a helper exports, the next migration gets the changed list.
 */
export class Modules {
  /** The project files that the current run has loaded or read, each with the place that did so. */
  loaded = new Map<string, ts.Node>();
  private tree!: Tree;
  /** What `module` is in each file, by its real path. */
  private readonly cache = { records: new Map<string, ObjectValue>() };
  /** For each file, those that it has loaded or read. */
  private readonly needs = new Map<string, Set<string>>();
  private readonly globalObject: ObjectValue;
  private readonly builtIn: (name: string) => Value | undefined;
  private readonly files: Files = {
    read: (file) => this.read(file),
    entries: (folder) => this.tree.entries(folder),
  };

  constructor(
    readonly runtime: Runtime,
    private readonly isCompiled: boolean,
    readonly packageNamed: (name: string) => Value | undefined = () => undefined,
  ) {
    this.builtIn = createGlobals(runtime);
    this.globalObject = { ...runtime.library("globalThis", {}), createdAt: 0 };
  }

  /** Runs the file that the runtime has started with, and gives its exports. */
  run(tree: Tree, module: Module): Value {
    this.tree = tree;
    this.loaded = new Map();
    return this.evaluate(module);
  }

  private evaluate(module: Module): Value {
    const { runtime, cache } = this;
    const [file, record] = [module.source.fileName, runtime.record({ exports: runtime.object() })];
    const key = this.tree.realPath(file);
    runtime.save(cache);
    cache.records.set(key, record);
    try {
      const content = file.endsWith(".json") ? this.tree.read(file) : undefined;
      if (content?.text === undefined) this.execute(module, record);
      else record.members.set("exports", fromJsonFile(runtime, file, content));
    } catch (error) {
      cache.records.delete(key);
      throw error;
    }
    return getMember(runtime, record, "exports");
  }

  private execute(module: Module, record: ObjectValue): void {
    const { runtime, globalObject } = this;
    const { source, format } = module;
    const [isNative, hasEsSyntax] = [format === "module", ts.isExternalModule(source)];
    if (format === "commonjs" && hasEsSyntax)
      refuse(runtime, `${source.fileName} is loaded as CommonJS, which has no import or export`);
    const exports = getMember(runtime, record, "exports") as ObjectValue;
    const require = (specifier: Value = UNDEFINED): Value => this.require(specifier, module, false);
    const path = toVirtualPath(this.tree.realPath(source.fileName));
    const [filename, dirname] = [primitive(path), primitive(posix.dirname(path))];
    const commonJs: Record<string, Value> = {
      module: record,
      exports,
      require: native(([specifier]) => require(specifier), runtime.library("require", {})),
      __filename: filename,
      __dirname: dirname,
    };
    const global = (name: string): Value | undefined => {
      if (own(commonJs, name))
        refuse(
          runtime,
          `${source.fileName} is loaded as an ES module, which has no \`${name}\`. Name it .cjs`,
        );
      if (name === "import.meta")
        return runtime.library(name, { url: primitive(`file://${path}`), filename, dirname });
      if (name === "global" || name === "globalThis") return globalObject;
      return (
        globalObject.members.get(name) ??
        (name === "crypto" ? this.packageNamed(name) : this.builtIn(name)) ??
        (globalObject.rest && derive(globalObject.rest))
      );
    };
    const importFrom = (specifier: Value, attributes?: object): Value =>
      this.require(specifier, module, true, attributes !== undefined);
    const scope = new Scope({ runtime, source, globalObject, isNative, global, require, import: importFrom });
    scope.isStrict = isNative || hasEsSyntax || saysUseStrict(source);
    for (const [name, value] of isNative ? [] : Object.entries(commonJs)) scope.declare(name, value);
    scope.declare("this", hasEsSyntax ? UNDEFINED : exports);

    const isExporting =
      hasEsSyntax && source.statements.some((statement) => /^export\b(?!\s*=)/.test(statement.getText()));
    if (isExporting)
      Object.assign(exports, { isNamespace: true, rest: runtime.unknown("the modules import each other") });
    for (const statement of source.statements) importInto(scope, statement);
    executeBody(source, scope);
    if (isExporting) delete exports.rest;
    for (const statement of source.statements) exportFrom(scope, statement, record, exports);
  }

  private require(specifier: Value, importer: Module, isImport: boolean, hasAttributes = false): Value {
    const { runtime, tree } = this;
    if (specifier.kind === "unknown") return derive(specifier);
    const name = textOf(specifier) ?? runtime.fail("Cannot load a module without a name");
    const home = posix.dirname(tree.realPath(importer.source.fileName));
    const path = name.startsWith("/") ? `./${posix.relative(home, fromVirtualPath(name))}` : name;
    if (!isRelative(path)) {
      const bare = name.replace(/^node:/, "");
      const known = this.packageNamed(bare) ?? nodeModule(runtime, bare, this.files);
      if (!known) return runtime.unknown(`the package "${name}" is not evaluated`);
      return isImport ? namespaceOf(runtime, known) : known;
    }
    const file = resolveRequire(tree, importer, path);
    const other = file ?? resolveModule(tree, importer.source.fileName, path) ?? "";
    if (!file && /\.[cm]js$/.test(other))
      refuse(runtime, `Node does not find "${name}", since it does not try the extension of ${other}`);
    if (file === undefined) return runtime.unknown(`"${name}" is not a file of this project`);
    const isNative = isImport && importer.format === "module";
    if (isNative && file !== posix.join(home, path))
      refuse(
        runtime,
        `An ES module must import "${name}" by its full name, such as "${posix.relative(home, file).replace(/^(?!\.\.)/, "./")}"`,
      );
    if (isNative && file.endsWith(".json") && !hasAttributes)
      refuse(runtime, `An ES module must import "${name}" \`with { type: "json" }\``);

    this.read(file);
    const module = readModule(tree, file, this.isCompiled);
    if ("error" in module) {
      if (module.line === undefined) return runtime.unknown(`${file} cannot be read: ${module.error}`);
      return refuse(runtime, `Node cannot load ${file}:${module.line}: ${module.error}`);
    }
    const record = this.cache.records.get(tree.realPath(file));
    const exports = record ? getMember(runtime, record, "exports") : this.evaluate(module);
    return isImport ? namespaceOf(runtime, exports, isNative ? module.source : undefined) : exports;
  }

  /** Notes that the current run uses `file`, and with it all that this file has used. */
  private read(file: string): ReturnType<Tree["read"]> {
    const { site, entrySite, run } = this.runtime;
    const content = this.tree.read(file);
    const used = new Set(content ? [file] : []);
    if (content) getOrCreate(this.needs, site.getSourceFile().fileName, () => new Set<string>()).add(file);
    for (const next of used) {
      if (this.loaded.has(next) || next === run.entry.fileName) continue;
      this.loaded.set(next, entrySite);
      for (const needed of this.needs.get(next) ?? []) used.add(needed);
    }
    return content;
  }
}
