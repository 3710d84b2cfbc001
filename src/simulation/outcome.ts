import type { Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { NEXT, runChain, type Chain } from "./chain";
import { saysNo } from "./effects";
import { UndecidedConditions } from "./undecided";
import type { User } from "./user";
import { isData, type Failure } from "./value";
import { Walk, type Asked, type Setting, type Unfollowed } from "./walk";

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
  /** The last link of the chain may call `next()`. */
  callsNext: boolean;
  reached: ReadonlySet<Node>;
  asked: Asked[];
  /** The code that was not followed, and that could refuse them before the work. */
  unfollowed: Unfollowed[];
  /** The tests of whether a record has an owner. Where they decide if the owner is checked, no stranger may get by. */
  ownerTests: Unfollowed[];
}

/** Throws `Unreadable`. */
export function outcomeOf(chain: Chain & { source: SourceFile }, user: User, setting: Setting): Outcome {
  const undecided = new UndecidedConditions();
  // Before a route, such a condition is mostly the login.
  const walk = new Walk(
    chain.source,
    user,
    chain.framework === "socket.io" ? { ...setting, onUndecided: undecided.note } : setting,
  );
  const ends = runChain(walk, chain);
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
    callsNext: walk.steps.has(NEXT),
    reached: walk.reached,
    asked: walk.asked,
    unfollowed: walk.unfollowed,
    ownerTests: undecided.ownerTestsIn(walk),
  };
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
