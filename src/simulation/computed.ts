import type { SourceFile } from "../checks/source-file";
import type { FunctionNode, Node } from "../syntax/nodes";
import { memberAt } from "../values/component";

/** The function that computes what `node` reads, among a component's options or in its `setup`. */
export function computedAt(source: SourceFile, node: Node): FunctionNode | undefined {
  return memberAt(source.outline, node)?.getter;
}
