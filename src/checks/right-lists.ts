import { GRANTED_RIGHT, RIGHT_LISTS } from "../conventions/answers";
import type { Origin } from "../values/origin";
import { calleeName, receiverOf, type Call, type Node } from "../syntax/nodes";
import type { SourceFile } from "./source-file";

/** A file that compares rights names a check, a right or one of these. */
export const RIGHT_LIST_WORDS = [...RIGHT_LISTS, GRANTED_RIGHT];

/** Whether a member, or a getter of any module of the store, is a list of held rights. */
export function namesRightList(key = ""): boolean {
  return RIGHT_LISTS.includes(key.slice(key.lastIndexOf("/") + 1));
}

/** The names on the way to a value: `user`, `rights` for `user.rights`. */
export function keysOf({ node, path }: Origin): string[] {
  const start = node.type === "CallExpression" ? calleeName(node) : undefined;
  return [(node.type === "Identifier" ? node.name : start) ?? "", ...path];
}

export function isRightList({ flow }: SourceFile, node: Node | undefined): boolean {
  return node !== undefined && flow.origins(node).some((origin) => namesRightList(keysOf(origin).at(-1)));
}

/** Whether `call` searches a list of rights with one of `methods`. */
export function searchesRights(source: SourceFile, call: Call, methods: RegExp): boolean {
  return methods.test(calleeName(call) ?? "") && isRightList(source, receiverOf(call));
}
