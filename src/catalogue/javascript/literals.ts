import { ts } from "ts-morph";
import { primitive, type Unknown } from "../values";
import { propertyKey } from "./patterns";
import { evaluate } from "./expressions";
import { createFunction } from "./functions";
import { itemsOf, type Items } from "./iteration";
import { copyMembers, setMember } from "./members";
import { HOLE, type ObjectValue, type Value } from "./objects";
import type { Scope } from "./scope";
import { unknownCode } from "./unknown-code";
import { concatenate, toText } from "./text";

/** The elements of an array literal or the arguments of a call. */
export function evaluateList(elements: readonly ts.Expression[], scope: Scope): Items {
  const items: Value[] = [];
  let rest: Unknown | undefined;
  for (const element of elements) {
    if (ts.isSpreadElement(element)) {
      const spread = itemsOf(scope.runtime, evaluate(element.expression, scope));
      scope.runtime.spend(spread.items.length);
      for (const item of spread.items) items.push(item);
      rest ??= spread.rest;
    } else {
      items.push(ts.isOmittedExpression(element) ? HOLE : evaluate(element, scope));
    }
  }
  return { items, rest };
}

export function evaluateObject(node: ts.ObjectLiteralExpression, scope: Scope): Value {
  const { runtime } = scope;
  if (node.properties.some(ts.isSetAccessorDeclaration)) return unknownCode(node, scope, "setters");
  const object = runtime.object();
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      copyMembers(runtime, object, evaluate(property.expression, scope));
      continue;
    }
    const key = propertyKey(property.name, scope);
    setMember(runtime, object, key, valueOfProperty(property, scope));
    if (key.kind === "primitive" && ts.isGetAccessorDeclaration(property))
      (object.getters ??= []).push(String(key.value));
    if (key.kind === "primitive" && !ts.isIdentifier(property.name)) {
      (object.keyOrigins ??= new Map()).set(String(key.value), key.origin);
    }
  }
  return object;
}

function valueOfProperty(
  property: Exclude<ts.ObjectLiteralElementLike, ts.SpreadAssignment>,
  scope: Scope,
): Value {
  if (ts.isPropertyAssignment(property)) return evaluate(property.initializer, scope);
  if (ts.isShorthandPropertyAssignment(property)) return evaluate(property.name, scope);
  if (ts.isMethodDeclaration(property)) return createFunction(property, scope);
  return unknownCode(property, scope, "getters");
}

export function evaluateTemplate(node: ts.TemplateExpression, scope: Scope): Value {
  const pieces = node.templateSpans.flatMap(({ expression, literal }) => [
    toText(scope.runtime, evaluate(expression, scope)),
    primitive(literal.text, { node }),
  ]);
  scope.runtime.site = node;
  return concatenate(scope.runtime, [primitive(node.head.text, { node }), ...pieces]);
}

/** What the tag of a template is called with. */
export function tagArguments(template: ts.TemplateLiteral, scope: Scope): Value[] {
  const { runtime } = scope;
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : [];
  const texts = [
    ts.isTemplateExpression(template) ? template.head : template,
    ...spans.map(({ literal }) => literal),
  ];
  const strings = runtime.array(texts.map(({ text }) => primitive(text, { node: template })));
  strings.properties = runtime.record({
    raw: runtime.unknown("the raw text of a template is not evaluated"),
  });
  return [strings, ...spans.map(({ expression }) => evaluate(expression, scope))];
}

export function evaluateEnum(node: ts.EnumDeclaration, scope: Scope): ObjectValue {
  const { runtime } = scope;
  const object = runtime.object();
  let next: Value = primitive(0);
  for (const { name, initializer } of node.members) {
    const value: Value = initializer ? evaluate(initializer, scope) : next;
    setMember(runtime, object, propertyKey(name, scope), value);
    next = value.kind === "primitive" ? primitive(Number(value.value) + 1) : value;
  }
  return object;
}
