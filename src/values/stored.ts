/*
 * A promise that is kept for later is also tested for being there: `if (!this.pending) this.pending = check()`.
 * Such a test does not mistake the promise for its answer.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import type { Variable } from "../syntax/scopes";
import { groupBy, memoised } from "../workspace/collections";
import { enclosingClass } from "../syntax/names";
import { enclosingFunction, isComparedByValue, keyName, parentOf, inner, type Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { destinationOf } from "./promises";

type PresenceTest = (read: Node) => boolean;

/** A member of `this`. */
interface Field {
  /** By class. */
  writes: Map<Node | undefined, TSESTree.AssignmentExpression[]>;
  asksForPresence: PresenceTest;
}

const presenceTestOf = memoised(({ uses }: Variable) => presenceTest(uses));

/** The members of `this` that a file assigns, by name. */
export function fieldsOf({ ownMembers }: Outline): Map<string | undefined, Field> {
  const fields = new Map<string | undefined, Field>();
  for (const [name, mentions] of groupBy(ownMembers, keyName)) {
    const writes = mentions.flatMap((mention) =>
      mention.parent.type === "AssignmentExpression" && mention.parent.left === mention
        ? [mention.parent]
        : [],
    );
    if (writes.length > 0)
      fields.set(name, { writes: groupBy(writes, enclosingClass), asksForPresence: presenceTest(mentions) });
  }
  return fields;
}

export function asksForPresence(variable: Variable, read: Node): boolean {
  return presenceTestOf(variable)(read);
}

/**
 * Tests whether one of the `mentions` of a variable or member asks if a promise has been stored there, and not
 * what it answers: it compares identity, or its function goes on to store, await, chain or return the promise.
 */
function presenceTest(mentions: Node[]): PresenceTest {
  const lastHandled = new Map(
    mentions.filter(handlesPromise).map((mention) => [enclosingFunction(mention), mention.range[0]]),
  );
  return (read) =>
    isComparedByValue(read) || (lastHandled.get(enclosingFunction(read)) ?? -1) >= read.range[1];
}

function handlesPromise(mention: Node): boolean {
  const { to } = destinationOf(mention) ?? {};
  if (to) return to !== "tested" && to !== "dropped" && to !== "bound";
  const parent = parentOf(mention);
  if (parent && inner(parent)) return handlesPromise(parent);
  return /^(Assignment|Member|Array|Conditional)Expression$/.test(parent?.type ?? "");
}
