import { derive, primitive, UNDEFINED } from "../../values";
import { invoke } from "../invoke";
import type { Machine } from "../machine";
import { itemsOf } from "../members";
import { awaited, native, promiseOf, Thrown, type PromiseValue, type Value } from "../objects";

export function promiseMethod(machine: Machine, promise: PromiseValue, name: string): Value | undefined {
  const settle = (onFulfilled: Value | undefined, onRejected: Value | undefined): Value => {
    const { outcome } = promise;
    const handler = outcome instanceof Thrown ? onRejected : onFulfilled;
    if (handler?.kind !== "function" && handler?.kind !== "unknown") return promise;
    return promiseOf(() => invoke(machine, handler, [outcome instanceof Thrown ? outcome.value : outcome]));
  };
  if (name === "then") return native(([onFulfilled, onRejected]) => settle(onFulfilled, onRejected));
  if (name === "catch") return native(([onRejected]) => settle(undefined, onRejected));
  if (name !== "finally") return undefined;
  return native(([callback]) =>
    promiseOf(() => {
      awaited(invoke(machine, callback));
      return promise;
    }),
  );
}

export function promiseConstructor(machine: Machine): Value {
  const reject = (reason: Value = UNDEFINED): PromiseValue => ({
    kind: "promise",
    outcome: new Thrown(reason, machine.site),
  });
  const gather = (list: Value, take: (item: Value) => Value): Value =>
    promiseOf(() => {
      const { items, rest } = itemsOf(machine, list);
      return machine.array(items.map(take), rest);
    });
  const describe = (item: Value): Value => {
    const { outcome } = promiseOf(() => item);
    return outcome instanceof Thrown
      ? machine.record({ status: primitive("rejected"), reason: outcome.value })
      : machine.record({ status: primitive("fulfilled"), value: outcome });
  };

  function construct([executor]: Value[]): Value {
    const state: { born: number; settled?: Value } = { born: machine.now() };
    const settleWith = (wrap: (value: Value) => Value): Value =>
      native(([value = UNDEFINED]) => {
        state.settled ??= machine.doubtAbout(state) ?? wrap(value);
        return UNDEFINED;
      });
    return promiseOf(() => {
      const result = invoke(machine, executor, [settleWith((value) => value), settleWith(reject)]);
      return (
        state.settled ??
        (result.kind === "unknown" ? derive(result) : machine.unknown("the promise may never settle"))
      );
    });
  }

  return native(
    construct,
    machine.library("Promise", {
      resolve: ([value = UNDEFINED]) => promiseOf(() => value),
      reject: ([reason]) => reject(reason),
      all: ([list = UNDEFINED]) => gather(list, awaited),
      allSettled: ([list = UNDEFINED]) => gather(list, describe),
    }),
  );
}
