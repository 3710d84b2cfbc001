/* The ways to turn a user away without words: a status, a redirect, or an error for a callback. */
import type { SourceFile } from "../../checks/source-file";
import { RESPONSE } from "../../conventions/effects";
import { ERROR_KEY, REFUSAL_STATUSES, SUCCESS_KEYS } from "../../conventions/refusals";
import * as words from "../../conventions/responses";
import { saysNo } from "../../simulation/effects";
import { chainOf } from "../../simulation/writes";
import {
  calleeName,
  contains,
  isFunction,
  keyName,
  nodesIn,
  stringValue,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { isError } from "./helpers";

/** `ctx.status = 403` */
export function setsRefusingStatus(source: SourceFile, node: Node): boolean {
  if (node.type !== "AssignmentExpression" || !words.STATUS_MEMBER.test(keyName(node.left) ?? ""))
    return false;
  return isOfResponse(node.left) && isRefusingStatus(source, node.right);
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

/** Whether `fn` asks after `refusal` if it has replied, as in `if (res.headersSent) return`. */
export function testsResponseAfter({ outline }: SourceFile, fn: Node, refusal: Node): boolean {
  const isState = (node: Node): boolean =>
    node.type === "MemberExpression" && words.RESPONSE_STATE.test(keyName(node) ?? "") && isOfResponse(node);
  return [...outline.tests.map(({ node }) => node), ...outline.comparisons].some(
    (test) => test.range[0] >= refusal.range[1] && contains(fn, test) && nodesIn(test).some(isState),
  );
}

export function refusesWithoutWords(source: SourceFile, call: Call): boolean {
  const [name = "", [first]] = [calleeName(call), call.arguments];
  if (!first || isFunction(first)) return false;
  if (isNext(source, call.callee)) return !/^(undefined|null|true)$/.test(source.textOf(first));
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

/** The callback of a middleware or route guard: it is called `next`, or is a third parameter that is also called bare. */
function isNext({ flow, outline }: SourceFile, callee: Node): boolean {
  if (callee.type !== "Identifier") return false;
  const isCalledBare = ({ parent }: Node): boolean =>
    parent?.type === "CallExpression" && parent.arguments.length === 0;
  return (
    callee.name === words.NEXT ||
    (flow.origins(callee)[0]?.parameter?.index === 2 &&
      !words.ENDING_CALLBACK.test(callee.name) &&
      outline.usesOf(callee).some(isCalledBare))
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
  return holdersOf(member).some((key) => RESPONSE.test(key) || words.CONTEXT.test(key));
}

/** `ctx` and `response` for `ctx.response.status`. */
function holdersOf(member: Node): string[] {
  const { root, keys } = chainOf(member);
  return [root.type === "Identifier" ? root.name : "", ...keys].slice(0, -1).map((key) => key ?? "");
}
