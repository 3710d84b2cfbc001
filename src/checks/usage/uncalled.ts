import { groupBy } from "../../workspace/collections";
import { calleeOf } from "../flow/callees";
import { thisBinder } from "../syntax/names";
import { enclosingFunction, parentOf, withoutAwait, type Node } from "../syntax/nodes";
import type { SourceFile } from "./source-file";

/** The checks that are tested as functions, without being called. */
export function findUncalled(source: SourceFile): { node: Node; name: string }[] {
  const { flow, outline } = source;
  const callsByFunction = groupBy(
    source.checkCalls.map(({ call }) => call),
    enclosingFunction,
  );
  // `check && check()` asks whether there is such a function.
  const isCalledAfter = (node: Node): boolean =>
    (callsByFunction.get(enclosingFunction(node)) ?? []).some(
      ({ range, callee }) => range[0] > node.range[0] && source.textOf(callee) === source.textOf(node),
    );
  const conditions = outline.tests.filter(({ as }) => as === "condition").map(({ node }) => node);
  return [...new Set(conditions.map(lastOperand))].flatMap((node) => {
    if (node.type !== "Identifier" && node.type !== "MemberExpression") return [];
    const [origin, other] = flow.origins(node);
    const local = flow.functionOf(node);
    const isInherited = origin?.node.type === "ThisExpression" && origin.path.length === 1 && !other;
    const callee = local || isInherited ? calleeOf(flow, node) : undefined;
    if (!callee || !source.checkOf(callee)?.answers) return [];
    // Otherwise it may be a field that only shares its name with a check.
    const isMethod = local ? !isStaticOnInstance(local, node) : source.isMethodOfParent(callee);
    return isMethod && !isCalledAfter(node) ? [{ node, name: callee.name }] : [];
  });
}

/** The other operands of `&&` and `||` are conditions of their own. */
function lastOperand(condition: Node): Node {
  const node = withoutAwait(condition);
  return node.type === "LogicalExpression" ? lastOperand(node.right) : node;
}

function isStaticOnInstance(fn: Node, use: Node): boolean {
  const isStatic = (method: Node | undefined): boolean => {
    const member = method && parentOf(method);
    return member?.type === "MethodDefinition" && member.static;
  };
  const isOnThis = use.type === "MemberExpression" && use.object.type === "ThisExpression";
  return isOnThis && isStatic(fn) && !isStatic(thisBinder(use));
}
