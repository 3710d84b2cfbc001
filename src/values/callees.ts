import { COMPOSABLE, GETTERS, INJECTING, PROPS } from "../conventions/receivers";
import { getOrCreate } from "../workspace/collections";
import { isPackage } from "../workspace/resolve-module";
import { enclosingClass, functionName, sectionOf } from "../syntax/names";
import {
  calleeName,
  isFunction,
  keyName,
  nameOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../syntax/nodes";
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
  /** Words from the receiver that may name its class or file, nearest first, in the form of `toOwner`. */
  hints?: string[];
  /** The module that its receiver, or the class or factory of that, is imported from. */
  from?: string | undefined;
  /** It is a parameter or a prop, so its name says nothing about what it is. */
  isGiven?: boolean;
  /** It is a member of a parameter, as in `({ can }) => …`. */
  isDestructured?: boolean;
  /** How many of its arguments `bind` has given it. */
  bound?: number;
  /** Its value is read, not called. */
  isRead?: boolean;
  /** The method of functions through which it is called, which moves its arguments. */
  via?: "call" | "apply";
}

/** What a factory returns is known by the factory's name with this ending. */
export const MADE = "()";

/** Members that lead to a function of another name. */
const STANDS_FOR_ANOTHER = /^(call|apply|value|default|get|exports|\d+)$|\//;

/** How many factories can stand between a call and its function. */
const MAX_FACTORIES = 3;

export function toOwner(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, "");
}

const SPECIMENS: unknown[] = [
  [],
  "",
  new Map(),
  new Set(),
  Promise.prototype,
  Promise,
  Object,
  Math,
  JSON,
  new Date(),
  /./,
];
const BUILT_INS = new Set(SPECIMENS.flatMap((specimen) => memberNamesOf(Object(specimen) as object)));

function memberNamesOf(object: object | null): string[] {
  return object
    ? [
        ...Object.getOwnPropertyNames(object),
        ...memberNamesOf(Object.getPrototypeOf(object) as object | null),
      ]
    : [];
}

/** Whether a method of that name on an unknown object is more likely JavaScript's than the project's. */
export function isBuiltIn({ name, start, module, getter }: Callee): boolean {
  return start === undefined && module === undefined && getter === undefined && BUILT_INS.has(name);
}

const expressions = new WeakMap<Callee, Node>();

/** The function that `expression` stands for. */
export function calleeOf(flow: Flow, expression: Node): Callee | undefined {
  return getOrCreate(flow.callees, expression, () => {
    const [callee, bare] = [identify(flow, expression, MAX_FACTORIES), unwrap(expression)];
    if (callee) expressions.set(callee, callee.via && bare.type === "MemberExpression" ? bare.object : bare);
    return callee;
  });
}

/** The code that `calleeOf` has made `callee` from. A copy, such as one from the cache, has none. */
export function expressionOf(callee: Callee): Node | undefined {
  return expressions.get(callee);
}

/** The callee of `call` if `isWanted` takes it. Most methods are ruled out by name, without following their receiver. */
export function wantedCallee(
  flow: Flow,
  call: Call,
  isWanted: (callee: Callee) => boolean,
): Callee | undefined {
  const name = call.callee.type === "MemberExpression" ? keyName(call.callee) : undefined;
  if (
    name !== undefined &&
    !STANDS_FOR_ANOTHER.test(name) &&
    !flow.boundKeys().has(name) &&
    !isWanted({ name })
  )
    return undefined;
  const callee = calleeOf(flow, call.callee);
  return callee && isWanted(callee) ? callee : undefined;
}

function identify(flow: Flow, expression: Node, factories: number): Callee | undefined {
  const origins = flow.origins(expression).filter(({ isGuard }) => !isGuard);
  const origin = origins.find(({ node, path }) => isFunction(node) && path.length === 0) ?? origins[0];
  const callee = calleeAt(flow, expression, origin, factories);
  return callee && origin?.bound ? { ...callee, bound: origin.bound + (callee.bound ?? 0) } : callee;
}

function calleeAt(
  flow: Flow,
  expression: Node,
  origin: Origin | undefined,
  factories: number,
): Callee | undefined {
  const bare = unwrap(expression);
  const written = nameOf(bare);
  if (!origin) return written === undefined ? undefined : { name: written };
  const { node, path, module } = origin;
  if (isFunction(node) && path.length === 0)
    return { name: functionName(node) ?? written ?? "", start: node.range[0] };
  if (bare.type === "MemberExpression" && (written === "call" || written === "apply")) {
    const called = identify(flow, bare.object, factories);
    return called && { ...called, via: written };
  }
  if (node.type === "CallExpression" && path.length === 0 && module === undefined && factories > 0) {
    const made = madeBy(flow, node, factories - 1);
    if (made) return made;
  }
  const getter = getterOf(origin);
  if (getter) return getter;
  const name = path.at(-1) ?? (module === undefined ? written : "default");
  if (name === undefined || name === ANY) return undefined;
  // `import models from …; models.user.find()` says where `models` is from, not where `find` is.
  if (module !== undefined && path.filter((key) => key !== "default").length < 2) return { name, module };
  // The class around `this.team.isAdmin()` says nothing about `team`.
  const isRootTelling = path.length === 1 || (path.length > 1 && node.type !== "ThisExpression");
  const hints = [...(isRootTelling ? receiverWords(node) : []), ...path.slice(0, -1)];
  return {
    name,
    hints: hints.map(toOwner).reverse(),
    from: module ?? (path.length === 1 ? makerModule(flow, node) : undefined),
    ...(isGiven(origin) && { isGiven: true }),
    ...(node.type === "ObjectPattern" && path.length === 1 && { isDestructured: true }),
  };
}

/** The function that `call` returns. A hook such as `useCallback` hands on one that keeps its own name. */
function madeBy(flow: Flow, call: Call, factories: number): Callee | undefined {
  if (call.arguments.some(isFunction)) return undefined;
  const local = flow.functionOf(call.callee);
  if (local) {
    // Earlier returns are mostly shortcuts.
    const returned = flow.outline.returnsOf(local).at(-1);
    const made = returned && identify(flow, returned, factories);
    return made?.start === undefined ? made : { ...made, name: `${functionName(local) ?? ""}${MADE}` };
  }
  const factory = identify(flow, call.callee, factories);
  return factory?.getter === undefined ? factory && { ...factory, name: factory.name + MADE } : undefined;
}

/** The module of the class or factory that `receiver` comes from. */
function makerModule(flow: Flow, receiver: Node): string | undefined {
  const isOwn = receiver.type === "ThisExpression" || receiver.type === "Super";
  const maker = isOwn ? enclosingClass(receiver)?.superClass : "callee" in receiver && receiver.callee;
  const module = maker ? flow.origins(maker)[0]?.module : undefined;
  const isInjected = receiver.type === "CallExpression" && INJECTING.test(calleeName(receiver) ?? "");
  return module !== undefined && isInjected && isPackage(module) ? undefined : module;
}

function isGiven({ node, path, parameter, isInherited }: Origin): boolean {
  if (parameter && path.length === (node.type === "ObjectPattern" ? 1 : 0)) return true;
  // A component declares it, and neither as a method nor as a computed property.
  if (isInherited === false && path.length === 1) return true;
  return PROPS.test(path.at(-2) ?? receiverWords(node)[0] ?? "");
}

export function isComposableName(name: string | undefined): boolean {
  return COMPOSABLE.test(name ?? "");
}

/** Whether `origin` is a member of what a `useSomething()` returns, as it is or as a ref. */
export function isFromComposable({ node, path }: Origin): boolean {
  const isMember = path.length === 1 || (path.length === 2 && path[1] === "value");
  return isMember && node.type === "CallExpression" && isComposableName(calleeName(node));
}

/** The store getter, or the member of a mixin or composable, whose value `origin` is. `flow` tells where that is from. */
export function readOf(origin: Origin, flow?: Flow): Callee | undefined {
  const name = origin.path[0];
  const callee =
    name !== undefined && (origin.isInherited ? origin.path.length === 1 : isFromComposable(origin))
      ? { name, getter: name, from: flow && makerModule(flow, origin.node) }
      : getterOf(origin);
  return callee && { ...callee, isRead: true };
}

/** The store getter that `origin` is. */
export function getterOf({ node, path, parameter }: Origin): Callee | undefined {
  const getter = path.at(-1);
  const holder = path.at(-2) ?? (node.type === "Identifier" ? node.name : "");
  const isGettersParameter =
    path.length === 1 && parameter?.index === 1 && sectionOf(parameter.fn) === "getters";
  if (getter === undefined || !(GETTERS.test(holder) || isGettersParameter || /^\w+\/[\w/]*\w$/.test(getter)))
    return undefined;
  const parts = getter.split("/");
  return { name: parts.at(-1) ?? "", getter, hints: parts.slice(-2, -1).map(toOwner) };
}

function receiverWords(node: Node): string[] {
  switch (node.type) {
    case "Identifier":
      return [node.name];
    case "NewExpression":
      return receiverWords(node.callee);
    case "ThisExpression":
    case "Super": {
      const parent = enclosingClass(node)?.superClass;
      return parent ? receiverWords(parent) : [];
    }
    case "CallExpression":
      return [calleeName(node), ...node.arguments.map(stringValue)].filter((word) => word !== undefined);
    default:
      return [keyName(node) ?? []].flat();
  }
}
