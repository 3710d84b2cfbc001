import type { Node } from "../syntax/nodes";

/** A check whose answer has no effect, or not the one that was meant. */
export interface Misuse {
  kind:
    | PromiseFate
    | "compared"
    | "getter"
    | "uncalled"
    | "ref"
    | "list"
    | "index"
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
  /** For `compared`, what becomes of every user. */
  verdict?: "allowed" | "refused";
}

/** Where a promise ends up in place of its answer. */
export type PromiseFate = "truthy" | "sent" | "stored" | "passed";
