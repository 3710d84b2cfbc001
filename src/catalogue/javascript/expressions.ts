import { ts } from "ts-morph";
import { COSTS } from "../../workspace/limits";
import { derive, isNullish, NULL, primitive, UNDEFINED, type Unknown } from "../values";
import { getMember } from "./get-member";
import { evaluateDelete, referenceTo } from "./assignments";
import { createFunction } from "./functions";
import { invoke } from "./invoke";
import { evaluateList, evaluateObject, evaluateTemplate } from "./literals";
import { fromTruth, truthOf, type Value } from "./objects";
import { applyOperator, negate, strictlyEqual, typeOf } from "./operators";
import { awaited } from "./promises";
import type { Scope } from "./scope";

const { SyntaxKind } = ts;

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

const COMPOUND_ASSIGNMENTS = new Map<ts.SyntaxKind, ts.SyntaxKind>([
  [SyntaxKind.PlusEqualsToken, SyntaxKind.PlusToken],
  [SyntaxKind.MinusEqualsToken, SyntaxKind.MinusToken],
  [SyntaxKind.AsteriskEqualsToken, SyntaxKind.AsteriskToken],
  [SyntaxKind.SlashEqualsToken, SyntaxKind.SlashToken],
  [SyntaxKind.AmpersandAmpersandEqualsToken, SyntaxKind.AmpersandAmpersandToken],
  [SyntaxKind.BarBarEqualsToken, SyntaxKind.BarBarToken],
  [SyntaxKind.QuestionQuestionEqualsToken, SyntaxKind.QuestionQuestionToken],
]);

/** The expression inside parentheses and type assertions. */
export function unwrap(node: ts.Expression): ts.Expression {
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node);
  return isWrapper ? unwrap(node.expression) : node;
}

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function keyOfAccess(node: Access, scope: Scope): Value {
  return ts.isPropertyAccessExpression(node)
    ? primitive(node.name.text)
    : evaluate(node.argumentExpression, scope);
}

export function evaluate(expression: ts.Expression, scope: Scope): Value {
  const { runtime } = scope;
  const node = unwrap(expression);
  runtime.site = node;
  runtime.spend(1);

  if (ts.isIdentifier(node)) return scope.lookup(node.text) ?? undeclared(node, scope);
  if (ts.isStringLiteralLike(node)) return primitive(node.text, { node });
  if (isAccess(node) || ts.isCallExpression(node)) return evaluateChain(node, scope)?.value ?? UNDEFINED;
  if (ts.isBinaryExpression(node)) return evaluateBinary(node, scope);
  if (ts.isNumericLiteral(node)) return primitive(Number(node.text), { node });
  if (ts.isObjectLiteralExpression(node)) return evaluateObject(node, scope);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return createFunction(node, scope);
  if (ts.isAwaitExpression(node)) return awaited(runtime, evaluate(node.expression, scope));
  if (ts.isTemplateExpression(node)) return evaluateTemplate(node, scope);
  if (ts.isConditionalExpression(node)) return evaluateConditional(node, scope);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return evaluateUnary(node, scope);
  if (ts.isNewExpression(node))
    return evaluateCall(node, evaluate(node.expression, scope), runtime.object(), scope);
  if (ts.isTypeOfExpression(node)) return typeOf(evaluate(node.expression, scope));
  if (ts.isDeleteExpression(node)) return evaluateDelete(node, scope);
  if (ts.isArrayLiteralExpression(node)) {
    const { items, rest } = evaluateList(node.elements, scope);
    return runtime.array(items, rest);
  }
  if (ts.isVoidExpression(node)) {
    evaluate(node.expression, scope);
    return UNDEFINED;
  }
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf("/");
    return { kind: "regexp", source: node.text.slice(1, end), flags: node.text.slice(end + 1) };
  }
  if (ts.isTaggedTemplateExpression(node)) {
    const { value: tag = UNDEFINED, self } = evaluateChain(node.tag, scope) ?? {};
    return invoke(runtime, tag, [runtime.unknown("tagged templates are not evaluated", node)], self);
  }
  if (ts.isClassExpression(node)) return unknownClass(node, scope);
  return evaluateKeyword(node, scope);
}

/** A name that is not declared yet may be one of Node's, or a `var` further down. */
function undeclared(node: ts.Identifier, { runtime }: Scope): Value {
  const mayExist =
    node.text in globalThis ||
    runtime.plan.choose !== undefined ||
    ts.isTypeOfExpression(node.parent) ||
    /\b(var|declare|namespace|global\w*)\b/.test(node.getSourceFile().text);
  runtime.spend(COSTS.exception);
  return mayExist
    ? runtime.unknown(`${node.text} is not evaluated`)
    : runtime.fail(`${node.text} is not defined`, "ReferenceError");
}

/** A class is unknown code, which may hold on to the database. */
export function unknownClass(node: ts.ClassLikeDeclaration, { runtime }: Scope): Unknown {
  const reachesDatabase = /queryInterface|sequelize/i.test(node.getText());
  return { ...runtime.unknown("classes are not evaluated", node), reachesDatabase };
}

function evaluateKeyword(node: ts.Expression, scope: Scope): Value {
  switch (node.kind) {
    case SyntaxKind.TrueKeyword:
    case SyntaxKind.FalseKeyword:
      return primitive(node.kind === SyntaxKind.TrueKeyword, { node });
    case SyntaxKind.NullKeyword:
      return NULL;
    case SyntaxKind.ThisKeyword:
      return scope.lookup("this") ?? UNDEFINED;
    case SyntaxKind.ImportKeyword:
      return { kind: "function", call: ([specifier = UNDEFINED]) => scope.module.import(specifier) };
    default:
      return scope.runtime.unknown("this syntax is not evaluated");
  }
}

/** A member access or call. `undefined` means that an optional chain was cut short. */
function evaluateChain(expression: ts.Expression, scope: Scope): { value: Value; self: Value } | undefined {
  const node = unwrap(expression);
  if (!isAccess(node) && !ts.isCallExpression(node)) return { value: evaluate(node, scope), self: UNDEFINED };
  const head = evaluateChain(node.expression, scope);
  if (!head || (node.questionDotToken && isNullish(head.value))) return undefined;
  if (ts.isCallExpression(node))
    return { value: evaluateCall(node, head.value, head.self, scope), self: UNDEFINED };
  const key = keyOfAccess(node, scope);
  scope.runtime.site = node;
  return { value: getMember(scope.runtime, head.value, key), self: head.value };
}

function evaluateCall(
  node: ts.CallExpression | ts.NewExpression,
  callee: Value,
  self: Value,
  scope: Scope,
): Value {
  const { runtime } = scope;
  const { items, rest } = evaluateList(node.arguments ?? [], scope);
  runtime.site = node;
  if (scope.module.isEntry) runtime.entrySite = node;
  if (rest && callee.kind === "function") {
    // The positions of the arguments are unknown, so every one of them is.
    const unknowns = Array.from({ length: Math.max(1, callee.node?.parameters.length ?? 0) }, () =>
      derive(rest),
    );
    runtime.maybe(rest, () => invoke(runtime, callee, unknowns, self));
    return derive(rest);
  }
  const result = invoke(runtime, callee, items, self);
  return ts.isNewExpression(node) && result.kind === "primitive" ? self : result;
}

function evaluateConditional(node: ts.ConditionalExpression, scope: Scope): Value {
  const truth = scope.runtime.decide(truthOf(evaluate(node.condition, scope)), node);
  if (typeof truth === "boolean") return evaluate(truth ? node.whenTrue : node.whenFalse, scope);
  const [first, second] = [node.whenTrue, node.whenFalse].map((arm) =>
    scope.runtime.maybe(truth, () => evaluate(arm, scope)),
  );
  return first && second && strictlyEqual(first, second) === true ? first : eitherOf(truth, first, second);
}

/** One of `options`, depending on `cause`. */
function eitherOf(cause: Unknown, ...options: (Value | undefined)[]): Unknown {
  const reachesDatabase = options.some(
    (option) =>
      option?.kind === "function" ||
      ((option?.kind === "object" || option?.kind === "unknown") && option.reachesDatabase),
  );
  return { ...derive(cause), reachesDatabase };
}

function evaluateBinary(node: ts.BinaryExpression, scope: Scope): Value {
  const token = node.operatorToken.kind;
  if (token < SyntaxKind.FirstAssignment || token > SyntaxKind.LastAssignment) {
    return combine(node, token, evaluate(node.left, scope), scope);
  }
  const target = referenceTo(node.left, scope);
  const value =
    token === SyntaxKind.EqualsToken
      ? evaluate(node.right, scope)
      : combine(node, COMPOUND_ASSIGNMENTS.get(token) ?? token, target.get(), scope);
  target.set(value);
  return value;
}

function combine(node: ts.BinaryExpression, operator: ts.SyntaxKind, left: Value, scope: Scope): Value {
  const needed = needsRightSide(operator, left);
  const needsRight = needed && scope.runtime.decide(needed, node);
  if (needsRight === false) return left;
  if (needsRight === true) return evaluate(node.right, scope);
  if (needsRight)
    return eitherOf(
      needsRight,
      left,
      scope.runtime.maybe(needsRight, () => evaluate(node.right, scope)),
    );
  const right = evaluate(node.right, scope);
  scope.runtime.site = node;
  return applyOperator(scope.runtime, operator, left, right);
}

/** `undefined` for an operator that does not short-circuit. */
function needsRightSide(operator: ts.SyntaxKind, left: Value): boolean | Unknown | undefined {
  if (operator === SyntaxKind.AmpersandAmpersandToken) return truthOf(left);
  if (operator === SyntaxKind.BarBarToken) return negate(truthOf(left));
  if (operator !== SyntaxKind.QuestionQuestionToken) return undefined;
  return left.kind === "unknown" && !left.present ? left : isNullish(left);
}

function evaluateUnary(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression, scope: Scope): Value {
  const { runtime } = scope;
  const times = (value: Value, factor: number): Value =>
    applyOperator(runtime, SyntaxKind.AsteriskToken, value, primitive(factor));
  if (node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken) {
    const target = referenceTo(node.operand, scope);
    const before = times(target.get(), 1);
    const step = primitive(node.operator === SyntaxKind.PlusPlusToken ? 1 : -1);
    const after = applyOperator(runtime, SyntaxKind.PlusToken, before, step);
    target.set(after);
    return ts.isPrefixUnaryExpression(node) ? after : before;
  }
  const operand = evaluate(node.operand, scope);
  if (node.operator === SyntaxKind.ExclamationToken) return fromTruth(negate(truthOf(operand)));
  if (node.operator === SyntaxKind.TildeToken) return applyOperator(runtime, node.operator, operand, operand);
  return times(operand, node.operator === SyntaxKind.MinusToken ? -1 : 1);
}
