/*
 * Finds the conditions that test something that is always truthy in place of the answer: the check itself,
 * or a ref, an object or a list that holds its answer.
 */
import type { SourceFile } from "../../checks/source-file";
import { conditionsIn } from "../../syntax/conditions";
import { thisBinder } from "../../syntax/names";
import {
  calleeName,
  enclosingFunction,
  isFunction,
  parentOf,
  templateContainer,
  withoutAwait,
  withWrappers,
  type Node,
} from "../../syntax/nodes";
import { answerKeyOf, askOf } from "../../values/answers";
import { calleeOf, getterOf, isFromComposable, type Callee } from "../../values/callees";
import { ANY, type Origin } from "../../values/origin";
import { groupBy, once } from "../../workspace/collections";
import { booleanComparedWith, type Misuse } from "./misuse";
import { checkInRef } from "./refs";
import { checkAmong, checkNamedBy, isReference, searchedFor } from "./searches";

type Finding = Omit<Misuse, "node">;

export function findNonAnswers(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
  const isLookedInto = lookedIntoTest(source);
  const compared = outline.tests.map(({ node }) => node).filter(isComparedWithBoolean);
  return [...conditionsIn(outline), ...compared.map(withoutAwait)].flatMap((node): Misuse[] => {
    const origins = flow.origins(withWrappers(node));
    const [only] = origins.length === 1 ? origins : [];
    const inRef = checkInRef(source, node, origins);
    const finding: Finding | undefined =
      (inRef === undefined ? undefined : { kind: "ref", name: inRef }) ??
      (only && wrapped(source, only)) ??
      (only && !isComparedWithBoolean(withWrappers(node))
        ? (uncalled(source, node, only) ?? list(source, only))
        : undefined);
    return finding && !isLookedInto(node) && !mayBeUnset(source, node, origins) ? [{ ...finding, node }] : [];
  });
}

function isComparedWithBoolean(node: Node): boolean {
  return booleanComparedWith(node) !== undefined;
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

/** `{ granted }` or `[ok, reason]`, written in place or returned by a function. */
function wrapped(source: SourceFile, origin: Origin): Finding | undefined {
  const { flow } = source;
  if (origin.path.length > 0) return undefined;
  const member = origin.node.type === "ObjectExpression" ? answerKeyOf(flow, [origin]) : undefined;
  if (member !== undefined) {
    const name = checkAmong(
      source,
      flow.origins(origin.node, [member]).map(({ node }) => node),
    );
    return name === undefined ? undefined : { kind: "wrapped", name, member };
  }
  const callee = askOf(flow, origin)?.callee;
  const answerAt = callee && source.checkOf(callee)?.answerAt;
  return callee && answerAt !== undefined
    ? { kind: "wrapped", name: callee.name, member: answerAt }
    : undefined;
}

function isStaticOnInstance(fn: Node, use: Node): boolean {
  const isStatic = (method: Node | undefined): boolean => {
    const member = method && parentOf(method);
    return member?.type === "MethodDefinition" && member.static;
  };
  const isOnThis = use.type === "MemberExpression" && use.object.type === "ThisExpression";
  return isOnThis && isStatic(fn) && !isStatic(thisBinder(use));
}
