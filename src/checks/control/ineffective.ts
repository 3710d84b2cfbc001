import { groupBy, uniqueBy } from "../../workspace/collections";
import {
  calleeName,
  callTaking,
  closest,
  contains,
  enclosingFunction,
  nodesIn,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { findMisuses } from "../usage/misuses";
import type { SourceFile } from "../usage/source-file";
import { walkFunction } from "./reach";
import { asksOnlyForAccess, isPlainRefusal, kindOf, type Slip } from "./refusals";
import { FAILS_ALL, PASSES_ALL, type User } from "./user";
import type { Walk } from "./walk";

/** A guard that asks the right question, and does not keep out those who fail it. */
export interface IneffectiveGuard {
  kind: Slip | "inverted";
  /** The statement or call that was meant to refuse. */
  refusal: Node;
  /** The condition that leads there, or else the refusal. */
  at: Node;
  /** The name of the check. */
  name: string;
}

const HOLDS_RIGHTS: User = ({ kind }) => kind === "right";

/** Compares what each function does for a user who fails its checks and for one who passes them. */
export function findIneffectiveGuards(source: SourceFile): IneffectiveGuard[] {
  const misused = new Set(findMisuses(source).map(({ node }) => node));
  const asks = [
    ...source.checkCalls
      .filter(({ check }) => check.answers || check.asserts)
      .map(({ call, callee }) => ({ node: call, name: callee.name })),
    ...source.outline.tests.flatMap(({ node }) =>
      source.checksBehind(node).map(({ callee }) => ({ node, name: callee.name })),
    ),
  ].filter(({ node }) => !source.isInsideSeed(node));
  const byFunction = groupBy(asks, ({ node }) => hostOf(node));
  const found = [...byFunction].flatMap(([fn, inside]) => {
    if (!fn || !mayRefuseInVain(source, fn) || [...misused].some((node) => contains(fn, node))) return [];
    const nameAt = (at: Node): string =>
      (inside.find(({ node }) => contains(at, node)) ?? inside[0])?.name ?? "";
    return [...toothless(source, fn), ...inverted(source, fn)].map(({ kind, refusal }) => {
      const at = refusal.type === "CallExpression" ? refusal : (conditionOf(refusal, fn, inside) ?? refusal);
      return { kind, refusal, at, name: nameAt(at) };
    });
  });
  return uniqueBy(found, ({ at }) => at);
}

type Candidate = Pick<IneffectiveGuard, "kind" | "refusal">;

/** The function whose work a guard at `node` is meant to stop. A loop's callback is a part of it. */
function hostOf(node: Node): FunctionNode | undefined {
  const fn = enclosingFunction(node);
  const call = fn && callTaking(fn);
  return (call && /^(forEach|then|catch)$/.test(calleeName(call) ?? "") ? hostOf(call) : undefined) ?? fn;
}

/** Spares the walks for a function that has no sign of any of these mistakes. */
function mayRefuseInVain(source: SourceFile, fn: FunctionNode): boolean {
  return nodesIn(fn).some((node) => kindOf(source, node) !== undefined || isPlainRefusal(node));
}

function toothless(source: SourceFile, fn: FunctionNode): Candidate[] {
  const [failing, passing] = [walkFunction(source, fn, FAILS_ALL), walkFunction(source, fn, PASSES_ALL)];
  // Where those who fail get anything else than those who pass, the guard has some effect.
  if (failing.isNarrowed || !haveSameSteps(failing, passing)) return [];
  return nodesIn(fn).flatMap((refusal): Candidate[] => {
    const kind = hostOf(refusal) === fn ? kindOf(source, refusal) : undefined;
    if (kind === undefined) return [];
    const [isFailing, isPassing] = [failing.reached.has(refusal), passing.reached.has(refusal)];
    // A stray semicolon cuts off either branch, and everybody calls a helper that refuses.
    if (refusal.type === "EmptyStatement") return isFailing === isPassing ? [] : [{ kind, refusal }];
    const isForFailing = isFailing && (refusal.type === "CallExpression" || !isPassing);
    return isForFailing && doesWork(walkFunction(source, fn, FAILS_ALL, { through: refusal }))
      ? [{ kind, refusal }]
      : [];
  });
}

function haveSameSteps(a: Walk, b: Walk): boolean {
  return a.steps.size === b.steps.size && [...a.steps.keys()].every((key) => b.steps.has(key));
}

function doesWork({ steps }: Walk): boolean {
  return [...steps.values()].some(({ kind }) => kind === "work");
}

function inverted(source: SourceFile, fn: FunctionNode): Candidate[] {
  const failing = walkFunction(source, fn, FAILS_ALL);
  if (!doesWork(failing)) return [];
  return [HOLDS_RIGHTS, PASSES_ALL].flatMap((user) =>
    [...walkFunction(source, fn, user).reached].flatMap((refusal): Candidate[] => {
      if (failing.reached.has(refusal) || hostOf(refusal) !== fn || !isPlainRefusal(refusal)) return [];
      const decision = closest(refusal, ({ type }) => type === "IfStatement");
      return decision?.type === "IfStatement" && asksOnlyForAccess(source, decision.test)
        ? [{ kind: "inverted", refusal }]
        : [];
    }),
  );
}

/** The innermost condition around `refusal` that has a check in it. */
function conditionOf(refusal: Node, fn: FunctionNode, asks: { node: Node }[]): Node | undefined {
  const decision = closest(
    refusal,
    (ancestor) =>
      ancestor === fn ||
      (ancestor.type === "IfStatement" && asks.some(({ node }) => contains(ancestor.test, node))),
  );
  return decision?.type === "IfStatement" ? decision.test : undefined;
}
