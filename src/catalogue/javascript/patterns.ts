import { ts } from "ts-morph";
import { derive, primitive, UNDEFINED } from "../values";
import { getMember } from "./get-member";
import { evaluate } from "./expressions";
import { copyMembers, itemsOf, keyOf } from "./members";
import type { Value } from "./objects";
import type { Scope } from "./scope";

type Declare = (name: string, value: Value) => void;

/** Gives the names in a parameter or pattern their values. `initializer` is the default. */
export function bind(
  { name, initializer }: { name: ts.BindingName; initializer?: ts.Expression | undefined },
  given: Value,
  scope: Scope,
  declare: Declare,
): void {
  const isMissing = given.kind === "primitive" && given.value === undefined;
  const value = isMissing && initializer ? evaluate(initializer, scope) : given;
  if (ts.isIdentifier(name)) declare(name.text, value);
  else if (ts.isObjectBindingPattern(name)) bindObject(name, value, scope, declare);
  else bindArray(name, value, scope, declare);
}

export function propertyKey(name: ts.PropertyName, scope: Scope): Value {
  if (ts.isComputedPropertyName(name)) return evaluate(name.expression, scope);
  return primitive(name.text, { node: name });
}

function bindObject(pattern: ts.ObjectBindingPattern, source: Value, scope: Scope, declare: Declare): void {
  const { runtime } = scope;
  const taken: Value[] = [];
  for (const element of pattern.elements) {
    if (element.dotDotDotToken) {
      const others = runtime.object();
      copyMembers(runtime, others, source);
      for (const key of taken.map((key) => keyOf(runtime, key)))
        if (typeof key === "string") others.members.delete(key);
      bind(element, others, scope, declare);
    } else {
      const key = propertyKey(element.propertyName ?? (element.name as ts.Identifier), scope);
      taken.push(key);
      runtime.site = element;
      bind(element, getMember(runtime, source, key), scope, declare);
    }
  }
}

function bindArray(pattern: ts.ArrayBindingPattern, source: Value, scope: Scope, declare: Declare): void {
  const { runtime } = scope;
  runtime.site = pattern;
  const { items, rest } = itemsOf(runtime, source);
  for (const [index, element] of pattern.elements.entries()) {
    if (ts.isOmittedExpression(element)) continue;
    const value = element.dotDotDotToken ? runtime.array(items.slice(index)) : (items[index] ?? UNDEFINED);
    bind(element, rest ? derive(rest) : value, scope, declare);
  }
}
