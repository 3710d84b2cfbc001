import { searchesRights } from "../../checks/right-lists";
import type { SourceFile } from "../../checks/source-file";
import { conditionsIn } from "../../syntax/conditions";
import {
  calleeName,
  isFunction,
  receiverOf,
  stringValue,
  withWrappers,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { asksIn } from "../../values/answers";
import { calleeOf } from "../../values/callees";
import { ANY } from "../../values/origin";
import type { Misuse } from "./misuse";

export const PREDICATE_METHODS = [
  "filter",
  "some",
  "every",
  "find",
  "findLast",
  "findIndex",
  "findLastIndex",
];

/** The position of a right in a list, where it is taken for whether the right is there. */
export function findPositions(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
  const tested = conditionsIn(outline).flatMap((node): Misuse[] => {
    const [origin, other] = flow.origins(withWrappers(node));
    if (origin?.node.type !== "CallExpression" || origin.path.length > 0 || other) return [];
    const method = calleeName(origin.node);
    const name =
      method === "indexOf" || method === "findIndex" ? searchedFor(source, origin.node) : undefined;
    return name === undefined ? [] : [{ kind: "index", node, name, method }];
  });
  const aboveZero = outline.callsNamed("indexOf").flatMap((call): Misuse[] => {
    const name = isAboveZero(call.parent) ? searchedFor(source, call) : undefined;
    return name === undefined ? [] : [{ kind: "first", node: call.parent, name, method: "indexOf" }];
  });
  return [...tested, ...aboveZero];
}

function isAboveZero(node: Node): boolean {
  return (
    node.type === "BinaryExpression" &&
    node.operator === ">" &&
    node.right.type === "Literal" &&
    node.right.value === 0
  );
}

/** The check that `search` asks of each element, or `rights` if it looks for one right in a list of them. */
export function searchedFor(source: SourceFile, search: Call): string | undefined {
  const [wanted] = search.arguments;
  const receiver = receiverOf(search);
  if (!wanted || !receiver) return undefined;
  const { flow, outline } = source;

  const asked = isFunction(wanted) ? outline.returnsOf(wanted) : [];
  const elements = flow.origins(receiver, [ANY]).flatMap(({ node, path }) => (path.length > 0 ? [] : [node]));
  const namesRight = flow.origins(wanted).some(({ node }) => source.isRight(stringValue(node) ?? ""));
  return (
    checkNamedBy(source, wanted) ??
    checkAmong(source, [...asked, ...elements]) ??
    (namesRight || searchesRights(source, search, /./) ? "rights" : undefined)
  );
}

export function checkNamedBy(source: SourceFile, callback: Node): string | undefined {
  const callee = isReference(callback) ? calleeOf(source.flow, callback) : undefined;
  return callee && source.checkOf(callee)?.answers ? callee.name : undefined;
}

export function checkAmong(source: SourceFile, values: Node[]): string | undefined {
  return values
    .flatMap((value) => asksIn(source.flow, value))
    .find(({ callee }) => source.checkOf(callee)?.answers)?.callee.name;
}

export function isReference({ type }: Node): boolean {
  return type === "Identifier" || type === "MemberExpression";
}
