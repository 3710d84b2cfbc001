import { ts } from "ts-morph";
import { COSTS } from "../../workspace/limits";
import { derive, isNullish, NULL, primitive, UNDEFINED, type Unknown } from "../values";
import { getMember } from "./get-member";
import { createFunction, hasModifier } from "./functions";
import { invoke } from "./invoke";
import { evaluateList, evaluateObject, evaluateTemplate, tagArguments } from "./literals";
import { deleteMember } from "./members";
import { eitherOf, fromTruth, LoadError, native, truthOf, type Value } from "./objects";
import { applyOperator, negate, strictlyEqual, typeOf } from "./operators";
import { referenceTo } from "./patterns";
import { awaited, promiseOf } from "./promises";
import type { Scope } from "./scope";
import { unknownCode } from "./unknown-code";

// Gives each expression its value. What is not modelled gives an unknown value that says why.

const { SyntaxKind } = ts;

const CUT_SHORT = { value: UNDEFINED, self: UNDEFINED };

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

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
  if (ts.isAwaitExpression(node)) return evaluateAwait(node, scope);
  if (ts.isTemplateExpression(node)) return evaluateTemplate(node, scope);
  if (ts.isConditionalExpression(node)) return evaluateConditional(node, scope);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return evaluateUnary(node, scope);
  if (ts.isNewExpression(node)) return evaluateNew(node, scope);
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
    return invoke(runtime, tag, tagArguments(node.template, scope), self);
  }
  if (ts.isClassExpression(node)) return unknownCode(node, scope, "classes");
  return evaluateKeyword(node, scope);
}

/** A name that the file does not declare may be one of Node's, or one that something else provides. */
function undeclared(node: ts.Identifier, { runtime }: Scope): Value {
  const mayExist =
    node.text in globalThis ||
    runtime.run.settings.choose !== undefined ||
    ts.isTypeOfExpression(node.parent) ||
    /\b(declare|namespace|global\w*)\b/.test(node.getSourceFile().text);
  runtime.spend(COSTS.exception);
  return mayExist
    ? runtime.unknown(`${node.text} is not evaluated`)
    : runtime.fail(`${node.text} is not defined`, "ReferenceError");
}

export function isAssignment({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment;
}

/** What `++` or `--` adds, and 0 for another operator. */
export function stepOf({ operator }: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): number {
  return Number(operator === SyntaxKind.PlusPlusToken) - Number(operator === SyntaxKind.MinusMinusToken);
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
      return native(([specifier = UNDEFINED, attributes]) =>
        promiseOf(scope.runtime, () => scope.module.import(specifier, attributes)),
      );
    case SyntaxKind.MetaProperty:
      return scope.module.global(node.getText()) ?? scope.runtime.unknown("this syntax is not evaluated");
    default:
      return scope.runtime.unknown("this syntax is not evaluated");
  }
}

/** A member access or call. `undefined` means that an optional chain was cut short. */
function evaluateChain(expression: ts.Expression, scope: Scope): { value: Value; self: Value } | undefined {
  const node = unwrap(expression);
  if (!isAccess(node) && !ts.isCallExpression(node)) return { value: evaluate(node, scope), self: UNDEFINED };
  const head = evaluateChain(node.expression, scope) ?? (ts.isOptionalChain(node) ? undefined : CUT_SHORT);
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
  if (scope.module.source === runtime.run.entry) runtime.entrySite = node;
  if (rest && callee.kind === "function") {
    // The positions of the arguments are unknown, so every one of them is.
    const unknowns = Array.from({ length: Math.max(1, callee.node?.parameters.length ?? 0) }, () =>
      derive(rest),
    );
    runtime.maybe(rest, () => invoke(runtime, callee, unknowns, self));
    return derive(rest);
  }
  if (ts.isNewExpression(node) && callee.kind === "function" && callee.node && !isConstructor(callee.node))
    runtime.fail("The function is not a constructor");
  return invoke(runtime, callee, rest ? [...items, rest] : items, self);
}

function isConstructor(node: ts.Node): boolean {
  return (
    !ts.isArrowFunction(node) && !ts.isMethodDeclaration(node) && !hasModifier(node, SyntaxKind.AsyncKeyword)
  );
}

function evaluateNew(node: ts.NewExpression, scope: Scope): Value {
  const { runtime } = scope;
  const callee = evaluate(node.expression, scope);
  const source = callee.kind === "function" ? callee.node?.getSourceFile() : undefined;
  const opaque = (): Unknown => runtime.unknown("prototypes are not evaluated", node);
  const self = runtime.object([], source?.text.includes(".prototype") ? opaque() : undefined);
  const result = evaluateCall(node, callee, self, scope);
  return result.kind !== "primitive" ? result : source ? self : opaque();
}

function evaluateAwait(node: ts.AwaitExpression, scope: Scope): Value {
  if (scope.isTopLevel)
    throw new LoadError(
      primitive("`await` stands outside a function, so `require` cannot load this file"),
      node,
    );
  return awaited(scope.runtime, evaluate(node.expression, scope));
}

function evaluateDelete({ expression }: ts.DeleteExpression, scope: Scope): Value {
  const node = unwrap(expression);
  if (!isAccess(node)) return scope.runtime.halt("this delete is not evaluated");
  const target = evaluate(node.expression, scope);
  if (ts.isOptionalChain(node) && isNullish(target)) return primitive(true);
  return deleteMember(scope.runtime, target, keyOfAccess(node, scope), scope.isStrict);
}

function evaluateConditional(node: ts.ConditionalExpression, scope: Scope): Value {
  const truth = scope.runtime.decide(truthOf(evaluate(node.condition, scope)), node);
  if (typeof truth === "boolean") return evaluate(truth ? node.whenTrue : node.whenFalse, scope);
  const [first, second] = [node.whenTrue, node.whenFalse].map((arm) =>
    scope.runtime.maybe(truth, () => evaluate(arm, scope)),
  );
  return first && second && strictlyEqual(first, second) === true ? first : eitherOf(truth, first, second);
}

function evaluateBinary(node: ts.BinaryExpression, scope: Scope): Value {
  const { runtime } = scope;
  const target = isAssignment(node) ? referenceTo(node.left, scope) : undefined;
  const store = (value: Value): Value => {
    target?.set(value);
    return value;
  };
  const operator = (ts.tokenToString(node.operatorToken.kind) ?? "").slice(0, target && -1);
  if (operator === "") return store(evaluate(node.right, scope));

  const left = target ? target.get() : evaluate(node.left, scope);
  const needed = needsRightSide(operator, left);
  if (needed === undefined) {
    const right = evaluate(node.right, scope);
    runtime.site = node;
    return store(applyOperator(runtime, operator, left, right));
  }
  const needsRight = runtime.decide(needed, node);
  const right = (): Value => store(evaluate(node.right, scope));
  if (typeof needsRight === "boolean") return needsRight ? right() : left;
  return eitherOf(needsRight, left, runtime.maybe(needsRight, right));
}

/** `undefined` for an operator that does not short-circuit. */
function needsRightSide(operator: string, left: Value): boolean | Unknown | undefined {
  if (operator === "&&") return truthOf(left);
  if (operator === "||") return negate(truthOf(left));
  if (operator !== "??") return undefined;
  return left.kind === "unknown" && !left.present ? left : isNullish(left);
}

function evaluateUnary(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression, scope: Scope): Value {
  const { runtime } = scope;
  if (stepOf(node)) {
    const target = referenceTo(node.operand, scope);
    const before = applyOperator(runtime, "*", target.get(), primitive(1));
    const after = applyOperator(runtime, "+", before, primitive(stepOf(node)));
    target.set(after);
    return ts.isPrefixUnaryExpression(node) ? after : before;
  }
  const operand = evaluate(node.operand, scope);
  if (node.operator === SyntaxKind.ExclamationToken) return fromTruth(negate(truthOf(operand)));
  if (node.operator === SyntaxKind.TildeToken) return applyOperator(runtime, "^", operand, primitive(-1));
  return applyOperator(runtime, "*", operand, primitive(node.operator === SyntaxKind.MinusToken ? -1 : 1));
}
