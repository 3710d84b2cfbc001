import { uniqueBy } from "../../workspace/collections";
import { asksIn } from "../flow/answers";
import { calleeOf } from "../flow/callees";
import { ANY } from "../flow/origin";
import {
  calleeName,
  contains,
  enclosingFunction,
  isFunction,
  parentOf,
  receiverOf,
  unwaitingLoopOf,
  withWrappers,
  type Call,
  type Node,
} from "../syntax/nodes";
import type { SourceFile } from "./source-file";
import { findUncalled } from "./uncalled";

/** A check whose answer has no effect. */
export interface Misuse {
  kind: "truthy" | "uncalled" | "callback" | "loop" | "discarded" | "unawaited";
  node: Node;
  /** The name of the check. */
  name: string;
  /** For `callback` and `loop`, the array method. */
  method?: string;
}

const PREDICATE_METHOD = /^(filter|some|every|find|findLast|findIndex|findLastIndex)$/;

export function findMisuses(source: SourceFile): Misuse[] {
  return uniqueBy(
    [
      ...promisesAsTruth(source),
      ...findUncalled(source).map((found): Misuse => ({ kind: "uncalled", ...found })),
      ...asyncPredicates(source),
      ...refusalsInLoops(source),
      ...unusedAnswers(source),
    ],
    ({ node }) => node,
  );
}

function promisesAsTruth(source: SourceFile): Misuse[] {
  const { tests, calls } = source.outline;
  const tested = tests.filter(({ as }) => as !== "last operand").map(({ node }) => node);
  const cast = calls.flatMap((call) => (calleeName(call) === "Boolean" ? call.arguments : []));
  return [...tested, ...cast]
    .flatMap((node) => source.checksBehind(node))
    .filter(({ check, isPending }) => isPending && check.isAsync && (check.answers || check.asserts))
    .map(({ origin, callee }) => ({ kind: "truthy", node: origin.node, name: callee.name }));
}

function asyncPredicates(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
  return outline.calls.flatMap((call): Misuse[] => {
    const [callback] = call.arguments;
    const [method = "", receiver] = [calleeName(call), receiverOf(call)];
    if (!callback || !receiver || !PREDICATE_METHOD.test(method)) return [];
    if (callback.type === "Identifier" && callback.name === "Boolean")
      return pendingElements(source, receiver, method);
    if (!isFunction(callback)) {
      const callee = calleeOf(flow, callback);
      const check = callee && source.checkOf(callee);
      return callee && check?.answers && check.isAsync
        ? [{ kind: "callback", node: callback, name: callee.name, method }]
        : [];
    }
    const conditions = callback.async
      ? outline.tests.filter(
          ({ node }) => parentOf(node)?.type === "IfStatement" && enclosingFunction(node) === callback,
        )
      : [];
    return [...outline.returnsOf(callback), ...conditions.map(({ node }) => node)]
      .flatMap((value) => asksIn(flow, value))
      .filter(({ callee, isPending }) => {
        const check = source.checkOf(callee);
        return check?.answers && (callback.async || (isPending && check.isAsync));
      })
      .map(({ origin, callee }) => ({
        kind: "callback",
        node: origin.path.length > 0 ? callback : origin.node,
        name: callee.name,
        method,
      }));
  });
}

/** `checks.some(Boolean)` over promises that nothing has awaited. */
function pendingElements(source: SourceFile, list: Node, method: string): Misuse[] {
  const pending = new Set(
    source.flow
      .origins(list, [ANY])
      .flatMap(({ node, isSettled, path }) => (isSettled || path.length > 0 ? [] : [node])),
  );
  return source.checkCalls
    .filter(({ call, check }) => pending.has(call) && check.answers && check.isAsync)
    .map(({ call, callee }) => ({ kind: "callback", node: call, name: callee.name, method }));
}

/** A callback that only checks and throws, in a loop that has gone on before it does. */
function refusalsInLoops(source: SourceFile): Misuse[] {
  return source.outline.calls.flatMap(({ arguments: [callback] }): Misuse[] => {
    const loop = callback && unwaitingLoopOf(callback);
    const callee = loop && calleeOf(source.flow, callback);
    const check = callee && source.checkOf(callee);
    if (!loop || !callee || !check?.asserts || !check.isAsync) return [];
    const method = calleeName(loop) ?? "";
    if (!isFunction(callback)) return [{ kind: "loop", node: callback, name: callee.name, method }];
    return source.checkCalls
      .filter(({ call }) => contains(callback, call))
      .map(({ call, callee: { name } }) => ({ kind: "loop", node: call, name, method }));
  });
}

function unusedAnswers({ checkCalls }: SourceFile): Misuse[] {
  return checkCalls.flatMap(({ call, callee: { name }, check }): Misuse[] => {
    if (check.acts || !isThrownAway(call)) return [];
    if (check.asserts)
      return check.isAsync && !isAwaited(call) ? [{ kind: "unawaited", node: call, name }] : [];
    return check.answers ? [{ kind: "discarded", node: call, name }] : [];
  });
}

function isAwaited(call: Call): boolean {
  const outermost = withWrappers(call);
  for (let node: Node | undefined = call; node && node !== outermost; node = parentOf(node)) {
    if (parentOf(node)?.type === "AwaitExpression") return true;
  }
  return false;
}

function isThrownAway(call: Node): boolean {
  const value = withWrappers(call);
  const parent = parentOf(value);
  switch (parent?.type) {
    case "ExpressionStatement":
      return true;
    case "UnaryExpression":
      return parent.operator === "void";
    case "LogicalExpression":
      return parent.right === value && parentOf(parent)?.type === "ExpressionStatement";
    case "ArrowFunctionExpression":
      return unwaitingLoopOf(parent) !== undefined;
    default:
      return false;
  }
}
