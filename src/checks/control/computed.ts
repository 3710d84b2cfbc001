import type { TSESTree } from "@typescript-eslint/utils";
import { getOrCreate } from "../../workspace/collections";
import { isComponent } from "../flow/component";
import {
  callTaking,
  calleeName,
  closest,
  isFunction,
  keyName,
  templateContainer,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { boundName, functionName, sectionOf } from "../syntax/names";
import type { SourceFile } from "../usage/source-file";

const computedBySource = new WeakMap<SourceFile, Map<string | undefined, FunctionNode>>();

/** The name of the component's member that `node` reads: `this.name` in script, or `name` in the template. */
export function instanceMemberAt(node: Node): string | undefined {
  const container = templateContainer(node);
  if (node.type === "Identifier")
    return container?.references.some(({ id, variable }) => id === node && !variable) ? node.name : undefined;
  const isOwn = node.type === "MemberExpression" && node.object.type === "ThisExpression";
  return isOwn && (container ?? closest(node, isComponent)) ? keyName(node) : undefined;
}

/** The function that computes what `node` reads, among a component's options or in its `setup`. */
export function computedAt(source: SourceFile, node: Node): FunctionNode | undefined {
  const name = instanceMemberAt(node);
  const find = (): Map<string | undefined, FunctionNode> =>
    new Map(source.outline.functions.filter(isComputed).map((fn) => [functionName(fn), fn]));
  return name === undefined ? undefined : getOrCreate(computedBySource, source, find).get(name);
}

function isComputed(fn: FunctionNode): boolean {
  const call = callTaking(fn);
  if (call) return calleeName(call) === "computed";
  const holder: TSESTree.Node =
    boundName(fn) === "get" && fn.parent.type === "Property" ? fn.parent.parent : fn;
  return sectionOf(holder) === "computed" && (isFunction(holder) || holder.type === "ObjectExpression");
}
