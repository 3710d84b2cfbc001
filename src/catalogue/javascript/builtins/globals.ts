import { getOrCreate, own } from "../../../workspace/collections";
import { derive, isNullish, primitive, someTime, UNDEFINED } from "../../values";
import { method } from "../invoke";
import { itemsOf, pairOf } from "../iteration";
import { copyMembers, entriesOf, forget, hasOwnMember, ownMember, setMember } from "../members";
import { fromTruth, isUndefined, native, truthOf, type Call, type Value } from "../objects";
import { promiseConstructor } from "../promises";
import type { Runtime } from "../runtime";
import { concatenate } from "../text";
import { map } from "./array-callbacks";
import { createCollection } from "./collection";
import { onPlain, plainFunctions } from "./host";
import { jsonLibrary } from "./json";
import { toVirtualPath } from "./node";

const ignore = native(() => UNDEFINED);

/** The global names that a migration can use. Any other is unknown. */
export function createGlobals(runtime: Runtime): (name: string) => Value | undefined {
  const created = new Map<string, Value | undefined>();
  return (name) =>
    getOrCreate(created, name, () => {
      const value = own(GLOBALS, name)?.(runtime);
      // It has been there before any file ran.
      return value?.kind === "object" ? Object.assign(value, { createdAt: 0 }) : value;
    });
}

function errorConstructor(name: string): (runtime: Runtime) => Value {
  return (runtime) => {
    const construct: Call = ([message = UNDEFINED]) =>
      runtime.error(name, concatenate(runtime, isUndefined(message) ? [] : [message]));
    return { ...native(construct), className: name };
  };
}

const GLOBALS: Record<string, (runtime: Runtime) => Value> = {
  undefined: () => UNDEFINED,
  NaN: () => primitive(NaN),
  Infinity: () => primitive(Infinity),
  Object: objectLibrary,
  Array: arrayConstructor,
  Promise: promiseConstructor,
  JSON: jsonLibrary,
  Error: errorConstructor("Error"),
  TypeError: errorConstructor("TypeError"),
  RangeError: errorConstructor("RangeError"),
  Map: (runtime) => method(runtime, "Map", ([source]) => createCollection(runtime, "map", source)),
  Set: (runtime) => method(runtime, "Set", ([source]) => createCollection(runtime, "set", source)),
  Boolean: () => native(([value = UNDEFINED]) => fromTruth(truthOf(value))),
  String: (runtime) =>
    native((args) => concatenate(runtime, args.slice(0, 1)), runtime.library("String", {})),
  Number: (runtime) =>
    native(
      (args) => onPlain(runtime, Number)(args.slice(0, 1), UNDEFINED),
      runtime.library(
        "Number",
        plainFunctions(runtime, Number, "isInteger isNaN isFinite parseInt parseFloat"),
      ),
    ),
  parseInt: (runtime) => native((args) => onPlain(runtime, parseInt)(args.slice(0, 2), UNDEFINED)),
  Math: (runtime) =>
    runtime.library("Math", plainFunctions(runtime, Math, "min max floor ceil round trunc abs pow")),
  Date: (runtime) =>
    native(
      () => someTime(runtime.unknown("it depends on the time")),
      runtime.library("Date", {
        now: () => ({ ...runtime.unknown("it depends on the time"), present: true, type: "integer" }),
      }),
    ),
  console: (runtime) => Object.assign(runtime.object(), { fallback: () => ignore }),
  process(runtime) {
    const fallback = (key: string): Value => runtime.unknown(`it depends on the environment variable ${key}`);
    return runtime.library("process", {
      env: { ...runtime.object(), fallback, createdAt: 0 },
      cwd() {
        const { cwd } = runtime.run.settings;
        return cwd === undefined
          ? runtime.unknown("it depends on the working directory")
          : primitive(toVirtualPath(cwd));
      },
      exit: () => (runtime.doubt ? UNDEFINED : runtime.halt("it ends the process")),
    });
  },
  // Code built from text could do anything.
  eval: (runtime) => native(() => runtime.halt("eval is not evaluated")),
  Function: (runtime) => native(() => runtime.halt("the Function constructor is not evaluated")),
};

function objectLibrary(runtime: Runtime): Value {
  const present = (value: Value = UNDEFINED): Value =>
    isNullish(value) ? runtime.fail("Cannot convert undefined or null to object") : value;
  const listing =
    (pick: (entry: [Value, Value]) => Value): Call =>
    ([source]) => {
      const { entries, rest } = entriesOf(runtime, present(source));
      const doubts = entries.map(([, value]) =>
        value.kind === "unknown" && value.mayBeAbsent ? value : undefined,
      );
      const doubt = rest ?? doubts.find(Boolean);
      return runtime.array(entries.filter((_, index) => !doubts[index]).map(pick), doubt && derive(doubt));
    };
  const locking =
    (lock: "sealed" | "frozen"): Call =>
    ([value = UNDEFINED]) => {
      if ("createdAt" in value && !runtime.change(value) && value.lock !== "frozen") value.lock = lock;
      return value;
    };
  const hasOwn: Call = ([target = UNDEFINED, key = UNDEFINED]) =>
    fromTruth(hasOwnMember(runtime, target, key));
  const members = runtime.library("Object", {
    keys: listing(([key]) => key),
    values: listing(([, value]) => value),
    entries: listing((entry) => runtime.array([...entry])),
    freeze: locking("frozen"),
    seal: locking("sealed"),
    hasOwn,
    prototype: runtime.library("Object.prototype", {
      hasOwnProperty: (args: Value[], self: Value) => hasOwn([self, ...args], self),
    }),
    create: ([parent, descriptors]) =>
      parent?.kind === "primitive" && parent.value === null && !descriptors
        ? runtime.object()
        : runtime.unknown("prototypes are not evaluated"),
    assign([given, ...sources]) {
      const target = present(given);
      if (target.kind === "primitive") return runtime.unknown("this Object.assign is not evaluated");
      for (const source of sources) copyMembers(runtime, target, source);
      return target;
    },
    fromEntries([list = UNDEFINED]) {
      const { items, rest } = itemsOf(runtime, list);
      const object = runtime.object();
      for (const entry of items) setMember(runtime, object, ...pairOf(runtime, entry));
      if (rest) forget(runtime, object, rest);
      return object;
    },
  });
  return native(() => runtime.unknown("this call of Object is not evaluated"), members);
}

function arrayConstructor(runtime: Runtime): Value {
  const ofLength = (length: Value): Value => {
    const array = runtime.array([]);
    const cut = runtime.share()(length.kind === "primitive" ? 5 * Number(length.value) || 0 : 0);
    setMember(runtime, array, primitive("length"), cut ?? length);
    return array;
  };
  /** `{ length: 3 }` has three items too. Anything else that is not iterable has none. */
  const asIterable = (source: Value): Value => {
    if (source.kind === "object" && !source.iterator) {
      const length = ownMember(source, "length") ?? primitive(0);
      const isPlain =
        length.kind === "primitive" && Number.isInteger(length.value) && Number(length.value) >= 0;
      const hasItems = [...source.members.keys()].some((key) => /^\d/.test(key));
      return ofLength(
        length.kind === "unknown" || (isPlain && !hasItems)
          ? length
          : runtime.unknown("this list is not evaluated"),
      );
    }
    const isEmpty =
      source.kind === "primitive"
        ? /number|boolean/.test(typeof source.value)
        : /regexp|promise/.test(source.kind);
    return source.kind === "function"
      ? runtime.unknown("this list is not evaluated")
      : isEmpty
        ? runtime.array([])
        : source;
  };
  const isLength = (value: Value): boolean =>
    value.kind === "unknown" || (value.kind === "primitive" && typeof value.value === "number");
  return native(
    (args) =>
      args[0] && args.length === 1 && isLength(args[0]) ? ofLength(args[0]) : runtime.array([...args]),
    runtime.library("Array", {
      of: (args) => runtime.array([...args]),
      isArray: ([value = UNDEFINED]) => fromTruth(value.kind === "unknown" ? value : value.kind === "array"),
      from([source = UNDEFINED, callback = UNDEFINED, self = UNDEFINED]) {
        const { items, rest } = itemsOf(runtime, asIterable(source));
        const array = runtime.array(items, rest);
        return isUndefined(callback) ? array : map(runtime, array, [callback, self]);
      },
    }),
  );
}
