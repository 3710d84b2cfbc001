import { compareText } from "../../../workspace/collections";
import { derive, primitive, UNDEFINED, type Unknown } from "../../values";
import { invoke, visitUnknown } from "../invoke";
import type { Runtime } from "../runtime";
import { fromTruth, truthOf, type ArrayValue, type Value } from "../objects";
import { negate } from "../operators";

export type ArrayMethod = (runtime: Runtime, array: ArrayValue, args: Value[]) => Value;

/** Calls the callback for each item until `take` says stop, and in doubt for the items that may exist. Gives why some may. */
function visit(
  runtime: Runtime,
  array: ArrayValue,
  args: Value[],
  take: (result: Value, item: Value, index: number) => boolean,
): Unknown | undefined {
  const { rest } = array;
  const isOver = runtime.share();
  const [callback, self] = args;
  if (rest) visitUnknown(runtime, rest, array, args);
  for (const [index, item] of [...array.items].entries()) {
    const cut = isOver();
    if (cut) return visitUnknown(runtime, cut, array, args);
    const position = rest ? derive(rest) : primitive(index);
    if (take(invoke(runtime, callback, [item, position, array], self), item, index)) break;
  }
  return rest;
}

export const map: (...parameters: Parameters<ArrayMethod>) => ArrayValue = (runtime, array, args) => {
  const results: Value[] = [];
  const rest = visit(runtime, array, args, (result) => {
    results.push(result);
    return false;
  });
  return runtime.array(results, rest);
};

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

function search(runtime: Runtime, array: ArrayValue, args: Value[], wanted: boolean): Search {
  const state: Search = {};
  const rest = visit(runtime, array, args, (result, item, index) => {
    const truth = truthOf(result);
    if (truth === wanted) state.found = { item, index };
    else if (typeof truth !== "boolean") state.undecided ??= truth;
    return truth === wanted;
  });
  return { ...state, undecided: rest ?? state.undecided };
}

function exists({ found, undecided }: Search): boolean | Unknown {
  return found ? true : (undecided ?? false);
}

export const CALLBACK_METHODS: Record<string, ArrayMethod> = {
  map,
  flatMap: (runtime, array, args) => flatten(runtime, map(runtime, array, args), 1),
  some: (runtime, array, args) => fromTruth(exists(search(runtime, array, args, true))),
  every: (runtime, array, args) => fromTruth(negate(exists(search(runtime, array, args, false)))),
  forEach(runtime, array, args) {
    visit(runtime, array, args, () => false);
    return UNDEFINED;
  },
  filter,
  find(runtime, array, args) {
    const { found, undecided } = search(runtime, array, args, true);
    return undecided ? derive(undecided) : (found?.item ?? UNDEFINED);
  },
  findIndex(runtime, array, args) {
    const { found, undecided } = search(runtime, array, args, true);
    return undecided ? derive(undecided) : primitive(found?.index ?? -1);
  },
  findLast(runtime, array, args) {
    const kept = filter(runtime, array, args);
    return kept.rest ?? kept.items.at(-1) ?? UNDEFINED;
  },
  reduce(runtime, array, [callback, initial]) {
    const { rest } = array;
    if (rest) {
      const unknown = derive(rest);
      runtime.maybeRepeatedly(rest, () =>
        invoke(runtime, callback, [initial ?? unknown, unknown, unknown, array]),
      );
      return unknown;
    }
    let total = initial;
    for (const [index, item] of [...array.items].entries()) {
      total = total ? invoke(runtime, callback, [total, item, primitive(index), array]) : item;
    }
    return total ?? runtime.fail("Reduce of empty array with no initial value");
  },
};

export function flatten(runtime: Runtime, array: ArrayValue, depth: number): ArrayValue {
  const flat = runtime.array([], array.rest);
  for (const item of array.items) {
    const inner = item.kind === "array" && depth >= 1 ? flatten(runtime, item, depth - 1) : undefined;
    const items = inner?.items ?? [item];
    runtime.spend(items.length);
    if (item.kind === "unknown" && depth >= 1) flat.rest ??= derive(item);
    else for (const element of items) flat.items.push(element);
    flat.rest ??= inner?.rest;
  }
  return flat;
}

/** Where the order is unknown, the items are still certain, which is what `rest` expresses. */
export function sorted(runtime: Runtime, array: ArrayValue, compare: Value | undefined): ArrayValue {
  let { rest } = array;
  const items = array.items.toSorted((a, b) => {
    runtime.spend(1);
    if (!compare && a.kind === "primitive" && b.kind === "primitive")
      return compareText(String(a.value), String(b.value));
    const order = compare && invoke(runtime, compare, [a, b]);
    if (order?.kind === "primitive") return Number(order.value);
    rest ??=
      order?.kind === "unknown" ? derive(order) : runtime.unknown("the order of the items is not known");
    return 0;
  });
  return runtime.array(items, rest);
}
