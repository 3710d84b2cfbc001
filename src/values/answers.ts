/*
 * Which calls is a truth value worked out from? For `!(await a()) || list.some(b)` those are `a` and `b`.
 * Whether they are checks is not known here.
 */
import { getOrCreate } from "../workspace/collections";
import { ANSWER_KEY, REASON_KEY } from "../conventions/answers";
import { calleeName, isFunction, keyName, receiverOf, type Node } from "../syntax/nodes";
import { calleeOf, readOf, type Callee } from "./callees";
import type { Flow } from "./flow";
import { ANY, type Origin } from "./origin";
import { CHAINING } from "./uses";

/** A longer list is data, and no answer with its reason. */
const MAX_TUPLE = 3;

/** A call or getter whose result a value comes from. */
export interface Ask {
  callee: Callee;
  origin: Origin;
  /** The value is this result itself, not something worked out from it. */
  isExact: boolean;
  isPending: boolean;
}

export function askOf(flow: Flow, origin: Origin): Ask | undefined {
  const { node, path, isOperand, isSettled, module } = origin;
  const isCall = node.type === "CallExpression" && path.length === 0 && module === undefined;
  const callee = isCall ? calleeOf(flow, node.callee) : readOf(origin, flow);
  return callee && { callee, origin, isExact: !isOperand, isPending: isCall && !isSettled };
}

/** The calls and getters that the truth of `expression` is worked out from. */
export function asksIn(flow: Flow, expression: Node): Ask[] {
  return getOrCreate(flow.asks, expression, () => gatherAsks(flow, expression));
}

function gatherAsks(flow: Flow, expression: Node): Ask[] {
  const asks: Ask[] = [];
  const seen = new Set<Node>();
  const pending = flow
    .origins(expression)
    .map((origin) => ({ origin, isDerived: false, keepsPromise: true }));
  for (const { origin, isDerived, keepsPromise } of pending) {
    const ask = askOf(flow, origin);
    if (ask)
      asks.push({
        callee: ask.callee,
        origin,
        isExact: ask.isExact && !isDerived,
        isPending: ask.isPending && keepsPromise,
      });
    if (origin.path.length > 0 || seen.has(origin.node)) continue;
    seen.add(origin.node);
    const isChained = origin.node.type === "CallExpression" && CHAINING.test(calleeName(origin.node) ?? "");
    for (const next of ingredients(flow, origin.node)) {
      pending.push({
        origin: next,
        isDerived: true,
        keepsPromise: keepsPromise && isChained && !origin.isSettled,
      });
    }
  }
  return asks;
}

function ingredients(flow: Flow, node: Node): Origin[] {
  if (node.type === "UnaryExpression") return node.operator === "!" ? flow.origins(node.argument) : [];
  if (node.type === "BinaryExpression")
    return /^[!=]=/.test(node.operator) ? [node.left, node.right].flatMap((side) => flow.origins(side)) : [];
  const receiver = node.type === "CallExpression" ? receiverOf(node) : undefined;
  if (node.type !== "CallExpression" || !receiver) return [];
  const [callback] = node.arguments;
  const returned = (): Origin[] =>
    isFunction(callback) ? flow.outline.returnsOf(callback).flatMap((value) => flow.origins(value)) : [];
  switch (calleeName(node)) {
    case "some":
    case "every":
    case "includes":
      return [...flow.origins(receiver, [ANY]), ...returned()];
    case "catch":
    case "finally":
      return flow.origins(receiver);
    case "then":
      // The callback's parameter leads back to the receiver, whose promise the chain still is.
      return returned().map((origin) => ({ ...origin, isSettled: false }));
    default:
      return [];
  }
}

/** Where each of `results`, all written as objects or as lists, holds a yes or no: `granted`, or `0` for `[ok, why]`. */
export function answerKeyOf(flow: Flow, results: Origin[]): string | undefined {
  const mayBeAnswer = ({ node, path }: Origin): boolean =>
    node.type === "Literal"
      ? typeof node.value === "boolean"
      : path.length > 0 || /^(Call|Unary|Binary)Expression$/.test(node.type);
  const [first = [], ...others] = results.map(likelyAnswerKeys);
  return first.find(
    (key) =>
      others.every((keys) => keys.includes(key)) &&
      results.every(({ node }) => flow.origins(node, [key]).some(mayBeAnswer)),
  );
}

function likelyAnswerKeys({ node, path, isRef }: Origin): string[] {
  if (path.length > 0 || isRef) return [];
  if (node.type === "ArrayExpression")
    return node.elements.length <= MAX_TUPLE ? Object.keys(node.elements) : [];
  const keys =
    node.type === "ObjectExpression" ? node.properties.map((property) => keyName(property) ?? ANY) : [];
  const unexplained = keys.filter((key) => !REASON_KEY.test(key));
  return unexplained.filter((key) => ANSWER_KEY.test(key) || (unexplained.length === 1 && key !== ANY));
}
