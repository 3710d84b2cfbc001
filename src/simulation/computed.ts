/**
 * Works out a computed property once for all users who give it the same answers, as Vue caches it too. Those that it
 * reads are worked out first, so a chain such as `c2() { return this.c1 || this.c0; }` takes one step for each link.
 */
import type { SourceFile } from "../checks/source-file";
import { nodesIn, type FunctionNode, type Node } from "../syntax/nodes";
import { getterAt, memberNameAt } from "../values/component";
import { getOrCreate, uniqueBy } from "../workspace/collections";
import { invoke } from "./functions";
import { UNKNOWN, type Value } from "./value";
import { Walk, type Asked, type Setting } from "./walk";

interface Result {
  value: Value;
  asked: Asked[];
}

const results = new WeakMap<Setting, Map<FunctionNode, Result[]>>();
const dependencies = new WeakMap<FunctionNode, FunctionNode[]>();
/** Those that are being worked out. One that reads itself is not known. */
const open = new Set<FunctionNode>();

/** The value of the computed property that `node` reads, or the ref that a variable holds. Nothing for any other node. */
export function readComputed(walk: Walk, node: Node): Value | undefined {
  const { outline } = walk.source;
  const getter = getterAt(outline, node);
  if (!getter) return undefined;
  const { value, asked } = walk.concerns(getter) ? resultOf(walk, getter) : { value: UNKNOWN, asked: [] };
  walk.asked.push(...asked.map((entry) => ({ ...entry, isLate: walk.path?.hasWorked ?? false })));
  return memberNameAt(node) !== undefined
    ? value
    : { truth: true, isRef: true, members: new Map([["value", value]]) };
}

function resultOf(walk: Walk, getter: FunctionNode): Result {
  const { source, user, setting } = walk;
  const byGetter = getOrCreate(results, setting, () => new Map<FunctionNode, Result[]>());
  const resultsOf = (fn: FunctionNode): Result[] => getOrCreate(byGetter, fn, () => []);
  const known = (fn: FunctionNode): Result | undefined =>
    resultsOf(fn).find(({ asked }) => asked.every(({ question, answer }) => user(question) === answer));
  const isDue = (fn: FunctionNode): boolean => !open.has(fn) && walk.concerns(fn) && !known(fn);

  const stack = [getter].filter(isDue);
  try {
    for (let fn = stack.at(-1); fn; fn = stack.at(-1)) {
      open.add(fn);
      const next = dependenciesOf(source, fn).find(isDue);
      if (next) {
        stack.push(next);
        continue;
      }
      const inner = new Walk(source, user, setting);
      const value = invoke(inner, fn, { source, fn }, []);
      const asked = uniqueBy(inner.asked, (entry) => JSON.stringify([entry.question, entry.answer]));
      resultsOf(fn).push({ value, asked });
      open.delete(fn);
      stack.pop();
    }
  } finally {
    for (const fn of stack) open.delete(fn);
  }
  return known(getter) ?? { value: UNKNOWN, asked: [] };
}

function dependenciesOf({ outline }: SourceFile, fn: FunctionNode): FunctionNode[] {
  return getOrCreate(dependencies, fn, () => nodesIn(fn).flatMap((node) => getterAt(outline, node) ?? []));
}
