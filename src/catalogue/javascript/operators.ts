import { ts } from "ts-morph";
import { derive, isNullish, primitive, type Plain, type Unknown } from "../values";
import { hasMember } from "./members";
import type { Runtime } from "./runtime";
import { fromTruth, identityOf, textOf, type Value } from "./objects";
import { concatenate } from "./text";

const { SyntaxKind } = ts;

// The operands are any primitives. The host coerces them as the analysed program's runtime would.
const ON_PRIMITIVES = new Map<ts.SyntaxKind, (a: number, b: number) => Plain>([
  [SyntaxKind.PlusToken, (a, b) => a + b],
  [SyntaxKind.MinusToken, (a, b) => a - b],
  [SyntaxKind.AsteriskToken, (a, b) => a * b],
  [SyntaxKind.SlashToken, (a, b) => a / b],
  [SyntaxKind.PercentToken, (a, b) => a % b],
  [SyntaxKind.AsteriskAsteriskToken, (a, b) => a ** b],
  [SyntaxKind.LessThanToken, (a, b) => a < b],
  [SyntaxKind.LessThanEqualsToken, (a, b) => a <= b],
  [SyntaxKind.GreaterThanToken, (a, b) => a > b],
  [SyntaxKind.GreaterThanEqualsToken, (a, b) => a >= b],
  [SyntaxKind.AmpersandToken, (a, b) => a & b],
  [SyntaxKind.BarToken, (a, b) => a | b],
]);

export function strictlyEqual(left: Value, right: Value): boolean | Unknown {
  if (left.kind === "unknown") return left.present && isNullish(right) ? false : left;
  if (right.kind === "unknown") return strictlyEqual(right, left);
  return identityOf(left) === identityOf(right);
}

function looselyEqual(runtime: Runtime, left: Value, right: Value): boolean | Unknown {
  if (left.kind === "primitive" && right.kind === "primitive") return left.value == right.value;
  const coerces = [left, right].some((side) => side.kind === "primitive" && !isNullish(side));
  const strict = strictlyEqual(left, right);
  return coerces && strict === false ? runtime.unknown("an object is compared with ==") : strict;
}

export function negate(truth: boolean | Unknown): boolean | Unknown {
  return typeof truth === "boolean" ? !truth : truth;
}

/** A binary operator that always evaluates both sides. */
export function applyOperator(runtime: Runtime, operator: ts.SyntaxKind, left: Value, right: Value): Value {
  switch (operator) {
    case SyntaxKind.CommaToken:
      return right;
    case SyntaxKind.EqualsEqualsEqualsToken:
      return fromTruth(strictlyEqual(left, right));
    case SyntaxKind.ExclamationEqualsEqualsToken:
      return fromTruth(negate(strictlyEqual(left, right)));
    case SyntaxKind.EqualsEqualsToken:
      return fromTruth(looselyEqual(runtime, left, right));
    case SyntaxKind.ExclamationEqualsToken:
      return fromTruth(negate(looselyEqual(runtime, left, right)));
    case SyntaxKind.InKeyword:
      return fromTruth(hasMember(runtime, right, left));
    case SyntaxKind.InstanceOfKeyword:
      if (left.kind === "object" && left.isInstanceOf && right.kind === "function" && right.className)
        return primitive(left.isInstanceOf(right.className));
      break;
    default:
  }
  if (operator === SyntaxKind.PlusToken && (isText(left) || isText(right)))
    return concatenate(runtime, [left, right]);
  const compute = ON_PRIMITIVES.get(operator);
  if (compute && left.kind === "primitive" && right.kind === "primitive") {
    return primitive(compute(left.value as number, right.value as number));
  }
  const unknown = [left, right].find((side) => side.kind === "unknown");
  return unknown
    ? derive(unknown)
    : runtime.unknown(`the operator ${ts.tokenToString(operator)} is not evaluated here`);
}

export function typeOf(value: Value): Value {
  if (value.kind === "unknown") return derive(value);
  if (value.kind === "primitive") return primitive(typeof value.value);
  return primitive(value.kind === "function" ? "function" : "object");
}

function isText(value: Value): boolean {
  return value.kind === "unknown" ? value.knownText !== undefined : textOf(value) !== undefined;
}
