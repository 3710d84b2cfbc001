/*
 * Finds the guards that stop nobody. In each function with a check, `attempts.ts`, `helpers.ts` and `inverted.ts`
 * pick the code that looks like such a guard, and `confirm.ts` tells whether the work really goes on.
 */
import type { SourceFile } from "../../checks/source-file";
import { Reach } from "../../simulation/reach";
import {
  calleeName,
  callTaking,
  closest,
  contains,
  enclosingFunction,
  nodesIn,
  parentOf,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import { unwaitingLoopOf } from "../../values/promises";
import { groupBy, memoised, uniqueBy } from "../../workspace/collections";
import { findMisuses } from "../await-access-check/misuses";
import { attemptAt } from "./attempts";
import { confirmed, isCallOfHelper, type Candidate } from "./confirm";
import { callsOfPowerlessHelpers } from "./helpers";
import { mayBeInverted } from "./inverted";

/** A guard that asks the right question, and does not keep out those who fail it. */
export interface IneffectiveGuard extends Candidate {
  /** The condition that leads there, or else the refusal. */
  at: Node;
  /** The name of the check. */
  name: string;
}

export const findIneffectiveGuards = memoised((source: SourceFile): IneffectiveGuard[] => {
  const misused = new Set(findMisuses(source).map(({ node }) => node));
  const powerless = callsOfPowerlessHelpers(source).filter((call) => !misused.has(call));
  const asks = [
    ...powerless.map((call) => ({ node: call, name: calleeName(call) ?? "" })),
    ...source.checkCalls
      .filter(({ check }) => check.answers || check.asserts)
      .map(({ call, callee }) => ({ node: call, name: callee.name })),
    ...source.outline.tests.flatMap(({ node }) =>
      source.checksBehind(node).map(({ callee }) => ({ node, name: callee.name })),
    ),
  ].filter(({ node }) => !source.isInsideSeed(node));
  const byFunction = groupBy(asks, ({ node }) => hostOf(node));
  const found = [...byFunction].flatMap(([fn, inside]) => {
    if (!fn || [...misused].some((node) => contains(fn, node))) return [];
    const nameAt = (at: Node): string =>
      (inside.find(({ node }) => contains(at, node)) ?? inside[0])?.name ?? "";
    const find = (): Candidate[] =>
      confirmed(source, fn, [
        ...candidatesIn(source, fn),
        ...powerless
          .filter((call) => hostOf(call) === fn)
          .map((refusal): Candidate => ({ kind: "helper", refusal })),
      ]);
    return source
      .recalled("guards", fn, find, ({ length }) => length === 0)
      .map((guard) => {
        const at =
          (isCallOfHelper(guard) ? undefined : conditionOf(guard.refusal, fn, inside)) ?? guard.refusal;
        return { ...guard, at, name: nameAt(at) };
      });
  });
  return uniqueBy(found, ({ at }) => at);
});

/** The function whose work a guard at `node` is meant to stop. A loop's callback is a part of it. */
function hostOf(node: Node): FunctionNode | undefined {
  const fn = enclosingFunction(node);
  const call = fn && callTaking(fn);
  const isPart = call && (/^(forEach|then|catch)$/.test(calleeName(call) ?? "") || unwaitingLoopOf(fn));
  return (isPart ? hostOf(call) : undefined) ?? fn;
}

/** The code in `fn` that looks like a refusal without effect. Only a function that has some is walked. */
function candidatesIn(source: SourceFile, fn: FunctionNode): Candidate[] {
  const reach = new Reach(source, {});
  return nodesIn(fn)
    .flatMap((refusal): Candidate[] => {
      const kind = mayLeadOn(refusal, fn) ? attemptAt(source, refusal) : undefined;
      return [
        ...(kind ? [{ kind, refusal }] : []),
        ...(mayBeInverted(source, reach, refusal) ? [{ kind: "inverted" as const, refusal }] : []),
      ];
    })
    .filter(({ refusal }) => hostOf(refusal) === fn);
}

/** Whether `node` may be for some users only, and have work after it. It saves looking into the other helpers. */
function mayLeadOn(node: Node, fn: FunctionNode): boolean {
  if (node.type === "EmptyStatement") return true;
  return (
    /(Statement|Declaration)$|^(Call|New|Assignment|Await)Expression$/.test(node.type) &&
    parentOf(node) !== fn.body &&
    goesOnAfter(node, fn)
  );
}

/** `false` where `fn` plainly ends after `node`. */
function goesOnAfter(node: Node, fn: FunctionNode): boolean {
  const parent = parentOf(node);
  if (!parent || parent === fn) return false;
  if (parent.type === "IfStatement") return node === parent.test || goesOnAfter(parent, fn);
  if (parent.type !== "BlockStatement") return true;
  const next = parent.body.find(({ range }) => range[0] >= node.range[1]);
  return next ? next.type !== "ReturnStatement" || next.argument !== null : goesOnAfter(parent, fn);
}

/** The innermost condition around `refusal` that has a check in it. */
function conditionOf(refusal: Node, fn: FunctionNode, asks: { node: Node }[]): Node | undefined {
  const parent = parentOf(refusal);
  if (parent?.type === "LogicalExpression") return parent.left;
  const decision = closest(
    refusal,
    (ancestor) =>
      ancestor === fn ||
      (ancestor.type === "IfStatement" && asks.some(({ node }) => contains(ancestor.test, node))),
  );
  return decision?.type === "IfStatement" ? decision.test : undefined;
}
