import { SENDING_FUNCTION } from "../conventions/effects";
import { SESSION_PARTS } from "../conventions/session";
import { calleeOf, isBuiltIn } from "../values/callees";
import { keyName, withoutAwait, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { memoised } from "../workspace/collections";
import type { Invocation } from "./calls";
import type { Effect } from "./effects";
import { leavesOf, onlyText, settlementOf, type Value } from "./value";
import type { Walk } from "./walk";
import { chainOf } from "./writes";

/** Why a call whose function is not read could refuse the user. `undefined` if it has no means to. */
export function mayRefuse(walk: Walk, invocation: Invocation, effect: Effect): string | undefined {
  const { name, receiver, target, args, isDropped } = invocation;
  const isHarmless = effect === "note" || effect === "reply" || effect === "pure";
  if (isHarmless || receiver?.model || (receiver && isBuiltIn({ name }) && name !== "apply"))
    return undefined;
  if (target.isPicked) return "the function is chosen at run time";
  const parts = args.flatMap(leavesOf);
  if (parts.some((part) => walk.source.isRight(onlyText(part) ?? "")))
    return `${name}() gets a right, and was not read`;
  if (SENDING_FUNCTION.test(name)) return undefined;
  if (parts.some((part) => isRefusingAnswer(part) || isCheck(part)))
    return `${name}() gets a check, and was not read`;
  const isAsked = effect === "unknown" || (effect === "read" && isDropped);
  if (parts.some(({ self }) => self !== undefined && (self !== "id" || isAsked)))
    return `${name}() gets the user, and was not read`;
  const isOwn = isOwnMethod(invocation) && (isAsked || effect === "write");
  return isOwn || (receiver?.isFromCaller && !receiver.rows && effect === "read" && isDropped)
    ? `${name}() was not found`
    : undefined;
}

/** Whether `value` is the "no" of a check, or a promise of it. */
export function isRefusingAnswer(value: Value): boolean {
  const { isAnswer, isDenied, members, texts } = settlementOf(value).value ?? value;
  return isAnswer === true && isDenied === true && !members && !texts;
}

/** The members that a file assigns an answer to, as in `this.mayEdit = await this.hasAccess(EDIT)`. */
export const keptAnswersIn = memoised((source: SourceFile): ReadonlySet<string | undefined> => {
  const isAnswer = (node: Node): boolean =>
    source.checkCalls.some(({ call, check }) => check.answers && call === withoutAwait(node));
  const kept = source.outline.assignments.filter(
    ({ left, right }) =>
      left.type === "MemberExpression" && left.object.type === "ThisExpression" && isAnswer(right),
  );
  return new Set(kept.map(({ left }) => keyName(left)));
});

function isCheck({ readAt }: Value): boolean {
  const callee = readAt && calleeOf(readAt.source.flow, readAt.node);
  return callee !== undefined && readAt?.source.checkOf(callee) !== undefined;
}

/** A method of the object that serves the user, and not one of its socket or request. */
function isOwnMethod({ written, receiver }: Invocation): boolean {
  const { root, keys } = chainOf(written);
  const holder = keys.at(-2) ?? (root.type === "Identifier" ? root.name : "");
  return receiver?.self === "session" && !receiver.members && !SESSION_PARTS.test(holder);
}
