import type { TSESTree } from "@typescript-eslint/utils";
import type { Ask } from "../flow/answers";
import {
  calleeName,
  isComparedByValue,
  isFunction,
  parentOf,
  unwrap,
  withoutAwait,
  withWrappers,
  type Node,
} from "../syntax/nodes";
import type { Test } from "../syntax/outline";
import type { SourceFile } from "./source-file";

/** An `isAdmin` value at the place where it decides something. */
export interface AdminDecision {
  node: Node;
  /** The call or getter that the value comes from. */
  ask: Ask;
  /** It is asynchronous and not awaited. */
  isPending: boolean;
  /** `!isAdmin && hasAccess(x)`: the right limits its holders, and admins must be let off. */
  isRestriction: boolean;
  /** For `isAdmin || hasAccess(x)`, the operand that adds nothing. */
  redundantOperand: Node | undefined;
}

export function findAdminDecisions(source: SourceFile): AdminDecision[] {
  const nodes = new Set(
    [...source.outline.tests.filter(decides).map(({ node }) => node), ...predicateResults(source)].map(
      withoutCasts,
    ),
  );
  return [...nodes].flatMap((node) => {
    if (node.type === "LogicalExpression" && node.operator !== "??") return [];
    const ask = source.checksBehind(node).find(({ check, isExact }) => check.isAdmin && isExact);
    if (!ask || source.isInsideSeed(node)) return [];
    const isPending =
      ask.check.isAsync && source.checksBehind(withWrappers(node)).some((other) => other.isPending);
    return [{ node, ask, isPending, ...companions(source, node, ask) }];
  });
}

/** `!!x` passes its value on, and a comparison decides only when it is with `true` or `false`. */
function decides({ node, as }: Test): boolean {
  if (as === "comparison") return !isComparedByValue(node);
  const parent = parentOf(node);
  return !isNegation(parent) || !(isNegation(parentOf(parent)) || isNegation(unwrap(node)));
}

function isNegation(node: Node | undefined): node is TSESTree.UnaryExpression {
  return node?.type === "UnaryExpression" && node.operator === "!";
}

function predicateResults({ outline }: SourceFile): Node[] {
  return outline.calls.flatMap((call) => {
    const [callback] = call.arguments;
    return isFunction(callback) && /^(filter|some|every|find)$/.test(calleeName(call) ?? "")
      ? outline.returnsOf(callback)
      : [];
  });
}

function withoutCasts(expression: Node): Node {
  const node = withoutAwait(expression);
  if (isNegation(node) && isNegation(node.argument)) return withoutCasts(node.argument.argument);
  const [argument] = node.type === "CallExpression" && calleeName(node) === "Boolean" ? node.arguments : [];
  return argument ? withoutCasts(argument) : node;
}

/** Looks at the right checks that stand beside the value in one chain of `&&` or `||`. */
function companions(
  source: SourceFile,
  node: Node,
  ask: Ask,
): Pick<AdminDecision, "isRestriction" | "redundantOperand"> {
  const value = withWrappers(node);
  const negation = parentOf(value);
  const operand = isNegation(negation) ? negation : value;
  const operator = isNegation(negation) ? "&&" : "||";
  const isLink = (link: Node | undefined): link is TSESTree.LogicalExpression =>
    link?.type === "LogicalExpression" && link.operator === operator;
  let chain = operand;
  for (let link = parentOf(chain); isLink(link); link = parentOf(link)) chain = link;
  const operandsOf = (link: Node): Node[] =>
    isLink(link) ? [link.left, link.right].flatMap(operandsOf) : [link];

  const checks = operandsOf(chain).flatMap((other) => {
    const isNegated = isNegation(other);
    const behind = other === operand ? [] : source.checksBehind(isNegated ? other.argument : other);
    return behind
      .filter(({ check, isExact }) => isExact && check.rights.length > 0)
      .map((found) => ({ ...found, agrees: isNegated === isNegation(negation) }));
  });
  const userArguments = ({ origin: { node: call, path } }: Ask, from: number): string =>
    call.type === "CallExpression" && path.length === 0
      ? call.arguments
          .slice(from)
          .map((argument) => source.textOf(argument))
          .join()
      : "";
  // Only a check that takes the right first asks about the user, and so lets admins through.
  const isRedundant = checks.some(
    (other) =>
      other.agrees &&
      source.seedOf(other.callee)?.position === 0 &&
      userArguments(other, 1) === userArguments(ask, 0),
  );
  return {
    isRestriction: checks.some(({ agrees }) => !agrees),
    redundantOperand: isRedundant ? operand : undefined,
  };
}
