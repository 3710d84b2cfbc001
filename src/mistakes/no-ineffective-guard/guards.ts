/*
 * Finds the guards that stop nobody. A function with code that looks like a refusal is walked twice, for a user
 * who fails its checks and for one who passes them. If only the first gets the refusal, and both then get the
 * same work, the refusal has no effect.
 */
import type { SourceFile } from "../../checks/source-file";
import { Reach, walkFunction } from "../../simulation/reach";
import { FAILS_ALL, PASSES_ALL, sharedByAlike, type User } from "../../simulation/user";
import type { Walk } from "../../simulation/walk";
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
import { groupBy, once, uniqueBy } from "../../workspace/collections";
import { findMisuses } from "../await-access-check/misuses";
import { attemptAt, harmlessPartsOf, type Attempt } from "./attempts";
import { callsOfPowerlessHelpers } from "./helpers";
import { mayBeInverted } from "./inverted";
import { setsBody } from "./responses";

/** A guard that asks the right question, and does not keep out those who fail it. */
export interface IneffectiveGuard {
  kind: Attempt | "answer" | "helper" | "inverted";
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
}

type Candidate = Pick<IneffectiveGuard, "kind" | "refusal">;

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

/** The candidates that are mistakes, those that let the work go on first. */
function confirmed(source: SourceFile, fn: FunctionNode, candidates: Candidate[]): Candidate[] {
  const walkOf = sharedByAlike((user) => walkFunction(source, fn, user));
  const reaches = (user: User, node: Node): boolean => walkOf(user).reached.has(node);
  // A walk would take `deny()` to throw and `next(error)` for work, so it passes over what is known to be neither.
  const skipped = once(() => {
    const nodes = candidates.flatMap(({ kind, refusal }) => harmlessPartsOf(source, kind, refusal));
    return new Set(nodes.filter((node) => !reaches(PASSES_ALL, node)));
  });
  const failing = once(() =>
    skipped().size > 0 ? walkFunction(source, fn, FAILS_ALL, { skipped: skipped() }) : walkOf(FAILS_ALL),
  );

  const withoutEffect = (candidate: Candidate): Candidate[] => {
    const { refusal } = candidate;
    const [isFailing, isPassing] = [failing().reached.has(refusal), reaches(PASSES_ALL, refusal)];
    // Where those who fail get anything else than those who pass, the guard has some effect.
    if (failing().isNarrowed || !haveSameSteps(failing(), walkOf(PASSES_ALL))) return [];
    if (isFailing !== isPassing && isOverruled(source, fn, refusal)) return [{ kind: "answer", refusal }];
    // A stray semicolon cuts off either branch, and everybody calls a helper that refuses.
    if (refusal.type === "EmptyStatement") return isFailing === isPassing ? [] : [candidate];
    const isForFailing = isFailing && (!isPassing || isCallOfHelper(candidate));
    const setting = { through: refusal, skipped: skipped() };
    if (!isForFailing) return [];
    if (doesWork(walkFunction(source, fn, FAILS_ALL, setting))) return [candidate];
    return isLastWordOfLoop(refusal) ? [{ kind: "answer", refusal }] : [];
  };
  const isInverted = ({ refusal }: Candidate): boolean =>
    doesWork(walkOf(FAILS_ALL)) &&
    !reaches(FAILS_ALL, refusal) &&
    [HOLDS_RIGHTS, PASSES_ALL].some((user) => reaches(user, refusal));
  return [
    ...candidates.filter(({ kind }) => kind !== "inverted").flatMap(withoutEffect),
    ...candidates.filter((candidate) => candidate.kind === "inverted" && isInverted(candidate)),
  ];
}

function isCallOfHelper({ kind, refusal }: Candidate): boolean {
  return kind === "helper" || (kind === "swallowed" && refusal.type === "CallExpression");
}

/** Whether `exit` returns a yes or no from a callback, and `fn` then returns the opposite. */
function isOverruled({ flow, outline }: SourceFile, fn: FunctionNode, exit: Node): boolean {
  const booleanOf = (value: Node | null | undefined): boolean | undefined => {
    const [origin, other] = value ? flow.origins(value) : [];
    const literal = origin?.node.type === "Literal" && !other ? origin.node.value : undefined;
    return typeof literal === "boolean" ? literal : undefined;
  };
  const answer = exit.type === "ReturnStatement" ? booleanOf(exit.argument) : undefined;
  const next = outline.returnsOf(fn).find(({ range }) => range[0] >= exit.range[1]);
  return answer !== undefined && booleanOf(next) === !answer;
}

/** A `return` with a value that skips nothing, so the value was meant for the caller of the loop. */
function isLastWordOfLoop(exit: Node): boolean {
  const callback = enclosingFunction(exit);
  const last =
    callback?.body.type === "BlockStatement" && unwaitingLoopOf(callback)
      ? callback.body.body.at(-1)
      : undefined;
  return (
    exit.type === "ReturnStatement" &&
    exit.argument !== null &&
    last?.type === "IfStatement" &&
    !last.alternate &&
    contains(last, exit)
  );
}

function haveSameSteps(a: Walk, b: Walk): boolean {
  return a.steps.size === b.steps.size && [...a.steps.keys()].every((key) => b.steps.has(key));
}

function doesWork({ steps }: Walk): boolean {
  return [...steps.values()].some(({ kind, node }) => kind === "work" || setsBody(node));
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
