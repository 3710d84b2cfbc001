import { conditionsIn, disables } from "../../syntax/conditions";
import { parentOf, withoutAwait, type Node } from "../../syntax/nodes";
import type { Outline } from "../../syntax/outline";
import { memoised } from "../../workspace/collections";

/** A promise stands where its answer belongs, or nothing waits for a refusal. An `await` at the check ends each. */
const LACKING_AWAIT = ["truthy", "compared", "sent", "stored", "passed", "then", "unawaited"] as const;

/** A check whose answer has no effect, or not the one that was meant. Each kind has a message of its name. */
export interface Misuse {
  kind:
    | (typeof LACKING_AWAIT)[number]
    | "getter"
    | "uncalled"
    | "ref"
    | "wrapped"
    | "early"
    | "list"
    | "index"
    | "first"
    | "callback"
    | "loop"
    | "discarded"
    | "middleware";
  node: Node;
  /** The name of the check. */
  name: string;
  /** The method that is misread, or the function that gets a promise. */
  method?: string | undefined;
  /** The member or position at which an object or list holds the answer. */
  member?: string | undefined;
  /** Where the promise is tested, if that is not at `node`. */
  test?: Node | undefined;
}

export function lacksAwait({ kind }: Misuse): boolean {
  return LACKING_AWAIT.some((lacking) => lacking === kind);
}

/** The values that are taken for a yes or no: conditions, what is compared with a boolean, and `:disabled`. */
export const truthTestsIn = memoised((outline: Outline): Node[] => {
  const compared = outline.tests.filter(({ node }) => booleanComparedWith(node) !== undefined);
  return [
    ...conditionsIn(outline).filter((node) => !isCast(outline, node)),
    ...compared.map(({ node }) => withoutAwait(node)),
    ...outline.templateValues.filter(disables),
  ];
});

/** `!!x`, or a variable that starts as that. It is a real yes or no: the mistake, if any, is at `x`. */
function isCast(outline: Outline, node: Node): boolean {
  const declarator = node.type === "Identifier" ? outline.variableOf(node)?.defs[0]?.node : undefined;
  return (declarator?.type === "VariableDeclarator" ? declarator.init : node)?.type === "UnaryExpression";
}

/** `true` for `node === true` and `node !== true`. */
export function booleanComparedWith(node: Node): boolean | undefined {
  const parent = parentOf(node);
  if (parent?.type !== "BinaryExpression") return undefined;
  const other = parent.left === node ? parent.right : parent.left;
  return other.type === "Literal" && typeof other.value === "boolean" ? other.value : undefined;
}
