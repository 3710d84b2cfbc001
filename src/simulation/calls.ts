import { GUARDING_FUNCTION } from "../conventions/effects";
import type { TSESTree } from "@typescript-eslint/utils";
import { calleeOf, type Callee } from "../values/callees";
import { nameOf, unwrap, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { callCheck, middlewareOf } from "./check-calls";
import { effectOf, isRefusal, type Effect } from "./effects";
import { evaluate } from "./expressions";
import { canEnter, invoke } from "./functions";
import { callLibrary } from "./library";
import { readMember } from "./reads";
import { callWithRows } from "./rows/queries";
import { callUnknown, runCallbacks } from "./unread-calls";
import { OTHER, PASSES_ALL } from "./user";
import {
  derived,
  influencesOf,
  leavesOf,
  NOTHING,
  promised,
  settlementOf,
  UNKNOWN,
  type Found,
  type Value,
} from "./value";
import { copyOf } from "./path";
import { Walk } from "./walk";

/** A longer list is spread as one unknown argument. */
const MAX_SPREAD = 20;

/** A call, with its parts evaluated. */
export interface Invocation {
  node: Node;
  /** The callee as it is written. */
  written: Node;
  name: string;
  receiver: Value | undefined;
  target: Value;
  args: Value[];
  isDropped: boolean;
}

export function evaluateCall(
  walk: Walk,
  node: TSESTree.CallExpression | TSESTree.NewExpression,
  isDropped: boolean,
): Value {
  const written = unwrap(node.callee);
  const receiver = written.type === "MemberExpression" ? evaluate(walk, written.object) : undefined;
  const target =
    receiver && written.type === "MemberExpression"
      ? readMember(walk, written, receiver)
      : evaluate(walk, written);
  const args = node.arguments.flatMap((argument) => {
    if (argument.type !== "SpreadElement") return evaluate(walk, argument);
    const list = evaluate(walk, argument.argument);
    return list.elements && list.elements.length <= MAX_SPREAD ? list.elements : derived([list]);
  });
  const invocation = { node, written, name: nameOf(written) ?? "", receiver, target, args, isDropped };
  return walk.path ? (callLibrary(walk, invocation) ?? call(walk, invocation)) : UNKNOWN;
}

/** Calls a function that is at hand as a value, such as a callback or a handler. */
export function callValue(
  walk: Walk,
  node: Node,
  target: Value,
  args: Value[],
  isDropped = false,
  receiver?: Value,
): Value {
  const written = target.readAt?.node ?? node;
  return call(walk, { node, written, name: nameOf(written) ?? "", receiver, target, args, isDropped });
}

/** The function that is called, as the file that names it knows it. */
function nameIn(
  walk: Walk,
  { closure, readAt }: Value,
  written: Node,
): { source: SourceFile; callee: Callee | undefined } {
  const { source, node } = readAt ?? { source: closure?.source ?? walk.source, node: closure?.fn ?? written };
  return { source, callee: calleeOf(source.flow, node) };
}

export function functionBehind(
  walk: Walk,
  target: Value,
  written: Node,
  isWanted: boolean,
): Found | undefined {
  if (target.closure ?? target.native) return target.closure;
  const { source, node } = target.readAt ?? { source: walk.source, node: written };
  const maker =
    isWanted && node.type !== "CallExpression" ? walk.setting.findMaker?.(source, node) : undefined;
  if (maker) {
    const frame = { ...walk.frame, source: maker.source };
    return walk.within(frame, () => walk.setAside(() => evaluate(walk, maker.call))).closure;
  }
  const callee = calleeOf(source.flow, node);
  return callee && walk.setting.find?.(source, callee, isWanted);
}

function call(walk: Walk, invocation: Invocation): Value {
  const { node, written, args, receiver, isDropped, target } = invocation;
  if (target.bound)
    return call(walk, {
      ...invocation,
      target: { ...target, bound: undefined },
      args: [...target.bound, ...args],
    });
  if (target.native) return target.native(args);
  if (!target.closure && node.type === "CallExpression" && isRefusal(node)) return derived([]);
  const effect = effectOf(invocation);
  if (!target.closure && (effect === "reply" || effect === "note")) return callUnknown(walk, invocation);
  if (target.isPicked && !walk.setting.isShallow) return callUnknown(walk, invocation);
  const { source, callee } = nameIn(walk, target, written);
  const known = callee && source.checkOf(callee);
  if (known?.isMiddleware && callee && source.seedOf(callee)) return middlewareOf(walk, invocation, known);
  const check = known?.answers || known?.asserts ? known : undefined;
  if (check && callee && source.seedOf(callee)) return callCheck(walk, invocation, check, true);
  if (walk.setting.isShallow && !check && (isDropped || !target.closure || !walk.concerns(target.closure.fn)))
    return callUnknown(walk, invocation);

  const { rows } = walk.setting;
  const query = rows && !check ? callWithRows(walk, rows, invocation) : undefined;
  if (query) return query;

  const isWanted = check !== undefined || known?.isMiddleware === true || mayMatter(invocation, effect);
  const found =
    functionBehind(walk, target, written, isWanted) ??
    (callee && args.some(({ chosen }) => chosen) ? rows?.schema.queryingFunction(source, callee) : undefined);
  if (found && canEnter(walk, node, found)) {
    const isKnown = receiver?.self === "session" || (rows && (receiver?.rows ?? receiver?.model));
    const bound = isKnown && found.fn.type !== "ArrowFunctionExpression" ? { ...found, receiver } : found;
    return callFunction(walk, invocation, bound, check?.answers ?? false);
  }
  // All that a function which calls itself can do has been seen.
  if (found && !check) return callUnknown(walk, invocation, true);
  return check ? callCheck(walk, invocation, check, false) : callUnknown(walk, invocation);
}

/** Whether a function must be read even if its file names no check, since it is handed the means for one. */
function mayMatter({ name, receiver, args }: Invocation, effect: Effect): boolean {
  const parts = args.flatMap(leavesOf).map((part) => settlementOf(part).value ?? part);
  if (parts.some(({ isAnswer, native }) => isAnswer === true || native !== undefined)) return true;
  // A model's reads and writes only take the user's id along.
  const isAsked = effect === "unknown" || GUARDING_FUNCTION.test(name);
  if (receiver?.model) return args.some(({ self }) => self !== undefined && (self !== "id" || isAsked));
  return (
    influencesOf([receiver ?? NOTHING, ...args]).isFromCaller === true || parts.some(({ closure }) => closure)
  );
}

function callFunction(walk: Walk, invocation: Invocation, found: Found, isCheck: boolean): Value {
  const { node, args, isDropped } = invocation;
  const [start, asked] = [isCheck ? walk.path && copyOf(walk.path) : undefined, walk.asked.length];
  const run = (): Value => invoke(walk, node, found, args, isDropped);
  const result = walk.setting.rows ? walk.setting.rows.call(walk, args, run) : run();
  runCallbacks(walk, invocation, ({ fn }) => !walk.invoked.has(fn));
  const answer = settlementOf(result).value;
  const hasFailed = walk.asked.slice(asked).some((question) => question.answer === false);
  if (!hasFailed || !answer) return result;
  // A level or a code that a failed check has picked says something about the user.
  if (!isCheck && answer.plain === "literal" && !answer.isAnswer && !answer.members && answer !== NOTHING) {
    const personal = { ...answer, isFromCaller: true };
    return result.promise ? promised(personal, result.promise.failures) : personal;
  }
  if (!isCheck || answer.truth !== undefined) return result;
  // Such a check also lets others pass, as for what is public. Who fails its rights counts as failing it.
  const privileged = new Walk(walk.source, PASSES_ALL, { find: walk.setting.find });
  privileged.path = start;
  if (settlementOf(invoke(privileged, node, found, args)).value?.truth === false) return result;
  const denied = walk.ask(OTHER, node);
  return result.promise ? promised(denied, result.promise.failures) : denied;
}
