import { REFUSAL_STATUSES, REFUSAL_WORDS } from "../conventions/refusals";
import { ABOUT_RIGHTS, SEARCH_METHOD } from "../conventions/rights-in-use";
import {
  calleeName,
  closestOfType,
  contains,
  enclosingFunction,
  isFunction,
  keyName,
  nodesIn,
  parentOf,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { Resolver } from "../values/resolver";
import { piecesOf } from "../values/strings";
import type { Module } from "../values/trace";
import { phraseOf } from "./words";

// Tells from its body whether a function decides by one of its arguments, before any check is known.
// It follows the argument outwards through expressions, variables and calls, until a condition or the result has it.
// In `if (!held.includes(right)) return { status: 403 }`, `right` reaches a condition with a branch that refuses.

export interface Definition {
  source: Module;
  fn: FunctionNode;
}

export interface Decision {
  /** It refuses by itself, or its result depends on whether a list has the name. */
  effect: "refuses" | "answers";
  /** The argument is only a part of the name. */
  isPart: boolean;
  /** The function that gets the whole name, if it is handed on. */
  receiver?: (Definition & { position: number }) | undefined;
}

/** An expression that depends on the argument, and what happened to it on the way. */
interface Step {
  node: Node;
  isPart: boolean;
  /** A list was asked whether it has the argument. */
  isSearched: boolean;
  /** A list or table was searched for it in any way. */
  isLookedUp: boolean;
}

const SEARCH = /^(includes|has|indexOf|some|every)$/;
const CASE_CHANGE = /^to(Locale)?(Upper|Lower)Case$/;
const MAX_CALL_DEPTH = 3;

/** How `definition` decides by its argument at `position`, if it does. */
export function decisionOn(
  resolver: Resolver<Module>,
  { source, fn }: Definition,
  position: number,
  depth = 0,
): Decision | undefined {
  const steps: Step[] = [];
  const seen = new Set<Node>();
  const decisions: Decision[] = [];
  const goTo = (node: Node, from: Omit<Step, "node">): void => {
    if (!seen.has(node) && contains(fn, node)) steps.push({ ...from, node });
    seen.add(node);
  };
  const goToUses = (pattern: Node | undefined, from: Omit<Step, "node">): void => {
    for (const node of pattern ? nodesIn(pattern) : [])
      if (node.type === "Identifier") for (const use of source.flow.outline.usesOf(node)) goTo(use, from);
  };
  goToUses(parameterAt(fn, position), { isPart: false, isSearched: false, isLookedUp: false });

  for (const step of steps) {
    const { node, isPart, isSearched, isLookedUp } = step;
    const parent = parentOf(node);
    if (!parent) continue;
    const isRefusing = isRefusingTest(node, parent) && (isLookedUp || speaksOfRights(fn));
    // Middleware refuses by not going on.
    if (isRefusing || (isSearched && isExitTest(node, parent) && nodesIn(fn).some(isNext)))
      decisions.push({ effect: "refuses", isPart });
    else if (isSearched && isExitTest(node, parent) && speaksOfRights(fn))
      decisions.push({ effect: "answers", isPart });
    if (parent.type === "ReturnStatement" || (isFunction(parent) && parent.body === node)) {
      const returning = enclosingFunction(node);
      if (returning === fn && isSearched) decisions.push({ effect: "answers", isPart });
      else if (returning && returning !== fn) goTo(returning, step);
    } else if (parent.type === "VariableDeclarator") goToUses(parent.id, step);
    else if (parent.type === "AssignmentExpression" || parent.type === "ForOfStatement")
      goToUses(parent.left, step);
    else if (parent.type === "CallExpression") {
      const [name = "", index] = [calleeName(parent), (parent.arguments as Node[]).indexOf(node)];
      const callee =
        index >= 0 && depth < MAX_CALL_DEPTH ? resolver.resolve(source, parent.callee) : undefined;
      const inner = callee?.kind === "function" ? decisionOn(resolver, callee, index, depth + 1) : undefined;
      if (inner && callee?.kind === "function") {
        const receiver = inner.isPart ? inner.receiver : { ...callee, position: index };
        decisions.push({ effect: inner.effect, isPart: isPart || inner.isPart, receiver });
      }
      const isSearch = SEARCH_METHOD.test(name) && !searchesConstant(resolver, source, parent);
      const next = {
        isPart: isPart || CASE_CHANGE.test(name) || !!piecesOf(parent),
        isSearched: isSearched || (isSearch && SEARCH.test(name)),
        isLookedUp: isLookedUp || isSearch,
      };
      // `rights.every((right) => …)` and `count(right).then((rows) => …)` hand it to their callback.
      if (index < 0)
        for (const callback of parent.arguments) if (isFunction(callback)) goToUses(callback.params[0], next);
      goTo(parent, next);
    } else if (!/Statement$|Declaration$/.test(parent.type) && !isFunction(parent))
      goTo(parent, { ...step, isPart: isPart || (!!piecesOf(parent) && !isSearched) });
  }
  const strongest = decisions.find(({ effect }) => effect === "refuses") ?? decisions[0];
  return strongest && { ...strongest, receiver: decisions.find(({ receiver }) => receiver)?.receiver };
}

/** Whether the caller refuses by the result of `call`, as in `if (!find(user, right)) return res.sendStatus(403)`. */
export function isRefusedBy(call: Call): boolean {
  const statement = closestOfType(call, "IfStatement");
  return !!statement && contains(statement.test, call) && isRefusingTest(statement.test, statement);
}

/** Whether `definition` lets the role `name` pass, as `role === name || …` does, and does not merely require it. */
export function letsPass({ source, fn }: Definition, name: string): boolean {
  const { outline } = source.flow;
  const seen = new Set<Node>();
  /** `isTrue` is the value of `node` for that role, and `isJoined` whether another condition has been passed over. */
  const passes = (node: Node, isTrue: boolean, isJoined: boolean): boolean => {
    const parent = parentOf(node);
    if (!parent || seen.has(node)) return false;
    seen.add(node);
    switch (parent.type) {
      case "UnaryExpression":
      case "BinaryExpression":
        return passes(parent, isTrue !== parent.operator.startsWith("!"), isJoined);
      case "LogicalExpression":
        return (parent.operator === "||") === isTrue && passes(parent, isTrue, true);
      case "VariableDeclarator":
        return (
          parent.id.type === "Identifier" &&
          outline.usesOf(parent.id).some((use) => passes(use, isTrue, isJoined))
        );
      case "IfStatement":
      case "ConditionalExpression":
        if (parent.test !== node) return false;
        // `if (role !== name) refuse()` requires the role. `if (role !== name && !held) refuse()` lets it pass.
        return isTrue ? isPassing(parent.consequent) : isJoined && refuses(parent.consequent);
      case "ReturnStatement":
      case "ArrowFunctionExpression":
        return isTrue && isJoined;
      default:
        return parent.type.endsWith("Expression") && passes(parent, isTrue, isJoined);
    }
  };
  return outline.strings.some(
    (node) => stringValue(node) === name && contains(fn, node) && passes(node, true, false),
  );
}

function parameterAt({ params }: FunctionNode, position: number): Node | undefined {
  const last = params.at(-1);
  const parameter = params[position] ?? (last?.type === "RestElement" ? last : undefined);
  return parameter?.type === "AssignmentPattern" ? parameter.left : parameter;
}

/** Whether `node` is the condition of `parent`, and one way from there refuses. */
function isRefusingTest(node: Node, parent: Node): boolean {
  if ((parent.type !== "IfStatement" && parent.type !== "ConditionalExpression") || parent.test !== node)
    return false;
  const block = parentOf(parent);
  const siblings: Node[] = block?.type === "BlockStatement" && isPassing(parent.consequent) ? block.body : [];
  const after = siblings.slice(siblings.indexOf(parent) + 1);
  return [parent.consequent, parent.alternate, ...after].some((branch) => branch && refuses(branch));
}

/** Whether `node` is the condition of `parent`, and the function may end there. */
function isExitTest(node: Node, parent: Node): boolean {
  if (parent.type !== "IfStatement" || parent.test !== node) return false;
  return nodesIn(parent).some(({ type }) => type === "ReturnStatement" || type === "ThrowStatement");
}

function refuses(branch: Node): boolean {
  return nodesIn(branch).some(
    (node) =>
      (node.type === "Literal" && REFUSAL_STATUSES.includes(node.value)) ||
      REFUSAL_WORDS.test(textOf(node) ?? ""),
  );
}

/** Whether a branch only lets the caller go on. */
function isPassing(branch: Node): boolean {
  const isConsent = (node: Node): boolean =>
    (node.type === "Literal" && node.value === true) ||
    (node.type === "ReturnStatement" && !node.argument) ||
    isNext(node);
  return !refuses(branch) && nodesIn(unwrap(branch)).some(isConsent);
}

function isNext(node: Node): boolean {
  return node.type === "CallExpression" && calleeName(node) === "next" && node.arguments.length === 0;
}

/** `Object.values(RIGHTS).includes(name)` asks whether a right exists, and not who holds it. */
function searchesConstant(resolver: Resolver<Module>, source: Module, search: Call): boolean {
  const receiver = receiverOf(search);
  const isListing = receiver?.type === "CallExpression" && /^(keys|values)$/.test(calleeName(receiver) ?? "");
  const list = isListing ? receiver.arguments[0] : receiver;
  const isWrittenOut = (node: Node): boolean =>
    (node.type === "ArrayExpression" && node.elements.some((element) => stringValue(element))) ||
    (isListing && node.type === "ObjectExpression" && node.properties.length > 0);
  if (list?.type !== "Identifier") return false;
  const [only, other] = resolver.valuesOf(source, list);
  return !other && only?.kind === "value" && isWrittenOut(only.node);
}

function speaksOfRights(fn: FunctionNode): boolean {
  return nodesIn(fn).some((node) => ABOUT_RIGHTS.test(textOf(node) ?? ""));
}

/** The words of a name, or the text of a string. */
function textOf(node: Node): string | undefined {
  if (node.type === "TemplateElement") return node.value.cooked ?? undefined;
  return node.type === "Identifier" ? phraseOf(node.name) : (stringValue(node) ?? keyName(node));
}
