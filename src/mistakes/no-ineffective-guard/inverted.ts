import { rightsOf } from "../../checks/references";
import type { CheckCall, SourceFile } from "../../checks/source-file";
import { RESTRICTING_NAME } from "../../conventions/restrictions";
import { saysNo } from "../../simulation/effects";
import type { Reach } from "../../simulation/reach";
import { FAILS_ALL } from "../../simulation/user";
import { closestOfType, contains, nodesIn, parentOf, type Node } from "../../syntax/nodes";

/** Whether `refusal` is in the branch of a plain check that those who fail it do not take. */
export function mayBeInverted(source: SourceFile, reach: Reach, refusal: Node): boolean {
  const decision = isPlainRefusal(refusal) ? closestOfType(refusal, "IfStatement") : undefined;
  return (
    decision !== undefined &&
    asksOnlyForAccess(source, decision.test) &&
    reach.past(decision.test, !contains(decision.consequent, refusal), FAILS_ALL).isOpen
  );
}

/** A refusal that ends its function, in words that say so. */
function isPlainRefusal(node: Node): boolean {
  const branch = parentOf(node)?.type === "BlockStatement" ? parentOf(node) : node;
  const isExit = node.type === "ThrowStatement" || node.type === "ReturnStatement";
  return (
    isExit && branch !== undefined && parentOf(branch)?.type === "IfStatement" && nodesIn(branch).some(saysNo)
  );
}

/** Whether `condition` is nothing but a check of the user's own access, by a right that does not restrict. */
function asksOnlyForAccess(source: SourceFile, condition: Node): boolean {
  const bare = condition.type === "UnaryExpression" ? condition.argument : condition;
  const behind = source.checksBehind(bare);
  const isOwn = ({ call, check }: CheckCall): boolean =>
    call.arguments.length <= Math.max(0, ...check.rights.map(({ index }) => index + 1));
  return (
    behind.length > 0 &&
    behind.length === source.flow.origins(bare).length &&
    behind.every(({ callee, origin, check }) => {
      const checkCall = source.checkCalls.find(({ call }) => call === origin.node);
      if (!checkCall) return check.isAdmin;
      const rights = rightsOf(source, checkCall).map(({ pattern }) => pattern);
      const isNamed = check.isAdmin || (rights.length > 0 && rights.every((pattern) => pattern.length === 1));
      return (
        isOwn(checkCall) &&
        isNamed &&
        ![callee.name, ...rights.flat()].some((name) => RESTRICTING_NAME.test(name))
      );
    })
  );
}
