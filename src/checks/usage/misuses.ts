import { uniqueBy } from "../../workspace/collections";
import { asksIn } from "../flow/answers";
import { calleeOf } from "../flow/callees";
import { ANY } from "../flow/origin";
import { conditionsIn, directiveOf } from "../syntax/conditions";
import {
  calleeName,
  contains,
  enclosingFunction,
  isAssertion,
  isFunction,
  isRejection,
  parentOf,
  receiverOf,
  unwaitingLoopOf,
  withWrappers,
  type Call,
  type Node,
} from "../syntax/nodes";
import type { Misuse } from "./misuse";
import { findNonAnswers } from "./non-answers";
import { findStrayPromises } from "./promise-fates";
import type { SourceFile } from "./source-file";

const PREDICATE_METHOD = /^(filter|some|every|find|findLast|findIndex|findLastIndex)$/;

export function findMisuses(source: SourceFile): Misuse[] {
  return uniqueBy(
    [
      ...promisesAsTruth(source),
      ...asyncGetters(source),
      ...findNonAnswers(source),
      ...asyncPredicates(source),
      ...refusalsInLoops(source),
      ...unusedAnswers(source),
      ...unwaitedRefusals(source),
      ...findStrayPromises(source),
    ],
    ({ node }) => node,
  );
}

function promisesAsTruth(source: SourceFile): Misuse[] {
  if (source.checkCalls.every(({ call, check }) => !check.isAsync || isAwaited(call))) return [];
  const { tests, calls } = source.outline;
  const tested = tests.filter(({ as }) => as !== "last operand").map(({ node }) => node);
  const cast = calls.flatMap((call) => (calleeName(call) === "Boolean" ? call.arguments : []));
  return [...tested, ...cast].flatMap((node) =>
    source
      .checksBehind(node)
      .filter(({ check, isPending }) => isPending && check.isAsync && (check.answers || check.asserts))
      .map(({ origin, callee }) => ({ ...effectOfTesting(node), node: origin.node, name: callee.name })),
  );
}

/** A promise is truthy, but equals neither `true` nor `false`. */
function effectOfTesting(node: Node): Pick<Misuse, "kind" | "verdict"> {
  const parent = parentOf(node);
  const other =
    parent?.type === "BinaryExpression"
      ? [parent.left, parent.right].find((side) => side !== node)
      : undefined;
  return other?.type === "Literal" && typeof other.value === "boolean"
    ? { kind: "compared", verdict: other.value ? "refused" : "allowed" }
    : { kind: "truthy" };
}

/** An `async` computed property or getter whose promise is tested, or bound in a template. */
function asyncGetters(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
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
    if (check.isMiddleware && isThrownAway(call)) return [{ kind: "middleware", node: call, name }];
    if (check.acts || !isThrownAway(call)) return [];
    if (check.asserts)
      return check.isAsync && !isAwaited(call) ? [{ kind: "unawaited", node: call, name }] : [];
    return check.answers ? [{ kind: "discarded", node: call, name }] : [];
  });
}

/** `check().then(refuse)` as a statement, with the work after it and not inside it. */
function unwaitedRefusals({ checkCalls }: SourceFile): Misuse[] {
  return checkCalls.flatMap(({ call, callee: { name }, check }): Misuse[] => {
    const [first, ...others] = chainAfter(call);
    const statement = first && parentOf(others.at(-1) ?? first);
    const block = statement?.type === "ExpressionStatement" ? statement.parent : undefined;
    const goesOn = block?.type === "BlockStatement" && block.body.at(-1) !== statement;
    const onlyChecks =
      first &&
      calleeName(first) === "then" &&
      onlyRefuses(first.arguments[0]) &&
      !others.some((link) => calleeName(link) === "then");
    return check.answers && goesOn && onlyChecks ? [{ kind: "then", node: call, name }] : [];
  });
}

/** The calls of `then`, `catch` and `finally` that follow `call`. */
export function chainAfter(call: Node): Call[] {
  const member = parentOf(call);
  const next = member?.type === "MemberExpression" ? member.parent : undefined;
  const isLink = next?.type === "CallExpression" && /^(then|catch|finally)$/.test(calleeName(next) ?? "");
  return isLink ? [next, ...chainAfter(next)] : [];
}

/** Whether a callback does nothing for a user who is allowed, and leaves or throws for the others. */
function onlyRefuses(callback: Node | undefined): boolean {
  if (!isFunction(callback)) return false;
  const { body } = callback;
  if (body.type === "LogicalExpression") return isRejection(body.right);
  if (body.type === "ConditionalExpression")
    return [body.consequent, body.alternate].every(
      (arm) => isRejection(arm) || arm.type !== "CallExpression",
    );
  if (body.type !== "BlockStatement") return isAssertion(body);
  const [first, ...others] = body.body;
  if (first?.type === "ExpressionStatement") return isAssertion(first.expression) && others.length === 0;
  if (first?.type !== "IfStatement" || first.alternate) return false;
  const last = first.consequent.type === "BlockStatement" ? first.consequent.body.at(-1) : first.consequent;
  const isDenied = first.test.type === "UnaryExpression" || first.test.type === "BinaryExpression";
  if (!isDenied)
    return (
      others.length === 1 &&
      others[0]?.type === "ThrowStatement" &&
      last === first.consequent &&
      isBareReturn(last)
    );
  return others.every(isBareReturn) && (last?.type === "ThrowStatement" || last?.type === "ReturnStatement");
}

function isBareReturn(node: Node): boolean {
  return node.type === "ReturnStatement" && !/^(Call|Await)Expression$/.test(node.argument?.type ?? "");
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
