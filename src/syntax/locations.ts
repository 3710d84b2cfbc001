/**
 * The line and column of a node. Our own parses leave `loc` out, since it would be half of a tree's objects and only
 * a few nodes are ever asked for theirs. So all other code asks here.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { once } from "../workspace/collections";
import { lineStartsOf, type Place } from "../workspace/place";
import type { Node } from "./nodes";

const lineStartsByRoot = new WeakMap<Node, () => number[]>();

/** For a tree whose nodes have only their ranges in `text`. */
export function locateIn(text: string, root: Node): void {
  lineStartsByRoot.set(
    root,
    once(() => lineStartsOf(text)),
  );
}

/** `program` is needed where the nodes have no `parent`. */
export function locOf(node: Node, program?: Node): TSESTree.SourceLocation {
  const { loc, range } = node as Partial<Pick<Node, "loc">> & Pick<Node, "range">;
  if (loc) return loc;
  const lineStarts = lineStartsByRoot.get(program ?? rootOf(node))?.();
  if (!lineStarts) throw new Error(`A ${node.type} has no location.`);
  return { start: positionAt(range[0], lineStarts), end: positionAt(range[1], lineStarts) };
}

export function lineOf(node: Node, program?: Node): number {
  return locOf(node, program).start.line;
}

/** From the start of `first` to the end of `last`. */
export function placeOf(file: string, first: Node, last = first): Place {
  const [{ start }, { end }] = [locOf(first), locOf(last)];
  return { file, line: start.line, column: start.column + 1, endLine: end.line, endColumn: end.column + 1 };
}

function rootOf(node: Node): Node {
  let root = node;
  while (root.parent) root = root.parent;
  return root;
}

function positionAt(offset: number, lineStarts: number[]): TSESTree.Position {
  let low = 0;
  let high = lineStarts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((lineStarts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - (lineStarts[low] ?? 0) };
}
