import type { TSESTree } from "@typescript-eslint/utils";
import { getOrCreate } from "../workspace/collections";
import { isComponent } from "../values/component";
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
import type { SourceFile } from "../checks/source-file";

const computedBySource = new WeakMap<SourceFile, Map<string | undefined, FunctionNode>>();

const HOOK =
  /^(before(Create|Mount|Update|Unmount|Route\w+)|created|(un)?mounted|updated|(de)?activated|watch|sockets)$/;

/** Whether `node` holds the options of a component or mixin, even if they are only hooks. */
export function isOptions(node: Node): boolean {
  if (node.type !== "ObjectExpression") return false;
  const { parent, properties } = node;
  const isDeclared = parent.type === "ExportDefaultDeclaration" || callTaking(node) !== undefined;
  return (
    isComponent(node) || (isDeclared && properties.some((property) => HOOK.test(keyName(property) ?? "")))
  );
}

/** The name of the component's member that `node` reads: `this.name` in script, or `name` in the template. */
export function instanceMemberAt(node: Node): string | undefined {
  if (node.type === "Identifier") {
    const references = templateContainer(node)?.references;
    return references?.some(({ id, variable }) => id === node && !variable) ? node.name : undefined;
  }
  const isOwn = node.type === "MemberExpression" && node.object.type === "ThisExpression";
  return isOwn && (templateContainer(node) ?? closest(node, isOptions)) ? keyName(node) : undefined;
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
