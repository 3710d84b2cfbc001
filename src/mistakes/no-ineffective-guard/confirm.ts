/*
 * Tells whether a refusal has any effect. Its function is walked twice, for a user who fails the checks and for
 * one who passes them. If only the first gets the refusal, and both then get the same work, it has none.
 */
import type { SourceFile } from "../../checks/source-file";
import { walkFunction } from "../../simulation/reach";
import { FAILS_ALL, PASSES_ALL, sharedByAlike, type User } from "../../simulation/user";
import type { Walk } from "../../simulation/walk";
import { lineOf } from "../../syntax/locations";
import { closestOfType, contains, enclosingFunction, type FunctionNode, type Node } from "../../syntax/nodes";
import { Unreadable } from "../../syntax/outline";
import { unwaitingLoopOf } from "../../values/promises";
import { once } from "../../workspace/collections";
import { harmlessPartsOf, type Attempt } from "./attempts";
import { setsBody, testsResponseAfter } from "./responses";

/** Code that may be a refusal without effect. Each kind has a message of its name. */
export interface Candidate {
  kind: Attempt | "answer" | "helper" | "inverted";
  /** The statement or call that was meant to refuse. */
  refusal: Node;
}

/** Each refusal that may have no effect takes a walk of its own. This bounds them all, for one function. */
const MAX_VISITS = 500_000;

const HOLDS_RIGHTS: User = ({ kind }) => kind === "right";

/** The candidates that are mistakes, those that let the work go on first. */
export function confirmed(source: SourceFile, fn: FunctionNode, candidates: Candidate[]): Candidate[] {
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
  let visits = 0;
  const walkThrough = (refusal: Node): Walk => {
    visits += failing().reached.size;
    if (visits > MAX_VISITS) throw new Unreadable("it has too many guards to follow", lineOf(refusal));
    return walkFunction(source, fn, FAILS_ALL, { through: refusal, skipped: skipped() });
  };

  const withoutEffect = (candidate: Candidate): Candidate[] => {
    const { refusal } = candidate;
    const [isFailing, isPassing] = [failing().reached.has(refusal), reaches(PASSES_ALL, refusal)];
    // Where those who fail get anything else than those who pass, the guard has some effect.
    if (failing().isNarrowed || !haveSameSteps(failing(), walkOf(PASSES_ALL))) return [];
    if (isFailing !== isPassing && isOverruled(source, fn, refusal)) return [{ kind: "answer", refusal }];
    // A stray semicolon cuts off either branch, and everybody calls a helper that refuses.
    if (refusal.type === "EmptyStatement") return isFailing === isPassing ? [] : [candidate];
    const isForFailing = isFailing && (!isPassing || isCallOfHelper(candidate));
    if (!isForFailing || testsResponseAfter(source, fn, refusal)) return [];
    if (doesWork(walkThrough(refusal))) return [candidate];
    return isLastWordOfLoop(refusal) ? [{ kind: "answer", refusal }] : [];
  };
  const isInverted = ({ refusal }: Candidate): boolean =>
    doesWork(walkOf(FAILS_ALL)) &&
    !reaches(FAILS_ALL, refusal) &&
    [HOLDS_RIGHTS, PASSES_ALL].some((user) => reaches(user, refusal));
  const found = candidates.filter(({ kind }) => kind !== "inverted").flatMap(withoutEffect);
  // A reply in the `catch` that swallows a refusal is the same mistake.
  const isSwallowed = found.some(({ kind }) => kind === "swallowed");
  return [
    ...found.filter(
      ({ kind, refusal }) => !(isSwallowed && kind === "reply" && closestOfType(refusal, "CatchClause")),
    ),
    ...candidates.filter((candidate) => candidate.kind === "inverted" && isInverted(candidate)),
  ];
}

export function isCallOfHelper({ kind, refusal }: Candidate): boolean {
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
