import { once } from "../workspace/collections";
import { Dependencies, type Piece } from "../syntax/dependencies";
import type { Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";

/**
 * What `compute` finds out about the way `node` runs. It is called again only after an edit that can change that,
 * or where the result was not `isLasting`. A lasting result holds no node or position.
 */
export type Recall = <T>(topic: string, node: Node, compute: () => T, isLasting: (result: T) => boolean) => T;

/** Those of a few hundred keystrokes. */
const MAX_PIECES = 500;

/**
 * What is kept between keystrokes in one file, which saves a third of the time of each.
 * It holds only while every other file stays as it is.
 */
export class Memory {
  private pieces = new Map<string, Piece>();
  private results = new Map<string, unknown>();

  /** For one version of the file. */
  recallIn(outline: Outline, text: string): Recall {
    if (this.pieces.size > MAX_PIECES)
      [this.pieces, this.results] = [new Map<string, Piece>(), new Map<string, unknown>()];
    const { pieces, results } = this;
    const dependencies = once(() => new Dependencies(outline, text, pieces));
    return <T>(topic: string, node: Node, compute: () => T, isLasting: (result: T) => boolean): T => {
      const key = `${topic} ${dependencies().of(node)}`;
      if (results.has(key)) return results.get(key) as T;
      const result = compute();
      if (isLasting(result)) results.set(key, result);
      return result;
    };
  }
}
