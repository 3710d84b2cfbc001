import { calleeOf } from "../../values/callees";
import {
  calleeName,
  contains,
  isAssertion,
  isFunction,
  isRejection,
  parentOf,
  statementsIn,
  type Node,
} from "../../syntax/nodes";
import { chainAfter, isAwaited, isDropped, unwaitingLoopOf } from "../../values/promises";
import type { Misuse } from "./misuse";
import type { SourceFile } from "../../checks/source-file";

/** The answers that nobody looks at, and the refusals that nobody waits for. */
export function findDropped(source: SourceFile): Misuse[] {
  return [...refusalsInLoops(source), ...unusedAnswers(source), ...unwaitedRefusals(source)];
}

/** A callback that only checks and throws, in a loop that has gone on before it does. */
function refusalsInLoops(source: SourceFile): Misuse[] {
  return source.outline.callsNamed("forEach", "map").flatMap(({ arguments: [callback] }): Misuse[] => {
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
    if (check.isMiddleware && isDropped(call)) return [{ kind: "middleware", node: call, name }];
    // A computed property cannot be called, so the call is of a function that only shares its name.
    if (check.acts || check.form === "ref" || check.form === "value" || !isDropped(call)) return [];
    if (check.asserts)
      return check.isAsync && !isAwaited(call) ? [{ kind: "unawaited", node: call, name }] : [];
    return check.answers ? [{ kind: "discarded", node: call, name }] : [];
  });
}

/** `check().then(refuse)` as a statement, with the work after it and not inside it. */
function unwaitedRefusals({ checkCalls }: SourceFile): Misuse[] {
  return checkCalls.flatMap(({ call, callee: { name }, check }): Misuse[] => {
    const [first, ...others] = chainAfter(call);
    const last = others.at(-1) ?? first;
    const goesOn = last && isDropped(last) && !isAwaited(last) && isFollowedByMore(last);
    const onlyChecks =
      first &&
      calleeName(first) === "then" &&
      onlyRefuses(first.arguments[0]) &&
      !others.some((link) => calleeName(link) === "then");
    return check.answers && goesOn && onlyChecks ? [{ kind: "then", node: call, name }] : [];
  });
}

function isFollowedByMore(node: Node): boolean {
  const parent = parentOf(node);
  if (!parent || isFunction(parent)) return false;
  const next =
    parent.type === "BlockStatement" ? parent.body.find(({ range }) => range[0] >= node.range[1]) : undefined;
  return next ? !isBareReturn(next) : isFollowedByMore(parent);
}

/** Whether a callback does nothing for a user who is allowed, and leaves or throws for the others. */
function onlyRefuses(callback: Node | undefined): boolean {
  if (!isFunction(callback)) return false;
  const { body } = callback;
  if (body.type === "LogicalExpression") return isRejection(body.right);
  if (body.type === "ConditionalExpression") {
    const calls = [body.consequent, body.alternate].filter(({ type }) => type === "CallExpression");
    return calls.length === 1 && calls.every(isRejection);
  }
  if (body.type !== "BlockStatement") return isAssertion(body);
  const [first, ...others] = body.body;
  if (first?.type === "ExpressionStatement") return isAssertion(first.expression) && others.length === 0;
  if (first?.type !== "IfStatement") return false;
  const rest = first.alternate ? [...statementsIn(first.alternate), ...others] : others;
  const isNegated = first.test.type === "UnaryExpression" || first.test.type === "BinaryExpression";
  const [allowed, denied] = isNegated
    ? [rest, statementsIn(first.consequent)]
    : [statementsIn(first.consequent), rest];
  return allowed.every(isBareReturn) && /^(Throw|Return)Statement$/.test(denied.at(-1)?.type ?? "");
}

function isBareReturn(node: Node): boolean {
  return node.type === "ReturnStatement" && !/^(Call|Await)Expression$/.test(node.argument?.type ?? "");
}
