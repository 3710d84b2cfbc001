import { getOrCreate, own } from "../../../workspace/collections";
import { derive, primitive, someTime, UNDEFINED, type Plain } from "../../values";
import type { Machine } from "../machine";
import { copyMembers, entriesOf, forget, hasOwnProperty, itemsOf, ownMember, setMember } from "../members";
import { fromTruth, native, truthOf, type Call, type Value } from "../objects";
import { concatenate } from "../text";
import { plainArguments } from "./array";
import { map } from "./array-callbacks";
import { createCollection } from "./collection";
import { jsonLibrary } from "./json";
import { toVirtualPath } from "./node";
import { promiseConstructor } from "../promises";

const ignore = native(() => UNDEFINED);

/** The global names that a migration can use. Any other is unknown. */
export function createGlobals(machine: Machine): (name: string) => Value | undefined {
  const created = new Map<string, Value | undefined>();
  return (name) => getOrCreate(created, name, () => own(GLOBALS, name)?.(machine));
}

function onPlain(machine: Machine, compute: (...values: never[]) => Plain): Call {
  return (args) => {
    const plain = plainArguments(machine, args);
    return Array.isArray(plain) ? primitive(compute(...(plain as never[]))) : plain;
  };
}

function errorConstructor(name: string): (machine: Machine) => Value {
  return (machine) => {
    const construct: Call = ([message = primitive("")]) => ({
      ...machine.record({ name: primitive(name), message }),
      fallback: (key) =>
        key in Error.prototype || /^(stack|cause)$/.test(key)
          ? machine.unknown(`${name}.${key} is not evaluated`)
          : UNDEFINED,
      isInstanceOf: (className) => className === name || className === "Error",
    });
    return { ...native(construct), className: name };
  };
}

const GLOBALS: Record<string, (machine: Machine) => Value> = {
  undefined: () => UNDEFINED,
  NaN: () => primitive(NaN),
  Infinity: () => primitive(Infinity),
  Object: objectConstructor,
  Array: arrayConstructor,
  Promise: promiseConstructor,
  JSON: jsonLibrary,
  Error: errorConstructor("Error"),
  TypeError: errorConstructor("TypeError"),
  Map: (machine) => native(([source]) => createCollection(machine, "map", source)),
  Set: (machine) => native(([source]) => createCollection(machine, "set", source)),
  Boolean: () => native(([value = UNDEFINED]) => fromTruth(truthOf(value))),
  String: (machine) =>
    native((args) => concatenate(machine, args.slice(0, 1)), machine.library("String", {})),
  Number: (machine) =>
    native(
      ([value = primitive(0)]) => onPlain(machine, Number)([value], UNDEFINED),
      machine.library("Number", {
        isInteger: onPlain(machine, Number.isInteger),
        parseInt: onPlain(machine, parseInt),
      }),
    ),
  parseInt: (machine) => native(onPlain(machine, parseInt)),
  Math: (machine) =>
    machine.library(
      "Math",
      Object.fromEntries(
        [Math.min, Math.max, Math.floor, Math.ceil, Math.round, Math.abs].map((f) => [
          f.name,
          onPlain(machine, f),
        ]),
      ),
    ),
  Date: (machine) =>
    native(
      () => someTime(machine.unknown("it depends on the time")),
      machine.library("Date", {
        now: () => ({ ...machine.unknown("it depends on the time"), present: true, type: "integer" }),
      }),
    ),
  console: (machine) => Object.assign(machine.object(), { fallback: () => ignore }),
  process(machine) {
    const env = machine.object();
    env.fallback = (key) => machine.unknown(`it depends on the environment variable ${key}`);
    return machine.library("process", {
      env,
      cwd: () =>
        machine.plan.cwd === undefined
          ? machine.unknown("it depends on the working directory")
          : primitive(toVirtualPath(machine.plan.cwd)),
      exit: () => (machine.doubt ? UNDEFINED : machine.halt("it ends the process")),
    });
  },
  // Code built from text could do anything.
  eval: (machine) => native(() => machine.halt("eval is not evaluated")),
  Function: (machine) => native(() => machine.halt("the Function constructor is not evaluated")),
};

function objectConstructor(machine: Machine): Value {
  const listing =
    (pick: (entry: [Value, Value]) => Value): Call =>
    ([source = UNDEFINED]) => {
      const { entries, rest } = entriesOf(machine, source);
      return machine.array(entries.map(pick), rest && derive(rest));
    };
  const same: Call = ([value = UNDEFINED]) => value;
  return machine.library("Object", {
    keys: listing(([key]) => key),
    values: listing(([, value]) => value),
    entries: listing((entry) => machine.array([...entry])),
    freeze: same,
    seal: same,
    prototype: machine.library("Object.prototype", { hasOwnProperty: hasOwnProperty(machine) }),
    hasOwn: ([target = UNDEFINED, ...key]) => hasOwnProperty(machine).call(key, target),
    create: ([parent = UNDEFINED]) =>
      parent.kind === "primitive" ? machine.object() : machine.unknown("prototypes are not evaluated"),
    assign([target = UNDEFINED, ...sources]) {
      if (target.kind === "object") for (const source of sources) copyMembers(machine, target, source);
      else forget(machine, target, machine.unknown("this Object.assign is not evaluated"));
      return target;
    },
    fromEntries([list = UNDEFINED]) {
      const { items, rest } = itemsOf(machine, list);
      const object = machine.object();
      for (const entry of items)
        setMember(machine, object, ownMember(entry, "0") ?? UNDEFINED, ownMember(entry, "1") ?? UNDEFINED);
      if (rest) forget(machine, object, rest);
      return object;
    },
  });
}

function arrayConstructor(machine: Machine): Value {
  const ofLength = (length: Value = UNDEFINED): Value => {
    const array = machine.array([]);
    setMember(
      machine,
      array,
      primitive("length"),
      machine.share()(length.kind === "primitive" ? 5 * Number(length.value) : 0) ?? length,
    );
    return array;
  };
  const isLength = (value: Value | undefined): boolean =>
    value?.kind === "unknown" || (value?.kind === "primitive" && typeof value.value === "number");
  return native(
    (args) => (args.length === 1 && isLength(args[0]) ? ofLength(args[0]) : machine.array([...args])),
    machine.library("Array", {
      of: (args) => machine.array([...args]),
      isArray: ([value = UNDEFINED]) => fromTruth(value.kind === "unknown" ? value : value.kind === "array"),
      from([source = UNDEFINED, ...callback]) {
        const { items, rest } = itemsOf(
          machine,
          source.kind === "object" ? ofLength(ownMember(source, "length")) : source,
        );
        const array = machine.array([...items], rest);
        return callback.length > 0 ? map(machine, array, callback) : array;
      },
    }),
  );
}
