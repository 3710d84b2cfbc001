/*
 * Finds the conditions that test something that is always truthy in place of the answer: the check itself,
 * or a ref or a list that holds its answer.
 */
import type { SourceFile } from "../../checks/source-file";
import { thisBinder } from "../../syntax/names";
import {
  calleeName,
  enclosingFunction,
  isFunction,
  parentOf,
  templateContainer,
  withWrappers,
  type Node,
} from "../../syntax/nodes";
import { calleeOf, getterOf, isFromComposable, type Callee } from "../../values/callees";
import { ANY, type Origin } from "../../values/origin";
import { groupBy, once } from "../../workspace/collections";
import { booleanComparedWith, truthTestsIn, type Misuse } from "./misuse";
import { checkInRef } from "./refs";
import { checkAmong, checkNamedBy, isReference, PREDICATE_METHODS, searchedFor } from "./searches";

type Finding = Omit<Misuse, "node">;

export function findNonAnswers(source: SourceFile): Misuse[] {
  const isLookedInto = lookedIntoTest(source);
  const { outline } = source;
  // A predicate may also ask whether an element has a check, so there only a ref is a sure mistake.
  const predicates = new Set(
    outline
      .callsNamed(...PREDICATE_METHODS)
      .flatMap(({ arguments: [callback] }) =>
        isFunction(callback) ? outline.returnsOf(callback).filter(isReference) : [],
      ),
  );
  return [...truthTestsIn(outline), ...predicates].flatMap((node): Misuse[] => {
    const origins = source.flow.origins(withWrappers(node));
    const isCondition = !predicates.has(node) && booleanComparedWith(withWrappers(node)) === undefined;
    const [only] = origins.length === 1 && isCondition ? origins : [];
    const name = checkInRef(source, node, origins);
    const finding: Finding | undefined =
      name === undefined
        ? only && (uncalled(source, node, only) ?? list(source, only))
        : { kind: "ref", name };
    return finding && !isLookedInto(node) && !mayBeUnset(source, node, origins) ? [{ ...finding, node }] : [];
  });
}

/** A variable or field that gets its value later may still be without one. */
function mayBeUnset({ outline }: SourceFile, node: Node, origins: Origin[]): boolean {
  const declarator = node.type === "Identifier" ? outline.variableOf(node)?.defs[0]?.node : undefined;
  return (
    (declarator?.type === "VariableDeclarator" && !declarator.init) ||
    origins.some(
      ({ node: value }) =>
        parentOf(withWrappers(value))?.type === "AssignmentExpression" ||
        parentOf(value)?.type === "ChainExpression",
    )
  );
}

/** `check && check()` and `list && list.length` ask whether there is such a thing. */
function lookedIntoTest(source: SourceFile): (node: Node) => boolean {
  const { calls, members } = source.outline;
  const homeOf = (node: Node): Node | undefined => templateContainer(node) ?? enclosingFunction(node);
  const opened = once(() => {
    const objects = [...members.values()].flat().map(({ object }) => object);
    return groupBy([...calls.map(({ callee }) => callee), ...objects].filter(isReference), homeOf);
  });
  return (node) =>
    (opened().get(homeOf(node)) ?? []).some(
      (later) => later.range[0] > node.range[0] && source.textOf(later) === source.textOf(node),
    );
}

function uncalled(source: SourceFile, node: Node, origin: Origin): Finding | undefined {
  const callee = isReference(node) && !origin.isOperand ? calleeOf(source.flow, node) : undefined;
  const check = callee && source.checkOf(callee);
  return callee && check?.answers && !check.form && isSurelyFunction(source, node, origin, callee)
    ? { kind: "uncalled", name: callee.name }
    : undefined;
}

/** Otherwise it may be a field that only shares its name with a check. */
function isSurelyFunction(source: SourceFile, node: Node, origin: Origin, callee: Callee): boolean {
  if (isFunction(origin.node) && origin.path.length === 0) return !isStaticOnInstance(origin.node, node);
  if (getterOf(origin)) return source.checkOf({ ...callee, isRead: true }) === undefined;
  const isInherited = origin.node.type === "ThisExpression" && origin.path.length === 1;
  const isImported =
    callee.module !== undefined || isFromComposable(origin) || origin.node.type === "NewExpression";
  return (isInherited || isImported) && source.isLocated(callee);
}

/** A list of answers, or of what a check has let through. */
function list(source: SourceFile, { node, path, isSettled }: Origin): Finding | undefined {
  const method = node.type === "CallExpression" ? calleeName(node) : undefined;
  if (path.length > 0) return undefined;
  const answersIn = (answers: Node): string | undefined => {
    const elements = source.flow.origins(answers, [ANY]).map((element) => element.node);
    const mapper =
      answers.type === "CallExpression" && calleeName(answers) === "map" ? answers.arguments[0] : undefined;
    return checkAmong(source, elements) ?? (mapper && checkNamedBy(source, mapper));
  };
  let name: string | undefined;
  if (node.type === "ArrayExpression" || method === "map") name = answersIn(node);
  else if (node.type === "CallExpression" && method === "filter") name = searchedFor(source, node);
  else if (node.type === "CallExpression" && /^all(Settled)?$/.test(method ?? "") && isSettled)
    name = answersIn(node.arguments[0] ?? node);
  return name === undefined ? undefined : { kind: "list", name, method };
}

function isStaticOnInstance(fn: Node, use: Node): boolean {
  const isStatic = (method: Node | undefined): boolean => {
    const member = method && parentOf(method);
    return member?.type === "MethodDefinition" && member.static;
  };
  const isOnThis = use.type === "MemberExpression" && use.object.type === "ThisExpression";
  return isOnThis && isStatic(fn) && !isStatic(thisBinder(use));
}
