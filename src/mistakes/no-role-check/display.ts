import { NOTICE_CLASS, SHOWING_FUNCTION, TEXT_ELEMENT, TURNING_AWAY } from "../../conventions/display";
import { directiveOf, isCondition } from "../../syntax/conditions";
import {
  calleeName,
  closestOfType,
  nodesIn,
  parentOf,
  stringValue,
  withWrappers,
  type Node,
} from "../../syntax/nodes";

/** A condition that only picks a text, a look or a log line decides no access. */
export function decidesAccess(condition: Node): boolean {
  let whole = withWrappers(condition);
  for (
    let next = parentOf(whole);
    next && /^(Logical|Unary)Expression$/.test(next.type);
    next = parentOf(whole)
  )
    whole = withWrappers(next);
  const parent = parentOf(whole);
  switch (parent?.type) {
    case "IfStatement":
      return ![parent.consequent, parent.alternate].every((branch) => !branch || isDisplay(branch));
    case "ConditionalExpression":
      return ![parent.consequent, parent.alternate].every(isDisplay) && !isOnlyShown(parent);
    case "VExpressionContainer":
      return directiveOf(parent) !== "bind" && !isPlainText(closestOfType(parent, "VElement"));
    case "JSXExpressionContainer":
    case "ExpressionStatement":
      return whole.type === "LogicalExpression" && !isDisplay(whole.right);
    default:
      // `!x` in a value decides nothing yet.
      return (
        parent !== undefined && ("test" in parent || parent.type === "CallExpression") && isCondition(whole)
      );
  }
}

/** Whether `value` is all that a template prints or binds. */
function isOnlyShown(value: Node): boolean {
  const container = parentOf(value);
  return container?.type === "VExpressionContainer" && /^(bind)?$/.test(directiveOf(container) ?? "");
}

function isDisplay(node: Node): boolean {
  switch (node.type) {
    case "BlockStatement":
      return node.body.every(isDisplay);
    case "ExpressionStatement":
      return isDisplay(node.expression);
    case "ReturnStatement":
      return node.argument !== null && isDisplay(node.argument);
    case "AssignmentExpression":
      return isDisplay(node.right);
    case "IfStatement":
    case "ConditionalExpression":
      return isDisplay(node.consequent) && (!node.alternate || isDisplay(node.alternate));
    case "CallExpression":
      return SHOWING_FUNCTION.test(calleeName(node) ?? "");
    case "JSXElement":
      return (
        node.openingElement.name.type === "JSXIdentifier" && TEXT_ELEMENT.test(node.openingElement.name.name)
      );
    default:
      if (TURNING_AWAY.test(stringValue(node) ?? "")) return false;
      return (
        node.type === "TemplateLiteral" ||
        (node.type === "Literal" && /^(string|number)$/.test(typeof node.value))
      );
  }
}

function isPlainText(element: Node | undefined): boolean {
  const attributes = element?.type === "VElement" ? element.startTag.attributes : [];
  const look = attributes.flatMap((found) =>
    found.type === "VAttribute" && found.key.name === "class" ? (stringValue(found.value) ?? []) : [],
  );
  if (look.some((names) => NOTICE_CLASS.test(names))) return true;
  return (element ? nodesIn(element) : []).every((node) => {
    if (node.type === "VElement") return TEXT_ELEMENT.test(node.rawName);
    return (
      node.type !== "VExpressionContainer" ||
      (directiveOf(node) !== "on" && parentOf(node)?.type === "VAttribute")
    );
  });
}
