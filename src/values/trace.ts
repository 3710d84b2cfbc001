/**
 * Follows a value across files. `Flow` stops at an import, at `new` and at a call, with the members that are still to
 * be taken. From there this takes them one by one.
 *
 * For `notes.remove`, the flow ends at the import of `notes.js` with the path `remove`. That file exports
 * `new Controller()`, whose class has no `remove`, but the class that it extends has.
 */
import { groupBy, memoised, uniqueBy } from "../workspace/collections";
import { isPackage } from "../workspace/resolve-module";
import { enclosingClass, thisBinder } from "../syntax/names";
import {
  calleeName,
  isFunction,
  keyName,
  parentOf,
  receiverOf,
  unwrap,
  type Invocation,
  type Node,
} from "../syntax/nodes";
import { MADE } from "./callees";
import { exportedOrigins, isExports } from "./exports";
import type { Flow } from "./flow";
import { isContainer } from "./members";
import type { Origin } from "./origin";

/** How many imports, parents and members can stand between a name and its value, and how many are tried in all. */
export const MAX_HOPS = 40;
const MAX_STEPS = 2000;

export interface Module {
  file: string;
  flow: Flow;
}

/** The files of a project, as far as values are followed through them. */
export interface Files<M extends Module> {
  resolve(importer: string, specifier: string): string | undefined;
  /** `undefined` for a file that cannot be read. */
  open(file: string): M | undefined;
}

export interface Located<M> {
  kind: "value";
  source: M;
  node: Node;
}

/** A value from `node_modules`. In its path, `()` stands for a call or for `new`. */
export interface Packaged {
  kind: "package";
  specifier: string;
  path: string[];
}

export interface Unknown {
  kind: "unknown";
  /** A file is `skipped` where the caller found it not worth reading. */
  reason: "not found" | "several" | "unreadable" | "skipped" | "limit";
}

export type Traced<M> = Located<M> | Packaged | Unknown;

export function unknown(reason: Unknown["reason"]): Unknown {
  return { kind: "unknown", reason };
}

/** One search. Each method gives all that the value can be, and nothing for a member that does not exist. */
export class Trace<M extends Module> {
  private steps = 0;
  private readonly open: [Node, string | undefined][] = [];

  constructor(
    private readonly files: Files<M>,
    private readonly isWorthReading: (file: string) => boolean,
  ) {}

  valuesOf(source: M, node: Node, path: string[] = []): Traced<M>[] {
    return this.at(this.startsOf(source, node), path);
  }

  /** The whole of a module, from which `at` takes its exports. */
  moduleAt(file: string): Traced<M> {
    if (!this.isWorthReading(file)) return unknown("skipped");
    const source = this.files.open(file);
    return source ? located(source, source.flow.outline.program) : unknown("unreadable");
  }

  at(values: Traced<M>[], path: string[]): Traced<M>[] {
    const all = this.take(values, path).flatMap((value) => this.exportedAsWhole(value));
    return uniqueBy(all, (value) => (value.kind === "value" ? value.node : JSON.stringify(value)));
  }

  private take(values: Traced<M>[], path: string[]): Traced<M>[] {
    return path.reduce((holders, key) => holders.flatMap((holder) => this.memberOf(holder, key)), values);
  }

  private startsOf(source: M, node: Node): Traced<M>[] {
    const [bare, origins] = [unwrap(node), source.flow.origins(node)];
    const key = keyName(bare);
    // The flow knows only the members that an object or class is written with.
    return origins.length === 0 && bare.type === "MemberExpression" && key !== undefined
      ? this.take(this.startsOf(source, bare.object), [key])
      : this.from(source, origins);
  }

  private from(source: M, origins: Origin[]): Traced<M>[] {
    return origins.flatMap(({ node, path, module, parameter, isGuard }) => {
      if (isGuard) return [];
      if (module !== undefined) return this.take([this.imported(source, module)], path);
      const exported = parameter ? undefined : pathInOwnExports(node, path);
      if (exported) return this.take([located(source, source.flow.outline.program)], exported);
      return parameter || node.type === "Identifier"
        ? unknown("not found")
        : this.take([located(source, node)], path);
    });
  }

  private imported({ file }: M, specifier: string): Traced<M> {
    const home = this.files.resolve(file, specifier);
    if (home !== undefined) return this.moduleAt(home);
    return isPackage(specifier) ? { kind: "package", specifier, path: [] } : unknown("not found");
  }

  /** A module stands for `module.exports`, where it sets that. */
  private exportedAsWhole(value: Traced<M>): Traced<M>[] {
    if (value.kind !== "value" || value.node.type !== "Program") return [value];
    const origins = exportedOrigins(value.source.flow, []).filter(
      ({ node }) => node.type !== "ExportAllDeclaration",
    );
    return origins.length === 0
      ? [value]
      : this.step(value.node, undefined, () => this.at(this.from(value.source, origins), []));
  }

  private memberOf(holder: Traced<M>, key: string): Traced<M>[] {
    if (holder.kind === "unknown") return [holder];
    if (holder.kind === "package") return [{ ...holder, path: [...holder.path, key] }];
    const { source, node } = holder;
    return this.step(node, key, () => {
      const assigned = assignedTo(source.flow, node, key).flatMap((value) => this.startsOf(source, value));
      const written = isContainer(node) ? this.from(source, source.flow.origins(node, [key])) : [];
      const own = [...written, ...assigned];
      return own.length > 0 ? own : this.furtherMemberOf(holder, key);
    });
  }

  /** A member that is neither written in `holder` nor assigned to it. */
  private furtherMemberOf(holder: Located<M>, key: string): Traced<M>[] {
    const { source, node } = holder;
    switch (node.type) {
      case "Program":
        return this.exportOf(holder, key);
      case "ClassDeclaration":
      case "ClassExpression":
        // A class and its instances are not told apart.
        if (key === MADE || key === "prototype") return [holder];
        return node.superClass ? this.take(this.startsOf(source, node.superClass), [key]) : [];
      case "ThisExpression":
      case "Super": {
        const owner = classOfThis(node);
        const start = node.type === "Super" ? owner?.superClass : owner;
        return start ? this.take(this.startsOf(source, start), [key]) : [unknown("not found")];
      }
      case "CallExpression":
      case "NewExpression":
        return isMerge(node)
          ? node.arguments.flatMap((part) => this.take(this.startsOf(source, part), [key]))
          : this.take(this.startsOf(source, node.callee), [MADE, key]);
      default: {
        if (!isFunction(node) || key !== MADE) return [];
        const returned = source.flow.outline.returnsOf(node);
        // A constructor function returns nothing, and its methods are assigned to its prototype.
        return returned.length > 0 ? returned.flatMap((value) => this.startsOf(source, value)) : [holder];
      }
    }
  }

  private exportOf(module: Located<M>, key: string): Traced<M>[] {
    const { source } = module;
    const origins = key === MADE ? [] : exportedOrigins(source.flow, [key]);
    if (origins.length > 0) return this.from(source, origins);
    return key === "default"
      ? [module]
      : this.take(this.from(source, exportedOrigins(source.flow, [])), [key]);
  }

  /** Ends cycles, and keeps to the limits. */
  private step(node: Node, key: string | undefined, go: () => Traced<M>[]): Traced<M>[] {
    if (this.open.some(([other, otherKey]) => other === node && otherKey === key)) return [];
    if (++this.steps > MAX_STEPS || this.open.length >= MAX_HOPS) return [unknown("limit")];
    this.open.push([node, key]);
    const values = go();
    this.open.pop();
    return values;
  }
}

export function located<M>(source: M, node: Node): Located<M> {
  return { kind: "value", source, node };
}

/** The values in `holder.key = …`, `holder.prototype.key = …`, and `this.key = …` inside a class. */
function assignedTo(flow: Flow, holder: Node, key: string): Node[] {
  const isHolder = (object: Node): boolean => {
    if (object.type === "ThisExpression") return classOfThis(object) === holder;
    if (object.type === "MemberExpression" && keyName(object) === "prototype") return isHolder(object.object);
    return flow.origins(object).some(({ node, path }) => node === holder && path.length === 0);
  };
  return (assignmentsByKey(flow).get(key) ?? [])
    .filter(({ left }) => left.type === "MemberExpression" && isHolder(left.object))
    .map(({ right }) => right);
}

const assignmentsByKey = memoised(({ outline }: Flow) =>
  groupBy(outline.assignments, ({ left }) => keyName(left)),
);

/** `run` for `exports.run` and `module.exports.run`, and for `this.run` in a function that is assigned to either. */
function pathInOwnExports(node: Node, path: string[]): string[] | undefined {
  if (path.length === 0) return undefined;
  if (node.type === "ThisExpression") {
    const binder = thisBinder(node);
    const assignment = binder && parentOf(binder);
    const target = assignment?.type === "AssignmentExpression" ? assignment.left : undefined;
    return target?.type === "MemberExpression" && isExports(target.object) ? path : undefined;
  }
  if (node.type === "Identifier" && node.name === "module")
    return path[0] === "exports" ? path.slice(1) : undefined;
  return isExports(node) ? path : undefined;
}

function classOfThis(node: Node): ReturnType<typeof enclosingClass> {
  const binder = thisBinder(node);
  const isInMember =
    binder?.type === "PropertyDefinition" || (binder && parentOf(binder)?.type === "MethodDefinition");
  return isInMember ? enclosingClass(node) : undefined;
}

function isMerge(call: Invocation): boolean {
  const receiver = receiverOf(call);
  return calleeName(call) === "assign" && receiver?.type === "Identifier" && receiver.name === "Object";
}
