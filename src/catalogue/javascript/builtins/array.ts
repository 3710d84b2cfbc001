import { own } from "../../../workspace/collections";
import { derive, primitive, UNDEFINED, type Plain, type Unknown } from "../../values";
import type { Runtime } from "../runtime";
import { forget } from "../members";
import { fromTruth, native, type ArrayValue, type Value } from "../objects";
import { strictlyEqual } from "../operators";
import { join } from "../text";
import { CALLBACK_METHODS, flatten, sorted, type ArrayMethod } from "./array-callbacks";

/** The plain values of `args`, or why they have none. */
export function plainArguments(runtime: Runtime, args: Value[]): Plain[] | Unknown {
  const other = args.find((arg) => arg.kind !== "primitive");
  if (other)
    return other.kind === "unknown" ? derive(other) : runtime.unknown("an object is given for a plain value");
  return args.map((arg) => (arg.kind === "primitive" ? arg.value : undefined));
}

/** A method that needs to know every position. */
function positional(read: (runtime: Runtime, items: Value[], numbers: number[]) => Value): ArrayMethod {
  return (runtime, array, args) => {
    const numbers = array.rest ? derive(array.rest) : plainArguments(runtime, args);
    return Array.isArray(numbers) ? read(runtime, array.items, numbers as number[]) : numbers;
  };
}

/** A method that rearranges the array in place. `numbers` selects its numeric arguments. */
function mutating(
  change: (runtime: Runtime, array: ArrayValue, args: Value[], numbers: number[]) => Value,
  numbers: (args: Value[]) => Value[] = () => [],
): ArrayMethod {
  return (runtime, array, args) => {
    const known = array.rest ?? runtime.doubtAbout(array) ?? plainArguments(runtime, numbers(args));
    runtime.spend(array.items.length / 20 + args.length);
    if (Array.isArray(known)) return change(runtime, array, args, known as number[]);
    forget(runtime, array, known);
    return derive(known);
  };
}

function adding(add: (items: Value[], added: Value[]) => void): ArrayMethod {
  return (runtime, array, args) => {
    const doubt = runtime.doubtAbout(array);
    runtime.spend(args.length);
    if (doubt) array.rest ??= doubt;
    else add(array.items, args);
    return array.rest ? derive(array.rest) : primitive(array.items.length);
  };
}

function indexOf(runtime: Runtime, items: Value[], sought: Value): number | Unknown {
  runtime.spend(items.length / 20);
  for (const [index, item] of items.entries()) {
    const matches = strictlyEqual(item, sought);
    if (matches) return matches === true ? index : derive(matches);
  }
  return -1;
}

const METHODS: Record<string, ArrayMethod> = {
  ...CALLBACK_METHODS,
  join: (runtime, array, [separator]) => join(runtime, array, separator),
  toString: (runtime: Runtime, array: ArrayValue) => join(runtime, array),
  concat: (runtime, array, args) => flatten(runtime, runtime.array([array, ...args]), 1),
  values: (runtime, array) => runtime.array([...array.items], array.rest),
  flat(runtime, array, [depth = primitive(1)]) {
    return depth.kind === "primitive"
      ? flatten(runtime, array, Number(depth.value))
      : runtime.unknown("the depth is unknown");
  },
  includes(runtime, array, [sought = UNDEFINED, ...from]) {
    if (from.length > 0) return runtime.unknown("a start index is not evaluated");
    const index = indexOf(runtime, array.items, sought);
    return fromTruth(typeof index === "number" ? index >= 0 || (array.rest ?? false) : index);
  },
  indexOf(runtime, array, [sought = UNDEFINED, ...from]) {
    if (from.length > 0) return runtime.unknown("a start index is not evaluated");
    const index = array.rest ?? indexOf(runtime, array.items, sought);
    return typeof index === "number" ? primitive(index) : derive(index);
  },
  at: positional((_, items, [index = 0]) => items.at(index) ?? UNDEFINED),
  slice: positional((runtime, items, [start, end]) => runtime.array(items.slice(start, end))),
  keys: positional((runtime, items) => runtime.array(items.map((_, index) => primitive(index)))),
  entries: positional((runtime, items) =>
    runtime.array(items.map((item, index) => runtime.array([primitive(index), item]))),
  ),
  toReversed: positional((runtime, items) => runtime.array(items.toReversed())),
  toSorted: (runtime, array, [compare]) => sorted(runtime, array, compare),
  push: adding((items, added) => {
    for (const item of added) items.push(item);
  }),
  unshift: adding((items, added) => items.unshift(...added)),
  pop: mutating((_, array) => array.items.pop() ?? UNDEFINED),
  shift: mutating((_, array) => array.items.shift() ?? UNDEFINED),
  reverse: mutating((_, array) => Object.assign(array, { items: array.items.toReversed() })),
  sort: mutating((runtime, array, [compare]) => {
    const { items, rest } = sorted(runtime, array, compare);
    return Object.assign(array, { items, rest });
  }),
  splice: mutating(
    (runtime, array, args, [start = 0, count = Infinity]) =>
      runtime.array(array.items.splice(start, count, ...args.slice(2))),
    (args) => args.slice(0, 2),
  ),
  fill: mutating(
    (_, array, [value = UNDEFINED], [start, end]) =>
      Object.assign(array, { items: array.items.fill(value, start, end) }),
    (args) => args.slice(1),
  ),
};

export function arrayMethod(runtime: Runtime, name: string): Value | undefined {
  const method = own(METHODS, name);
  return (
    method &&
    native((args, self) =>
      self.kind === "array"
        ? method(runtime, self, args)
        : runtime.unknown(`${name} is not called on an array`),
    )
  );
}
