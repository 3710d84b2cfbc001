import { contains, parentOf, stringValue, type Node } from "../syntax/nodes";
import { isPassing, refuses } from "./branches";
import type { Definition } from "./decisions";

/** Whether `definition` lets the role `name` pass, as `role === name || …` does, and does not merely require it. */
export function letsPass({ source, fn }: Definition, name: string): boolean {
  const { outline } = source.flow;
  const seen = new Set<Node>();
  /** `isTrue` is the value of `node` for that role, and `isJoined` whether another condition has been passed over. */
  const passes = (node: Node, isTrue: boolean, isJoined: boolean): boolean => {
    const parent = parentOf(node);
    if (!parent || seen.has(node)) return false;
    seen.add(node);
    switch (parent.type) {
      case "UnaryExpression":
      case "BinaryExpression":
        return passes(parent, isTrue !== parent.operator.startsWith("!"), isJoined);
      case "LogicalExpression":
        return (parent.operator === "||") === isTrue && passes(parent, isTrue, true);
      case "VariableDeclarator":
        return (
          parent.id.type === "Identifier" &&
          outline.usesOf(parent.id).some((use) => passes(use, isTrue, isJoined))
        );
      case "IfStatement":
      case "ConditionalExpression":
        if (parent.test !== node) return false;
        // `if (role !== name) refuse()` requires the role. `if (role !== name && !held) refuse()` lets it pass.
        return isTrue ? isPassing(parent.consequent) : isJoined && refuses(parent.consequent);
      case "ReturnStatement":
      case "ArrowFunctionExpression":
        return isTrue && isJoined;
      default:
        return parent.type.endsWith("Expression") && passes(parent, isTrue, isJoined);
    }
  };
  return outline.strings.some(
    (node) => stringValue(node) === name && contains(fn, node) && passes(node, true, false),
  );
}
