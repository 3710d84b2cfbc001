/*
 * Tells a function that only checks from one that checks and then does its work. Only the first kind is called
 * in vain when its result is dropped. Calls that log, or that are part of saying no, are no work.
 */
import { ALWAYS_THROWING, LOG_LEVEL } from "../../conventions/answers";
import { uniqueBy } from "../../workspace/collections";
import { asksIn } from "../../values/answers";
import { calleeOf, isBuiltIn, type Callee } from "../../values/callees";
import type { Origin } from "../../values/origin";
import type { Flow } from "../../values/flow";
import {
  calleeName,
  closest,
  closestOfType,
  contains,
  isAssertion,
  isFunction,
  parentOf,
  withoutAwait,
  withWrappers,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import type { Test } from "../../syntax/outline";
import { isMessage, sideEffectsOf } from "./side-effects";
import type { FunctionSummary } from "./summary";
import { isVerdict, wrappedAnswerOf } from "./traits";

/** The parts of one function, without those of the functions inside it. */
export interface Body {
  fn: FunctionNode;
  calls: Call[];
  tests: Test[];
  throws: Node[];
}

export function branchConditions({ tests }: Body): Node[] {
  return tests
    .map(({ node }) => node)
    .filter((node) => {
      const parent = parentOf(node);
      return (
        parent?.type === "IfStatement" || parent?.type === "ConditionalExpression" || isAssertion(parent)
      );
    });
}

export function behaviourOf(
  flow: Flow,
  body: Body,
  mayBeCheck: (callee: Callee) => boolean,
): Pick<FunctionSummary, "guards" | "effects" | "answerAt" | "hasSideEffect" | "fallbacks"> {
  const wrapped = wrappedAnswerOf(flow, body.fn);
  const asks = [...branchConditions(body), ...(wrapped?.values ?? []).map(({ node }) => node)].flatMap(
    (condition) => asksIn(flow, condition).map((ask) => ({ ...ask, condition })),
  );
  const guards = asks.filter(({ callee }) => mayBeCheck(callee) && !isBuiltIn(callee));
  const asked = new Set(asks.map(({ origin }) => origin.node));
  const workOf = (call: Call): Callee | undefined => {
    if (asked.has(call) || isAssertion(call) || LOG_LEVEL.test(calleeName(call) ?? "")) return undefined;
    if (
      isMessage(call) &&
      isForThoseWhoFail(
        call,
        guards.map(({ condition }) => condition),
      )
    )
      return undefined;
    const local = isReturned(call) ? flow.functionOf(call.callee) : undefined;
    if (local && tellsAndSaysNo(flow, local)) return undefined;
    const callee = calleeOf(flow, call.callee);
    return callee && !isBuiltIn(callee) && !isRefusing(flow, call) ? callee : undefined;
  };

  const refusers = guards.map(({ condition }) => foreignRefusal(flow, condition));
  const effects: Callee[] = [];
  for (const call of body.calls.filter(isForEffect)) {
    const effect = workOf(call);
    if (!effect) continue;
    // One call that can be neither a check nor a refusal settles that the function does more than check.
    if (!mayBeCheck(effect) && !refusers.some((refuser) => refuser?.name === effect.name))
      return {
        guards: distinct(guards.map(({ callee }) => ({ callee, onlyThrows: false }))),
        effects: [effect],
        hasSideEffect: true,
        fallbacks: [],
      };
    effects.push(effect);
  }

  const lastLoad = body.calls.findLast((call) => !isForEffect(call) && workOf(call))?.range[0] ?? -1;
  const lastThrow = [...body.throws, ...body.calls.filter((call) => alwaysThrows(flow, call))]
    .filter((refusal) => !closestOfType(refusal, "CatchClause"))
    .reduce((last, { range }) => Math.max(last, range[1]), -1);
  // `{ ok: true }` after a throw, or after the work, only reports how that went.
  const isAnswerOnly = (values: Origin[]): boolean =>
    guards.some(({ condition }) => values.some(({ node }) => node === condition)) ||
    (lastThrow < 0 &&
      values.some(isVerdict) &&
      guards.every(({ condition }) => lastLoad < condition.range[1]));
  return {
    guards: distinct(
      guards.map(({ callee, condition: { range } }, index) => ({
        callee,
        onlyThrows: lastThrow > range[1] && lastLoad < range[1],
        refusesBy: lastLoad < range[1] ? refusers[index] : undefined,
      })),
    ),
    effects: distinct(effects),
    ...sideEffectsOf(flow, body.fn),
    answerAt: wrapped && isAnswerOnly(wrapped.values) ? wrapped.key : undefined,
  };
}

function distinct<T>(entries: T[]): T[] {
  return uniqueBy(entries, (entry) => JSON.stringify(entry));
}

/** Whether the result of `call` is dropped or returned, and not used by the function itself. */
function isForEffect(call: Call): boolean {
  return /^(Expression|Return)Statement$|Function/.test(parentOf(withWrappers(call))?.type ?? "");
}

function isReturned(call: Call): boolean {
  return parentOf(withWrappers(call))?.type === "ReturnStatement";
}

/** Whether `fn` sends a message, and does nothing else that could stop the user. */
export function onlyTells({ outline }: Flow, fn: FunctionNode): boolean {
  const effects = outline.calls.filter((call) => contains(fn, call) && isForEffect(call));
  return (
    effects.some(isMessage) &&
    effects.every((call) => isMessage(call) || LOG_LEVEL.test(calleeName(call) ?? "")) &&
    ![...outline.throws, ...outline.assignments].some((node) => contains(fn, node))
  );
}

/** Whether `fn` shows a message and returns `false`. */
export function tellsAndSaysNo(flow: Flow, fn: FunctionNode): boolean {
  return fn.body.type === "BlockStatement" && returnsFalse(fn.body.body.at(-1)) && onlyTells(flow, fn);
}

/** Whether `call` comes just before `return false`, or in the branch for those who fail one of the `guards`. */
function isForThoseWhoFail(call: Call, guards: Node[]): boolean {
  const statement = closest(call, ({ type }) => type.endsWith("Statement"));
  const block = statement && parentOf(statement);
  if (block?.type === "BlockStatement" && guards.length > 0 && returnsFalse(block.body.at(-1))) return true;
  return guards.some((guard) => {
    const decision = parentOf(guard);
    if (decision?.type !== "IfStatement") return false;
    const branch = guard.type === "UnaryExpression" ? decision.consequent : decision.alternate;
    return (
      branch !== null &&
      contains(branch, call) &&
      parentOf(withWrappers(call))?.type === "ExpressionStatement"
    );
  });
}

function returnsFalse(node: Node | undefined): boolean {
  return (
    node?.type === "ReturnStatement" && node.argument?.type === "Literal" && node.argument.value === false
  );
}

function alwaysThrows(flow: Flow, call: Call): boolean {
  const fn = flow.functionOf(call.callee);
  return fn ? endsInThrow(flow, fn) : ALWAYS_THROWING.test(calleeName(call) ?? "");
}

/** How a helper says no, if that is all that it does. The promise of an `async` one may be left to reject alone. */
export function refusalOf(flow: Flow, fn: FunctionNode): "throws" | "returns false" | undefined {
  if (!fn.async && endsInThrow(flow, fn)) return "throws";
  return tellsAndSaysNo(flow, fn) ? "returns false" : undefined;
}

/** Whether `fn` ends in a `throw` and has no way around it. */
function endsInThrow({ outline }: Flow, fn: FunctionNode): boolean {
  return (
    fn.body.type === "BlockStatement" &&
    fn.body.body.at(-1)?.type === "ThrowStatement" &&
    !outline.hasReturn(fn)
  );
}

/** The function of another file whose call ends the branch after `condition`, or else the function. */
function foreignRefusal(flow: Flow, condition: Node): Callee | undefined {
  const branching = parentOf(condition);
  if (branching?.type !== "IfStatement") return undefined;
  const endings = [branching.consequent, branching.alternate ?? branching.parent];
  return endings
    .map((ending) => lastValueOf(ending))
    .map((value) => (value?.type === "CallExpression" ? calleeOf(flow, value.callee) : undefined))
    .find((callee) => (callee?.module ?? callee?.from) !== undefined);
}

/** What a statement, or the last one of a block, evaluates or returns. */
function lastValueOf(statement: Node | undefined): Node | undefined {
  if (statement?.type === "BlockStatement") return lastValueOf(statement.body.at(-1));
  if (statement?.type === "ExpressionStatement") return withoutAwait(statement.expression);
  return statement?.type === "ReturnStatement" && statement.argument
    ? withoutAwait(statement.argument)
    : undefined;
}

/**
 * Whether `call` is part of saying no: it is in a `throw` or always throws,
 * or in a branch that ends in either or in `return false`.
 */
function isRefusing(flow: Flow, call: Call): boolean {
  const refuses = (node: Node): boolean =>
    node.type === "ThrowStatement" || (node.type === "CallExpression" && alwaysThrows(flow, node));
  const block = refuses(call)
    ? call
    : closest(call, (node) => node.type === "BlockStatement" || refuses(node));
  if (block?.type !== "BlockStatement") return block !== undefined;
  const last = block.body.at(-1);
  if (isFunction(block.parent) || !last) return false;
  return returnsFalse(last) || refuses(lastValueOf(last) ?? last);
}
