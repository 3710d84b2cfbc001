import {
  closestOfType,
  keyName,
  parentOf,
  stringValue,
  unwrap,
  type Node,
  type TemplateNode,
} from "../syntax/nodes";

export type Element = TemplateNode & { type: "VElement" };
type Attribute = TemplateNode & { type: "VAttribute" };

const MODAL = /modal|dialog|drawer|popup|offcanvas/i;
const OPENING_PROP = /^(model-?value|show|visible|(is-?|auto-?)?open|active)$/i;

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
function propOf(attribute: Attribute): string | undefined {
  const { name, argument } = attribute.key as { name: unknown; argument?: { name?: string } | null };
  if (typeof name === "string") return name;
  const directive = directiveOf(attribute);
  return directive === "model" || directive === "bind"
    ? (argument?.name ?? (directive === "model" ? "model-value" : undefined))
    : undefined;
}

function attributesOf({ startTag }: Element): Attribute[] {
  return startTag.attributes.filter((attribute) => attribute.type === "VAttribute");
}

function expressionOf({ value }: Attribute): Node | undefined {
  return (value?.type === "VExpressionContainer" ? value.expression : undefined) ?? undefined;
}

export function directive(element: Element, name: string): Node | undefined {
  const attribute = attributesOf(element).find((candidate) => directiveOf(candidate) === name);
  return attribute && (expressionOf(attribute) ?? attribute);
}

export function hasProp(element: Element, name: string): boolean {
  return attributesOf(element).some((attribute) => propOf(attribute) === name);
}

export function refOf(element: Element): string | undefined {
  return stringValue(attributesOf(element).find((attribute) => propOf(attribute) === "ref")?.value);
}

export function looksLikeModal(element: Element): boolean {
  return MODAL.test(`${element.rawName} ${refOf(element) ?? ""}`);
}

export function isOpener(member: string, isOfModal: boolean): boolean {
  return (isOfModal ? /^(open|show|toggle)/ : /^(open|show)(Modal|Dialog)?$/).test(member);
}

/** The attributes by which a modal is opened without its ref, each as its expression if it has one. */
export function openingProps(element: Element): Node[] {
  return attributesOf(element)
    .filter((attribute) => OPENING_PROP.test(propOf(attribute) ?? ""))
    .map((attribute) => expressionOf(attribute) ?? attribute);
}

/** What must hold for `element` to be rendered: its own `v-if`, and none of those that it is the `v-else` of. */
export function renderConditions(element: Element): { node: Node; wanted: boolean }[] {
  const own = directive(element, "if") ?? directive(element, "else-if");
  const conditions = own ? [{ node: own, wanted: true }] : [];
  if (!directive(element, "else") && !directive(element, "else-if")) return conditions;
  const siblings =
    (parentOf(element) as { children?: Node[] } | undefined)?.children?.filter(isElement) ?? [];
  for (const earlier of siblings.slice(0, siblings.indexOf(element)).reverse()) {
    const node = directive(earlier, "if") ?? directive(earlier, "else-if");
    if (node) conditions.push({ node, wanted: false });
    if (!directive(earlier, "else-if")) break;
  }
  return conditions;
}

/** The names that must be truthy for `condition` to be. */
export function requiredNames(condition: Node): string[] {
  const bare = unwrap(condition);
  if (bare.type === "LogicalExpression" && bare.operator === "&&")
    return [bare.left, bare.right].flatMap(requiredNames);
  if (bare.type === "MemberExpression" && bare.object.type === "ThisExpression") return [keyName(bare) ?? ""];
  return bare.type === "Identifier" ? [bare.name] : [];
}

/** The same for `BasicModal` and `basic-modal`. */
export function tagKey(name: string): string {
  return name.replaceAll("-", "").toLowerCase();
}
