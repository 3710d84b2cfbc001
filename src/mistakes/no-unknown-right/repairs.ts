import type { SourceFile } from "../../checks/source-file";
import type { Edit } from "../../syntax/edit";
import { stringValue, type Node } from "../../syntax/nodes";
import type { MisspeltGetter } from "./misspelt-getters";

export function swapEdits(source: SourceFile, a: Node, b: Node): Edit[] {
  return [
    { range: a.range, text: source.textOf(b) },
    { range: b.range, text: source.textOf(a) },
  ];
}

/** Writes `RIGHTS.meant` for `RIGHTS.member`. */
export function memberEdits(node: Node, member: string, meant: string): Edit[] {
  const isPlain = node.type === "MemberExpression" && !node.computed && node.property.name === member;
  return isPlain && /^[a-z_$][\w$]*$/i.test(meant) ? [{ range: node.property.range, text: meant }] : [];
}

export function getterEdits({ node, repair }: MisspeltGetter): Edit[] {
  const [start, end] = node.range;
  return repair && stringValue(node) !== undefined ? [{ range: [start + 1, end - 1], text: repair }] : [];
}
