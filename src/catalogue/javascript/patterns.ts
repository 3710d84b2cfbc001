import { ts } from "ts-morph";
import { derive, isNullish, primitive, UNDEFINED } from "../values";
import { evaluate, isAccess, keyOfAccess, unwrap } from "./expressions";
import { getMember } from "./get-member";
import { itemsOf } from "./iteration";
import { copyMembers, deleteMember, setMember } from "./members";
import { isUndefined, type Value } from "./objects";
import type { Scope } from "./scope";

// Gives a value to whatever can take one: a name, a member, or a pattern such as `{ a, b: [c = 1] }`. Declarations,
// parameters and assignments differ only in what they do with a name.

type SetName = (name: string, value: Value) => void;

/** An element of a pattern, or a parameter. */
interface Part {
  target: ts.Node;
  key?: ts.PropertyName;
  fallback?: ts.Expression | undefined;
  isRest?: boolean;
}

function partOf(node: ts.Node): Part {
  if (ts.isBindingElement(node) || ts.isParameter(node)) {
    const key = (ts.isBindingElement(node) ? node.propertyName : undefined) ?? (node.name as ts.Identifier);
    return { target: node.name, key, fallback: node.initializer, isRest: node.dotDotDotToken !== undefined };
  }
  if (ts.isShorthandPropertyAssignment(node))
    return { target: node.name, key: node.name, fallback: node.objectAssignmentInitializer };
  if (ts.isPropertyAssignment(node)) return { ...partOf(node.initializer), key: node.name };
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node))
    return { target: node.expression, isRest: true };
  return ts.isBinaryExpression(node) ? { target: node.left, fallback: node.right } : { target: node };
}

export function propertyKey(name: ts.PropertyName, scope: Scope): Value {
  if (ts.isComputedPropertyName(name)) return evaluate(name.expression, scope);
  return primitive(name.text, { node: name });
}

/** The left side of an assignment, with its object and key evaluated once. */
export function referenceTo(
  expression: ts.Expression,
  scope: Scope,
): { get(): Value; set(value: Value): void } {
  const { runtime } = scope;
  const node = unwrap(expression);
  const [target, key] = isAccess(node) ? [evaluate(node.expression, scope), keyOfAccess(node, scope)] : [];
  return {
    get: () => (target && key ? getMember(runtime, target, key) : evaluate(node, scope)),
    set(value) {
      runtime.site = node;
      if (target && key) setMember(runtime, target, key, value, scope.isStrict);
      else assignTo(node, value, scope);
    },
  };
}

export function assignTo(
  target: ts.Node,
  value: Value,
  scope: Scope,
  setName: SetName = scope.assign.bind(scope),
): void {
  const { runtime } = scope;
  runtime.site = target;
  if (ts.isIdentifier(target)) setName(target.text, value);
  else if (ts.isObjectBindingPattern(target)) assignMembers(target.elements, value, scope, setName);
  else if (ts.isObjectLiteralExpression(target)) assignMembers(target.properties, value, scope, setName);
  else if (ts.isArrayBindingPattern(target) || ts.isArrayLiteralExpression(target)) {
    const { items, rest } = itemsOf(runtime, value);
    assignItems(target.elements, rest ? () => derive(rest) : items, scope, setName);
  } else if (ts.isCallExpression(target)) runtime.fail("A call cannot be assigned", "ReferenceError");
  else if (isAccess(target) || unwrap(target as ts.Expression) !== target)
    referenceTo(target as ts.Expression, scope).set(value);
  else runtime.halt("this assignment is not evaluated");
}

/** Also binds the parameters of a function. A function for `items` stands for each of them. */
export function assignItems(
  elements: readonly ts.Node[],
  items: Value[] | (() => Value),
  scope: Scope,
  setName: SetName,
): void {
  for (const [index, element] of elements.entries()) {
    if (ts.isOmittedExpression(element)) continue;
    const part = partOf(element);
    if (!Array.isArray(items)) assignPart(part, items(), scope, setName);
    else if (part.isRest) assignPart(part, scope.runtime.array(items.slice(index)), scope, setName);
    else assignPart(part, items[index] ?? UNDEFINED, scope, setName);
  }
}

function assignMembers(elements: readonly ts.Node[], source: Value, scope: Scope, setName: SetName): void {
  const { runtime } = scope;
  const taken: Value[] = [];
  for (const element of elements) {
    const part = partOf(element);
    if (part.isRest || !part.key) {
      const others = runtime.object();
      copyMembers(runtime, others, source);
      for (const key of taken) {
        if (key.kind === "primitive") others.members.delete(String(key.value));
        else deleteMember(runtime, others, key);
      }
      assignPart(part, others, scope, setName);
    } else {
      const key = propertyKey(part.key, scope);
      taken.push(key);
      runtime.site = element;
      assignPart(part, getMember(runtime, source, key), scope, setName);
    }
  }
  if (isNullish(source)) runtime.fail("Cannot take the members of undefined or null");
}

function assignPart({ target, fallback }: Part, given: Value, scope: Scope, setName: SetName): void {
  if (fallback && given.kind === "unknown" && !given.present)
    scope.runtime.maybe(given, () => evaluate(fallback, scope));
  assignTo(target, fallback && isUndefined(given) ? evaluate(fallback, scope) : given, scope, setName);
}
