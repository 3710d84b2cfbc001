import type { SourceFile } from "../../checks/source-file";
import type { Edit } from "../../syntax/edit";
import {
  callTaking,
  calleeName,
  closest,
  enclosingFunction,
  nodesIn,
  parentOf,
  isRejection,
  isAssertion,
  withWrappers,
  type Node,
} from "../../syntax/nodes";
import { chainAfter, destinationsOf } from "../../values/promises";
import { consequenceOf } from "./consequence";
import { lacksAwait, type Misuse } from "./misuse";

/** The edit that ends a misuse. */
export interface Repair {
  kind: "addAwait" | "addValue" | "useMethod";
  edits: Edit[];
}

/** For a method that gives a position or a list, the one that gives a yes or no. */
export const BETTER_METHODS = new Map([
  ["indexOf", "includes"],
  ["findIndex", "some"],
  ["filter", "some"],
]);

export function repairOf(source: SourceFile, misuse: Misuse): Repair | undefined {
  const { kind, node, method = "" } = misuse;
  const [start, end] = node.range;
  if (lacksAwait(misuse) && canAwait(node) && awaitIsEnough(source, misuse))
    return { kind: "addAwait", edits: [{ range: [start, start], text: "await " }] };
  if (kind === "ref") return { kind: "addValue", edits: [{ range: [end, end], text: ".value" }] };
  const better = kind === "index" || kind === "list" ? BETTER_METHODS.get(method) : undefined;
  const callee = node.type === "CallExpression" ? node.callee : undefined;
  return better && callee?.type === "MemberExpression" && !callee.computed
    ? { kind: "useMethod", edits: [{ range: callee.property.range, text: better }] }
    : undefined;
}

/** The missing `await`, where adding it only takes access away. On a restriction it would give some. */
export function tighteningAwait(source: SourceFile, misuse: Misuse): Edit[] | undefined {
  const repair = repairOf(source, misuse);
  const letsEveryoneIn =
    misuse.kind === "unawaited" ||
    misuse.kind === "then" ||
    consequenceOf(source, misuse)?.everyone === "allowed";
  return repair?.kind === "addAwait" && letsEveryoneIn ? repair.edits : undefined;
}

function canAwait(node: Node): boolean {
  const fn = enclosingFunction(node);
  if (node.type !== "CallExpression" || !fn?.async) return false;
  // Parameters and class fields are inside a function's text but cannot await.
  for (let part: Node | undefined = node; part && part !== fn.body; part = parentOf(part)) {
    if (part === fn || part.type === "ClassBody") return false;
  }
  // Before `check().catch(…)`, await applies to the whole chain, which is right unless a member of that is read.
  const value = withWrappers(chainAfter(node).at(-1) ?? node);
  return parentOf(value)?.type !== "MemberExpression" && !isInsidePromiseCall(value);
}

/** In `Promise.all([check()])`, it is the outer call that lacks the await. */
function isInsidePromiseCall(node: Node): boolean {
  const list = closest(node, ({ type }) => type === "ArrayExpression" || type.endsWith("Statement"));
  const call = list && callTaking(list);
  return call !== undefined && /^(all|any|race)$/.test(calleeName(call) ?? "");
}

function awaitIsEnough({ flow }: SourceFile, { kind, node }: Misuse): boolean {
  const chain = chainAfter(node);
  // A callback that only returns, or whose error is caught, stops nobody even when it is awaited.
  if (kind === "then")
    return (
      chain.every((link) => calleeName(link) !== "catch") &&
      chain
        .flatMap(nodesIn)
        .some((part) => part.type === "ThrowStatement" || isRejection(part) || isAssertion(part))
    );
  // An answer has no `then` for the code that still expects a promise.
  return !destinationsOf(flow, [{ node: chain.at(-1) ?? node, path: [] }]).some(({ to }) => to === "chained");
}
