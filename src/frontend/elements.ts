/** Reads the elements of a parsed template. */
import { BUILT_IN_DIRECTIVE } from "../conventions/vue";
import { closestOfType, stringValue, type Node, type TemplateNode } from "../syntax/nodes";

export type Element = TemplateNode & { type: "VElement" };
export type Attribute = TemplateNode & { type: "VAttribute" };

export function isElement(node: Node | undefined): node is Element {
  return node?.type === "VElement";
}

export function elementAround(node: Node): Element | undefined {
  return closestOfType(node, "VElement");
}

/** `if` for `v-if`, `on` for `@click`, and `undefined` for a plain attribute. */
export function directiveOf({ key }: Attribute): string | undefined {
  return typeof key.name === "object" ? key.name.name : undefined;
}

/** The prop that an attribute gives, bound or not. */
export function propOf(attribute: Attribute): string | undefined {
  const { name, argument } = attribute.key as { name: unknown; argument?: { name?: string } | null };
  if (typeof name === "string") return name;
  const directive = directiveOf(attribute);
  return directive === "model" || directive === "bind"
    ? (argument?.name ?? (directive === "model" ? "model-value" : undefined))
    : undefined;
}

export function attributesOf({ startTag }: Element): Attribute[] {
  return startTag.attributes.filter((attribute) => attribute.type === "VAttribute");
}

export function expressionOf({ value }: Attribute): Node | undefined {
  return (value?.type === "VExpressionContainer" ? value.expression : undefined) ?? undefined;
}

export function directive(element: Element, name: string): Node | undefined {
  const attribute = attributesOf(element).find((candidate) => directiveOf(candidate) === name);
  return attribute && (expressionOf(attribute) ?? attribute);
}

export function hasProp(element: Element, name: string): boolean {
  return attributesOf(element).some((attribute) => propOf(attribute) === name);
}

/** The tag by which Vue looks for a component: `Row` for `<Row>`, `<component is="Row">` and `<tr is="vue:Row">`. */
export function tagOf(element: Element): string {
  const given = stringValue(attributesOf(element).find((attribute) => propOf(attribute) === "is")?.value);
  return given?.replace(/^vue:/, "") ?? element.rawName;
}

/** The directives that Vue does not bring along, such as `v-can`. */
export function customDirectivesOf(element: Element): Attribute[] {
  return attributesOf(element).filter(
    (attribute) => !BUILT_IN_DIRECTIVE.test(directiveOf(attribute) ?? "on"),
  );
}

export function childrenOf(parent: Node | undefined): Element[] {
  return (parent as { children?: Node[] } | undefined)?.children?.filter(isElement) ?? [];
}

export function refOf(element: Element): string | undefined {
  return stringValue(attributesOf(element).find((attribute) => propOf(attribute) === "ref")?.value);
}
