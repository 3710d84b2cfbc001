import type { BinaryOperator, Expr } from "pgsql-ast-parser";
import { own } from "../../workspace/collections";
import type { Machine } from "../javascript/machine";
import type { ObjectValue, Value } from "../javascript/objects";
import { constant } from "../sql/parse";
import { isNullish, NULL, primitive } from "../values";
import { markerOf, OPERATOR_MARK } from "./library";
import { toExpression } from "./values";

const COMPARISONS: Record<string, BinaryOperator> = {
  eq: "=",
  ne: "!=",
  gt: ">",
  gte: ">=",
  lt: "<",
  lte: "<=",
  like: "LIKE",
  notLike: "NOT LIKE",
  iLike: "ILIKE",
  notILike: "NOT ILIKE",
};

const AFFIXES: Record<string, [string, string]> = {
  startsWith: ["", "%"],
  endsWith: ["%", ""],
  substring: ["%", "%"],
};

/** The SQL condition that Sequelize builds from a `where` object. */
export function toCondition(machine: Machine, where: Value | undefined): Expr {
  if (!where || isNullish(where)) return truth(true);
  if (where.kind === "array")
    return all(itemConditions(machine, where, (item) => toCondition(machine, item)));
  if (where.kind !== "object" || markerOf(where)) return toExpression(machine, where);
  return all(memberConditions(machine, where));
}

function truth(value: boolean): Expr {
  return { type: "boolean", value };
}

function binary(op: BinaryOperator, left: Expr, right: Expr): Expr {
  return { type: "binary", op, left, right };
}

/** A balanced tree, so that a long list does not nest deeply. */
function combine(op: "AND" | "OR", conditions: Expr[]): Expr {
  if (conditions.length < 2) return conditions[0] ?? truth(op === "AND");
  const half = conditions.length >> 1;
  return binary(op, combine(op, conditions.slice(0, half)), combine(op, conditions.slice(half)));
}

function all(conditions: Expr[]): Expr {
  return combine("AND", conditions);
}

function itemConditions(
  machine: Machine,
  list: Value & { kind: "array" },
  convert: (item: Value) => Expr,
): Expr[] {
  machine.spend(list.items.length);
  return [...list.items.map(convert), ...(list.rest ? [constant(list.rest)] : [])];
}

function memberConditions(machine: Machine, where: ObjectValue, column?: Expr): Expr[] {
  machine.spend(where.members.size);
  const conditions = [...where.members].map(([key, value]) => {
    if (key.startsWith(OPERATOR_MARK)) return operatorCondition(machine, key.slice(1), value, column);
    if (column) return constant(machine.unknown("conditions on JSON are not evaluated"));
    if (value.kind === "primitive" && value.value === undefined) {
      machine.fail(`WHERE parameter "${key}" has invalid "undefined" value`, "Error");
    }
    return columnCondition(machine, { type: "ref", name: key }, value);
  });
  return where.rest ? [...conditions, constant(where.rest)] : conditions;
}

function columnCondition(machine: Machine, column: Expr, value: Value): Expr {
  if (value.kind === "object" && !markerOf(value)) return all(memberConditions(machine, value, column));
  return operatorCondition(machine, value.kind === "array" ? "in" : "eq", value, column);
}

function operatorCondition(machine: Machine, operator: string, value: Value, column: Expr | undefined): Expr {
  const negated = (operand: Expr): Expr => ({ type: "unary", op: "NOT", operand });
  if (operator === "and" || operator === "or" || (operator === "not" && !column)) {
    const convert = (item: Value): Expr =>
      column ? columnCondition(machine, column, item) : toCondition(machine, item);
    let parts: Expr[];
    if (value.kind === "array") parts = itemConditions(machine, value, convert);
    else
      parts =
        value.kind === "object" && !markerOf(value)
          ? memberConditions(machine, value, column)
          : [convert(value)];
    return operator === "not" ? negated(all(parts)) : combine(operator === "and" ? "AND" : "OR", parts);
  }
  const unsupported = constant(machine.unknown(`Op.${operator} is not evaluated`));
  if (!column) return unsupported;

  if (operator === "in" || operator === "notIn" || (operator === "not" && value.kind === "array")) {
    const isIn = operator === "in";
    if (value.kind !== "array") return binary(isIn ? "IN" : "NOT IN", column, toExpression(machine, value));
    const expressions = itemConditions(machine, value, (item) => toExpression(machine, item));
    if (expressions.length === 0) return isIn ? constant(NULL) : truth(true);
    return binary(isIn ? "IN" : "NOT IN", column, { type: "list", expressions });
  }
  if (/^(eq|ne|is|not)$/.test(operator) && value.kind === "primitive") {
    const isNegated = operator === "ne" || operator === "not";
    const isBoolean = typeof value.value === "boolean" && (operator === "is" || operator === "not");
    const test = isBoolean ? (`IS ${value.value ? "TRUE" : "FALSE"}` as const) : "IS NULL";
    if (!isBoolean && !isNullish(value)) return binary(isNegated ? "!=" : "=", column, constant(value));
    const holds: Expr = { type: "unary", op: test, operand: column };
    return isNegated ? negated(holds) : holds;
  }
  const affixes = own(AFFIXES, operator);
  if (affixes && value.kind === "primitive")
    return binary("LIKE", column, constant(primitive(affixes.join(String(value.value)))));
  const comparison = own(COMPARISONS, operator);
  if (value.kind === "unknown") return constant(value);
  return comparison ? binary(comparison, column, toExpression(machine, value)) : unsupported;
}
