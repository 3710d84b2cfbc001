import { REGISTRAR } from "../conventions/care-sockets";
import { SENDING_FUNCTION } from "../conventions/effects";
import { writtenEffectOf } from "../simulation/effects";
import type { Found } from "../simulation/value";
import { lineOf } from "../syntax/locations";
import { asksIn } from "../values/answers";
import { calleeOf } from "../values/callees";
import { isWhollyUnknown } from "../values/strings";
import { calleeName, contains, type Call, type Node } from "../syntax/nodes";
import { findMisuses } from "../mistakes/await-access-check/misuses";
import { rightsOf } from "../checks/references";
import type { CheckCall, SourceFile } from "../checks/source-file";
import { formatPattern } from "../names/pattern";
import { memoised, uniqueBy } from "../workspace/collections";
import { isInBaseClass, type Functions } from "../project/functions";
import type { Endpoint } from "./endpoint";
import { handlersOf } from "./handlers";

export interface Guard {
  file: string;
  line: number;
  check: string;
  right?: string;
  /** The calls that lead from the handler to the check. */
  via: string[];
}

interface Verdicts {
  /** Calls whose result is tested. */
  tested: Set<Node>;
  /** Calls that have no effect for lack of `await`, or because their answer is dropped. */
  misused: Set<Node>;
}

/** The checks that decide something in the handlers of an endpoint or in what they call, and those that were meant to. */
export function guardsOf(
  functions: Functions,
  { links }: Endpoint,
): { checks: Guard[]; ineffective: Guard[] } {
  const [checks, ineffective]: [Guard[], Guard[]] = [[], []];
  const handlers = links.flatMap(({ source, node }) => handlersOf(functions, source, node) ?? []);
  // Middleware that is a check need not be found: its call names the right.
  for (const { source, node } of links)
    if (node.type === "CallExpression") checks.push(...rightsGivenTo({ source, call: node }));
  const visited = new Set<Node>(handlers.map(({ fn }) => fn));
  const queue = handlers.map(({ source, fn, wrapping }) => {
    const named = wrapping ? rightsGivenTo(wrapping) : [];
    checks.push(...named);
    return { source, fn, via: [] as string[], isAsked: false, isListed: named.length > 0 };
  });
  for (const { source, fn, via, isAsked, isListed } of queue) {
    const { tested, misused } = verdictsOf(source);
    const returned = new Set(isAsked ? askedIn(source, source.outline.returnsOf(fn)) : []);
    for (const call of source.outline.calls.filter((candidate) => contains(fn, candidate))) {
      const callee = calleeOf(source.flow, call.callee);
      if (!callee) continue;
      const check = source.checkOf(callee);
      const isDeciding = tested.has(call) || returned.has(call);
      if (check && misused.has(call)) {
        ineffective.push(...describe(source, { call, callee, check }, via));
        continue;
      }
      const next = source.seedOf(callee) ? undefined : functions.find(source, callee);
      const decides = check !== undefined && (check.asserts || (check.answers && isDeciding));
      // A function that changes records only contains a check, which is listed when its turn comes.
      const isGuard = decides && (check.rights.length > 0 || !next || !changesRecords(next));
      // A wrapper that is listed with its right stands for the check that it hands the right to.
      if (isGuard && !(isListed && takesParameter(source, { call, callee, check }))) {
        checks.push(...describe(source, { call, callee, check }, via));
      }
      if (!next || visited.has(next.fn)) continue;
      // What the base class checks on its own account filters outgoing data, and guards no event.
      if (isInBaseClass(next.fn, REGISTRAR) && !check?.asserts) {
        if (check?.rights.length && !check.answers)
          checks.push(...describe(source, { call, callee, check }, via));
        continue;
      }
      visited.add(next.fn);
      queue.push({ ...next, via: [...via, callee.name], isAsked: isDeciding, isListed: isGuard });
    }
  }
  const distinct = (guards: Guard[]): Guard[] =>
    uniqueBy(guards, ({ check, right }) => `${check} ${right ?? ""}`);
  return { checks: distinct(checks), ineffective: distinct(ineffective) };
}

function changesRecords({ source, fn }: Found): boolean {
  return source.outline.calls.some(
    (call) =>
      contains(fn, call) &&
      writtenEffectOf(call) === "write" &&
      !SENDING_FUNCTION.test(calleeName(call) ?? ""),
  );
}

function rightsGivenTo({ source, call }: { source: SourceFile; call: Call }): Guard[] {
  const checkCall = source.checkCalls.find((candidate) => candidate.call === call);
  return checkCall?.check.rights.length ? describe(source, checkCall, []) : [];
}

function takesParameter(source: SourceFile, checkCall: CheckCall): boolean {
  const rights = rightsOf(source, checkCall);
  return rights.length > 0 && rights.every(({ origin }) => origin.parameter);
}

function askedIn({ flow }: SourceFile, values: Node[]): Node[] {
  return values.flatMap((value) => asksIn(flow, value)).map(({ origin }) => origin.node);
}

const verdictsOf = memoised((source: SourceFile): Verdicts => ({
  tested: new Set(
    askedIn(
      source,
      source.outline.tests.map(({ node }) => node),
    ),
  ),
  misused: new Set(findMisuses(source).map(({ node }) => node)),
}));

function describe(source: SourceFile, checkCall: CheckCall, via: string[]): Guard[] {
  const check = checkCall.callee.name;
  const place = { file: source.file, line: lineOf(checkCall.call), via };
  const rights = rightsOf(source, checkCall).filter(({ pattern }) => !isWhollyUnknown(pattern));
  return rights.length === 0
    ? [{ check, ...place }]
    : rights.map(({ pattern }) => ({ check, right: formatPattern(pattern), ...place }));
}
