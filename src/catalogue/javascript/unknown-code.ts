import { ts } from "ts-morph";
import { DATABASE_WORD, MUTATING_METHOD } from "../../conventions/migrations";
import type { Unknown } from "../values";
import { isAccess, isAssignment, stepOf } from "./expressions";
import type { Scope } from "./scope";

/** Stands for code that is not evaluated, such as a class. Each variable that it may change is unknown from now on. */
export function unknownCode(code: ts.Node, scope: Scope, what: string): Unknown {
  const reachesDatabase = DATABASE_WORD.test(code.getText());
  const cause = { ...scope.runtime.unknown(`${what} are not evaluated`, code), reachesDatabase };
  function visit(node: ts.Node): void {
    let changed = targetOfChange(node);
    while (changed && isAccess(changed)) changed = changed.expression;
    if (changed && ts.isIdentifier(changed)) scope.expose(changed.text, cause);
    node.forEachChild(visit);
  }
  scope.runtime.spend(code.getWidth() / 10);
  visit(code);
  return cause;
}

function targetOfChange(node: ts.Node): ts.Expression | undefined {
  if (ts.isBinaryExpression(node)) return isAssignment(node) ? node.left : undefined;
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return stepOf(node) ? node.operand : undefined;
  if (ts.isDeleteExpression(node)) return node.expression;
  return ts.isPropertyAccessExpression(node) && MUTATING_METHOD.test(node.name.text) ? node : undefined;
}
