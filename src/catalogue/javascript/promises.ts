import { derive, primitive, UNDEFINED } from "../values";
import { invoke } from "./invoke";
import type { Machine } from "./machine";
import { itemsOf } from "./members";
import { native, Thrown, type PromiseValue, type Value } from "./objects";

/**
 * Runs `body` as an async function would. Everything settles at once, in source order, but the
 * work that `body` has awaited counts as pending for its caller until that awaits the promise.
 */
export function promiseOf(machine: Machine, body: () => Value): PromiseValue {
  const [{ turn }, mark] = [machine, machine.settled.length];
  let outcome;
  try {
    outcome = awaited(machine, body());
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    outcome = error;
  }
  const promise: PromiseValue = {
    kind: "promise",
    outcome,
    work: machine.settled.splice(mark),
    turn: machine.turn,
  };
  for (const work of promise.work) machine.pending.add(work);
  machine.spend(promise.work.length / 10);
  machine.turn = turn;
  return promise;
}

function settle(machine: Machine, promise: PromiseValue): Value | Thrown {
  for (const work of promise.work) if (machine.pending.delete(work)) machine.settled.push(work);
  machine.turn = Math.max(machine.turn, promise.turn);
  return promise.outcome;
}

export function awaited(machine: Machine, value: Value): Value {
  const outcome = value.kind === "promise" ? settle(machine, value) : value;
  if (outcome instanceof Thrown) throw outcome;
  return outcome;
}

export function promiseMethod(machine: Machine, promise: PromiseValue, name: string): Value | undefined {
  const isHandler = (value: Value | undefined): boolean =>
    value?.kind === "function" || value?.kind === "unknown";
  const then = (onFulfilled: Value | undefined, onRejected: Value | undefined): Value =>
    promiseOf(machine, () => {
      const outcome = settle(machine, promise);
      const handler = outcome instanceof Thrown ? onRejected : onFulfilled;
      if (isHandler(onRejected)) machine.guardAll();
      return isHandler(handler)
        ? invoke(machine, handler, [outcome instanceof Thrown ? outcome.value : outcome])
        : promise;
    });
  if (name === "then") return native(([onFulfilled, onRejected]) => then(onFulfilled, onRejected));
  if (name === "catch") return native(([onRejected]) => then(undefined, onRejected));
  if (name !== "finally") return undefined;
  return native(([callback]) =>
    promiseOf(machine, () => {
      settle(machine, promise);
      awaited(machine, invoke(machine, callback));
      return promise;
    }),
  );
}

export function promiseConstructor(machine: Machine): Value {
  const reject = (reason: Value = UNDEFINED): PromiseValue =>
    promiseOf(machine, () => {
      throw new Thrown(reason, machine.site);
    });
  const gather = (list: Value, take: (item: Value) => Value): Value =>
    promiseOf(machine, () => {
      const { items, rest } = itemsOf(machine, list);
      return machine.array(items.map(take), rest);
    });
  const describe = (item: Value): Value => {
    const outcome = item.kind === "promise" ? settle(machine, item) : item;
    machine.guardAll();
    return outcome instanceof Thrown
      ? machine.record({ status: primitive("rejected"), reason: outcome.value })
      : machine.record({ status: primitive("fulfilled"), value: outcome });
  };

  function construct([executor]: Value[]): Value {
    const state: { born: number; value?: Value; after?: PromiseValue } = { born: machine.now() };
    const mark = machine.settled.length;
    const settleWith = (wrap: (value: Value) => Value): Value =>
      native(([value = UNDEFINED]) => {
        state.value ??= machine.doubtAbout(state) ?? wrap(value);
        state.after ??= {
          kind: "promise",
          outcome: UNDEFINED,
          work: machine.settled.slice(mark),
          turn: machine.turn,
        };
        return UNDEFINED;
      });
    return promiseOf(machine, () => {
      const result = invoke(machine, executor, [settleWith((value) => value), settleWith(reject)]);
      if (state.after) settle(machine, state.after);
      return (
        state.value ??
        (result.kind === "unknown" ? derive(result) : machine.unknown("the promise may never settle"))
      );
    });
  }

  return native(
    construct,
    machine.library("Promise", {
      resolve: ([value = UNDEFINED]) => promiseOf(machine, () => value),
      reject: ([reason]) => reject(reason),
      all: ([list = UNDEFINED]) => gather(list, (item) => awaited(machine, item)),
      allSettled: ([list = UNDEFINED]) => gather(list, describe),
    }),
  );
}
