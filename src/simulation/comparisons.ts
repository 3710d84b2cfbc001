import type { TSESTree } from "@typescript-eslint/utils";
import { PUBLIC_WORDS, SECRET_FIELD } from "../conventions/ownership";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import { OTHER } from "./user";
import { compared, derived, negated, NOTHING, onlyText, type Value } from "./value";
import type { Walk } from "./walk";

/** Whether two values are equal. */
export function compare(walk: Walk, nodes: [Node, Node], values: [Value, Value]): Value {
  const [[leftNode, rightNode], [left, right]] = [nodes, values];
  return (
    compareOneWay(walk, leftNode, left, rightNode, right) ??
    compareOneWay(walk, rightNode, right, leftNode, left) ??
    compared(left, right, areSameText(left, right))
  );
}

function compareOneWay(
  walk: Walk,
  node: Node,
  value: Value,
  otherNode: Node,
  other: Value,
): Value | undefined {
  walk.setting.rows?.compare(value, other);
  const literal = otherNode.type === "Literal" ? otherNode.value : undefined;
  if (typeof literal === "boolean") {
    if (value.promise) return derived([], false);
    return value.plain ? (literal ? value : negated(value)) : derived([value]);
  }
  if (value.rows && (PUBLIC_WORDS.test(onlyText(other) ?? "") || (other.chosen && isSecret(node))))
    return { ...derived([value]), isFromCaller: true };
  if (literal === 0 && isCount(node, value)) return negated(value);
  if ((literal === null || other === NOTHING) && value.truth && value.plain) return derived([value], false);
  if (value.self === "id" && other.plain === "literal") return derived([]);
  return value.self && value.self !== "session" ? isAmong(walk, node, value, other) : undefined;
}

/** Whether `candidate` is the user's id, or one of the user's roles or rights. */
export function isAmong(walk: Walk, site: Node, { self }: Value, candidate: Value): Value | undefined {
  const [[name, more] = []] = candidate.texts ?? [];
  switch (self) {
    case "id":
      return candidate.self === "id"
        ? derived([], true)
        : walk.ask({ kind: "other", owns: candidate.chosen ?? [] }, site);
    case "roles":
      return walk.ask(name === undefined || more !== undefined ? OTHER : { kind: "role", name }, site);
    case "rights":
      return askRight(walk, site, [candidate]);
    default:
      return undefined;
  }
}

export function askRight(walk: Walk, site: Node, rights: Value[]): Value {
  const patterns = rights.flatMap(({ texts }) => texts ?? [["", ""]]);
  const isKnown = patterns.length > 0 && patterns.every((pattern) => /\w/.test(pattern.join("")));
  return walk.ask(isKnown ? { kind: "right", patterns } : OTHER, site);
}

/** `<`, `>` and the like, of which only the tests for none are known, such as `list.length > 0`. */
export function compareSize(
  { operator, left, right }: TSESTree.BinaryExpression,
  values: [Value, Value],
): Value {
  const [count] = values;
  const test = right.type === "Literal" && isCount(left, count) ? operator + right.raw : "";
  if (test === "<1" || test === "<=0") return negated(count);
  return derived(values, test === ">0" || test === ">=1" ? count.truth : undefined);
}

export function isList(value: Value): Value {
  return derived([value], value.elements ? true : value.texts && value.plain && false);
}

/** An answer that is compared with a number has counted the rows that are the user's. */
function isCount(node: Node, { isAnswer, plain }: Value): boolean {
  return keyName(unwrap(node)) === "length" || (isAnswer === true && plain === "literal");
}

function isSecret(node: Node): boolean {
  return SECRET_FIELD.test(keyName(unwrap(node)) ?? "");
}

export function areSameText(a: Value, b: Value): boolean | undefined {
  const [first, second] = [a, b].map((value) => value.plain && onlyText(value));
  return first === undefined || second === undefined ? undefined : first === second;
}
