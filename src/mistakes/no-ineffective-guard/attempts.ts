/*
 * Recognises code that is meant to refuse and does not end its function, such as `next("/home")` without a
 * `return`. Whether the work then really goes on is for `confirm.ts` to find out.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { onlyTells, tellsAndSaysNo } from "../../checks/inference/behaviour";
import { isMessage } from "../../checks/inference/side-effects";
import type { SourceFile } from "../../checks/source-file";
import { THROWING_FUNCTION } from "../../conventions/refusals";
import { isRefusal, saysNo } from "../../simulation/effects";
import {
  calleeName,
  callTaking,
  closest,
  contains,
  enclosingFunction,
  isAssigned,
  isFunction,
  isRejection,
  nodesIn,
  parentOf,
  statementsIn,
  withoutAwait,
  type Node,
} from "../../syntax/nodes";
import { chainAfter, isDropped, unwaitingLoopOf } from "../../values/promises";
import { helperOf, isError, mayThrow } from "./helpers";
import { refusesWithoutWords, setsBody, setsRefusingStatus } from "./responses";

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
    case "VariableDeclaration":
      return isUnusedError(source, node) ? "error" : undefined;
    case "CallExpression":
      if (source.checkCalls.some(({ call, check }) => call === node && check.asserts))
        return isCaught(node) ? "swallowed" : undefined;
  }
  // `ok || next(error);`
  return parent?.type === "LogicalExpression" && isDropped(node) ? attemptBy(source, node) : undefined;
}

/** The code that makes up the refusal and stops nobody: the message with its body, or the error with its details. */
export function harmlessPartsOf(source: SourceFile, kind: string, refusal: Node): Node[] {
  if (refusal.type === "ReturnStatement")
    return refusal.argument && attemptBy(source, refusal.argument) === "reply" ? [refusal.argument] : [];
  if (refusal.type === "ThrowStatement") return isError(source, refusal.argument) ? [refusal.argument] : [];
  if (kind !== "reply" && kind !== "error") return [];
  const details =
    refusal.type === "VariableDeclaration"
      ? usesOf(source, refusal).flatMap((use) => use.parent?.parent ?? [])
      : [];
  return [refusal, ...details, ...statementsIn(parentOf(refusal) ?? refusal).filter(isPartOfReply)];
}

function isPartOfReply(statement: Node): boolean {
  const call = statement.type === "ExpressionStatement" ? statement.expression : undefined;
  return setsBody(statement) || (call?.type === "CallExpression" && isMessage(call));
}

/** `const error = new Error(); error.status = 403;` and no more. */
function isUnusedError(source: SourceFile, declaration: TSESTree.VariableDeclaration): boolean {
  const [{ id, init }, other] = declaration.declarations;
  const isOnlyFilled = (use: Node): boolean =>
    use.parent?.type === "MemberExpression" && isAssigned(use.parent);
  return (
    id.type === "Identifier" &&
    !!init &&
    !other &&
    usesOf(source, declaration).every(isOnlyFilled) &&
    isError(source, init)
  );
}

function usesOf({ outline }: SourceFile, { declarations: [{ id }] }: TSESTree.VariableDeclaration): Node[] {
  return id.type === "Identifier" ? outline.usesOf(id).filter((use) => use !== id) : [];
}

function attemptBy(source: SourceFile, dropped: Node): Attempt | undefined {
  const node = withoutAwait(dropped);
  if (setsRefusingStatus(source, node)) return "reply";
  if (isRejection(node)) return node === dropped ? "rejection" : undefined;
  if (isError(source, node)) return "error";
  if (node.type !== "CallExpression") return undefined;
  const helper = helperOf(source, node);
  if (!helper) return isRefusal(node) || refusesWithoutWords(source, node) ? "reply" : undefined;
  if (isRefusal(node)) return mayThrow(helper) ? undefined : "reply";
  if (tellsAndSaysNo(helper.flow, helper.fn)) return "reply";
  const isMeantAsNo =
    THROWING_FUNCTION.test(calleeName(node) ?? "") || [node, helper.fn].flatMap(nodesIn).some(saysNo);
  return isMeantAsNo && onlyTells(helper.flow, helper.fn) ? "reply" : undefined;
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
