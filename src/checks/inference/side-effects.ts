/*
 * Whether a function does more than answer, in ways that are no statement with a call: it stores something, as in
 * `this.drafts.push(draft)`, or its result may be a throw, as in `return allowed || forbid()`.
 */
import { CHANGING_METHOD, NOTIFYING_FUNCTION } from "../../conventions/answers";
import {
  CHECKING_FUNCTION,
  READING_FUNCTION,
  REPLYING_FUNCTION,
  RESPONSE,
  WRITING_FUNCTION,
} from "../../conventions/effects";
import {
  calleeName,
  contains,
  forEachChild,
  isRejection,
  nameOf,
  receiverOf,
  unwrap,
  withoutAwait,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import { calleeOf, isBuiltIn } from "../../values/callees";
import type { Flow } from "../../values/flow";
import type { FunctionSummary } from "./summary";

export function sideEffectsOf(
  flow: Flow,
  fn: FunctionNode,
): Pick<FunctionSummary, "hasSideEffect" | "fallbacks"> {
  const outlives = (target: Node | undefined): boolean => target !== undefined && !isLocal(flow, fn, target);
  const arms = flow.outline.returnsOf(fn).flatMap(armsOf);
  const throws = (call: Call): boolean => {
    const helper = flow.functionOf(call.callee);
    return helper ? flow.outline.throws.some((node) => contains(helper, node)) : isRejection(call);
  };
  return {
    hasSideEffect: arms.some(throws) || someNode(fn.body, (node) => outlives(targetOf(node))),
    fallbacks: arms
      .flatMap((call) => calleeOf(flow, call.callee) ?? [])
      .filter((callee) => callee.start === undefined && !isBuiltIn(callee) && !isQuestion(callee.name)),
  };
}

/** It stops at the first, which in a long handler comes early. */
function someNode(node: Node, test: (node: Node) => boolean): boolean {
  let isFound = test(node);
  forEachChild(node, (child) => (isFound ||= someNode(child, test)));
  return isFound;
}

function isQuestion(name: string): boolean {
  return CHECKING_FUNCTION.test(name) || READING_FUNCTION.test(name);
}

/** The variable or object that `node` changes. */
function targetOf(node: Node): Node | undefined {
  if (node.type === "AssignmentExpression") return node.left;
  if (node.type === "UpdateExpression" || (node.type === "UnaryExpression" && node.operator === "delete"))
    return node.argument;
  if (node.type !== "CallExpression" || isMessage(node)) return undefined;
  const name = calleeName(node) ?? "";
  return CHANGING_METHOD.test(name) || WRITING_FUNCTION.test(name) ? node.callee : undefined;
}

/** Whether `target` is a variable of `fn`, or a part of an object or list that `fn` has made. */
function isLocal(flow: Flow, fn: FunctionNode, target: Node): boolean {
  const bare = unwrap(target);
  if (bare.type === "MemberExpression")
    return flow
      .origins(bare.object)
      .every(
        ({ node, path }) =>
          path.length === 0 && /^(Object|Array|New)Expression$/.test(node.type) && contains(fn, node),
      );
  const name = bare.type === "Identifier" ? flow.outline.variableOf(bare)?.defs[0]?.name : bare;
  return name !== undefined && contains(fn, name);
}

/** The calls that stand for a result in one case only. */
function armsOf(result: Node): Call[] {
  const node = withoutAwait(result);
  const arms =
    node.type === "LogicalExpression"
      ? [node.right]
      : node.type === "ConditionalExpression"
        ? [node.consequent, node.alternate]
        : [];
  return arms.map(withoutAwait).flatMap((arm) => (arm.type === "CallExpression" ? arm : armsOf(arm)));
}

/** A toast, an emitted error or a response. */
export function isMessage(call: Call): boolean {
  const [name = "", receiver] = [calleeName(call), receiverOf(call)];
  const holder = nameOf(receiver);
  return REPLYING_FUNCTION.test(name) || NOTIFYING_FUNCTION.test(name) || RESPONSE.test(holder ?? "");
}
