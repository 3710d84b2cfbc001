import { own } from "../../../workspace/collections";
import { derive, primitive, UNDEFINED, type Unknown } from "../../values";
import type { Method } from "../get-member";
import { iteratorOver } from "../iteration";
import { forget } from "../members";
import { filled, fromTruth, HOLE, isUndefined, type ArrayValue, type Value } from "../objects";
import { strictlyEqual } from "../operators";
import type { Runtime } from "../runtime";
import { join } from "../text";
import { CALLBACK_METHODS, flatten, sorted, type ArrayMethod } from "./array-callbacks";
import { plainArguments } from "./host";

/** Methods that only move items about, which the host does. Each has a test for the arguments that are items. */
const REARRANGING: Record<string, (position: number) => boolean> = {
  at: () => false,
  slice: () => false,
  pop: () => false,
  shift: () => false,
  reverse: () => false,
  splice: (position) => position >= 2,
  fill: (position) => position === 0,
};

/** Gives why the change may not happen. */
function change(runtime: Runtime, array: ArrayValue): Unknown | undefined {
  if (array.lock === "sealed" || (array.lock && array.items.length < 2))
    runtime.halt("this change to a sealed array is not evaluated");
  if (array.lock) runtime.fail("Cannot change a frozen array");
  return runtime.change(array);
}

function rearrange(runtime: Runtime, array: ArrayValue, name: string, args: Value[]): Value {
  const isItem = (position: number): boolean => REARRANGING[name]?.(position) === true;
  const changes = name !== "at" && name !== "slice";
  const doubt = (changes ? change(runtime, array) : undefined) ?? array.rest;
  const plain =
    doubt ??
    plainArguments(
      runtime,
      args.map((arg, position) => (isItem(position) ? UNDEFINED : arg)),
    );
  runtime.spend(array.items.length / 20 + args.length);
  if (!Array.isArray(plain)) {
    if (changes) forget(runtime, array, plain);
    return derive(plain);
  }
  const given = args.map((arg, position) => (isItem(position) ? arg : plain[position]));
  const method = Reflect.get(array.items, name) as () => Value[] | Value | undefined;
  const result = Reflect.apply(
    method,
    array.items,
    name === "fill" && args.length === 0 ? [UNDEFINED] : given,
  ) as ReturnType<typeof method>;
  if (!Array.isArray(result)) return filled(result);
  return result === array.items ? array : runtime.array(result);
}

function adding(add: (items: Value[], added: Value[]) => Value[]): ArrayMethod {
  return (runtime, array, args) => {
    if (array.lock && args.length > 0) runtime.fail("Cannot add to a frozen or sealed array");
    const doubt = change(runtime, array);
    runtime.spend(args.length);
    if (doubt) array.rest ??= doubt;
    else array.items = add(array.items, args);
    return array.rest ? derive(array.rest) : primitive(array.items.length);
  };
}

/** `includes` also finds NaN and holes, which `indexOf` does not. */
function indexOf(runtime: Runtime, array: ArrayValue, args: Value[], isLoose: boolean): number | Unknown {
  const [sought = UNDEFINED, from] = args;
  if (from) return runtime.unknown("a start index is not evaluated");
  runtime.spend(array.items.length / 20);
  const isNaN = (value: Value): boolean => value.kind === "primitive" && Number.isNaN(value.value);
  for (const [index, item] of array.items.entries()) {
    if (item === HOLE && !isLoose) continue;
    const matches = (isLoose && isNaN(item) && isNaN(sought)) || strictlyEqual(item, sought);
    if (matches) return matches === true ? index : derive(matches);
  }
  return -1;
}

const METHODS: Record<string, ArrayMethod> = {
  ...CALLBACK_METHODS,
  join: (runtime, array, [separator]) => join(runtime, array, separator),
  toString: (runtime: Runtime, array: ArrayValue) => join(runtime, array),
  concat: (runtime, array, args) => flatten(runtime, runtime.array([array, ...args]), 1, true),
  flat(runtime, array, [depth = UNDEFINED]) {
    if (depth.kind !== "primitive") return runtime.unknown("the depth is unknown");
    return flatten(runtime, array, isUndefined(depth) ? 1 : Number(depth.value));
  },
  includes(runtime, array, args) {
    const index = indexOf(runtime, array, args, true);
    return fromTruth(typeof index === "number" ? index >= 0 || (array.rest ?? false) : index);
  },
  indexOf(runtime, array, args) {
    const index = array.rest ?? indexOf(runtime, array, args, false);
    return typeof index === "number" ? primitive(index) : derive(index);
  },
  toReversed: (runtime, { items, rest }) => runtime.array(items.map(filled).reverse(), rest),
  toSorted: (runtime, array, [compare]) =>
    sorted(runtime, { ...array, items: array.items.map(filled) }, compare),
  sort(runtime, array, [compare]) {
    const { items, rest } = sorted(runtime, array, compare);
    const doubt = change(runtime, array);
    return Object.assign(array, { items, rest: rest ?? doubt });
  },
  push: adding((items, added) => {
    for (const item of added) items.push(item);
    return items;
  }),
  unshift: adding((items, added) => added.concat(items)),
};

export function arrayMethod(runtime: Runtime, array: ArrayValue, name: string): Method | undefined {
  if (/^(keys|values|entries)$/.test(name)) return () => iteratorOver(runtime, array, name);
  if (own(REARRANGING, name)) return (args) => rearrange(runtime, array, name, args);
  const method = own(METHODS, name);
  if (method) return (args) => method(runtime, array, args);
  return undefined;
}
