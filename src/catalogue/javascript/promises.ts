import { derive, primitive, UNDEFINED } from "../values";
import { invoke } from "./invoke";
import type { Runtime } from "./runtime";
import { itemsOf } from "./members";
import { native, Thrown, type PromiseValue, type Value } from "./objects";

/**
 * Runs `body` as an async function would. Everything settles at once, in source order, but the
 * work that `body` has awaited counts as pending for its caller until that awaits the promise.
 */
export function promiseOf(runtime: Runtime, body: () => Value): PromiseValue {
  const [{ turn }, mark] = [runtime, runtime.settled.length];
  let outcome;
  try {
    outcome = awaited(runtime, body());
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    outcome = error;
  }
  const promise: PromiseValue = {
    kind: "promise",
    outcome,
    work: runtime.settled.splice(mark),
    turn: runtime.turn,
  };
  for (const work of promise.work) runtime.pending.add(work);
  runtime.spend(promise.work.length / 10);
  runtime.turn = turn;
  return promise;
}

function settle(runtime: Runtime, promise: PromiseValue): Value | Thrown {
  for (const work of promise.work) if (runtime.pending.delete(work)) runtime.settled.push(work);
  runtime.turn = Math.max(runtime.turn, promise.turn);
  return promise.outcome;
}

export function awaited(runtime: Runtime, value: Value): Value {
  const outcome = value.kind === "promise" ? settle(runtime, value) : value;
  if (outcome instanceof Thrown) throw outcome;
  return outcome;
}

export function promiseMethod(runtime: Runtime, promise: PromiseValue, name: string): Value | undefined {
  const isHandler = (value: Value | undefined): boolean =>
    value?.kind === "function" || value?.kind === "unknown";
  const then = (onFulfilled: Value | undefined, onRejected: Value | undefined): Value =>
    promiseOf(runtime, () => {
      const outcome = settle(runtime, promise);
      const handler = outcome instanceof Thrown ? onRejected : onFulfilled;
      if (isHandler(onRejected)) runtime.guardAll();
      return isHandler(handler)
        ? invoke(runtime, handler, [outcome instanceof Thrown ? outcome.value : outcome])
        : promise;
    });
  if (name === "then") return native(([onFulfilled, onRejected]) => then(onFulfilled, onRejected));
  if (name === "catch") return native(([onRejected]) => then(undefined, onRejected));
  if (name !== "finally") return undefined;
  return native(([callback]) =>
    promiseOf(runtime, () => {
      settle(runtime, promise);
      awaited(runtime, invoke(runtime, callback));
      return promise;
    }),
  );
}

export function promiseConstructor(runtime: Runtime): Value {
  const reject = (reason: Value = UNDEFINED): PromiseValue =>
    promiseOf(runtime, () => {
      throw new Thrown(reason, runtime.site);
    });
  const gather = (list: Value, take: (item: Value) => Value): Value =>
    promiseOf(runtime, () => {
      const { items, rest } = itemsOf(runtime, list);
      return runtime.array(items.map(take), rest);
    });
  const describe = (item: Value): Value => {
    const outcome = item.kind === "promise" ? settle(runtime, item) : item;
    runtime.guardAll();
    return outcome instanceof Thrown
      ? runtime.record({ status: primitive("rejected"), reason: outcome.value })
      : runtime.record({ status: primitive("fulfilled"), value: outcome });
  };

  function construct([executor]: Value[]): Value {
    const state: { createdAt: number; value?: Value; after?: PromiseValue } = { createdAt: runtime.now() };
    const mark = runtime.settled.length;
    const settleWith = (wrap: (value: Value) => Value): Value =>
      native(([value = UNDEFINED]) => {
        state.value ??= runtime.doubtAbout(state) ?? wrap(value);
        state.after ??= {
          kind: "promise",
          outcome: UNDEFINED,
          work: runtime.settled.slice(mark),
          turn: runtime.turn,
        };
        return UNDEFINED;
      });
    return promiseOf(runtime, () => {
      const result = invoke(runtime, executor, [settleWith((value) => value), settleWith(reject)]);
      if (state.after) settle(runtime, state.after);
      return (
        state.value ??
        (result.kind === "unknown" ? derive(result) : runtime.unknown("the promise may never settle"))
      );
    });
  }

  return native(
    construct,
    runtime.library("Promise", {
      resolve: ([value = UNDEFINED]) => promiseOf(runtime, () => value),
      reject: ([reason]) => reject(reason),
      all: ([list = UNDEFINED]) => gather(list, (item) => awaited(runtime, item)),
      allSettled: ([list = UNDEFINED]) => gather(list, describe),
    }),
  );
}
