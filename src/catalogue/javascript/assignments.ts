import { ts } from "ts-morph";
import { derive, primitive, UNDEFINED } from "../values";
import { getMember } from "./get-member";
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
  const { runtime } = scope;
  const node = unwrap(expression);
  const [target, key] = isAccess(node) ? [evaluate(node.expression, scope), keyOfAccess(node, scope)] : [];
  return {
    get: () => (target && key ? getMember(runtime, target, key) : evaluate(node, scope)),
    set(value) {
      if (target && key) setMember(runtime, target, key, value);
      else if (ts.isIdentifier(node)) scope.assign(node.text, value);
      else destructure(node, value, scope);
    },
  };
}

export function evaluateDelete(node: ts.DeleteExpression, scope: Scope): Value {
  const { runtime } = scope;
  const access = unwrap(node.expression);
  if (!isAccess(access)) return primitive(true);
  const target = evaluate(access.expression, scope);
  const key = keyOf(runtime, keyOfAccess(access, scope));
  if (typeof key !== "string") forget(runtime, target, key);
  else if (target.kind === "object" && !runtime.doubtAbout(target)) target.members.delete(key);
  else setMember(runtime, target, primitive(key), UNDEFINED);
  return primitive(true);
}

function destructure(pattern: ts.Expression, source: Value, scope: Scope): void {
  const { runtime } = scope;
  if (!ts.isArrayLiteralExpression(pattern)) return runtime.halt("this assignment is not evaluated", pattern);
  const { items, rest } = itemsOf(runtime, source);
  for (const [index, element] of pattern.elements.entries()) {
    if (ts.isOmittedExpression(element)) continue;
    referenceTo(element, scope).set(rest ? derive(rest) : (items[index] ?? UNDEFINED));
  }
}
