import type { TSESTree } from "@typescript-eslint/utils";
import { SOCKET_NAME } from "../conventions/receivers";
import {
  calleeName,
  callTaking,
  closest,
  enclosingFunction,
  inner,
  isFunction,
  keyName,
  nameOf,
  parentOf,
  type FunctionNode,
  type Node,
} from "./nodes";

/** The words of a name in any letter case: `user right` for `userRight`, `USER_RIGHT` and `user-right`. */
export function wordsIn(name: string): string {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).join(" ").toLowerCase();
}

/** The name under which a value is declared, stored or exported. */
export function boundName(node: Node): string | undefined {
  const parent = parentOf(node);
  if (!parent) return undefined;
  if (inner(parent)) return boundName(parent);
  if (parent.type === "VariableDeclarator")
    return parent.id.type === "Identifier" ? parent.id.name : undefined;
  if (parent.type === "AssignmentExpression") return nameOf(parent.left);
  return "value" in parent && parent.value === node ? keyName(parent) : undefined;
}

/** The name of the object that has `fn` as a member, such as `computed` or `getters`. */
export function sectionOf(fn: Node): string | undefined {
  const property = parentOf(fn);
  return property?.type === "Property" ? boundName(property.parent) : undefined;
}

/** Whether `fn` stands for a value: it is read, not called. */
export function isAccessor(fn: FunctionNode): boolean {
  const { parent } = fn;
  return (
    ("kind" in parent && parent.kind === "get") || sectionOf(fn) === "computed" || sectionOf(fn) === "getters"
  );
}

export function functionName(fn: FunctionNode): string | undefined {
  const wrapping = callTaking(fn);
  if (wrapping && calleeName(wrapping) === "computed") return boundName(wrapping);
  // A getter that takes arguments is written as a getter that returns a function.
  const outer = enclosingFunction(fn);
  const isReturned = fn.parent === outer || fn.parent.type === "ReturnStatement";
  if (outer && isReturned && isAccessor(outer)) return functionName(outer);
  const name = boundName(fn);
  if (name === "get" && fn.parent.type === "Property") return boundName(fn.parent.parent) ?? name;
  return name === undefined || name === "exports" ? fn.id?.name : name;
}

/** The names of the functions around `node`, innermost first. */
export function enclosingNames(node: Node): string[] {
  const names: string[] = [];
  for (let fn = enclosingFunction(node); fn; fn = enclosingFunction(fn)) {
    const name = functionName(fn);
    if (name !== undefined) names.push(name);
  }
  return names;
}

export function enclosingClass(node: Node): TSESTree.ClassDeclaration | TSESTree.ClassExpression | undefined {
  return closest(
    node,
    (ancestor) => ancestor.type === "ClassDeclaration" || ancestor.type === "ClassExpression",
  );
}

/** The function or class field that gives `this` its meaning at `node`. */
export function thisBinder(node: Node): Node | undefined {
  return closest(
    node,
    (ancestor) =>
      ancestor.type === "PropertyDefinition" ||
      (isFunction(ancestor) && ancestor.type !== "ArrowFunctionExpression"),
  );
}

export function isSocketName(name: string | undefined): boolean {
  return SOCKET_NAME.test(name ?? "");
}

export function isInSocket(node: Node): boolean {
  const owner = enclosingClass(node);
  return [owner?.id, owner?.superClass].some((id) => id?.type === "Identifier" && isSocketName(id.name));
}
