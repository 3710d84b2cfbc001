import { GUARDING_FUNCTION } from "../conventions/effects";
import type { TSESTree } from "@typescript-eslint/utils";
import { calleeOf, type Callee } from "../values/callees";
import { ANY } from "../values/origin";
import type { Check } from "../checks/inference/check";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { askRight } from "./comparisons";
import { effectOf, isRefusal, type Effect } from "./effects";
import { evaluate } from "./expressions";
import { canEnter, invoke } from "./functions";
import { callLibrary } from "./library";
import { elementOf, readMember } from "./reads";
import { callWithRows } from "./rows/queries";
import { callUnknown, resultOfCheck, runCallbacks } from "./unread-calls";
import { ADMIN, OTHER, PASSES_ALL } from "./user";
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
import { copyOf, Walk } from "./walk";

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
  const invocation = { node, written, name: nameOf(written), receiver, target, args, isDropped };
  return walk.path ? (callLibrary(walk, invocation) ?? call(walk, invocation)) : UNKNOWN;
}

/** Calls a function that is at hand as a value, such as a callback or a handler. */
export function callValue(walk: Walk, node: Node, target: Value, args: Value[], isDropped = false): Value {
  const written = target.readAt?.node ?? node;
  return call(walk, { node, written, name: nameOf(written), receiver: undefined, target, args, isDropped });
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
  const { source, callee } = nameIn(walk, target, written);
  return callee && walk.setting.find?.(source, callee, isWanted);
}

function nameOf(written: Node): string {
  return (written.type === "Identifier" ? written.name : keyName(written)) ?? "";
}

function call(walk: Walk, invocation: Invocation): Value {
  const { node, written, args, receiver, isDropped, target } = invocation;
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

  const isWanted = check !== undefined || known?.isMiddleware === true || mayMatter(walk, invocation, effect);
  const found = functionBehind(walk, target, written, isWanted);
  if (found && canEnter(walk, node, found)) {
    const isOnData = receiver?.rows !== undefined || receiver?.model !== undefined;
    return callFunction(
      walk,
      invocation,
      rows && isOnData ? { ...found, receiver } : found,
      check?.answers ?? false,
    );
  }
  // All that a function which calls itself can do has been seen.
  if (found && !check) return callUnknown(walk, invocation, true);
  return check ? callCheck(walk, invocation, check, false) : callUnknown(walk, invocation);
}

/** Whether a function must be read even if its file names no check, since it is handed the means for one. */
function mayMatter(walk: Walk, { name, receiver, args }: Invocation, effect: Effect): boolean {
  const parts = args.flatMap(leavesOf).map((part) => settlementOf(part).value ?? part);
  if (parts.some(({ isAnswer, native }) => isAnswer === true || native !== undefined)) return true;
  // A model's reads and writes only take the user's id along.
  const isAsked = effect === "unknown" || GUARDING_FUNCTION.test(name);
  if (receiver?.model) return args.some(({ self }) => self !== undefined && (self !== "id" || isAsked));
  return (
    influencesOf([receiver ?? NOTHING, ...args]).isFromCaller === true ||
    parts.some(({ closure, chosen }) => closure ?? (walk.setting.rows && chosen))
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
  if (!isCheck || !hasFailed || !answer || answer.truth !== undefined) return result;
  // Such a check also lets others pass, as for what is public. Who fails its rights counts as failing it.
  const privileged = new Walk(walk.source, PASSES_ALL, { find: walk.setting.find });
  privileged.path = start;
  if (settlementOf(invoke(privileged, node, found, args)).value?.truth === false) return result;
  const denied = walk.ask(OTHER, node);
  return result.promise ? promised(denied, result.promise.failures) : denied;
}

function callCheck(walk: Walk, { node, args }: Invocation, check: Check, isSeed: boolean): Value {
  const rights = check.rights.flatMap(({ index, at, isRest, template }) =>
    // A name that the check goes on to build is not known here.
    args
      .slice(index, isRest ? undefined : index + 1)
      .map((argument) => (template ? UNKNOWN : at.reduce(partAt, argument))),
  );
  // The sender chooses whose rights are looked at.
  const isAboutOther =
    isSeed &&
    args.some(
      ({ plain }, index) =>
        plain === "request" && check.rights.every((slot) => slot.index !== index && !slot.isRest),
    );
  if (isAboutOther) return resultOfCheck(walk, node, derived([]), check);
  return resultOfCheck(
    walk,
    node,
    check.isAdmin ? walk.ask(ADMIN, node) : askRight(walk, node, rights),
    check,
  );
}

/** What `permit("right")` makes: a handler that calls `next` for those who hold the right. */
function middlewareOf(walk: Walk, invocation: Invocation, check: Check): Value {
  const native = (args: Value[]): Value =>
    walk.choose(
      callCheck(walk, invocation, check, false),
      [],
      () => args.at(-1)?.native?.([]) ?? NOTHING,
      () => NOTHING,
    );
  return { truth: true, native };
}

function partAt(value: Value, key: string): Value {
  return key === ANY
    ? elementOf(value)
    : (value.members?.get(key) ?? value.elements?.[Number(key)] ?? UNKNOWN);
}
