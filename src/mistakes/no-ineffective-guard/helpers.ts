/* What a helper in a guard really does, whatever it is called: `this.deny()` may only show a toast. */
import type { SourceFile } from "../../checks/source-file";
import { LOG_LEVEL } from "../../conventions/answers";
import { ERROR_CLASS, ERROR_PACKAGE } from "../../conventions/responses";
import { isRefusal } from "../../simulation/effects";
import { functionName } from "../../syntax/names";
import {
  calleeName,
  closest,
  contains,
  enclosingFunction,
  parentOf,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import { calleeOf } from "../../values/callees";
import type { Flow } from "../../values/flow";
import { isDropped } from "../../values/promises";

/** How many helpers may hand an error on. */
const MAX_DEPTH = 3;

interface Helper {
  flow: Flow;
  fn: FunctionNode;
}

/** The function behind `call`. Another file is read only for a call that those who fail a check get to. */
export function helperOf(source: SourceFile, call: Call): Helper | undefined {
  const { flow, modules, file } = source;
  const fn = flow.functionOf(call.callee);
  if (fn) return { flow, fn };
  const callee = followsFailedCheck(source, call) ? calleeOf(flow, call.callee) : undefined;
  return callee && modules.functionOf(file, callee);
}

function followsFailedCheck(source: SourceFile, call: Call): boolean {
  const decision = closest(call, ({ type }) => type === "IfStatement" || type === "LogicalExpression");
  if (decision?.type !== "IfStatement" && decision?.type !== "LogicalExpression") return false;
  const [test, isOtherwise] =
    decision.type === "IfStatement"
      ? [decision.test, !contains(decision.consequent, call)]
      : [decision.left, decision.operator === "||"];
  const isNegated = (node: Node): boolean => parentOf(node)?.type === "UnaryExpression";
  return source.outline.tests.some(
    ({ node }) =>
      contains(test, node) && isNegated(node) !== isOtherwise && source.checksBehind(node).length > 0,
  );
}

/** The dropped calls of helpers that check, and then only tell those who fail or return an error to their caller. */
export function callsOfPowerlessHelpers(source: SourceFile): Call[] {
  const { flow, outline, checkCalls, modules, file } = source;
  const checking = new Set(checkCalls.map(({ call }) => enclosingFunction(call)));
  const names = new Set([...checking].map((fn) => fn && functionName(fn)));
  const local = outline.calls.filter((call) => {
    const fn =
      names.has(calleeName(call) ?? "") && isDropped(call) ? flow.functionOf(call.callee) : undefined;
    return fn !== undefined && checking.has(fn) && isPowerless({ flow, fn });
  });
  const foreign = checkCalls.filter(({ call, callee, check }) => {
    const helper =
      !check.answers && !check.asserts && isDropped(call) ? modules.functionOf(file, callee) : undefined;
    return helper !== undefined && isPowerless(helper);
  });
  return [...local, ...foreign.map(({ call }) => call)];
}

function isPowerless(helper: Helper): boolean {
  const { flow, fn } = helper;
  const { calls, tests, assignments } = flow.outline;
  const decision = tests.find(
    ({ node }) =>
      contains(fn, node) && /^(IfStatement|ConditionalExpression)$/.test(parentOf(node)?.type ?? ""),
  )?.node;
  if (!decision || mayThrow(helper)) return false;
  const isAfter = (node: Node): boolean => contains(fn, node) && node.range[0] >= decision.range[1];
  const refusals = [
    ...calls.filter((call) => isAfter(call) && isRefusal(call)),
    ...flow.outline
      .returnsOf(fn)
      .flatMap((value) => flow.origins(value))
      .map(({ node }) => node)
      .filter((value) => makesError(flow, value, 0)),
  ];
  const harmless = [
    ...refusals,
    ...calls.filter((call) => isAfter(call) && LOG_LEVEL.test(calleeName(call) ?? "")),
  ];
  const others = [
    ...calls.filter((call) => contains(fn, call) && (isAfter(call) || isDropped(call))),
    ...assignments.filter(isAfter),
  ];
  return refusals.length > 0 && others.every((node) => harmless.some((outer) => contains(outer, node)));
}

/** Whether `node` makes an error, by itself or by a helper that returns one. */
export function isError(source: SourceFile, node: Node): boolean {
  if (makesError(source.flow, node, 0)) return true;
  const helper = node.type === "CallExpression" ? helperOf(source, node) : undefined;
  return helper !== undefined && returnsError(helper, 0);
}

function makesError(flow: Flow, node: Node, depth: number): boolean {
  if (node.type !== "CallExpression" && node.type !== "NewExpression") return false;
  const name = calleeName(node) ?? "";
  if (ERROR_CLASS.test(name) && (node.type === "NewExpression" || /^[A-Z]/.test(name))) return true;
  if (flow.origins(node.callee).some(({ module }) => ERROR_PACKAGE.test(module ?? ""))) return true;
  const [first] = node.arguments;
  if (name === "assign" && first && depth <= MAX_DEPTH)
    return flow.origins(first).some((origin) => makesError(flow, origin.node, depth + 1));
  const fn = flow.functionOf(node.callee);
  return fn !== undefined && returnsError({ flow, fn }, depth + 1);
}

function returnsError({ flow, fn }: Helper, depth: number): boolean {
  const results = depth > MAX_DEPTH ? [] : flow.outline.returnsOf(fn).flatMap((value) => flow.origins(value));
  return (
    results.length > 0 &&
    results.every(({ node, path }) => path.length === 0 && makesError(flow, node, depth)) &&
    !mayThrow({ flow, fn })
  );
}

export function mayThrow({ flow, fn }: Helper): boolean {
  return flow.outline.throws.some((node) => contains(fn, node));
}
