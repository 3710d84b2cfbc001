/*
 * Where does this promise go? `destinationOf` says what the code does with it at one place, and `destinationsOf`
 * says so for each place of the file that it gets to. In `const tag = { editable: check() }; send(tag)`, the
 * promise of `check()` ends as an argument of `send`, at the path `editable`.
 *
 * A tested promise is looked for from its condition instead (answers.ts), since only `Flow` sees through Vue's members.
 */
import { isCondition } from "../syntax/conditions";
import {
  callTaking,
  calleeName,
  enclosingFunction,
  inner,
  keyName,
  parentOf,
  receiverOf,
  withWrappers,
  type Call,
  type FunctionNode,
  type Invocation,
  type Node,
} from "../syntax/nodes";
import type { Flow } from "./flow";
import { carriersOf, CHAINING, type Carried } from "./uses";

export type Destination =
  | { to: "awaited" | "tested" | "dropped" }
  | { to: "chained"; method: string }
  | { to: "argument"; call: Invocation }
  | { to: "assigned"; target: Node }
  | { to: "returned"; fn: FunctionNode }
  /** It is the value of an attribute or a text in a template. */
  | { to: "bound"; container: Node };

export function destinationsOf(flow: Flow, starts: Carried[]): (Carried & Destination)[] {
  return carriersOf(flow, starts).flatMap((carried) => {
    const destination = destinationOf(carried.node, carried.path);
    return destination ? [{ ...carried, ...destination }] : [];
  });
}

/** What happens to the promise that lies at `path` in `node`. `undefined` where it only moves on. */
export function destinationOf(node: Node, path: string[] = []): Destination | undefined {
  const parent = parentOf(node);
  const isItself = path.length === 0;
  if (!parent || inner(parent)) return undefined;
  if (parent.type === "AwaitExpression") return isItself ? { to: "awaited" } : undefined;
  if (isItself && isCondition(node)) return { to: "tested" };
  switch (parent.type) {
    case "ForOfStatement":
      return parent.await && path.length === 1 ? { to: "awaited" } : undefined;
    case "MemberExpression": {
      const method = keyName(parent) ?? "";
      return isItself && CHAINING.test(method) ? { to: "chained", method } : undefined;
    }
    case "ExpressionStatement":
      return { to: "dropped" };
    case "UnaryExpression":
      return parent.operator === "void" ? { to: "dropped" } : undefined;
    case "LogicalExpression":
      return parent.right === node && parent.parent.type === "ExpressionStatement"
        ? { to: "dropped" }
        : undefined;
    case "CallExpression":
    case "NewExpression":
      return parent.callee === node ? undefined : { to: "argument", call: parent };
    case "AssignmentExpression":
      return parent.right === node ? { to: "assigned", target: parent.left } : undefined;
    case "ReturnStatement":
    case "ArrowFunctionExpression": {
      const fn = enclosingFunction(node);
      return fn === parent && unwaitingLoopOf(fn) ? { to: "dropped" } : fn && { to: "returned", fn };
    }
    case "VExpressionContainer":
    case "JSXExpressionContainer":
      return { to: "bound", container: parent };
    default:
      return undefined;
  }
}

/** Whether the code gets at the value in the promise here. */
export function readsValue(destination: Destination): boolean {
  return destination.to === "awaited" || (destination.to === "chained" && destination.method === "then");
}

/** Whether nothing uses the result of `call`, awaited or not. */
export function isDropped(call: Node): boolean {
  return destinationOf(withWrappers(call))?.to === "dropped";
}

export function isAwaited(call: Node): boolean {
  const parent = parentOf(call);
  return parent && inner(parent) ? isAwaited(parent) : destinationOf(call)?.to === "awaited";
}

/** The calls of `then`, `catch` and `finally` that follow `call`. */
export function chainAfter(call: Node): Call[] {
  const next = destinationOf(call)?.to === "chained" ? call.parent?.parent : undefined;
  return next?.type === "CallExpression" ? [next, ...chainAfter(next)] : [];
}

/** The call that runs `callback` for each element and drops its promises: `forEach`, or a `map` as a statement. */
export function unwaitingLoopOf(callback: Node): Call | undefined {
  const loop = callTaking(callback);
  if (!loop || !receiverOf(loop)) return undefined;
  const isStatement = parentOf(withWrappers(loop))?.type === "ExpressionStatement";
  return calleeName(loop) === "forEach" || (calleeName(loop) === "map" && isStatement) ? loop : undefined;
}

/** Whether `node` is a promise by its very form. */
export function isPromiseMade(node: Node): boolean {
  if (node.type === "NewExpression")
    return node.callee.type === "Identifier" && node.callee.name === "Promise";
  return node.type === "CallExpression" && receiverOf(node) !== undefined && calleeName(node) === "then";
}
