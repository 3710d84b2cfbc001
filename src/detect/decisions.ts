import {
  calleeName,
  contains,
  enclosingFunction,
  isFunction,
  nodesIn,
  parentOf,
  receiverOf,
  stringValue,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { Resolver } from "../values/resolver";
import { piecesOf } from "../values/strings";
import type { Module } from "../values/trace";
import { holdsBack, isExitTest, isRefusingTest, refuses, speaksOfRights } from "./branches";

// Tells from its body whether a function decides by one of its arguments, before any check is known.
// It follows the argument outwards through expressions, variables and calls, until a condition or the result has it.
// In `if (!held.includes(right)) return { status: 403 }`, `right` reaches a condition with a branch that refuses.

export interface Definition {
  source: Module;
  fn: FunctionNode;
  /** What is called is the result of a function that is given `fn`. */
  isWrapped?: true;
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
  /** It was handed to a function, or compared with what is not written out. */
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
    if (isRefusing || (isSearched && holdsBack(fn, node, parent)))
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
      if (name === "assert" && index === 0 && parent.arguments.slice(1).some(refuses))
        decisions.push({ effect: "refuses", isPart });
      const isConstant = SEARCH.test(name) && searchesConstant(resolver, source, parent);
      const next = {
        isPart: isPart || CASE_CHANGE.test(name) || !!piecesOf(parent),
        isSearched: isSearched || (!isConstant && SEARCH.test(name)),
        isLookedUp: isLookedUp || !isConstant,
      };
      // `rights.every((right) => …)` and `count(right).then((rows) => …)` hand it to their callback.
      if (index < 0)
        for (const callback of parent.arguments) if (isFunction(callback)) goToUses(callback.params[0], next);
      goTo(parent, next);
    } else if (parent.type === "IfStatement" && parent.test === node) {
      // `if (row.name === right) isHeld = true`
      for (const { left } of source.flow.outline.assignments)
        if (left.type === "Identifier" && contains(parent.consequent, left)) goToUses(left, step);
    } else if (!/Statement$|Declaration$/.test(parent.type) && !isFunction(parent))
      goTo(parent, {
        isSearched,
        isLookedUp: isLookedUp || comparesValues(parent),
        isPart: isPart || (!!piecesOf(parent) && !isSearched),
      });
  }
  const strongest = decisions.find(({ effect }) => effect === "refuses") ?? decisions[0];
  return strongest && { ...strongest, receiver: decisions.find(({ receiver }) => receiver)?.receiver };
}

function parameterAt({ params }: FunctionNode, position: number): Node | undefined {
  const last = params.at(-1);
  const parameter = params[position] ?? (last?.type === "RestElement" ? last : undefined);
  return parameter?.type === "AssignmentPattern" ? parameter.left : parameter;
}

function comparesValues(node: Node): boolean {
  if (node.type !== "BinaryExpression" || !/^[!=]==?$/.test(node.operator)) return false;
  return node.left.type !== "Literal" && node.right.type !== "Literal";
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
