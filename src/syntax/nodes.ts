import type { TSESTree } from "@typescript-eslint/utils";

interface Located {
  range: TSESTree.Range;
  loc: TSESTree.SourceLocation;
  parent: Node;
}

/** The parts of vue-eslint-parser's tree that the analysis reads. */
export type TemplateNode = Located &
  (
    | { type: "VElement"; rawName: string; startTag: { attributes: Node[] } }
    | {
        type: "VAttribute";
        directive: boolean;
        key: { name: string | { name: string }; argument?: { name?: string } | null };
        value: Node | null;
      }
    | { type: "VExpressionContainer"; expression: Node | null; references: TemplateReference[] }
    | { type: "VForExpression"; left: Node[]; right: Node }
    | { type: "VLiteral"; value: string }
  );

interface TemplateReference {
  id: Node;
  variable: { id: Node } | null;
}

export type Node = TSESTree.Node | TemplateNode;
type Type = `${Node["type"]}`;
type NodeOf<T extends Type> = Extract<Node, { type: T }>;
export type Call = TSESTree.CallExpression;
export type Invocation = Call | TSESTree.NewExpression;
export type FunctionNode =
  TSESTree.FunctionDeclaration | TSESTree.FunctionExpression | TSESTree.ArrowFunctionExpression;

export function parentOf(node: Node): Node | undefined {
  return node.parent ?? undefined;
}

export function closest<T extends Node>(node: Node, test: (ancestor: Node) => ancestor is T): T | undefined;
export function closest(node: Node, test: (ancestor: Node) => boolean): Node | undefined;
export function closest(node: Node, test: (ancestor: Node) => boolean): Node | undefined {
  let ancestor: Node | null | undefined = node.parent;
  while (ancestor && !test(ancestor)) ancestor = ancestor.parent;
  return ancestor ?? undefined;
}

export function closestOfType<T extends Type>(node: Node, type: T): NodeOf<T> | undefined {
  let ancestor: Node | null | undefined = node.parent;
  while (ancestor && (ancestor.type as Type) !== type) ancestor = ancestor.parent;
  return (ancestor ?? undefined) as NodeOf<T> | undefined;
}

export function isFunction(node: Node | undefined): node is FunctionNode {
  const type = node?.type;
  return (
    type === "FunctionDeclaration" || type === "FunctionExpression" || type === "ArrowFunctionExpression"
  );
}

export function enclosingFunction(node: Node): FunctionNode | undefined {
  return closest(node, isFunction);
}

export function templateContainer(node: Node): (TemplateNode & { type: "VExpressionContainer" }) | undefined {
  return closestOfType(node, "VExpressionContainer");
}

/** Whether `name` stands in a template, and is no variable of a `v-for`, a `v-slot` or a function there. */
export function isFreeInTemplate(name: Node): boolean {
  return templateContainer(name)?.references.some(({ id, variable }) => id === name && !variable) ?? false;
}

const NOT_CHILDREN = new Set([
  "parent",
  "loc",
  "range",
  "tokens",
  "comments",
  "errors",
  "references",
  "variables",
]);

export function forEachChild(node: Node, visit: (child: Node, parent: Node) => void): void {
  if (isLeaf(node)) return;
  // A fifth of all nodes are of this type, and need no search.
  if (node.type === "MemberExpression") {
    visit(node.object, node);
    visit(node.property, node);
    return;
  }
  for (const key in node) {
    const value = node[key as keyof Node] as unknown;
    if (typeof value !== "object" || value === null || NOT_CHILDREN.has(key)) continue;
    if (isNode(value)) visit(value, node);
    else if (Array.isArray(value)) for (const child of value) if (isNode(child)) visit(child, node);
  }
}

export function isLeaf(node: Node): boolean {
  const { type } = node;
  return type === "Identifier"
    ? !("typeAnnotation" in node)
    : type === "Literal" || type === "ThisExpression";
}

function isNode(value: unknown): value is Node {
  return (value as Partial<Node> | null | undefined)?.range !== undefined;
}

/** `node` and all that is inside it. */
export function nodesIn(node: Node): Node[] {
  const nodes = [node];
  const add = (child: Node): void => void nodes.push(child);
  for (const next of nodes) forEachChild(next, add);
  return nodes;
}

export function contains(outer: Node, inner: Node): boolean {
  return outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];
}

/** The expression inside a node that changes only its type. */
export function inner(node: Node): Node | undefined {
  switch (node.type) {
    case "ChainExpression":
    case "TSAsExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
      return node.expression;
    default:
      return undefined;
  }
}

export function unwrap(node: Node): Node {
  const expression = inner(node);
  return expression ? unwrap(expression) : node;
}

export function withoutAwait(node: Node): Node {
  const bare = unwrap(node);
  return bare.type === "AwaitExpression" ? withoutAwait(bare.argument) : bare;
}

/** The outermost expression that has the value of `node`, apart from being awaited. */
export function withWrappers(node: Node): Node {
  const parent = parentOf(node);
  return parent && (inner(parent) === node || parent.type === "AwaitExpression")
    ? withWrappers(parent)
    : node;
}

/** Whether `node` is an operand whose other side is not `true` or `false`, so that its value counts and not its truth. */
export function isComparedByValue(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type !== "BinaryExpression") return false;
  const other = parent.left === node ? parent.right : parent.left;
  return other.type !== "Literal" || typeof other.value !== "boolean";
}

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === "AssignmentExpression" && parent.left === node;
}

export function stringValue(node: Node | null | undefined): string | undefined {
  switch (node?.type) {
    case "Literal":
    case "VLiteral":
      return typeof node.value === "string" ? node.value : undefined;
    case "TemplateLiteral":
      return node.expressions.length === 0 ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
    default:
      return undefined;
  }
}

/** The name of a property or accessed member, where it is written out. */
export function keyName(node: Node): string | undefined {
  const { type } = node;
  if (type === "MemberExpression") return nameOfKey(node.property, node.computed);
  return type === "Property" || ("computed" in node && "key" in node)
    ? nameOfKey(node.key, node.computed)
    : undefined;
}

function nameOfKey(key: Node, isComputed: boolean): string | undefined {
  const { type } = key;
  if (!isComputed && (type === "Identifier" || type === "PrivateIdentifier")) return key.name;
  return type === "Literal" ? String(key.value) : stringValue(key);
}

/** `name` for both `name` and `x.name`. */
export function nameOf(node: Node | null | undefined): string | undefined {
  if (!node) return undefined;
  return node.type === "Identifier" ? node.name : keyName(node);
}

/** The name of an import or export, which may be written as a string. */
export function specifierName(name: TSESTree.Identifier | TSESTree.StringLiteral): string {
  return name.type === "Identifier" ? name.name : name.value;
}

export function statementsIn(branch: Node): Node[] {
  return branch.type === "BlockStatement" ? branch.body : [branch];
}

/** `name` for both `name(…)` and `x.name(…)`. */
export function calleeName(call: Invocation): string | undefined {
  return nameOf(unwrap(call.callee));
}

export function receiverOf(call: Invocation): Node | undefined {
  const callee = unwrap(call.callee);
  return callee.type === "MemberExpression" ? callee.object : undefined;
}

/** The call that has `node` as its first argument. */
export function callTaking(node: Node): Call | undefined {
  const parent = parentOf(node);
  return parent?.type === "CallExpression" && parent.arguments[0] === node ? parent : undefined;
}

function isMethodCall(node: Node | undefined, object: string, method: string): boolean {
  const receiver =
    node?.type === "CallExpression" && calleeName(node) === method ? receiverOf(node) : undefined;
  return receiver?.type === "Identifier" && receiver.name === object;
}

/** A call that throws unless its first argument is truthy. */
export function isAssertion(node: Node | undefined): boolean {
  const callee = node?.type === "CallExpression" ? unwrap(node.callee) : undefined;
  return callee?.type === "Identifier"
    ? callee.name === "assert" || callee.name === "invariant"
    : isMethodCall(node, "assert", "ok");
}

export function isRejection(node: Node | undefined): boolean {
  return isMethodCall(node, "Promise", "reject");
}
