import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { isOptions } from "../../checks/control/computed";
import {
  calleeName,
  closest,
  enclosingFunction,
  inner,
  isFunction,
  keyName,
  parentOf,
  unwrap,
  type Node,
} from "../../checks/syntax/nodes";
import { boundName } from "../../checks/syntax/names";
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
    const isName = value === node && /^(Identifier|MemberExpression)$/.test(node.type);
    const part = partOf(value, isDeferred || isName);
    if (part !== undefined) return part;
  }
  return PART.start;
}

/** The part that `value` is the definition of. `isIdle` says that it does nothing until it is used. */
function partOf(value: Node, isIdle: boolean): string | undefined {
  if (value.type === "FunctionDeclaration" && isIdle)
    return value.parent.type === "ExportDefaultDeclaration" && !value.id
      ? exportPart("default")
      : declaredPart(value.id ?? undefined);
  const parent = parentOf(value);
  if (parent?.type !== "Property" || parent.value !== value)
    return isIdle && isHeld(value) ? holderPart(value) : undefined;
  const key = keyName(parent);
  if (key === undefined) return undefined;
  if (holdsMembers(parent.parent, isIdle)) return memberPart(key);
  const holder = isIdle && isHeld(value) && !isOptions(parent.parent) ? holderPart(parent.parent) : undefined;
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
function holdsMembers(object: Node, isIdle: boolean): boolean {
  const parent = parentOf(object);
  if (!isIdle || !parent) return false;
  if (parent.type === "CallExpression") return calleeName(parent) === "defineExpose";
  if (parent.type === "Property")
    return /^(methods|computed)$/.test(keyName(parent) ?? "") && isOptions(parent.parent);
  const fn = enclosingFunction(object);
  return parent.type === "ReturnStatement" && fn !== undefined && boundName(fn) === "setup";
}

/** The property of the option `components` that `node` is in. Registering a component does not show it. */
export function registrationAround(node: Node): TSESTree.Node | undefined {
  return closest(node, (ancestor): ancestor is TSESTree.Property => {
    const option = ancestor.type === "Property" ? parentOf(ancestor.parent) : undefined;
    return option?.type === "Property" && keyName(option) === "components" && isOptions(option.parent);
  });
}
