import type { TSESLint } from "@typescript-eslint/utils";
import { isComponent } from "../values/component";
import {
  calleeName,
  enclosingFunction,
  inner,
  isFunction,
  keyName,
  parentOf,
  unwrap,
  type Node,
} from "../syntax/nodes";
import { boundName } from "../syntax/names";
import { sortedUnique } from "../workspace/collections";
import { exportPart, memberPart, PART } from "./links";

/** They hand back a function or a value that runs its argument only when it is used. */
const DEFERRING = /^(computed|debounce|throttle|defineAsyncComponent|markRaw|freeze)$/;

export function variablePart({ defs: [definition] }: TSESLint.Scope.Variable): string {
  return declaredPart(definition?.name);
}

function declaredPart(name: Node | undefined): string {
  return `variable ${name?.range[0] ?? ""}`;
}

/** The part of a script that must be reached for `node` to run. */
export function partAround(node: Node): string {
  let isDeferred = false;
  for (let value: Node | undefined = node; value; value = parentOf(value)) {
    isDeferred ||= isFunction(value) && value !== node;
    const isName = value === node && (node.type === "Identifier" || node.type === "MemberExpression");
    const part = isDeferred || isName ? partDefinedBy(value) : undefined;
    if (part !== undefined) return part;
  }
  return PART.start;
}

/** The parts that hold the functions among `nodes`, or that are just one of its names. */
export function partsAmong(nodes: Node[]): string[] {
  const parts: (string | undefined)[] = [];
  for (const node of nodes) {
    if (node.type === "Identifier") parts.push(partDefinedBy(node));
    else if (isFunction(node)) parts.push(partAround(node.body));
  }
  return sortedUnique(parts.filter((part) => part !== undefined));
}

/** The part that `value` is the definition of, given that it does nothing until it is used. */
function partDefinedBy(value: Node): string | undefined {
  if (value.type === "FunctionDeclaration")
    return value.parent.type === "ExportDefaultDeclaration" && !value.id
      ? exportPart("default")
      : declaredPart(value.id ?? undefined);
  const parent = parentOf(value);
  if (parent?.type !== "Property" || parent.value !== value)
    return isHeld(value) ? holderPart(value) : undefined;
  const key = keyName(parent);
  if (key === undefined) return undefined;
  if (holdsMembers(parent.parent)) return memberPart(key);
  const holder = isHeld(value) && !isComponent(parent.parent) ? holderPart(parent.parent) : undefined;
  return holder === undefined ? undefined : `${holder}.${key}`;
}

function isHeld(value: Node): boolean {
  const bare = unwrap(value);
  return (
    isFunction(bare) ||
    bare.type === "Identifier" ||
    (bare.type === "CallExpression" && DEFERRING.test(calleeName(bare) ?? ""))
  );
}

/** The variable or default export that `value` is put in. */
function holderPart(value: Node): string | undefined {
  const parent = parentOf(value);
  if (parent && inner(parent)) return holderPart(parent);
  if (parent?.type === "ExportDefaultDeclaration") return exportPart("default");
  return parent?.type === "VariableDeclarator" && parent.init === value && parent.id.type === "Identifier"
    ? declaredPart(parent.id)
    : undefined;
}

/** Whether the properties of `object` are members of the component, for its template and its users. */
function holdsMembers(object: Node): boolean {
  const parent = parentOf(object);
  if (!parent) return false;
  if (parent.type === "CallExpression") return calleeName(parent) === "defineExpose";
  if (parent.type === "Property")
    return /^(methods|computed)$/.test(keyName(parent) ?? "") && isComponent(parent.parent);
  const fn = enclosingFunction(object);
  return parent.type === "ReturnStatement" && fn !== undefined && boundName(fn) === "setup";
}

/** Whether `node` is a property of the option `components`. Registering a component does not show it. */
export function isRegistration(node: Node): boolean {
  const option = node.type === "Property" ? parentOf(node.parent) : undefined;
  return option?.type === "Property" && keyName(option) === "components" && isComponent(option.parent);
}
