/** How a name is used in a parsed file. */
import type { SourceFile } from "../checks/source-file";
import { keyName, nameOf, parentOf, unwrap, type Node } from "../syntax/nodes";

/** Whether `node` reads a variable, as opposed to declaring it or naming a property. */
export function isUse({ outline }: SourceFile, node: Node): boolean {
  const variable = node.type === "Identifier" ? outline.variableOf(node) : undefined;
  return variable?.references.some(({ identifier, init }) => identifier === node && !init) ?? false;
}

/** The identifiers and members among `nodes` that have one of `names`. */
export function named(nodes: Node[], names: Set<string | undefined>): Node[] {
  return nodes.filter((node) => names.has(nameOf(node) ?? ""));
}

/** The member expression that takes something from `node`. */
export function accessOf(node: Node): Node | undefined {
  const parent = parentOf(node);
  if (parent?.type === "MemberExpression") return parent.object === node ? parent : undefined;
  return parent && unwrap(parent) !== parent ? accessOf(parent) : undefined;
}

export function memberTakenFrom(node: Node): string | undefined {
  const access = accessOf(node);
  return access && keyName(access);
}
