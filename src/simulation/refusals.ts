import {
  calleeName,
  callTaking,
  closest,
  contains,
  enclosingFunction,
  nodesIn,
  isFunction,
  isRejection,
  parentOf,
  unwrap,
  type Call,
  type Node,
} from "../syntax/nodes";
import { rightsOf } from "../checks/references";
import type { CheckCall, SourceFile } from "../checks/source-file";
import { RESTRICTING_NAME } from "../conventions/restrictions";
import { effectOf, saysNo } from "./effects";

/** The ways in which code that is meant to refuse lets the work go on. */
export type Slip = "reply" | "error" | "rejection" | "callback" | "empty" | "swallowed";

/** What kind of refusal without effect `node` would be. */
export function kindOf(source: SourceFile, node: Node): Slip | undefined {
  const parent = parentOf(node);
  switch (node.type) {
    case "EmptyStatement":
    case "BlockStatement":
      return parent?.type === "IfStatement" &&
        !parent.alternate &&
        ("body" in node ? node.body.length === 0 : true)
        ? "empty"
        : undefined;
    case "ReturnStatement": {
      const call = callTaking(enclosingFunction(node) ?? node);
      return call && calleeName(call) === "forEach" ? "callback" : undefined;
    }
    case "ThrowStatement":
      return isCaught(node) ? "swallowed" : undefined;
    case "CallExpression":
      return source.checkCalls.some(({ call, check }) => call === node && check.asserts) && isCaught(node)
        ? "swallowed"
        : undefined;
    case "ExpressionStatement":
      return kindOfStatement(node.expression);
    default:
      return undefined;
  }
}

function kindOfStatement(statement: Node): Slip | undefined {
  const expression = statement.type === "AwaitExpression" ? statement.argument : statement;
  if (expression.type !== "CallExpression" && expression.type !== "NewExpression") return undefined;
  if (isRejection(expression)) return expression === statement ? "rejection" : undefined;
  if (
    expression.callee.type === "Identifier" &&
    /(Error|Exception)$/.test(expression.callee.name) &&
    (expression.type === "NewExpression" || /^[A-Z]/.test(expression.callee.name))
  )
    return "error";
  return expression.type === "CallExpression" && isRefusal(expression) ? "reply" : undefined;
}

function isCaught(node: Node): boolean {
  const chained = parentOf(node);
  if (chained?.type === "MemberExpression" && chained.parent.type === "CallExpression")
    return calleeName(chained.parent) === "catch";
  const attempt = closest(
    node,
    (ancestor) =>
      isFunction(ancestor) ||
      (ancestor.type === "TryStatement" && ancestor.handler !== null && contains(ancestor.block, node)),
  );
  return attempt?.type === "TryStatement";
}

/** A refusal that ends its function, in words that say so. */
export function isPlainRefusal(node: Node): boolean {
  const branch = parentOf(node)?.type === "BlockStatement" ? parentOf(node) : node;
  const isExit = node.type === "ThrowStatement" || node.type === "ReturnStatement";
  return (
    isExit && branch !== undefined && parentOf(branch)?.type === "IfStatement" && nodesIn(branch).some(saysNo)
  );
}

/** Whether `condition` is nothing but a check of the user's own access, by a right that does not restrict. */
export function asksOnlyForAccess(source: SourceFile, condition: Node): boolean {
  const bare = condition.type === "UnaryExpression" ? condition.argument : condition;
  const behind = source.checksBehind(bare);
  const isOwn = ({ call, check }: CheckCall): boolean =>
    call.arguments.length <= Math.max(0, ...check.rights.map(({ index }) => index + 1));
  return (
    behind.length > 0 &&
    behind.length === source.flow.origins(bare).length &&
    behind.every(({ callee, origin, check }) => {
      const checkCall = source.checkCalls.find(({ call }) => call === origin.node);
      if (!checkCall) return check.isAdmin;
      const rights = rightsOf(source, checkCall).map(({ pattern }) => pattern);
      const isNamed = check.isAdmin || (rights.length > 0 && rights.every((pattern) => pattern.length === 1));
      return (
        isOwn(checkCall) &&
        isNamed &&
        ![callee.name, ...rights.flat()].some((name) => RESTRICTING_NAME.test(name))
      );
    })
  );
}

/** Whether `call` tells the user that they are refused: a toast, a 403, or an error for a callback. */
export function isRefusal(call: Call): boolean {
  const name = calleeName(call) ?? "";
  const written = unwrap(call.callee);
  const isMessage =
    effectOf({ written, name, receiver: written.type === "MemberExpression" ? {} : undefined }) === "reply" ||
    /^(next|\$?emit|send|sendStatus)$/.test(name);
  const parts = isMessage ? nodesIn(call) : [];
  return parts.some(saysNo) && !parts.some(isFunction);
}
