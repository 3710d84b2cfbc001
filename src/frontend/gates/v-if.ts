import { keyName, parentOf, unwrap, type Node } from "../../syntax/nodes";
import { childrenOf, directive, type Element } from "../elements";

/** An expression that must be truthy, or must be falsy. */
export interface Requirement {
  node: Node;
  wanted: boolean;
}

/** What must hold for `element` to be rendered: its own `v-if`, and none of those that it is the `v-else` of. */
export function renderConditions(element: Element): Requirement[] {
  const own = directive(element, "if") ?? directive(element, "else-if");
  const conditions = own ? [{ node: own, wanted: true }] : [];
  if (!directive(element, "else") && !directive(element, "else-if")) return conditions;
  const siblings = childrenOf(parentOf(element));
  for (const earlier of siblings.slice(0, siblings.indexOf(element)).reverse()) {
    const node = directive(earlier, "if") ?? directive(earlier, "else-if");
    if (node) conditions.push({ node, wanted: false });
    if (!directive(earlier, "else-if")) break;
  }
  return conditions;
}

/** The names that must be truthy for `condition` to be. */
export function requiredNames(condition: Node): string[] {
  const bare = unwrap(condition);
  if (bare.type === "LogicalExpression" && bare.operator === "&&")
    return [bare.left, bare.right].flatMap(requiredNames);
  if (bare.type === "MemberExpression" && bare.object.type === "ThisExpression") return [keyName(bare) ?? ""];
  return bare.type === "Identifier" ? [bare.name] : [];
}
