import { parentOf, type Node } from "../../syntax/nodes";

/** A check whose answer has no effect, or not the one that was meant. */
export interface Misuse {
  kind:
    | PromiseUse
    | "compared"
    | "getter"
    | "uncalled"
    | "ref"
    | "list"
    | "index"
    | "first"
    | "callback"
    | "loop"
    | "then"
    | "discarded"
    | "unawaited"
    | "middleware";
  node: Node;
  /** The name of the check. */
  name: string;
  /** The method that is misread, or the function that gets a promise. */
  method?: string | undefined;
  /** What becomes of every user, where it is compared with `true` or `false`. */
  verdict?: "allowed" | "refused" | undefined;
}

/** Where a promise ends up in place of its answer. */
export type PromiseUse = "truthy" | "sent" | "stored" | "passed";

/** An object is truthy, but equals neither `true` nor `false`. */
export function verdictOfComparing(node: Node): Misuse["verdict"] {
  const parent = parentOf(node);
  const other =
    parent?.type === "BinaryExpression"
      ? [parent.left, parent.right].find((side) => side !== node)
      : undefined;
  if (other?.type !== "Literal" || typeof other.value !== "boolean") return undefined;
  return other.value ? "refused" : "allowed";
}
