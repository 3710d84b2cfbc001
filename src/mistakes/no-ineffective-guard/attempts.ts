/*
 * Recognises code that is meant to refuse and does not end its function, such as `next("/home")` without a
 * `return`. Whether the work then really goes on is for `guards.ts` to find out.
 */
import type { SourceFile } from "../../checks/source-file";
import { ERROR_KEY, REFUSAL_STATUSES, SUCCESS_KEYS, THROWING_FUNCTION } from "../../conventions/refusals";
import * as words from "../../conventions/responses";
import { saysNo } from "../../simulation/effects";
import { isRefusal } from "../../simulation/refusals";
import { chainOf } from "../../simulation/writes";
import {
  calleeName,
  callTaking,
  closest,
  contains,
  enclosingFunction,
  isFunction,
  isRejection,
  keyName,
  nodesIn,
  parentOf,
  stringValue,
  withoutAwait,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { chainAfter, isDropped, unwaitingLoopOf } from "../../values/promises";
import { helperOf, isError, mayThrow, onlyTells } from "./helpers";

/** The ways in which code that is meant to refuse lets the work go on. Each has a message of its name. */
export type Attempt = "reply" | "error" | "rejection" | "callback" | "empty" | "swallowed";

export function attemptAt(source: SourceFile, node: Node): Attempt | undefined {
  const parent = parentOf(node);
  switch (node.type) {
    case "EmptyStatement":
    case "BlockStatement": {
      const isEmpty = node.type === "EmptyStatement" || node.body.length === 0;
      return isEmpty && parent?.type === "IfStatement" && !parent.alternate ? "empty" : undefined;
    }
    case "ReturnStatement":
      return isResultLost(enclosingFunction(node)) ? "callback" : undefined;
    case "ThrowStatement":
      return isCaught(node) ? "swallowed" : undefined;
    case "ExpressionStatement":
      return attemptBy(source, node.expression);
    case "CallExpression":
      if (source.checkCalls.some(({ call, check }) => call === node && check.asserts))
        return isCaught(node) ? "swallowed" : undefined;
  }
  // `ok || next(error);`
  return parent?.type === "LogicalExpression" && isDropped(node) ? attemptBy(source, node) : undefined;
}

/** `ctx.body = …`, by which a Koa handler answers. */
export function setsBody(node: Node): boolean {
  const write = node.type === "ExpressionStatement" ? node.expression : node;
  return (
    write.type === "AssignmentExpression" &&
    keyName(write.left) === words.BODY_MEMBER &&
    isOfResponse(write.left)
  );
}

function attemptBy(source: SourceFile, dropped: Node): Attempt | undefined {
  const node = withoutAwait(dropped);
  if (node.type === "AssignmentExpression") {
    const isStatus = words.STATUS_MEMBER.test(keyName(node.left) ?? "") && isOfResponse(node.left);
    return isStatus && isRefusingStatus(source, node.right) ? "reply" : undefined;
  }
  if (isRejection(node)) return node === dropped ? "rejection" : undefined;
  if (isError(source, node)) return "error";
  if (node.type !== "CallExpression") return undefined;
  const helper = helperOf(source, node);
  if (!helper) return isRefusal(node) || refusesWithoutWords(source, node) ? "reply" : undefined;
  if (isRefusal(node)) return mayThrow(helper) ? undefined : "reply";
  const isMeantAsNo =
    THROWING_FUNCTION.test(calleeName(node) ?? "") || [node, helper.fn].flatMap(nodesIn).some(saysNo);
  return isMeantAsNo && onlyTells(helper) ? "reply" : undefined;
}

function refusesWithoutWords(source: SourceFile, call: Call): boolean {
  const [name = "", [first]] = [calleeName(call), call.arguments];
  if (!first || isFunction(first)) return false;
  if (call.callee.type === "Identifier" && name === words.NEXT)
    return !/^(undefined|null|true)$/.test(source.textOf(first));
  if (call.callee.type === "Identifier" && words.ENDING_CALLBACK.test(name))
    return name === "reject" || call.arguments.some((argument) => isFailure(source, argument));
  // Koa's `ctx.throw()` and `ctx.assert()` do stop the work.
  if (isOfResponse(call.callee) && !/^(throw|assert)$/.test(name))
    return name === words.REDIRECT || nodesIn(call).some((part) => isRefusingStatus(source, part));
  const isNavigation =
    /^(push|replace)$/.test(name) && holdersOf(call.callee).some((key) => words.ROUTER.test(key));
  return (
    isNavigation &&
    nodesIn(first).some((part) => saysNo(part) || words.REFUSAL_PAGE.test(stringValue(part) ?? ""))
  );
}

/** An error, `false`, or `{ success: false }`. */
function isFailure(source: SourceFile, value: Node): boolean {
  const isFalse = ({ node }: { node: Node }): boolean => node.type === "Literal" && node.value === false;
  const at = (...path: string[]): { node: Node }[] => source.flow.origins(value, path);
  if (value.type === "ObjectExpression")
    return at(ERROR_KEY).length > 0 || SUCCESS_KEYS.flatMap((key) => at(key)).some(isFalse);
  return at().some((origin) => isFalse(origin) || isError(source, origin.node));
}

/** `403`, a constant with that value, or `StatusCodes.FORBIDDEN`. */
function isRefusingStatus({ flow }: SourceFile, value: Node): boolean {
  if (value.type === "MemberExpression" && saysNo(value.property)) return true;
  return (
    /^(Literal|Identifier|MemberExpression)$/.test(value.type) &&
    flow.origins(value).some(({ node }) => node.type === "Literal" && REFUSAL_STATUSES.includes(node.value))
  );
}

function isOfResponse(member: Node): boolean {
  return holdersOf(member).some((key) => words.HTTP_RESPONSE.test(key));
}

/** `ctx` and `response` for `ctx.response.status`. */
function holdersOf(member: Node): string[] {
  const { root, keys } = chainOf(member);
  return [root.type === "Identifier" ? root.name : "", ...keys].slice(0, -1).map((key) => key ?? "");
}

/** Whether `fn` is the callback of a loop or a chain whose result nothing uses. */
function isResultLost(fn: Node | undefined): boolean {
  const call = fn && callTaking(fn);
  if (!fn || !call) return false;
  return calleeName(call) === "then" ? isDropped(call) : unwaitingLoopOf(fn) !== undefined;
}

function isCaught(node: Node): boolean {
  const [link] = chainAfter(node);
  if (link) return calleeName(link) === "catch";
  const attempt = closest(
    node,
    (ancestor) =>
      isFunction(ancestor) ||
      (ancestor.type === "TryStatement" && ancestor.handler !== null && contains(ancestor.block, node)),
  );
  return attempt?.type === "TryStatement";
}
