/*
 * What a value that is always truthy does to users. That depends on which branch refuses:
 * `if (!check()) throw …` lets everyone in, and `if (check()) throw …` keeps everyone out.
 */
import { rightsOf } from "../../checks/references";
import type { SourceFile } from "../../checks/source-file";
import { RESTRICTING_NAME } from "../../conventions/restrictions";
import { saysNo } from "../../simulation/effects";
import { disables } from "../../syntax/conditions";
import {
  isRejection,
  nodesIn,
  parentOf,
  statementsIn,
  withoutAwait,
  withWrappers,
  type Node,
} from "../../syntax/nodes";
import { booleanComparedWith, type Misuse } from "./misuse";

export interface Consequence {
  /** What becomes of every user while the mistake is there. */
  everyone: "allowed" | "refused";
  /** The answer of the check that is meant to refuse: `true` for a restriction. */
  refusingAnswer: boolean;
}

/** A whole condition, with its truth as the code stands and for a check that answers yes. */
interface Condition {
  node: Node;
  now: boolean;
  ifYes: boolean;
}

/** `undefined` where the code does not tell whether passing the check is good or bad for the user. */
export function consequenceOf(source: SourceFile, misuse: Misuse): Consequence | undefined {
  const { node, now, ifYes } = conditionAround({ node: misuse.test ?? misuse.node, now: true, ifYes: true });
  const when = (refusingTruth: boolean): Consequence => ({
    everyone: now === refusingTruth ? "refused" : "allowed",
    refusingAnswer: ifYes === refusingTruth,
  });
  if (disables(node)) return when(true);
  const [ifTrue = [], ifFalse = []] = branchesAfter(node);
  if (ifTrue.some(refuses) !== ifFalse.some(refuses)) return when(ifTrue.some(refuses));
  // An early return may refuse, or skip what only the others need. It counts where the name agrees.
  const isRestriction = isNamedLikeRestriction(source, misuse);
  if (ifTrue.length === 1 && ifTrue.every(leavesEmptyHanded))
    return ifYes === isRestriction ? when(true) : undefined;
  return isRestriction ? undefined : when(!ifYes);
}

function conditionAround({ node, now, ifYes }: Condition): Condition {
  const value = withWrappers(node);
  const parent = parentOf(value);
  const compared = booleanComparedWith(value);
  if (parent?.type === "LogicalExpression") return conditionAround({ node: parent, now, ifYes });
  if (parent?.type === "UnaryExpression" && parent.operator === "!")
    return conditionAround({ node: parent, now: !now, ifYes: !ifYes });
  if (parent?.type !== "BinaryExpression" || compared === undefined) return { node: value, now, ifYes };
  // An object equals neither `true` nor `false`.
  const isUnequal = parent.operator.startsWith("!");
  return conditionAround({ node: parent, now: isUnequal, ifYes: (ifYes === compared) !== isUnequal });
}

/** The code that runs where `condition` holds, and where it does not. */
function branchesAfter(condition: Node): Node[][] {
  const decision = parentOf(condition);
  if (decision?.type === "ConditionalExpression") return [[decision.consequent], [decision.alternate]];
  if (decision?.type !== "IfStatement") return [];
  const taken = statementsIn(decision.consequent);
  if (decision.alternate) return [taken, statementsIn(decision.alternate)];
  const following = statementsIn(decision.parent).filter(({ range }) => range[0] >= decision.range[1]);
  return [taken, taken.at(-1)?.type === "ReturnStatement" ? following : []];
}

function refuses(node: Node): boolean {
  if (node.type === "ThrowStatement") return true;
  if (node.type === "ExpressionStatement") return refuses(node.expression);
  if (node.type === "ReturnStatement") return node.argument !== null && refuses(node.argument);
  return !node.type.endsWith("Statement") && (isRejection(withoutAwait(node)) || nodesIn(node).some(saysNo));
}

function leavesEmptyHanded(statement: Node): boolean {
  if (statement.type !== "ReturnStatement") return statement.type === "ContinueStatement";
  const { argument } = statement;
  if (argument?.type === "ArrayExpression") return argument.elements.length === 0;
  return argument === null || (argument.type === "Literal" && !argument.value);
}

function isNamedLikeRestriction(source: SourceFile, { node, name }: Misuse): boolean {
  const checkCall = source.checkCalls.find(({ call }) => call === node);
  const rights = checkCall ? rightsOf(source, checkCall).flatMap(({ pattern }) => pattern) : [];
  return [name, ...rights].some((text) => RESTRICTING_NAME.test(text));
}
