import type { Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { callValue, functionBehind } from "./calls";
import { saysNo } from "./effects";
import { awaited, evaluate } from "./expressions";
import { exitsOf } from "./functions";
import type { User } from "./user";
import { isData, REQUEST, settlementOf, UNKNOWN, type Failure, type Value } from "./value";
import { Walk, type Setting } from "./walk";

/** What happens to one user who sends a request to a handler. */
export interface Outcome {
  /** The work that may be done for them, data that is sent back included. */
  work: Set<string>;
  /** The variables that may be changed on the way. */
  changes: Set<string>;
  /** The places where the handler may end without sending data back. */
  stops: Failure[];
  canSucceed: boolean;
  /** They fail a check that can come before the work. */
  hasFailedCheck: boolean;
  /** The outcome of a check that they fail is handed to the work. */
  isNarrowed: boolean;
  sendsData: boolean;
  reached: ReadonlySet<Node>;
}

/** `handler` is an expression whose value is the handler. Throws `Unreadable`. */
export function outcomeOf(source: SourceFile, handler: Node, user: User, setting: Setting): Outcome {
  const walk = new Walk(source, user, setting);
  const target = evaluate(walk, handler);
  walk.steps.clear();
  const ends = endsOf(walk, handler, target);
  const results = ends.flatMap(({ node, value }) => (value && isData(value) ? [{ node, value }] : []));
  const keysOf = (wanted: string): string[] =>
    [...walk.steps].filter(([, { kind }]) => kind === wanted).map(([key]) => key);
  return {
    work: new Set([...keysOf("work"), ...results.map(({ node }) => `result ${String(node.range)}`)]),
    changes: new Set(keysOf("change")),
    stops: ends.filter(({ value }) => !value || !isData(value)),
    canSucceed: ends.some(({ value }) => value),
    hasFailedCheck: walk.asked.some(({ answer, isLate }) => answer === false && !isLate),
    isNarrowed: walk.isNarrowed || results.some(({ value }) => value.isDenied && !value.members),
    sendsData: results.length > 0,
    reached: walk.reached,
  };
}

/** Each way in which the handler ends. One without a `value` is a failure. */
function endsOf(walk: Walk, handler: Node, target: Value): (Failure & { value?: Value | undefined })[] {
  const args = [REQUEST, UNKNOWN];
  const found = functionBehind(walk, target, handler, true);
  const exits = found
    ? exitsOf(walk, handler, found, args, false)
    : walk.landing(
        () => true,
        () => {
          walk.jump("return", handler, awaited(walk, callValue(walk, handler, target, args)));
        },
      );
  return exits.flatMap((exit) => {
    if (exit.kind === "throw") return [{ node: exit.node, isLate: exit.isLate }];
    const { value, failures } = settlementOf(exit.value);
    return [
      ...failures.map(({ node, isLate }) => ({ node, isLate })),
      ...(value ? [{ node: exit.node, isLate: exit.isLate, value }] : []),
    ];
  });
}

/** Whether the handler does anything for the user of `outcome`, given what it does for one who passes every check. */
export function isServed(outcome: Outcome, privileged: Outcome): boolean {
  if (outcome.work.size === 0)
    return privileged.work.size === 0 && outcome.canSucceed && !differs(outcome, privileged);
  if ([...outcome.work].some((work) => privileged.work.has(work))) return true;
  // What is done only for those who fail is a lesser service, or a part of saying no.
  const isToldOff = [...outcome.reached].some((node) => !privileged.reached.has(node) && saysNo(node));
  return outcome.sendsData || (outcome.canSucceed && !isToldOff);
}

/** Whether failing checks makes any difference before the work is done. */
export function isTreatedDifferently(outcome: Outcome, privileged: Outcome): boolean {
  return privileged.work.size > 0 && differs(outcome, privileged);
}

function differs(outcome: Outcome, privileged: Outcome): boolean {
  if (!outcome.hasFailedCheck) return false;
  const refusals = outcome.stops.filter(({ node }) => !privileged.stops.some((stop) => stop.node === node));
  const exceeds = (a: Outcome, b: Outcome): boolean =>
    [...a.work].some((key) => !b.work.has(key)) || [...a.changes].some((key) => !b.changes.has(key));
  if (refusals.length > 0) return refusals.some(({ isLate }) => !isLate) || exceeds(outcome, privileged);
  return outcome.isNarrowed || exceeds(outcome, privileged) || exceeds(privileged, outcome);
}
