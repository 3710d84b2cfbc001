import { callValue, type Invocation } from "./calls";
import { awaited } from "./expressions";
import { elementOf } from "./reads";
import { derived, join, listOf, promised, settlementOf, UNKNOWN, type Value } from "./value";
import type { Walk } from "./walk";

/** A function of `Promise` itself. */
export function callPromise(name: string, first: Value): Value | undefined {
  if (name === "resolve") return join(promised(undefined), first);
  if (name !== "all") return undefined;
  const settlements = (first.elements ?? [elementOf(first)]).map(settlementOf);
  const values = settlements.flatMap(({ value }) => value ?? []);
  return promised(
    values.length === settlements.length ? listOf(values) : undefined,
    settlements.flatMap(({ failures }) => failures),
  );
}

/** `then`, `catch` or `finally`. The callbacks run at once, and what they throw waits in the result. */
export function chain(walk: Walk, { node, name, args, isDropped }: Invocation, promise: Value): Value {
  if (name === "finally") return promise;
  const [onValue, onFailure] = name === "then" ? args : [undefined, ...args];
  const { value, failures } = settlementOf(promise);
  const results: Value[] = [];
  const run = (callback: Value, given: Value) => (): Value => {
    const before = walk.path;
    let result = UNKNOWN;
    const thrown = walk.landing(
      ({ kind }) => kind === "throw",
      () => {
        result = awaited(walk, callValue(walk, node, callback, [given], isDropped));
      },
    );
    results.push(promised(walk.path && result, thrown));
    walk.path ??= before;
    return result;
  };
  const ways = [
    ...(value && onValue ? [run(onValue, value)] : []),
    ...(failures.length > 0 && onFailure ? [run(onFailure, derived([], true))] : []),
  ];
  if (ways.length > 0) walk.either(ways);
  return results.reduce(join, promised(onValue ? undefined : value, onFailure ? [] : failures));
}
