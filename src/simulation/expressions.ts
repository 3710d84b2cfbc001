import type { TSESTree } from "@typescript-eslint/utils";
import { inner, keyName, nameOf, nodesIn, type Node } from "../syntax/nodes";
import { evaluateCall } from "./calls";
import { compare, compareSize, isList } from "./comparisons";
import { isRefusingAnswer } from "./giving-up";
import { copiesOf } from "./rows/log";
import { readMember, readName, readThis } from "./reads";
import {
  derived,
  influencesOf,
  leavesOf,
  listOf,
  MAX_TEXTS,
  negated,
  NOTHING,
  objectOf,
  onlyText,
  textValue,
  UNKNOWN,
  type Value,
} from "./value";
import type { Walk } from "./walk";
import { assign } from "./writes";

/** `isDropped` says that nothing uses the value, so that a call is made for its effect. */
export function evaluate(walk: Walk, node: Node, isDropped = false): Value {
  if (!walk.visit(node)) return UNKNOWN;
  const wrapped = inner(node);
  if (wrapped) return evaluate(walk, wrapped, isDropped);
  switch (node.type) {
    case "Literal":
      return typeof node.value === "string" ? textValue(node.value) : derived([], Boolean(node.value));
    case "TemplateLiteral":
      return concatenation(
        node.quasis.flatMap(({ value }, index) => [
          textValue(value.cooked ?? ""),
          ...evaluateEach(walk, node.expressions.slice(index, index + 1)),
        ]),
      );
    case "Identifier":
      return node.name === "undefined" ? NOTHING : readName(walk, node);
    case "ThisExpression":
      return walk.frame.receiver ?? readThis(node);
    case "Super":
      return walk.frame.receiver ?? UNKNOWN;
    case "MemberExpression":
      return readMember(walk, node, evaluate(walk, node.object));
    case "CallExpression":
      return evaluateCall(walk, node, isDropped);
    case "NewExpression":
      return evaluateNew(walk, node, isDropped);
    case "AwaitExpression":
      return awaited(walk, evaluate(walk, node.argument, isDropped));
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return {
        truth: true,
        plain: "literal",
        closure: { source: walk.source, fn: node, receiver: walk.frame.receiver },
      };
    case "ArrayExpression": {
      const list = listOf(evaluateEach(walk, node.elements));
      return node.elements.some((element) => element?.type === "SpreadElement")
        ? derived([list], true)
        : list;
    }
    case "ObjectExpression":
      return evaluateObject(walk, node);
    case "SpreadElement":
      return derived([evaluate(walk, node.argument)]);
    case "UnaryExpression": {
      const value = evaluate(walk, node.argument, node.operator === "void");
      if (node.operator === "delete") assign(walk, node, node.argument, NOTHING);
      if (node.operator === "typeof" && value.texts && value.plain) return textValue("string");
      if (node.operator === "typeof" && value.elements) return textValue("object");
      return withoutData(node.operator === "!" ? negated(value) : derived([value]));
    }
    case "UpdateExpression":
      return assign(walk, node, node.argument, UNKNOWN);
    case "AssignmentExpression": {
      if (/^(&&|\|\||\?\?)=$/.test(node.operator))
        return assign(walk, node, node.left, evaluateLogical(walk, node, false));
      const value = evaluate(walk, node.right);
      return assign(walk, node, node.left, node.operator === "=" ? value : influencesOf([value]));
    }
    case "BinaryExpression":
      return node.operator === "+"
        ? concatenation(evaluateEach(walk, [node.left, node.right]))
        : withoutData(evaluateComparison(walk, node));
    case "LogicalExpression":
      return evaluateLogical(walk, node, isDropped);
    case "ConditionalExpression":
      return walk.choose(
        evaluate(walk, node.test),
        [node.consequent, node.alternate],
        () => evaluate(walk, node.consequent, isDropped),
        () => evaluate(walk, node.alternate, isDropped),
      );
    case "SequenceExpression":
      return (
        node.expressions
          .map((part, index, all) => evaluate(walk, part, isDropped || index < all.length - 1))
          .at(-1) ?? UNKNOWN
      );
    default:
      return UNKNOWN;
  }
}

function evaluateEach(walk: Walk, nodes: (Node | null)[]): Value[] {
  return nodes.filter((node) => node !== null).map((node) => evaluate(walk, node));
}

export function awaited(walk: Walk, value: Value): Value {
  if (!value.promise) return value;
  walk.raise(value.promise.failures);
  if (!value.promise.value) walk.path = undefined;
  return value.promise.value ?? UNKNOWN;
}

function concatenation(pieces: Value[]): Value {
  let texts = [[""]];
  for (const { texts: known } of pieces) {
    const ends = known && known.length * texts.length <= MAX_TEXTS ? known : [["", ""]];
    texts = texts.flatMap((start) =>
      ends.map(([first = "", ...others]) => [...start.slice(0, -1), (start.at(-1) ?? "") + first, ...others]),
    );
  }
  return { ...derived(pieces), texts: pieces.some((piece) => piece.texts) ? texts : undefined };
}

function evaluateObject(walk: Walk, { properties }: TSESTree.ObjectExpression): Value {
  return objectOf(
    properties.map((property) => {
      if (property.type === "SpreadElement") return evaluate(walk, property.argument);
      const key = keyName(property) ?? computedKey(walk, property.key);
      const value = evaluate(walk, property.value);
      return key === undefined ? derived([value]) : [key, value];
    }),
  );
}

/** Sequelize's operators are symbols, and get keys such as `Op.in`. */
function computedKey(walk: Walk, key: Node): string | undefined {
  const [holder, name] = key.type === "MemberExpression" ? [key.object, keyName(key)] : [];
  const isOperator = holder && nameOf(holder) === "Op";
  return isOperator ? `Op.${name ?? ""}` : onlyText(evaluate(walk, key));
}

function evaluateNew(walk: Walk, node: TSESTree.NewExpression, isDropped: boolean): Value {
  const name = node.callee.type === "Identifier" ? node.callee.name : "";
  if (name === "Promise") return evaluateCall(walk, node, isDropped);
  const parts = node.arguments.map((argument) => evaluate(walk, argument));
  if (!name.endsWith("Error") && parts.flatMap(leavesOf).some(isRefusingAnswer))
    walk.giveUp(node, "a constructor gets a check, and was not read");
  if (/^(Weak)?(Map|Set)$/.test(name)) return objectOf(parts.map((part) => derived([part])));
  const made = derived(name.endsWith("Error") ? [] : parts, true);
  return { ...made, rows: copiesOf(made.rows) };
}

function withoutData(value: Value): Value {
  return value.rows ? { ...value, rows: undefined } : value;
}

function evaluateComparison(walk: Walk, node: TSESTree.BinaryExpression): Value {
  const sides: [Value, Value] = [evaluate(walk, node.left), evaluate(walk, node.right)];
  if (node.operator === "instanceof" && node.right.type === "Identifier" && node.right.name === "Array")
    return isList(sides[0]);
  if (!/^[!=]==?$/.test(node.operator)) return compareSize(node, sides);
  const isEqual = compare(walk, [node.left, node.right], sides);
  return node.operator.startsWith("!") ? negated(isEqual) : isEqual;
}

function isUsedIn({ source }: Walk, part: Node, whole: Node): boolean {
  return nodesIn(whole).some(
    (node) => node.type === part.type && source.textOf(node) === source.textOf(part),
  );
}

function evaluateLogical(
  walk: Walk,
  { operator, left, right }: TSESTree.LogicalExpression | TSESTree.AssignmentExpression,
  isDropped: boolean,
): Value {
  const first = evaluate(walk, left);
  const second = (): Value => evaluate(walk, right, isDropped);
  if (operator.startsWith("&&")) {
    let last = UNKNOWN;
    const both = walk.choose(
      first,
      [right],
      () => (last = second()),
      () => ({ ...first, truth: false }),
    );
    // `note && note.userId !== this.userId` lets a stranger pass only where there is nothing to reach.
    const isPresenceTest = last.isDenied && last.truth && first.truth === undefined && !first.plain;
    return isPresenceTest && isUsedIn(walk, left, right) ? last : both;
  }
  if (operator.startsWith("||"))
    return walk.choose(first, [null, right], () => ({ ...first, truth: true }), second);
  const isPresent = first.truth === true || first.isDenied === true;
  return walk.choose({ truth: isPresent || undefined }, [null, right], () => first, second);
}
