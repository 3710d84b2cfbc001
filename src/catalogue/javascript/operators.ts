import { own } from "../../workspace/collections";
import { derive, isNullish, primitive, type Plain, type Unknown } from "../values";
import { hasMember } from "./get-member";
import { fromTruth, identityOf, textOf, type Value } from "./objects";
import type { Runtime } from "./runtime";
import { concatenate } from "./text";

// The operands are any primitives. The host coerces them as the analysed program's runtime would.
const ON_PRIMITIVES: Record<string, (a: number, b: number) => Plain> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
};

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
export function applyOperator(runtime: Runtime, operator: string, left: Value, right: Value): Value {
  if (operator === ",") return right;
  if (operator === "in") return fromTruth(hasMember(runtime, right, left));
  if (/^[=!]=/.test(operator)) {
    const isEqual = operator.length === 3 ? strictlyEqual(left, right) : looselyEqual(runtime, left, right);
    return fromTruth(operator.startsWith("!") ? negate(isEqual) : isEqual);
  }
  if (operator === "instanceof" && left.kind === "object" && right.kind === "function") {
    if (left.isInstanceOf && right.className) return primitive(left.isInstanceOf(right.className));
  }
  if (operator === "+" && (isText(left) || isText(right))) return concatenate(runtime, [left, right]);
  const compute = own(ON_PRIMITIVES, operator);
  if (compute && left.kind === "primitive" && right.kind === "primitive") {
    return primitive(compute(left.value as number, right.value as number));
  }
  const unknown = [left, right].find((side) => side.kind === "unknown");
  return unknown ? derive(unknown) : runtime.unknown(`the operator ${operator} is not evaluated here`);
}

export function typeOf(value: Value): Value {
  if (value.kind === "unknown") return derive(value);
  if (value.kind === "primitive") return primitive(typeof value.value);
  return primitive(value.kind === "function" ? "function" : "object");
}

function isText(value: Value): boolean {
  return value.kind === "unknown" ? value.knownText !== undefined : textOf(value) !== undefined;
}
