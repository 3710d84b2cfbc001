import type { Variable } from "../syntax/scopes";
import { memoised } from "../workspace/collections";
import {
  calleeName,
  callTaking,
  closest,
  contains,
  enclosingFunction,
  isFunction,
  keyName,
  parentOf,
  receiverOf,
  specifierName,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { ANY, endAt, prefixed, rest, settled, type Follow, type Origin, type Query } from "./origin";
import { asksForPresence } from "./stored";

const ITERATING = /^(map|flatMap|forEach|filter|some|every|find|findLast|findIndex|findLastIndex)$/;

const MAX_PAIRS = 2500;
const MANY_WRITES = 20;

/** Each read looks at each write, so a variable or field with many of both is not followed. */
export function isWrittenTooOften(writes: number, mentions: number): boolean {
  return writes > MANY_WRITES && writes * (mentions - writes) > MAX_PAIRS;
}

/** What `variable` can hold where `use` reads it. */
export function followVariable(variable: Variable, use: Node, query: Query, follow: Follow): Origin[] {
  const writes = targetsOf(variable);
  if (isWrittenTooOften(writes.length, variable.references.length)) return endAt(use, query);
  const targets = reaching(writes, use);
  // A string that is built up with += is not any of its pieces.
  const isBuiltUp = targets.some(
    ({ parent }) => parent?.type === "AssignmentExpression" && parent.operator === "+=",
  );
  if (targets.length === 0 || isBuiltUp) return endAt(use, query);
  const followWrite = (target: Node): Origin[] => {
    const isStored =
      target.parent?.type === "AssignmentExpression" &&
      enclosingFunction(target) !== enclosingFunction(use) &&
      asksForPresence(variable, use);
    return followTarget(target, isStored ? settled(query) : query, follow);
  };
  return targets.length === 1 && targets[0] ? followWrite(targets[0]) : targets.flatMap(followWrite);
}

/** The names that give `variable` a value. */
const targetsOf = memoised(({ defs, references }: Variable): Node[] => {
  const targets = new Set<Node>();
  for (const { type, name } of defs) if (type !== "Variable") targets.add(name);
  for (const reference of references) if (reference.isWrite) targets.add(reference.identifier);
  return [...targets];
});

/** Leaves out the writes that come after `use`, or that a later one certainly replaces. */
function reaching(targets: Node[], use: Node): Node[] {
  if (targets.length < 2) return targets;
  const home = enclosingFunction(use);
  const writeOf = (target: Node): Node =>
    closest(
      target,
      ({ type }) =>
        type === "AssignmentExpression" || type === "VariableDeclarator" || type.includes("Function"),
    ) ?? target;
  const isEarlier = (target: Node): boolean =>
    isFunction(writeOf(target)) || writeOf(target).range[1] <= use.range[0];
  const isCertain = (target: Node): boolean => {
    const statement = parentOf(writeOf(target));
    const block = statement?.type === "ExpressionStatement" ? statement.parent : undefined;
    return (block?.type === "BlockStatement" || block?.type === "Program") && contains(block, use);
  };
  const earlier = targets.filter((target) => enclosingFunction(target) === home && isEarlier(target));
  const last = earlier.findLastIndex(isCertain);
  return last >= 0
    ? earlier.slice(last)
    : [...earlier, ...targets.filter((target) => enclosingFunction(target) !== home)];
}

/** What a name or pattern receives, from the construct that it stands in. */
export function followTarget(target: Node, query: Query, follow: Follow): Origin[] {
  const parent = parentOf(target);
  const outward = (pattern: Node, next: Query): Origin[] => followTarget(pattern, next, follow);
  if (isFunction(parent))
    return parent.id === target ? follow(parent, query) : followParameter(parent, target, query, follow);
  switch (parent?.type) {
    case "Property":
      return outward(parent.parent, prefixed(query, keyName(parent) ?? ANY));
    case "ArrayPattern":
      return outward(
        parent,
        prefixed(query, String(parent.elements.findIndex((element) => element === target))),
      );
    case "AssignmentPattern":
      return [...outward(parent, query), ...follow(parent.right, query)];
    case "RestElement":
      return outward(isFunction(parent.parent) ? parent : parent.parent, query);
    case "VariableDeclarator":
      return parent.init ? follow(parent.init, query) : outward(parent.parent, query);
    case "ForOfStatement":
      return follow(parent.right, prefixed(parent.await ? settled(query) : query, ANY));
    case "VForExpression":
      return parent.left[0] === target ? follow(parent.right, prefixed(query, ANY)) : endAt(target, query);
    case "AssignmentExpression":
      return follow(parent.right, query);
    case "ClassDeclaration":
    case "ClassExpression":
    case "TSEnumDeclaration":
      return follow(parent, query);
    case "ImportSpecifier":
    case "ImportDefaultSpecifier":
    case "ImportNamespaceSpecifier": {
      const { source } = parent.parent as { source: { value: string } };
      const imported = parent.type === "ImportSpecifier" ? parent.imported : undefined;
      const name = imported && specifierName(imported);
      const next = parent.type === "ImportNamespaceSpecifier" ? query : prefixed(query, name ?? "default");
      return endAt(target, next, { module: source.value });
    }
    default:
      return endAt(target, query);
  }
}

function followParameter(fn: FunctionNode, target: Node, query: Query, follow: Follow): Origin[] {
  const index = fn.params.findIndex((parameter) => parameter === target);
  const call = callTaking(fn);
  const receiver = call && index === 0 ? receiverOf(call) : undefined;
  const method = (call && calleeName(call)) ?? "";
  if (receiver && ITERATING.test(method)) return follow(receiver, prefixed(query, ANY));
  if (receiver && method === "then") return follow(receiver, settled(query));
  if (target.type !== "RestElement") return endAt(target, query, { parameter: { fn, index } });
  // A rest parameter stands for the next few positions.
  const [element = ANY] = query.path;
  const offsets = element === ANY ? [0, 1, 2, 3] : [Number(element)].filter(Number.isInteger);
  return offsets.flatMap((offset) =>
    endAt(target, rest(query), { parameter: { fn, index: index + offset } }),
  );
}
