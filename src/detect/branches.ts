import { REFUSAL_STATUSES, REFUSAL_WORDS } from "../conventions/refusals";
import { ABOUT_RIGHTS } from "../conventions/rights-in-use";
import {
  calleeName,
  closestOfType,
  contains,
  keyName,
  nodesIn,
  parentOf,
  stringValue,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { phraseOf } from "./words";

// Tells from the words and statuses in a branch whether it refuses the caller or lets it go on.

/** Whether the caller refuses by the result of `call`, as in `if (!find(user, right)) return res.sendStatus(403)`. */
export function isRefusedBy(call: Call): boolean {
  const statement = closestOfType(call, "IfStatement");
  return !!statement && contains(statement.test, call) && isRefusingTest(statement.test, statement);
}

/** Whether `node` is the condition of `parent`, and one way from there refuses. */
export function isRefusingTest(node: Node, parent: Node): boolean {
  if ((parent.type !== "IfStatement" && parent.type !== "ConditionalExpression") || parent.test !== node)
    return false;
  // `if (reply.status === 403)` passes on what another server has decided.
  if (nodesIn(node).some(isErrorStatus)) return false;
  const block = parentOf(parent);
  const siblings: Node[] = block?.type === "BlockStatement" && isPassing(parent.consequent) ? block.body : [];
  const after = siblings.slice(siblings.indexOf(parent) + 1);
  return [parent.consequent, parent.alternate, ...after].some((branch) => branch && refuses(branch));
}

/** Whether `node` is the condition of `parent`, and the function may end there. */
export function isExitTest(node: Node, parent: Node): boolean {
  if (parent.type !== "IfStatement" || parent.test !== node) return false;
  return nodesIn(parent).some(({ type }) => type === "ReturnStatement" || type === "ThrowStatement");
}

export function refuses(branch: Node): boolean {
  return nodesIn(branch).some(
    (node) =>
      (node.type === "Literal" && REFUSAL_STATUSES.includes(node.value)) ||
      REFUSAL_WORDS.test(textOf(node) ?? ""),
  );
}

/** Whether a branch only lets the caller go on. */
export function isPassing(branch: Node): boolean {
  const isConsent = (node: Node): boolean =>
    (node.type === "Literal" && node.value === true) ||
    (node.type === "ReturnStatement" && !node.argument) ||
    isNext(node);
  return !refuses(branch) && nodesIn(unwrap(branch)).some(isConsent);
}

export function speaksOfRights(fn: FunctionNode): boolean {
  return nodesIn(fn).some((node) => ABOUT_RIGHTS.test(textOf(node) ?? ""));
}

/** Whether `node` is a condition at which the middleware `fn` may stop, without answering with another error. */
export function holdsBack(fn: FunctionNode, node: Node, parent: Node): boolean {
  return isExitTest(node, parent) && nodesIn(fn).some(isNext) && !nodesIn(parent).some(isErrorStatus);
}

function isErrorStatus(node: Node): boolean {
  return node.type === "Literal" && typeof node.value === "number" && node.value >= 400;
}

function isNext(node: Node): boolean {
  return node.type === "CallExpression" && calleeName(node) === "next" && node.arguments.length === 0;
}

/** The words of a name, or the text of a string. */
function textOf(node: Node): string | undefined {
  if (node.type === "TemplateElement") return node.value.cooked ?? undefined;
  return node.type === "Identifier" ? phraseOf(node.name) : (stringValue(node) ?? keyName(node));
}
