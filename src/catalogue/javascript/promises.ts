import { derive, primitive, UNDEFINED } from "../values";
import type { Method } from "./get-member";
import { invoke, method } from "./invoke";
import type { Runtime } from "./runtime";
import { itemsOf } from "./iteration";
import { native, Thrown, type PromiseValue, type Value } from "./objects";

// There is no event loop: an async function runs to its end at once. What would still be under way is marked as pending,
// so that in `insert(a); await insert(b);` the two calls are known to race.

/** Runs `body` as an async function. The work that it has awaited is pending until its caller awaits the promise. */
export function promiseOf(runtime: Runtime, body: () => Value): PromiseValue {
  const { run, asyncCall: caller } = runtime;
  const [{ turn }, mark] = [run, run.settled.length];
  const call = (runtime.asyncCall = { caller, createdAt: runtime.now() });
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
    work: run.settled.splice(mark),
    turn: run.turn,
    call,
  };
  for (const work of promise.work) run.pending.add(work);
  runtime.spend(promise.work.length / 10);
  run.turn = turn;
  runtime.asyncCall = caller;
  return promise;
}

function settle({ run, asyncCall }: Runtime, promise: PromiseValue): Value | Thrown {
  for (const work of promise.work) if (run.pending.delete(work)) run.settled.push(work);
  run.turn = Math.max(run.turn, promise.turn);
  asyncCall.hasAwaited = promise.call.isAwaited = true;
  return promise.outcome;
}

export function awaited(runtime: Runtime, value: Value): Value {
  if (value.kind === "object" && value.members.has("then"))
    runtime.halt("an object with `then` is not evaluated");
  runtime.asyncCall.hasAwaited = true;
  const outcome = value.kind === "promise" ? settle(runtime, value) : value;
  if (outcome instanceof Thrown) throw outcome;
  return outcome;
}

export function promiseMethod(runtime: Runtime, promise: PromiseValue, name: string): Method | undefined {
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
  if (name === "then") return ([onFulfilled, onRejected]) => then(onFulfilled, onRejected);
  if (name === "catch") return ([onRejected]) => then(undefined, onRejected);
  if (name !== "finally") return undefined;
  return ([callback]) =>
    promiseOf(runtime, () => {
      settle(runtime, promise);
      if (isHandler(callback)) awaited(runtime, invoke(runtime, callback));
      return promise;
    });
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
    if (executor?.kind !== "function" && executor?.kind !== "unknown")
      runtime.fail("A promise needs a function");
    const mark = runtime.run.settled.length;
    const settleWith = (wrap: (value: Value) => Value): Value =>
      native(([value = UNDEFINED]) => {
        state.value ??= runtime.doubtAbout(state) ?? wrap(value);
        state.after ??= {
          kind: "promise",
          outcome: UNDEFINED,
          work: runtime.run.settled.slice(mark),
          turn: runtime.run.turn,
          call: runtime.asyncCall,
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
    method(runtime, "Promise", construct).call,
    runtime.library("Promise", {
      resolve: method(runtime, "resolve", ([value = UNDEFINED]) =>
        value.kind === "promise" ? value : promiseOf(runtime, () => value),
      ),
      reject: method(runtime, "reject", ([reason]) => reject(reason)),
      all: method(runtime, "all", ([list = UNDEFINED]) => gather(list, (item) => awaited(runtime, item))),
      allSettled: method(runtime, "allSettled", ([list = UNDEFINED]) => gather(list, describe)),
    }),
  );
}
