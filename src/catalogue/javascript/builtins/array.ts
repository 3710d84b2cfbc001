import { own } from "../../../workspace/collections";
import { derive, primitive, UNDEFINED, type Plain, type Unknown } from "../../values";
import type { Machine } from "../machine";
import { forget } from "../members";
import { fromTruth, native, type ArrayValue, type Value } from "../objects";
import { strictlyEqual } from "../operators";
import { join } from "../text";
import { CALLBACK_METHODS, flatten, sorted, type ArrayMethod } from "./array-callbacks";

/** The plain values of `args`, or why they have none. */
export function plainArguments(machine: Machine, args: Value[]): Plain[] | Unknown {
  const other = args.find((arg) => arg.kind !== "primitive");
  if (other)
    return other.kind === "unknown" ? derive(other) : machine.unknown("an object is given for a plain value");
  return args.map((arg) => (arg.kind === "primitive" ? arg.value : undefined));
}

/** A method that needs to know every position. */
function positional(read: (machine: Machine, items: Value[], numbers: number[]) => Value): ArrayMethod {
  return (machine, array, args) => {
    const numbers = array.rest ? derive(array.rest) : plainArguments(machine, args);
    return Array.isArray(numbers) ? read(machine, array.items, numbers as number[]) : numbers;
  };
}

/** A method that rearranges the array in place. `numbers` selects its numeric arguments. */
function mutating(
  change: (machine: Machine, array: ArrayValue, args: Value[], numbers: number[]) => Value,
  numbers: (args: Value[]) => Value[] = () => [],
): ArrayMethod {
  return (machine, array, args) => {
    const known = array.rest ?? machine.doubtAbout(array) ?? plainArguments(machine, numbers(args));
    machine.spend(array.items.length / 20 + args.length);
    if (Array.isArray(known)) return change(machine, array, args, known as number[]);
    forget(machine, array, known);
    return derive(known);
  };
}

function adding(add: (items: Value[], added: Value[]) => void): ArrayMethod {
  return (machine, array, args) => {
    const doubt = machine.doubtAbout(array);
    machine.spend(args.length);
    if (doubt) array.rest ??= doubt;
    else add(array.items, args);
    return array.rest ? derive(array.rest) : primitive(array.items.length);
  };
}

function indexOf(machine: Machine, items: Value[], sought: Value): number | Unknown {
  machine.spend(items.length / 20);
  for (const [index, item] of items.entries()) {
    const matches = strictlyEqual(item, sought);
    if (matches) return matches === true ? index : derive(matches);
  }
  return -1;
}

const METHODS: Record<string, ArrayMethod> = {
  ...CALLBACK_METHODS,
  join: (machine, array, [separator]) => join(machine, array, separator),
  toString: (machine: Machine, array: ArrayValue) => join(machine, array),
  concat: (machine, array, args) => flatten(machine, machine.array([array, ...args]), 1),
  values: (machine, array) => machine.array([...array.items], array.rest),
  flat(machine, array, [depth = primitive(1)]) {
    return depth.kind === "primitive"
      ? flatten(machine, array, Number(depth.value))
      : machine.unknown("the depth is unknown");
  },
  includes(machine, array, [sought = UNDEFINED, ...from]) {
    if (from.length > 0) return machine.unknown("a start index is not evaluated");
    const index = indexOf(machine, array.items, sought);
    return fromTruth(typeof index === "number" ? index >= 0 || (array.rest ?? false) : index);
  },
  indexOf(machine, array, [sought = UNDEFINED, ...from]) {
    if (from.length > 0) return machine.unknown("a start index is not evaluated");
    const index = array.rest ?? indexOf(machine, array.items, sought);
    return typeof index === "number" ? primitive(index) : derive(index);
  },
  at: positional((_, items, [index = 0]) => items.at(index) ?? UNDEFINED),
  slice: positional((machine, items, [start, end]) => machine.array(items.slice(start, end))),
  keys: positional((machine, items) => machine.array(items.map((_, index) => primitive(index)))),
  entries: positional((machine, items) =>
    machine.array(items.map((item, index) => machine.array([primitive(index), item]))),
  ),
  toReversed: positional((machine, items) => machine.array(items.toReversed())),
  toSorted: (machine, array, [compare]) => sorted(machine, array, compare),
  push: adding((items, added) => {
    for (const item of added) items.push(item);
  }),
  unshift: adding((items, added) => items.unshift(...added)),
  pop: mutating((_, array) => array.items.pop() ?? UNDEFINED),
  shift: mutating((_, array) => array.items.shift() ?? UNDEFINED),
  reverse: mutating((_, array) => Object.assign(array, { items: array.items.toReversed() })),
  sort: mutating((machine, array, [compare]) => {
    const { items, rest } = sorted(machine, array, compare);
    return Object.assign(array, { items, rest });
  }),
  splice: mutating(
    (machine, array, args, [start = 0, count = Infinity]) =>
      machine.array(array.items.splice(start, count, ...args.slice(2))),
    (args) => args.slice(0, 2),
  ),
  fill: mutating(
    (_, array, [value = UNDEFINED], [start, end]) =>
      Object.assign(array, { items: array.items.fill(value, start, end) }),
    (args) => args.slice(1),
  ),
};

export function arrayMethod(machine: Machine, name: string): Value | undefined {
  const method = own(METHODS, name);
  return (
    method &&
    native((args, self) =>
      self.kind === "array"
        ? method(machine, self, args)
        : machine.unknown(`${name} is not called on an array`),
    )
  );
}
