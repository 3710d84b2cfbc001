// Finds the places where the value of `isAdmin` decides something. It starts from each condition and follows the value
// back, so `const admin = await this.isAdmin(); if (admin) …` is found at the `if`. A value that is only sent is not.
import type { TSESTree } from "@typescript-eslint/utils";
import { asksIn, type Ask } from "../../values/answers";
import {
  calleeName,
  isComparedByValue,
  isFunction,
  parentOf,
  stringValue,
  unwrap,
  withoutAwait,
  withWrappers,
  type Node,
} from "../../syntax/nodes";
import type { Test } from "../../syntax/outline";
import { searchesRights } from "../../checks/right-lists";
import type { SourceFile } from "../../checks/source-file";
import { memoised } from "../../workspace/collections";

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

export const findAdminDecisions = memoised((source: SourceFile): AdminDecision[] => {
  const nodes = new Set(
    [...source.outline.tests.filter(decides).map(({ node }) => node), ...predicateResults(source)].map(
      withoutCasts,
    ),
  );
  return [...nodes].flatMap((node) => {
    if (node.type === "LogicalExpression" && node.operator !== "??") return [];
    const ask = source.checksBehind(node).find(({ check, isExact }) => check.isAdmin && isExact);
    if (!ask || source.isInsideSeed(node) || isPartOfRightCheck(source, node)) return [];
    const isPending =
      ask.check.isAsync && source.checksBehind(withWrappers(node)).some((other) => other.isPending);
    return [{ node, ask, isPending, ...companions(source, node, ask) }];
  });
});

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
  return outline
    .callsNamed("filter", "some", "every", "find")
    .flatMap(({ arguments: [callback] }) => (isFunction(callback) ? outline.returnsOf(callback) : []));
}

function withoutCasts(expression: Node): Node {
  const node = withoutAwait(expression);
  if (isNegation(node) && isNegation(node.argument)) return withoutCasts(node.argument.argument);
  const [argument] = node.type === "CallExpression" && calleeName(node) === "Boolean" ? node.arguments : [];
  return argument ? withoutCasts(argument) : node;
}

/** `isAdmin || rights.includes(right)` spells a right check out, so what it decides can be granted. */
function isPartOfRightCheck(source: SourceFile, node: Node): boolean {
  const { operand, chain, isNegated, operands } = chainAround(node);
  const branching = parentOf(chain);
  const isTest = branching && "test" in branching && branching.test === chain && !isNegated;
  const alternatives = [
    ...operands.filter((other) => other !== operand && isNegation(other) === isNegated),
    ...(isTest ? otherwise(branching) : []),
  ];
  return alternatives.some((other) =>
    asksIn(source.flow, other).some(({ origin: { node: call, path }, callee, isExact }) => {
      if (call.type !== "CallExpression" || path.length > 0) return false;
      if (source.checkOf(callee)?.isAdmin) return false;
      if (source.checkOf(callee)?.rights.length)
        return operands.includes(other) && !isExact && !isNegation(other);
      const namesRight = call.arguments.some((argument) =>
        source.flow.origins(argument).some((origin) => source.isRight(stringValue(origin.node) ?? "")),
      );
      return namesRight || searchesRights(source, call, /^(includes|has|some|indexOf|find)$/);
    }),
  );
}

/** What is answered for all others, where `branching` answers `true` for an admin. */
function otherwise(branching: Node): Node[] {
  const returned = (node: Node | null | undefined): Node | undefined => {
    if (node?.type === "BlockStatement") return node.body.length === 1 ? returned(node.body[0]) : undefined;
    return (node?.type === "ReturnStatement" ? node.argument : node) ?? undefined;
  };
  if (branching.type !== "IfStatement" && branching.type !== "ConditionalExpression") return [];
  const yes = returned(branching.consequent);
  const last = branching.parent.type === "BlockStatement" ? branching.parent.body.at(-1) : undefined;
  const no = returned(branching.alternate ?? last);
  return yes?.type === "Literal" && yes.value === true && no && no !== branching ? [no] : [];
}

/** The chain `a || node || b`, or `!a && !node && !b`. `operand` is `node` with its `!`. */
function chainAround(node: Node): { operand: Node; isNegated: boolean; chain: Node; operands: Node[] } {
  const value = withWrappers(node);
  const negation = parentOf(value);
  const isNegated = isNegation(negation);
  const operand = isNegated ? negation : value;
  const isLink = (link: Node | undefined): link is TSESTree.LogicalExpression =>
    link?.type === "LogicalExpression" && link.operator === (isNegated ? "&&" : "||");
  let chain = operand;
  for (let link = parentOf(chain); isLink(link); link = parentOf(link)) chain = link;
  const operandsOf = (link: Node): Node[] =>
    isLink(link) ? [link.left, link.right].flatMap(operandsOf) : [link];
  return { operand, isNegated, chain, operands: operandsOf(chain) };
}

/** Looks at the right checks that stand beside the value in one chain of `&&` or `||`. */
function companions(
  source: SourceFile,
  node: Node,
  ask: Ask,
): Pick<AdminDecision, "isRestriction" | "redundantOperand"> {
  const { operand, isNegated, operands } = chainAround(node);
  const checks = operands.flatMap((other) => {
    const behind = other === operand ? [] : source.checksBehind(isNegation(other) ? other.argument : other);
    return behind
      .filter(({ check, isExact }) => isExact && check.rights.length > 0)
      .map((found) => ({ ...found, agrees: isNegation(other) === isNegated }));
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
