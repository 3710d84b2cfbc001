import type { Node } from "../syntax/nodes";

const NOT_CHILDREN = /^(parent|loc|range|tokens|comments|errors|references|variables)$/;

/** `root` and every node below it, a template's included. */
export function descendantsOf(root: Node): Node[] {
  const nodes = new Set([root]);
  for (const node of nodes) {
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      if (typeof value !== "object" || NOT_CHILDREN.test(key)) continue;
      for (const child of [value].flat() as (Partial<Node> | null)[])
        if (child?.type && child.range) nodes.add(child as Node);
    }
  }
  return [...nodes];
}
