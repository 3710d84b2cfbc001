import type { TSESTree } from "@typescript-eslint/utils";
import { PUBLIC_WORDS } from "../conventions/ownership";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import { OTHER } from "./user";
import { derived, negated, onlyText, type Value } from "./value";
import type { Walk } from "./walk";

/** Whether two values are equal. */
export function compare(walk: Walk, nodes: [Node, Node], values: [Value, Value]): Value {
  const [[leftNode, rightNode], [left, right]] = [nodes, values];
  return (
    compareOneWay(walk, leftNode, left, rightNode, right) ??
    compareOneWay(walk, rightNode, right, leftNode, left) ??
    derived(values, areSameText(left, right))
  );
}

function compareOneWay(
  walk: Walk,
  node: Node,
  value: Value,
  otherNode: Node,
  other: Value,
): Value | undefined {
  const literal = otherNode.type === "Literal" ? otherNode.value : undefined;
  if (typeof literal === "boolean") {
    if (value.promise) return derived([], false);
    return value.plain ? (literal ? value : negated(value)) : derived([value]);
  }
  if (value.rows && PUBLIC_WORDS.test(onlyText(other) ?? ""))
    return { ...derived([value]), isFromCaller: true };
  if (literal === 0 && isLength(node)) return negated(value);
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

/** `<`, `>` and the like, of which only `list.length > 0` is known. */
export function compareSize(
  { operator, left, right }: TSESTree.BinaryExpression,
  values: [Value, Value],
): Value {
  const isFilled = operator === ">" && isLength(left) && right.type === "Literal" && right.value === 0;
  return derived(values, isFilled ? values[0].truth : undefined);
}

export function isList(value: Value): Value {
  return derived([value], value.elements ? true : value.texts && value.plain && false);
}

function isLength(node: Node): boolean {
  return keyName(unwrap(node)) === "length";
}

export function areSameText(a: Value, b: Value): boolean | undefined {
  const [first, second] = [a, b].map((value) => value.plain && onlyText(value));
  return first === undefined || second === undefined ? undefined : first === second;
}
