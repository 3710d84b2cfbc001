import type { Expr, ExprBinary, ExprCall, ExprCase, ExprUnary, SelectStatement } from "pgsql-ast-parser";
import { coerce, columnType } from "../tables/coerce";
import { derive, isNullish, NULL, primitive, type Cell } from "../values";
import { lookUp, type Frame } from "./frame";
import { aggregate, callFunction, currentTime, isAggregate } from "./functions";
import { and, applyOperator, isTrue, not, or, strict } from "./operators";
import { select } from "./select";

function isQuery(expression: Expr): expression is SelectStatement {
  return /^(select|union|values|with)/.test(expression.type);
}

export function compute(expression: Expr, frame: Frame): Cell {
  const { db } = frame;
  db.client.spend(1);
  if (isQuery(expression)) {
    const { rows, rest } = select(expression, frame);
    if (rows.length > 1) db.fail("a subquery that is used as a value returns more than one row");
    return rows[0]?.[0] ?? (rest ? derive(rest) : notFound(expression));
  }
  switch (expression.type) {
    case "constant":
      return expression.value as Cell;
    case "integer":
    case "numeric":
    case "boolean":
      return primitive(expression.value);
    case "null":
      return NULL;
    case "ref":
      return lookUp(expression, frame) ?? db.fail(`the column "${expression.name}" does not exist`);
    case "keyword":
      return currentTime(db);
    case "binary":
      return computeBinary(expression, frame);
    case "unary":
      return computeUnary(expression.op, compute(expression.operand, frame));
    case "call":
      return computeCall(expression, frame);
    case "case":
      return computeCase(expression, frame);
    case "ternary": {
      const compare = (op: "<=" | ">=", right: Expr): Cell =>
        compute({ type: "binary", op, left: expression.value, right }, frame);
      const isBetween = and([compare(">=", expression.lo), compare("<=", expression.hi)]);
      return expression.op === "BETWEEN" ? isBetween : not(isBetween);
    }
    case "cast": {
      const type = columnType(expression.to.kind ? "array" : expression.to.name);
      const cast = coerce(compute(expression.operand, frame), type);
      return typeof cast === "string" ? db.fail(cast) : cast;
    }
    default:
      return db.client.unknown(`this SQL expression (${expression.type}) is not evaluated`);
  }
}

/** The NULL of `(SELECT id FROM … WHERE name = 'x')`, which remembers what was looked for. */
function notFound(query: SelectStatement): Cell {
  const where = query.type === "select" ? query.where : undefined;
  const key =
    where?.type === "binary" && where.right.type === "constant" ? (where.right.value as Cell) : undefined;
  return key?.kind === "primitive" ? { ...NULL, sought: key } : NULL;
}

/** The members of a list, an array or a subquery. An unknown cell stands for any number of them. */
export function computeList(expression: Expr, frame: Frame): Cell[][] {
  if (isQuery(expression)) {
    const { columns, rows, rest } = select(expression, frame);
    return rest ? [...rows, columns.length > 0 ? columns.map(() => rest) : [rest]] : rows;
  }
  if (expression.type === "cast" && expression.to.kind === "array")
    return computeList(expression.operand, frame);
  const isList = expression.type === "list" || expression.type === "array";
  return (isList ? expression.expressions : [expression]).map((member) => computeTuple(member, frame));
}

function computeTuple(expression: Expr, frame: Frame): Cell[] {
  return (expression.type === "list" ? expression.expressions : [expression]).map((part) =>
    compute(part, frame),
  );
}

function computeBinary({ op, left, right }: ExprBinary, frame: Frame): Cell {
  const { client } = frame.db;
  if (op === "AND" || op === "OR")
    return (op === "AND" ? and : or)([compute(left, frame), compute(right, frame)]);
  const compareAll = (operator: string, members: Cell[][]): Cell[] => {
    const tuple = computeTuple(left, frame);
    client.spend(members.length / 5);
    return members.map((member) =>
      and(
        tuple.map((cell, index) => applyOperator(operator, cell, member[index] ?? member[0] ?? NULL, client)),
      ),
    );
  };
  if (op === "IN" || op === "NOT IN") {
    // `(a, b) IN ((1, 2))` has one member, whose outer parentheses the parser drops.
    const isOneTuple = left.type === "list" && right.type === "list" && right.expressions[0]?.type !== "list";
    const isMember = or(
      compareAll("=", isOneTuple ? [computeTuple(right, frame)] : computeList(right, frame)),
    );
    return op === "IN" ? isMember : not(isMember);
  }
  const [quantified] = right.type === "call" && /^(any|all)$/.test(right.function.name) ? right.args : [];
  if (quantified && right.type === "call") {
    if (quantified.type === "constant")
      return client.unknown("an array that is written as text is not evaluated");
    return (right.function.name === "any" ? or : and)(compareAll(op, computeList(quantified, frame)));
  }
  return applyOperator(op, compute(left, frame), compute(right, frame), client);
}

function computeUnary(operator: ExprUnary["op"], operand: Cell): Cell {
  if (operator === "NOT") return not(operand);
  if (operator === "+" || operator === "-")
    return strict([operand], (value) => Number(`${operator}1`) * Number(value));
  const asksForNull = operator.endsWith("NULL");
  if (operand.kind === "unknown" && !(asksForNull && operand.present)) return derive(operand);
  const holds = asksForNull ? isNullish(operand) : isTrue(operator.endsWith("TRUE") ? operand : not(operand));
  return primitive(holds !== operator.includes("NOT"));
}

function computeCall(call: ExprCall, frame: Frame): Cell {
  const [first] = call.args;
  if (call.function.name === "exists" && first && isQuery(first)) {
    const { rows, rest } = select(first, frame);
    return rows.length === 0 && rest ? derive(rest) : primitive(rows.length > 0);
  }
  if (isAggregate(call) && frame.group) {
    const countsRows = !first || (first.type === "ref" && first.name === "*");
    return aggregate(
      call,
      frame.group.map((row) => (countsRows ? primitive(1) : compute(first, row))),
      frame.db,
    );
  }
  if (call.over || isAggregate(call)) return frame.db.client.unknown("this SQL aggregate is not evaluated");
  return callFunction(
    call.function.name,
    call.args.map((argument) => compute(argument, frame)),
    frame.db,
  );
}

function computeCase({ value, whens, else: otherwise }: ExprCase, frame: Frame): Cell {
  for (const { when, value: result } of whens) {
    const applies = compute(value ? { type: "binary", op: "=", left: value, right: when } : when, frame);
    if (applies.kind === "unknown") return derive(applies);
    if (isTrue(applies)) return compute(result, frame);
  }
  return otherwise ? compute(otherwise, frame) : NULL;
}
