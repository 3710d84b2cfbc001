import { MADE, toOwner } from "../../values/callees";
import type { Flow } from "../../values/flow";
import { unwaitingLoopOf } from "../../values/promises";
import { boundName, enclosingClass, functionName, isAccessor, sectionOf } from "../../syntax/names";
import { enclosingFunction, isFunction, parentOf, type FunctionNode, type Node } from "../../syntax/nodes";
import { isReturnedAsMember } from "./contexts";
import { formOf } from "./traits";

/** The names under which `fn` can be called or read. None for a function that is followed where it is used. */
export function namesOf(flow: Flow, fn: FunctionNode, exportNames: Map<Node, string[]>): string[] {
  // Of the accessors, only the store's getters are read from other files.
  if (isAccessor(fn) && (sectionOf(fn) !== "getters" || flow.outline.returnsOf(fn).some(isFunction)))
    return [];
  const factory = factoryOf(flow, fn);
  const made = factory ? namesOf(flow, factory, exportNames).map((name) => name + MADE) : [];
  const own = functionName(fn) ?? (isLoopBody(fn) ? "" : undefined);
  return made.length > 0
    ? made
    : [...new Set([...(own === undefined ? [] : [own]), ...(exportNames.get(fn) ?? [])])];
}

/** Whether only its own file can call `fn`. */
export function isPrivate(flow: Flow, fn: FunctionNode, exportNames: Map<Node, string[]>): boolean {
  const factory = factoryOf(flow, fn);
  if (factory && namesOf(flow, factory, exportNames).length > 0) return isPrivate(flow, factory, exportNames);
  return isLoopBody(fn) || (!exportNames.has(fn) && isLocal(flow, fn));
}

function isLoopBody(fn: FunctionNode): boolean {
  return fn.async && unwaitingLoopOf(fn) !== undefined;
}

/** The function that returns `fn`, unless that is a getter or a `computed()`, whose name `fn` takes. */
function factoryOf(flow: Flow, fn: FunctionNode): FunctionNode | undefined {
  const outer = fn.parent.type === "CallExpression" ? undefined : enclosingFunction(fn);
  if (!outer || isAccessor(outer) || formOf(flow, outer)) return undefined;
  return flow.outline.returnsOf(outer).some((value) => flow.functionOf(value) === fn) ? outer : undefined;
}

/** Whether `fn` stays in its file: it is only ever called, or is declared in a function that does not hand it out. */
function isLocal(flow: Flow, fn: FunctionNode): boolean {
  const id =
    fn.parent.type === "VariableDeclarator" ? fn.parent.id : fn.type === "FunctionDeclaration" && fn.id;
  if (!id || id.type !== "Identifier") return false;
  if (enclosingFunction(fn)) return !isReturnedAsMember(flow, fn);
  return (flow.outline.variableOf(id)?.references ?? []).every(({ identifier, init }) => {
    const parent = parentOf(identifier);
    return init || (parent?.type === "CallExpression" && parent.callee === identifier);
  });
}

export function ownerOf(fn: FunctionNode): string | undefined {
  const holder = fn.parent.type === "Property" ? fn.parent.parent : enclosingClass(fn);
  const name = holder && (("id" in holder ? holder.id?.name : undefined) ?? boundName(holder));
  return name && toOwner(name);
}
