/* What a helper in a guard really does, whatever it is called: `this.deny()` may only show a toast. */
import type { SourceFile } from "../../checks/source-file";
import { isMessage } from "../../checks/inference/behaviour";
import { LOG_LEVEL } from "../../conventions/answers";
import { ERROR_CLASS, ERROR_PACKAGE, REFUSING_HELPER } from "../../conventions/responses";
import { saysNo } from "../../simulation/effects";
import { calleeName, contains, type Call, type FunctionNode, type Node } from "../../syntax/nodes";
import { calleeOf } from "../../values/callees";
import type { Flow } from "../../values/flow";
import { destinationOf, isDropped } from "../../values/promises";

/** How many helpers may hand an error on. */
const MAX_DEPTH = 3;

interface Helper {
  flow: Flow;
  fn: FunctionNode;
}

/** The function behind `call`. Another file is read only for a call that may have to do with refusing. */
export function helperOf({ flow, modules, file }: SourceFile, call: Call): Helper | undefined {
  const fn = flow.functionOf(call.callee);
  if (fn) return { flow, fn };
  const mayRefuse = REFUSING_HELPER.test(calleeName(call) ?? "") || call.arguments.some(saysNo);
  const callee = mayRefuse ? calleeOf(flow, call.callee) : undefined;
  return callee && modules.functionOf(file, callee);
}

/** Whether the helper sends a message, and does nothing else that could stop the user. */
export function onlyTells({ flow, fn }: Helper): boolean {
  const effects = flow.outline.calls.filter(
    (call) => contains(fn, call) && (isDropped(call) || destinationOf(call)?.to === "returned"),
  );
  return (
    !mayThrow({ flow, fn }) &&
    !flow.outline.assignments.some((write) => contains(fn, write)) &&
    effects.some(isMessage) &&
    effects.every((call) => isMessage(call) || LOG_LEVEL.test(calleeName(call) ?? ""))
  );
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
