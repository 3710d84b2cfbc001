import { compareText } from "../../../workspace/collections";
import { derive, primitive, UNDEFINED, type Unknown } from "../../values";
import { invoke, visitUnknown } from "../invoke";
import { filled, fromTruth, HOLE, isUndefined, truthOf, type ArrayValue, type Value } from "../objects";
import { negate } from "../operators";
import type { Runtime } from "../runtime";
import { toText } from "../text";

// The methods of arrays that take a function. Where an array may have further items, the function runs for those too,
// in doubt, and the result may have further items in turn.

export type ArrayMethod = (runtime: Runtime, array: ArrayValue, args: Value[]) => Value;

interface Order {
  isBackwards?: boolean;
  /** Only `find` and its kin do. */
  visitsHoles?: boolean;
}

function checkCallable(runtime: Runtime, callback: Value = UNDEFINED): void {
  if (callback.kind !== "function" && callback.kind !== "unknown")
    runtime.fail("The callback is not a function");
}

/** Calls the callback for each item until `take` says stop, and in doubt for the items that may exist. Gives why some may. */
function visit(
  runtime: Runtime,
  array: ArrayValue,
  args: Value[],
  take: (result: Value, item: Value, index: number) => boolean,
  { isBackwards, visitsHoles }: Order = {},
): Unknown | undefined {
  const [[callback, self], { length }, isOver] = [args, array.items, runtime.share()];
  checkCallable(runtime, callback);
  for (let count = 0; count < length; count++) {
    const index = isBackwards ? length - 1 - count : count;
    const item = array.items[index] ?? HOLE;
    const cut = isOver();
    if (cut) return visitUnknown(runtime, cut, array, args);
    if (item === HOLE && (array.rest ?? !visitsHoles)) continue;
    const position = array.rest ? derive(array.rest) : primitive(index);
    if (take(invoke(runtime, callback, [filled(item), position, array], self), filled(item), index)) break;
  }
  return array.rest && visitUnknown(runtime, array.rest, array, args);
}

export function map(runtime: Runtime, array: ArrayValue, args: Value[]): ArrayValue {
  const results = array.items.map((): Value => HOLE);
  const rest = visit(runtime, array, args, (result, _, index) => {
    results[index] = result;
    return false;
  });
  return runtime.array(rest ? results.filter((result) => result !== HOLE) : results, rest);
}

function filter(runtime: Runtime, array: ArrayValue, args: Value[]): ArrayValue {
  const kept: Value[] = [];
  let rest: Unknown | undefined;
  const more = visit(runtime, array, args, (result, item) => {
    const truth = truthOf(result);
    if (truth === true) kept.push(item);
    else if (truth) rest ??= derive(truth);
    return false;
  });
  return runtime.array(kept, more ?? rest);
}

interface Search {
  found?: { item: Value; index: number };
  /** Why an item before the one found may have matched too. */
  undecided?: Unknown | undefined;
}

function search(runtime: Runtime, array: ArrayValue, args: Value[], wanted: boolean, order?: Order): Search {
  const state: Search = {};
  const take = (result: Value, item: Value, index: number): boolean => {
    const truth = truthOf(result);
    if (truth === wanted) state.found = { item, index };
    else if (typeof truth !== "boolean") state.undecided ??= truth;
    return truth === wanted;
  };
  const rest = visit(runtime, array, args, take, order);
  return { ...state, undecided: rest ?? state.undecided };
}

function exists({ found, undecided }: Search): boolean | Unknown {
  return found ? true : (undecided ?? false);
}

function finding(part: "item" | "index", isBackwards = false): ArrayMethod {
  return (runtime, array, args) => {
    const { found, undecided } = search(runtime, array, args, true, { isBackwards, visitsHoles: true });
    if (undecided) return derive(undecided);
    return part === "item" ? (found?.item ?? UNDEFINED) : primitive(found?.index ?? -1);
  };
}

export const CALLBACK_METHODS: Record<string, ArrayMethod> = {
  map,
  filter,
  flatMap: (runtime, array, args) => flatten(runtime, map(runtime, array, args), 1),
  some: (runtime, array, args) => fromTruth(exists(search(runtime, array, args, true))),
  every: (runtime, array, args) => fromTruth(negate(exists(search(runtime, array, args, false)))),
  find: finding("item"),
  findIndex: finding("index"),
  findLast: finding("item", true),
  findLastIndex: finding("index", true),
  forEach(runtime, array, args) {
    visit(runtime, array, args, () => false);
    return UNDEFINED;
  },
  reduce(runtime, array, [callback, initial]) {
    checkCallable(runtime, callback);
    let total = initial;
    for (const index of array.items.map((_, at) => at)) {
      const item = array.items[index] ?? HOLE;
      if (item === HOLE || array.rest) continue;
      total = total ? invoke(runtime, callback, [total, item, primitive(index), array]) : item;
    }
    if (!array.rest) return total ?? runtime.fail("Reduce of empty array with no initial value");
    const unknown = derive(array.rest);
    runtime.maybeRepeatedly(unknown, () =>
      invoke(runtime, callback, [total ?? unknown, unknown, unknown, array]),
    );
    return unknown;
  },
};

/** Only `concat` keeps holes. */
export function flatten(runtime: Runtime, array: ArrayValue, depth: number, keepsHoles = false): ArrayValue {
  const flat = runtime.array([], array.rest);
  for (const item of array.items) {
    const inner =
      item.kind === "array" && depth >= 1 ? flatten(runtime, item, depth - 1, keepsHoles) : undefined;
    const items = inner?.items ?? [item];
    runtime.spend(items.length);
    if (item.kind === "unknown" && depth >= 1) flat.rest ??= derive(item);
    else for (const element of items) if (keepsHoles || element !== HOLE) flat.items.push(element);
    flat.rest ??= inner?.rest;
  }
  return flat;
}

/** Where the order is unknown, the items are still certain, which is what `rest` expresses. */
export function sorted(runtime: Runtime, array: ArrayValue, compare: Value = UNDEFINED): ArrayValue {
  if (!isUndefined(compare)) checkCallable(runtime, compare);
  let { rest } = array;
  const byText = (a: Value, b: Value): Value => {
    const [x, y] = [toText(runtime, a), toText(runtime, b)];
    if (x.kind === "unknown") return x;
    return y.kind === "unknown" ? y : primitive(compareText(String(x.value), String(y.value)));
  };
  const items = array.items.filter((item) => !isUndefined(item));
  const last = array.items.filter(isUndefined).sort((a, b) => Number(a === HOLE) - Number(b === HOLE));
  items.sort((a, b) => {
    runtime.spend(1);
    const order = isUndefined(compare) ? byText(a, b) : invoke(runtime, compare, [a, b]);
    if (order.kind === "primitive") return Number(order.value);
    rest ??=
      order.kind === "unknown" ? derive(order) : runtime.unknown("the order of the items is not known");
    return 0;
  });
  return runtime.array(items.concat(last), rest);
}
