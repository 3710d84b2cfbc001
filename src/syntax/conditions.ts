import { DISABLING_ATTRIBUTE } from "../conventions/display";
import { memoised } from "../workspace/collections";
import { calleeName, parentOf, withoutAwait, withWrappers, type Node } from "./nodes";
import type { Outline } from "./outline";

/** The values whose truth picks a branch, one by one: not `a` in `const list = a || []`, which picks a value. */
export const conditionsIn = memoised(({ tests }: Outline): Node[] => {
  const nodes = tests.filter(({ as, node }) => as !== "comparison" && isCondition(node));
  return [...new Set(nodes.map(({ node }) => withoutAwait(node)))].filter(
    ({ type }) => type !== "LogicalExpression",
  );
});

/** Whether only the truth of `node` counts where it stands. */
export function isCondition(node: Node): boolean {
  const value = withWrappers(node);
  const parent = parentOf(value);
  switch (parent?.type) {
    case "LogicalExpression":
      return (parent.operator === "&&" && parent.left === value) || isCondition(parent);
    case "UnaryExpression":
      return parent.operator === "!";
    case "CallExpression":
      return (
        parent.arguments[0] === value && /^(Boolean|assert|ok|invariant)$/.test(calleeName(parent) ?? "")
      );
    case "VExpressionContainer":
      return /^(if|else-if|show)$/.test(directiveOf(parent) ?? "");
    default:
      return (
        parent !== undefined && "test" in parent && parent.test === value && parent.type !== "SwitchCase"
      );
  }
}

/** `if` for the expression of `v-if`, and `bind` for that of `:disabled`. */
export function directiveOf(container: Node): string | undefined {
  const attribute = parentOf(container);
  return attribute?.type === "VAttribute" && typeof attribute.key.name === "object"
    ? attribute.key.name.name
    : undefined;
}

/** `right` for the value of `right="…"`, `:right="…"` or `right={…}`. */
export function attributeOf(value: Node): string | undefined {
  const attribute = parentOf(value);
  if (attribute?.type === "JSXAttribute")
    return attribute.name.type === "JSXIdentifier" ? attribute.name.name : undefined;
  if (attribute?.type !== "VAttribute") return undefined;
  const { name, argument } = attribute.key;
  return typeof name === "string" ? name : (argument?.name ?? name.name);
}

/** Whether `value` is that of `:disabled` or the like. */
export function disables(value: Node): boolean {
  return DISABLING_ATTRIBUTE.test(attributeOf(parentOf(value) ?? value) ?? "");
}
