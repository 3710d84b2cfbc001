import type { Edit } from "../../syntax/edit";
import { callTaking, enclosingFunction, parentOf } from "../../syntax/nodes";
import type { IneffectiveGuard } from "./guards";

/** The edit that gives a guard its effect. */
interface Repair {
  kind: "addReturn" | "addThrow" | "removeSemicolon" | "negate";
  edit: Edit;
}

export function repairOf({ kind, refusal, at }: IneffectiveGuard, text: string): Repair | undefined {
  const [start, end] = refusal.range;
  if (kind === "inverted") {
    const isNegated = at.type === "UnaryExpression" && at.operator === "!";
    const negated = isNegated ? text.slice(at.range[0] + 1, at.range[1]) : `!(${text.slice(...at.range)})`;
    return { kind: "negate", edit: { range: at.range, text: negated } };
  }
  if (refusal.type === "EmptyStatement" && /^\s*(\{|throw\b|return\b|await\b|this\b)/.test(text.slice(end)))
    return { kind: "removeSemicolon", edit: { range: refusal.range, text: "" } };

  const parent = parentOf(refusal);
  const isLast = parent?.type !== "BlockStatement" || parent.body.at(-1) === refusal;
  if (refusal.type !== "ExpressionStatement" || !isLast) return undefined;
  if (kind === "error") return { kind: "addThrow", edit: { range: [start, start], text: "throw " } };
  const fn = enclosingFunction(refusal);
  // In a callback, a return would be the next mistake.
  return fn && !callTaking(fn)
    ? { kind: "addReturn", edit: { range: [start, start], text: "return " } }
    : undefined;
}
