import { groupBy, once } from "../../workspace/collections";
import { asksIn } from "../../values/answers";
import { calleeOf, getterOf, isFromComposable, type Callee } from "../../values/callees";
import { ANY, type Origin } from "../../values/origin";
import { conditionsIn } from "../../syntax/conditions";
import { thisBinder } from "../../syntax/names";
import {
  calleeName,
  enclosingFunction,
  isFunction,
  parentOf,
  receiverOf,
  stringValue,
  templateContainer,
  withWrappers,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { booleanComparedWith, type Misuse } from "./misuse";
import { searchesRights } from "../../checks/right-lists";
import type { SourceFile } from "../../checks/source-file";

type Finding = Omit<Misuse, "node">;

/** The conditions that test something other than the answer: the check itself, its ref, a list or a position. */
export function findNonAnswers(source: SourceFile): Misuse[] {
  const { flow, outline } = source;
  const isLookedInto = lookedIntoTest(source);
  const compared = outline.tests.map(({ node }) => node).filter(isComparedWithBoolean);
  const found = [...conditionsIn(outline), ...compared].flatMap((node): Misuse[] => {
    const origins = flow.origins(withWrappers(node));
    const [only] = origins.length === 1 && !isComparedWithBoolean(node) ? origins : [];
    const finding =
      unopenedRef(source, node, origins) ??
      (only && (uncalled(source, node, only) ?? listOrPosition(source, only)));
    if (!finding) return [];
    const asksForPresence = isLookedInto(node) || mayBeUnset(source, node, origins);
    return asksForPresence && finding.kind !== "index" ? [] : [{ ...finding, node }];
  });
  return [...found, ...outline.calls.flatMap((call) => missesFirst(source, call))];
}

function isComparedWithBoolean(node: Node): boolean {
  return booleanComparedWith(node) !== undefined;
}

/** `rights.indexOf(right) > 0` */
function missesFirst(source: SourceFile, call: Call): Misuse[] {
  const { parent } = call;
  const isAboveZero =
    parent.type === "BinaryExpression" &&
    parent.operator === ">" &&
    parent.right.type === "Literal" &&
    parent.right.value === 0;
  const name = isAboveZero && calleeName(call) === "indexOf" ? searchedFor(source, call) : undefined;
  return name === undefined ? [] : [{ kind: "first", node: parent, name, method: "indexOf" }];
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

function unopenedRef(source: SourceFile, node: Node, origins: Origin[]): Finding | undefined {
  const [origin] = origins;
  if (!origin || !isReference(node) || templateContainer(node) || origin.isUnwrapped) return undefined;
  if (origins.every(({ isRef }) => isRef)) {
    const ask = asksIn(source.flow, node).find(({ callee }) => source.checkOf(callee)?.answers);
    return ask && { kind: "ref", name: ask.callee.name };
  }
  const maker =
    origin.path.length === 0 ? source.checksBehind(node).find(({ check }) => check.givesRef) : undefined;
  if (maker) return { kind: "ref", name: maker.callee.name };
  const callee = origin.path.at(-1) === "value" ? undefined : calleeOf(source.flow, node);
  const check = callee && source.checkOf(callee);
  return callee && check?.answers && check.form === "ref" && source.isLocated(callee)
    ? { kind: "ref", name: callee.name }
    : undefined;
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

function listOrPosition(source: SourceFile, { node, path, isSettled }: Origin): Finding | undefined {
  const method = node.type === "CallExpression" ? calleeName(node) : undefined;
  if (path.length > 0) return undefined;
  const isAll = node.type === "CallExpression" && /^all(Settled)?$/.test(method ?? "") && isSettled;
  if (node.type === "ArrayExpression" || method === "map" || isAll) {
    const list = isAll ? (node.arguments[0] ?? node) : node;
    const elements = source.flow.origins(list, [ANY]).map((element) => element.node);
    const mapper =
      list.type === "CallExpression" && calleeName(list) === "map" ? list.arguments[0] : undefined;
    const name = checkAmong(source, elements) ?? (mapper && checkNamedBy(source, mapper));
    return name === undefined ? undefined : { kind: "list", name, method };
  }
  if (node.type !== "CallExpression" || !/^(filter|indexOf|findIndex)$/.test(method ?? "")) return undefined;
  const name = searchedFor(source, node);
  return name === undefined ? undefined : { kind: method === "filter" ? "list" : "index", name, method };
}

/** The check that `search` asks of each element, or `rights` if it looks for one right in a list of them. */
function searchedFor(source: SourceFile, search: Call): string | undefined {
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

function checkNamedBy(source: SourceFile, callback: Node): string | undefined {
  const callee = isReference(callback) ? calleeOf(source.flow, callback) : undefined;
  return callee && source.checkOf(callee)?.answers ? callee.name : undefined;
}

function checkAmong(source: SourceFile, values: Node[]): string | undefined {
  return values
    .flatMap((value) => asksIn(source.flow, value))
    .find(({ callee }) => source.checkOf(callee)?.answers)?.callee.name;
}

function isReference({ type }: Node): boolean {
  return type === "Identifier" || type === "MemberExpression";
}

function isStaticOnInstance(fn: Node, use: Node): boolean {
  const isStatic = (method: Node | undefined): boolean => {
    const member = method && parentOf(method);
    return member?.type === "MethodDefinition" && member.static;
  };
  const isOnThis = use.type === "MemberExpression" && use.object.type === "ThisExpression";
  return isOnThis && isStatic(fn) && !isStatic(thisBinder(use));
}
