import { enclosingClass, functionName, sectionOf } from "../syntax/names";
import { calleeName, isFunction, keyName, stringValue, unwrap, type Node } from "../syntax/nodes";
import type { Flow } from "./flow";
import { ANY, type Origin } from "./origin";

/** What a file can tell about a function that it calls, or a store getter that it reads. Plain JSON. */
export interface Callee {
  /** `default` for a module's default export. */
  name: string;
  /** Where the function starts, if it is in this file. */
  start?: number;
  module?: string;
  /** The full name, if it is a getter of the store. */
  getter?: string;
  /** Words from the receiver that may name its class or file, in the form of `toOwner`. */
  hints?: string[];
  /** Its value is read, not called. */
  isRead?: boolean;
  /** The method of functions through which it is called, which moves its arguments. */
  via?: "call" | "apply";
}

export function toOwner(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, "");
}

const BUILT_INS = [
  [],
  "",
  new Map(),
  new Set(),
  Promise.prototype,
  Promise,
  Object,
  Math,
  JSON,
  Date.prototype,
  /./,
].map((value) => Object(value) as object);

/** Whether a method of that name on an unknown object is more likely JavaScript's than the project's. */
export function isBuiltIn({ name, start, module, getter }: Callee): boolean {
  return (
    start === undefined &&
    module === undefined &&
    getter === undefined &&
    BUILT_INS.some((specimen) => name in specimen)
  );
}

/** The function that `expression` stands for. */
export function calleeOf(flow: Flow, expression: Node): Callee | undefined {
  const origins = flow.origins(expression).filter(({ isGuard }) => !isGuard);
  const origin = origins.find(({ node, path }) => isFunction(node) && path.length === 0) ?? origins[0];
  const bare = unwrap(expression);
  const written = bare.type === "Identifier" ? bare.name : keyName(bare);
  if (!origin) return written === undefined ? undefined : { name: written };
  const { node, path, module } = origin;
  if (isFunction(node) && path.length === 0)
    return { name: functionName(node) ?? written ?? "", start: node.range[0] };
  if (bare.type === "MemberExpression" && (written === "call" || written === "apply")) {
    const called = calleeOf(flow, bare.object);
    return called && { ...called, via: written };
  }
  const getter = getterOf(origin);
  if (getter) return getter;
  const name = path.at(-1) ?? (module === undefined ? written : "default");
  if (name === undefined || name === ANY) return undefined;
  const hints = [...path.slice(0, -1), ...(path.length > 0 ? wordsOf(node) : [])].map(toOwner).reverse();
  // `import models from …; models.user.find()` says where `models` is from, not where `find` is.
  return module !== undefined && path.filter((key) => key !== "default").length < 2
    ? { name, module }
    : { name, hints };
}

export function isComposableName(name: string | undefined): boolean {
  return /^use[A-Z]/.test(name ?? "");
}

/** Whether `origin` is a member of what a `useSomething()` returns, as it is or as a ref. */
export function isFromComposable({ node, path }: Origin): boolean {
  const isMember = path.length === 1 || (path.length === 2 && path[1] === "value");
  return isMember && node.type === "CallExpression" && isComposableName(calleeName(node));
}

/** The store getter, or the member of a mixin or composable, whose value `origin` is. */
export function readOf(origin: Origin): Callee | undefined {
  const [name, other] = origin.path;
  const callee =
    name !== undefined && (origin.isInherited ? other === undefined : isFromComposable(origin))
      ? { name, getter: name }
      : getterOf(origin);
  return callee && { ...callee, isRead: true };
}

function getterOf({ node, path, parameter }: Origin): Callee | undefined {
  const getter = path.at(-1);
  const holder = path.at(-2) ?? (node.type === "Identifier" ? node.name : "");
  const isGettersParameter =
    path.length === 1 && parameter?.index === 1 && sectionOf(parameter.fn) === "getters";
  if (
    getter === undefined ||
    !(/^(root)?getters$/i.test(holder) || isGettersParameter || /^\w+(\/\w+)+$/.test(getter))
  )
    return undefined;
  return { name: getter.replace(/^.*\//, ""), getter };
}

function wordsOf(node: Node): string[] {
  switch (node.type) {
    case "Identifier":
      return [node.name];
    case "NewExpression":
      return wordsOf(node.callee);
    case "ThisExpression":
    case "Super": {
      const parent = enclosingClass(node)?.superClass;
      return parent ? wordsOf(parent) : [];
    }
    case "CallExpression":
      return [calleeName(node), ...node.arguments.map(stringValue)].filter((word) => word !== undefined);
    default:
      return [keyName(node) ?? []].flat();
  }
}
