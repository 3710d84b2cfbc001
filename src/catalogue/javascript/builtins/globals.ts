import { getOrCreate, own } from "../../../workspace/collections";
import { derive, primitive, someTime, UNDEFINED, type Plain } from "../../values";
import type { Runtime } from "../runtime";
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
export function createGlobals(runtime: Runtime): (name: string) => Value | undefined {
  const created = new Map<string, Value | undefined>();
  return (name) => getOrCreate(created, name, () => own(GLOBALS, name)?.(runtime));
}

function onPlain(runtime: Runtime, compute: (...values: never[]) => Plain): Call {
  return (args) => {
    const plain = plainArguments(runtime, args);
    return Array.isArray(plain) ? primitive(compute(...(plain as never[]))) : plain;
  };
}

function errorConstructor(name: string): (runtime: Runtime) => Value {
  return (runtime) => {
    const construct: Call = ([message = primitive("")]) => ({
      ...runtime.record({ name: primitive(name), message }),
      fallback: (key) =>
        key in Error.prototype || /^(stack|cause)$/.test(key)
          ? runtime.unknown(`${name}.${key} is not evaluated`)
          : UNDEFINED,
      isInstanceOf: (className) => className === name || className === "Error",
    });
    return { ...native(construct), className: name };
  };
}

const GLOBALS: Record<string, (runtime: Runtime) => Value> = {
  undefined: () => UNDEFINED,
  NaN: () => primitive(NaN),
  Infinity: () => primitive(Infinity),
  Object: objectConstructor,
  Array: arrayConstructor,
  Promise: promiseConstructor,
  JSON: jsonLibrary,
  Error: errorConstructor("Error"),
  TypeError: errorConstructor("TypeError"),
  Map: (runtime) => native(([source]) => createCollection(runtime, "map", source)),
  Set: (runtime) => native(([source]) => createCollection(runtime, "set", source)),
  Boolean: () => native(([value = UNDEFINED]) => fromTruth(truthOf(value))),
  String: (runtime) =>
    native((args) => concatenate(runtime, args.slice(0, 1)), runtime.library("String", {})),
  Number: (runtime) =>
    native(
      ([value = primitive(0)]) => onPlain(runtime, Number)([value], UNDEFINED),
      runtime.library("Number", {
        isInteger: onPlain(runtime, Number.isInteger),
        parseInt: onPlain(runtime, parseInt),
      }),
    ),
  parseInt: (runtime) => native(onPlain(runtime, parseInt)),
  Math: (runtime) =>
    runtime.library(
      "Math",
      Object.fromEntries(
        [Math.min, Math.max, Math.floor, Math.ceil, Math.round, Math.abs].map((f) => [
          f.name,
          onPlain(runtime, f),
        ]),
      ),
    ),
  Date: (runtime) =>
    native(
      () => someTime(runtime.unknown("it depends on the time")),
      runtime.library("Date", {
        now: () => ({ ...runtime.unknown("it depends on the time"), present: true, type: "integer" }),
      }),
    ),
  console: (runtime) => Object.assign(runtime.object(), { fallback: () => ignore }),
  process(runtime) {
    const env = runtime.object();
    env.fallback = (key) => runtime.unknown(`it depends on the environment variable ${key}`);
    return runtime.library("process", {
      env,
      cwd: () =>
        runtime.plan.cwd === undefined
          ? runtime.unknown("it depends on the working directory")
          : primitive(toVirtualPath(runtime.plan.cwd)),
      exit: () => (runtime.doubt ? UNDEFINED : runtime.halt("it ends the process")),
    });
  },
  // Code built from text could do anything.
  eval: (runtime) => native(() => runtime.halt("eval is not evaluated")),
  Function: (runtime) => native(() => runtime.halt("the Function constructor is not evaluated")),
};

function objectConstructor(runtime: Runtime): Value {
  const listing =
    (pick: (entry: [Value, Value]) => Value): Call =>
    ([source = UNDEFINED]) => {
      const { entries, rest } = entriesOf(runtime, source);
      return runtime.array(entries.map(pick), rest && derive(rest));
    };
  const same: Call = ([value = UNDEFINED]) => value;
  return runtime.library("Object", {
    keys: listing(([key]) => key),
    values: listing(([, value]) => value),
    entries: listing((entry) => runtime.array([...entry])),
    freeze: same,
    seal: same,
    prototype: runtime.library("Object.prototype", { hasOwnProperty: hasOwnProperty(runtime) }),
    hasOwn: ([target = UNDEFINED, ...key]) => hasOwnProperty(runtime).call(key, target),
    create: ([parent = UNDEFINED]) =>
      parent.kind === "primitive" ? runtime.object() : runtime.unknown("prototypes are not evaluated"),
    assign([target = UNDEFINED, ...sources]) {
      if (target.kind === "object") for (const source of sources) copyMembers(runtime, target, source);
      else forget(runtime, target, runtime.unknown("this Object.assign is not evaluated"));
      return target;
    },
    fromEntries([list = UNDEFINED]) {
      const { items, rest } = itemsOf(runtime, list);
      const object = runtime.object();
      for (const entry of items)
        setMember(runtime, object, ownMember(entry, "0") ?? UNDEFINED, ownMember(entry, "1") ?? UNDEFINED);
      if (rest) forget(runtime, object, rest);
      return object;
    },
  });
}

function arrayConstructor(runtime: Runtime): Value {
  const ofLength = (length: Value = UNDEFINED): Value => {
    const array = runtime.array([]);
    setMember(
      runtime,
      array,
      primitive("length"),
      runtime.share()(length.kind === "primitive" ? 5 * Number(length.value) : 0) ?? length,
    );
    return array;
  };
  const isLength = (value: Value | undefined): boolean =>
    value?.kind === "unknown" || (value?.kind === "primitive" && typeof value.value === "number");
  return native(
    (args) => (args.length === 1 && isLength(args[0]) ? ofLength(args[0]) : runtime.array([...args])),
    runtime.library("Array", {
      of: (args) => runtime.array([...args]),
      isArray: ([value = UNDEFINED]) => fromTruth(value.kind === "unknown" ? value : value.kind === "array"),
      from([source = UNDEFINED, ...callback]) {
        const { items, rest } = itemsOf(
          runtime,
          source.kind === "object" ? ofLength(ownMember(source, "length")) : source,
        );
        const array = runtime.array([...items], rest);
        return callback.length > 0 ? map(runtime, array, callback) : array;
      },
    }),
  );
}
