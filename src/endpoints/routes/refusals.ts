// Finds where code refuses with 401 or 403. The status may stand elsewhere: `res.sendStatus(HTTP.NO_ENTRY)` has it in a
// constant, and `throw new NotYours()` in a class.
import { ABOUT_ACCESS, STATUS_FUNCTION } from "../../conventions/routes";
import { calleeName, nodesIn, type Node } from "../../syntax/nodes";
import type { Link } from "../../simulation/chain";
import { saysNo } from "../../simulation/effects";
import type { Functions } from "../../project/functions";

export function refuses(functions: Functions, { source, node }: Link): boolean {
  if (node.type !== "NewExpression" && node.type !== "CallExpression") return isRefusal({ source, node });
  const isError = node.type === "NewExpression" && /^(Throw|Call)/.test(node.parent.type);
  const named: Node[] = [
    ...(isError ? [node.callee] : []),
    ...(isError || STATUS_FUNCTION.test(calleeName(node) ?? "") ? node.arguments : []),
  ].filter(({ type }) => type === "Identifier" || type === "MemberExpression");
  return named
    .flatMap((name) => functions.valuesOf(source, name))
    .some(
      (value) =>
        value.kind === "value" &&
        /^(Literal|Class\w+)$/.test(value.node.type) &&
        nodesIn(value.node).some((part) => isRefusal({ source: value.source, node: part })),
    );
}

/** "This file type is not allowed" refuses the request, whoever has sent it. */
function isRefusal({ source, node }: Link): boolean {
  if (!saysNo(node)) return false;
  const text = source.textOf(node);
  return !/\s/.test(text) || ABOUT_ACCESS.test(text);
}
