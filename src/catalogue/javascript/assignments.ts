import { ts } from "ts-morph";
import { derive, primitive, UNDEFINED } from "../values";
import { getMember } from "./access";
import { propertyKey } from "./bindings";
import { evaluate, isAccess, keyOfAccess, unwrap } from "./expressions";
import { forget, itemsOf, keyOf, setMember } from "./members";
import type { Value } from "./objects";
import type { Scope } from "./scope";

export interface Reference {
  get(): Value;
  set(value: Value): void;
}

/** The target of an assignment, with its object and key evaluated once. */
export function referenceTo(expression: ts.Expression, scope: Scope): Reference {
  const { machine } = scope;
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) {
    return {
      get: () => evaluate(node, scope),
      set: (value) => {
        scope.assign(node.text, value);
      },
    };
  }
  if (!isAccess(node))
    return {
      get: () => UNDEFINED,
      set: (value) => {
        destructure(node, value, scope);
      },
    };
  const target = evaluate(node.expression, scope);
  const key = keyOfAccess(node, scope);
  return {
    get: () => getMember(machine, target, key),
    set: (value) => {
      setMember(machine, target, key, value);
    },
  };
}

export function evaluateDelete(node: ts.DeleteExpression, scope: Scope): Value {
  const { machine } = scope;
  const access = unwrap(node.expression);
  if (!isAccess(access)) return primitive(true);
  const target = evaluate(access.expression, scope);
  const key = keyOf(machine, keyOfAccess(access, scope));
  if (typeof key !== "string") forget(machine, target, key);
  else if (target.kind === "object" && !machine.doubtAbout(target)) target.members.delete(key);
  else setMember(machine, target, primitive(key), UNDEFINED);
  return primitive(true);
}

function destructure(pattern: ts.Expression, source: Value, scope: Scope): void {
  const { machine } = scope;
  if (ts.isArrayLiteralExpression(pattern)) {
    const { items, rest } = itemsOf(machine, source);
    for (const [index, element] of pattern.elements.entries()) {
      if (ts.isOmittedExpression(element)) continue;
      referenceTo(element, scope).set(rest ? derive(rest) : (items[index] ?? UNDEFINED));
    }
    return;
  }
  if (!ts.isObjectLiteralExpression(pattern))
    return machine.halt("this assignment is not evaluated", pattern);
  for (const property of pattern.properties) {
    const isShorthand = ts.isShorthandPropertyAssignment(property) && !property.objectAssignmentInitializer;
    if (!isShorthand && !ts.isPropertyAssignment(property))
      return machine.halt("this assignment is not evaluated", property);
    const value = getMember(machine, source, propertyKey(property.name, scope));
    referenceTo(ts.isPropertyAssignment(property) ? property.initializer : property.name, scope).set(value);
  }
}
