/**
 * Which function does this call mean, in any file? The resolver follows the value first. Where that ends in a
 * parameter or a registry, it goes by names: `this.models.user.add()` means the `add` in `models/user.js`.
 */
import { enclosingClass, functionName } from "../syntax/names";
import { isFunction, type Call, type FunctionNode, type Node } from "../syntax/nodes";
import { bestHomes, isHomeOf } from "./by-name";
import { calleeOf, expressionOf, type Callee } from "./callees";
import { exportedOrigins } from "./exports";
import {
  located,
  MAX_HOPS,
  Trace,
  unknown,
  type Files,
  type Module,
  type Packaged,
  type Traced,
  type Unknown,
} from "./trace";

interface FoundFunction<M> {
  kind: "function";
  source: M;
  fn: FunctionNode;
  /** No import leads there. It was matched by its name and that of its receiver. */
  isByName: boolean;
}

/** A `result` is what a call returns, such as a wrapped handler. */
export type Resolution<M> = FoundFunction<M> | { kind: "result"; source: M; call: Call } | Packaged | Unknown;

export type FileTest = (file: string) => boolean;

const ALL: FileTest = () => true;

export class Resolver<M extends Module> {
  /** `homesOf` gives the files that may be called `owner`, or have a class of that name. */
  constructor(
    private readonly files: Files<M>,
    private readonly homesOf: (owner: string) => string[] = () => [],
  ) {}

  /** All that `node`, with `path` taken from it, can be. */
  valuesOf(source: M, node: Node, path: string[] = []): Traced<M>[] {
    const values = new Trace(this.files, ALL).valuesOf(source, node, path);
    return values.length > 0 ? values : [unknown("not found")];
  }

  /** The function that `expression` stands for. */
  resolve(source: M, expression: Node): Resolution<M> {
    const traced = only(this.valuesOf(source, expression));
    const callee = isOpen(traced) ? calleeOf(source.flow, expression) : undefined;
    return callee && callee.start === undefined ? this.resolveCallee(source, callee) : traced;
  }

  /** The same for a callee. Without `source`, which is not needed for one from a summary, its file is not parsed. */
  resolveCallee(from: M | string, callee: Callee, isWorthReading = ALL): Resolution<M> {
    const { start, module = callee.from } = callee;
    const [file, source] = typeof from === "string" ? [from] : [from.file, from];
    if (start !== undefined) {
      const fn = source?.flow.outline.functions.find(({ range }) => range[0] === start);
      return source && fn ? { kind: "function", source, fn, isByName: false } : unknown("not found");
    }
    const trace = new Trace(this.files, isWorthReading);
    const expression = expressionOf(callee);
    const traced = source && expression ? only(trace.valuesOf(source, expression)) : unknown("not found");
    if (traced.kind === "function" || isAmbiguous(traced)) return traced;

    const home = module === undefined ? undefined : this.files.resolve(file, module);
    const found =
      (home === undefined ? undefined : this.search(trace, home, callee)) ??
      (callee.module === undefined ? this.byReceiver(trace, file, callee) : undefined);
    return found ?? traced;
  }

  /** The function that `file` exports as `name`. */
  exported(file: string, name: string): Resolution<M> {
    const trace = new Trace(this.files, ALL);
    const traced = only(trace.at([trace.moduleAt(file)], [name]));
    return (isOpen(traced) ? this.search(trace, file, { name }) : undefined) ?? traced;
  }

  /** The module and export that define what `file` exports as `name`, behind those that only pass it on. */
  homeOf(file: string, name: string, hops = 0): { file: string; name: string } {
    const flow = hops < MAX_HOPS ? this.files.open(file)?.flow : undefined;
    const homes = (flow ? exportedOrigins(flow, [name]) : []).flatMap(({ module, path }) => {
      const next = module === undefined || path.length > 1 ? undefined : this.files.resolve(file, module);
      return next === undefined ? [] : { file: next, name: path[0] ?? "default" };
    });
    // `export *` names several modules, of which one has it.
    const home = homes.find((next) => homes.length === 1 || !isOpen(this.exported(next.file, next.name)));
    return home ? this.homeOf(home.file, home.name, hops + 1) : { file, name };
  }

  /** The function of `file` that has the name of `callee`. */
  named(file: string, callee: Callee): FoundFunction<M> | undefined {
    return this.search(new Trace(this.files, ALL), file, callee);
  }

  private byReceiver(trace: Trace<M>, caller: string, callee: Callee): FoundFunction<M> | undefined {
    const { hints = [] } = callee;
    for (const owner of hints) {
      for (const file of bestHomes(this.homesOf(owner), caller, hints)) {
        const found = this.search(trace, file, callee, owner);
        if (found) return found;
      }
    }
    return undefined;
  }

  /** Looks among the exports of `file`, then among all of its functions, and then among those that its classes inherit. */
  private search(
    trace: Trace<M>,
    file: string,
    callee: Callee,
    owner?: string,
  ): FoundFunction<M> | undefined {
    const module = trace.moduleAt(file);
    if (module.kind !== "value" || (owner !== undefined && !isHomeOf(module.source, owner))) return undefined;
    const { source } = module;
    const exported = only(trace.at([module], [callee.name]));
    if (exported.kind === "function") return { ...exported, isByName: owner !== undefined };
    // What is exported may be made from the function, in this file or in the one that it is passed on from.
    const home = exported.kind === "result" ? exported.source : source;
    const fn = functionNamed(home, callee);
    if (fn) return { kind: "function", source: home, fn, isByName: true };
    const classes = source.flow.outline.classes.map((node) => located(source, node));
    const inherited = only(trace.at(classes, [callee.name]).filter(({ kind }) => kind === "value"));
    return inherited.kind === "function" ? { ...inherited, isByName: true } : undefined;
  }
}

function only<M>([value, other]: Traced<M>[]): Resolution<M> {
  if (!value || other) return unknown(other ? "several" : "not found");
  if (value.kind !== "value") return value;
  const { source, node } = value;
  if (isFunction(node)) return { kind: "function", source, fn: node, isByName: false };
  return node.type === "CallExpression" ? { kind: "result", source, call: node } : unknown("not found");
}

function isAmbiguous(resolution: Resolution<unknown>): boolean {
  return resolution.kind === "unknown" && resolution.reason === "several";
}

/** Whether a name may still tell. What a package holds may be the project's, as `sequelize.models` is. */
function isOpen({ kind }: Resolution<unknown>): boolean {
  return kind === "unknown" || kind === "package";
}

function functionNamed({ flow }: Module, { name, isRead }: Callee): FunctionNode | undefined {
  const all = flow.outline.functions.filter((fn) => functionName(fn) === name);
  const [outer, inner] = all;
  // A getter that takes arguments is two functions of one name.
  if (outer && inner && all.length === 2 && inner.range[1] <= outer.range[1]) return isRead ? outer : inner;
  const [fn, other] = inner ? all.filter(enclosingClass) : all;
  return other ? undefined : fn;
}
