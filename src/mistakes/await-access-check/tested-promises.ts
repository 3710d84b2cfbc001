/*
 * Finds the promise of a check that decides a branch. It starts at each condition and follows the value back,
 * so it also sees through variables, fields and the members of a component.
 */
import type { SourceFile } from "../../checks/source-file";
import { conditionsIn, directiveOf } from "../../syntax/conditions";
import {
  calleeName,
  enclosingFunction,
  isFunction,
  parentOf,
  receiverOf,
  type Node,
} from "../../syntax/nodes";
import { asksIn } from "../../values/answers";
import { calleeOf } from "../../values/callees";
import { ANY } from "../../values/origin";
import { isAwaited } from "../../values/promises";
import { booleanComparedWith, type Misuse } from "./misuse";
import { PREDICATE_METHODS } from "./searches";

export function findTestedPromises(source: SourceFile): Misuse[] {
  if (source.checkCalls.every(({ call, check }) => !check.isAsync || isAwaited(call))) return [];
  const { outline } = source;
  const tested = outline.tests.filter(({ as }) => as !== "last operand").map(({ node }) => node);
  const cast = outline.callsNamed("Boolean").flatMap((call) => call.arguments);
  return [...tested, ...cast].flatMap((node) =>
    source
      .checksBehind(node)
      .filter(({ check, isPending }) => isPending && check.isAsync && (check.answers || check.asserts))
      .map(({ origin, callee }): Misuse => {
        const kind = booleanComparedWith(node) === undefined ? "truthy" : "compared";
        return { kind, node: origin.node, test: node, name: callee.name };
      }),
  );
}

/** An `async` computed property or getter whose promise is tested, or bound in a template. */
export function findAsyncGetters(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
  if (!/etters|computed/.test(source.text)) return [];
  const bound = outline.templateValues.filter((value) => directiveOf(parentOf(value) ?? value) === "bind");
  const read = [...conditionsIn(outline), ...bound].filter(
    (node) => parentOf(node)?.type !== "AwaitExpression",
  );
  return read.flatMap((node): Misuse[] => {
    const getter = flow.origins(node).find(({ promisedBy }) => promisedBy)?.promisedBy;
    const asks = getter
      ? asksIn(flow, node).filter(({ callee }) => source.checkOf(callee)?.answers)
      : source
          .checksBehind(node)
          .filter(
            ({ callee, check, origin }) =>
              callee.isRead && check.form === "getter" && check.isAsync && !origin.isSettled,
          );
    return asks.slice(0, 1).map(({ callee }) => ({ kind: "getter", node, name: callee.name }));
  });
}

/** A callback of `filter` or `some` that answers with a promise. */
export function findAsyncPredicates(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
  return outline.callsNamed(...PREDICATE_METHODS).flatMap((call): Misuse[] => {
    const [callback] = call.arguments;
    const [method = "", receiver] = [calleeName(call), receiverOf(call)];
    if (!callback || !receiver) return [];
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
