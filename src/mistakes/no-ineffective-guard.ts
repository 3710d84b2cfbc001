import { groupBy, uniqueBy } from "../workspace/collections";
import {
  calleeName,
  callTaking,
  closest,
  closestOfType,
  contains,
  enclosingFunction,
  nodesIn,
  parentOf,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { findMisuses } from "./await-access-check/misuses";
import type { SourceFile } from "../checks/source-file";
import { Reach, walkFunction } from "../simulation/reach";
import { asksOnlyForAccess, isPlainRefusal, kindOf, type Slip } from "../simulation/refusals";
import { FAILS_ALL, PASSES_ALL, sharedByAlike, type User } from "../simulation/user";
import type { Walk } from "../simulation/walk";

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
    if (!fn || [...misused].some((node) => contains(fn, node))) return [];
    const nameAt = (at: Node): string =>
      (inside.find(({ node }) => contains(at, node)) ?? inside[0])?.name ?? "";
    const find = (): Candidate[] => confirmed(source, fn, relevantCodeOf(source, fn));
    return source
      .recalled("guards", fn, find, ({ length }) => length === 0)
      .map(({ kind, refusal }) => {
        const at =
          refusal.type === "CallExpression" ? refusal : (conditionOf(refusal, fn, inside) ?? refusal);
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

/** The code in `fn` that looks like a refusal without effect. Only a function that has some is walked. */
function relevantCodeOf(source: SourceFile, fn: FunctionNode): Candidate[] {
  const reach = new Reach(source, {});
  return nodesIn(fn)
    .flatMap((refusal): Candidate[] => {
      const kind = kindOf(source, refusal);
      const isSlip = kind !== undefined && (refusal.type === "EmptyStatement" || goesOnAfter(refusal, fn));
      return [
        ...(isSlip ? [{ kind, refusal }] : []),
        ...(mayBeInverted(source, reach, refusal) ? [{ kind: "inverted" as const, refusal }] : []),
      ];
    })
    .filter(({ refusal }) => hostOf(refusal) === fn);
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

function mayBeInverted(source: SourceFile, reach: Reach, refusal: Node): boolean {
  const decision = isPlainRefusal(refusal) ? closestOfType(refusal, "IfStatement") : undefined;
  return (
    decision !== undefined &&
    asksOnlyForAccess(source, decision.test) &&
    reach.past(decision.test, !contains(decision.consequent, refusal), FAILS_ALL).isOpen
  );
}

/** The suspects that are mistakes, those that let the work go on first. */
function confirmed(source: SourceFile, fn: FunctionNode, suspects: Candidate[]): Candidate[] {
  const walkOf = sharedByAlike((user) => walkFunction(source, fn, user));
  const reaches = (user: User, node: Node): boolean => walkOf(user).reached.has(node);
  const isToothless = ({ refusal }: Candidate): boolean => {
    const [isFailing, isPassing] = [reaches(FAILS_ALL, refusal), reaches(PASSES_ALL, refusal)];
    // A stray semicolon cuts off either branch, and everybody calls a helper that refuses.
    const isStray = refusal.type === "EmptyStatement";
    const isForFailing = isFailing && (refusal.type === "CallExpression" || !isPassing);
    if (isStray ? isFailing === isPassing : !isForFailing) return false;
    // Where those who fail get anything else than those who pass, the guard has some effect.
    if (walkOf(FAILS_ALL).isNarrowed || !haveSameSteps(walkOf(FAILS_ALL), walkOf(PASSES_ALL))) return false;
    return isStray || doesWork(walkFunction(source, fn, FAILS_ALL, { through: refusal }));
  };
  const isInverted = ({ refusal }: Candidate): boolean =>
    doesWork(walkOf(FAILS_ALL)) &&
    !reaches(FAILS_ALL, refusal) &&
    [HOLDS_RIGHTS, PASSES_ALL].some((user) => reaches(user, refusal));
  return [
    ...suspects.filter((suspect) => suspect.kind !== "inverted" && isToothless(suspect)),
    ...suspects.filter((suspect) => suspect.kind === "inverted" && isInverted(suspect)),
  ];
}

function haveSameSteps(a: Walk, b: Walk): boolean {
  return a.steps.size === b.steps.size && [...a.steps.keys()].every((key) => b.steps.has(key));
}

function doesWork({ steps }: Walk): boolean {
  return [...steps.values()].some(({ kind }) => kind === "work");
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
