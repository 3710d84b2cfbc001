import { derive, isNullish, primitive, UNDEFINED, type Unknown } from "../values";
import { arrayMethod } from "./builtins/array";
import { collectionMethod } from "./builtins/collection";
import { primitiveMethod } from "./builtins/primitives";
import { regExpMethod } from "./builtins/regexp";
import { invoke } from "./invoke";
import { itemsOf } from "./iteration";
import { hasOwnMember, keyOf, notFound, observe, ownMember } from "./members";
import { fromTruth, native, type FunctionValue, type Value } from "./objects";
import { promiseMethod } from "./promises";
import type { Runtime } from "./runtime";

/** A built-in method of one value. */
export type Method = (args: Value[]) => Value;

const SPECIMENS = {
  object: {},
  unknown: {},
  array: [],
  map: Map.prototype,
  set: Set.prototype,
  promise: Promise.prototype,
  regexp: /./,
  function: Function,
};

/** `target[key]`, with the methods of built-in types. */
export function getMember(runtime: Runtime, target: Value, key: Value | string): Value {
  const keyValue = typeof key === "string" ? primitive(key) : key;
  const name = keyOf(runtime, keyValue);
  if (target.kind === "primitive" && isNullish(target)) {
    const reading = typeof name === "string" ? ` (reading '${name}')` : "";
    runtime.fail(`Cannot read properties of ${String(target.value)}${reading}`);
  }
  if (typeof name !== "string") {
    return { ...name, reachesDatabase: target.kind === "object" ? target.reachesDatabase : undefined };
  }
  observe(runtime, target);
  if (target.kind === "unknown" && target.type === "time" && /^(toISOString|toJSON|getTime)$/.test(name))
    return native(() =>
      name === "getTime" ? { ...derive(target), present: true, type: "integer" } : target,
    );
  if ((target.kind === "map" || target.kind === "set") && name === "size")
    return target.rest ? derive(target.rest) : primitive(target.entries.size);
  const member = ownMember(target, name) ?? builtinMember(runtime, target, name);
  if (member) return member;
  if (isInherited(target, name)) return runtime.unknown(`.${name} is not evaluated`);
  return target.kind === "object" ? notFound(keyValue) : UNDEFINED;
}

/** `key in target`. */
export function hasMember(runtime: Runtime, target: Value, key: Value): boolean | Unknown {
  if (target.kind === "primitive") runtime.fail("`in` needs an object");
  const [isOwn, name] = [hasOwnMember(runtime, target, key), keyOf(runtime, key)];
  const mayInherit = isOwn === false && typeof name === "string" && isInherited(target, name);
  return mayInherit ? runtime.unknown(`.${name} is not evaluated`) : isOwn;
}

/** Whether the real value would have a member of that name. Only the name is compared. */
function isInherited(target: Value, name: string): boolean {
  return name in Object(target.kind === "primitive" ? target.value : SPECIMENS[target.kind]);
}

/** A built-in method works on the value that it is called on, which need not be the one that it was taken from. */
function builtinMember(runtime: Runtime, target: Value, name: string): Value | undefined {
  const method = methodOf(runtime, target, name);
  if (!method) return undefined;
  return native((args, self) => {
    if (self === target) return method(args);
    const isSameType = self.kind === target.kind && !isNullish(self);
    const other = isSameType ? methodOf(runtime, self, name) : undefined;
    if (isNullish(self) && name !== "toString") runtime.fail(`${name} is called without its object`);
    return other
      ? other(args)
      : invoke(runtime, runtime.unknown(`this ${name} is not evaluated`), [self, ...args]);
  });
}

function methodOf(runtime: Runtime, target: Value, name: string): Method | undefined {
  if (name === "hasOwnProperty") return ([key = UNDEFINED]) => fromTruth(hasOwnMember(runtime, target, key));
  switch (target.kind) {
    case "array":
      return arrayMethod(runtime, target, name);
    case "primitive":
      return primitiveMethod(runtime, target, name);
    case "map":
    case "set":
      return collectionMethod(runtime, target, name);
    case "promise":
      return promiseMethod(runtime, target, name);
    case "regexp":
      return regExpMethod(runtime, target, name);
    case "function":
      return functionMethod(runtime, target, name);
    default:
      return undefined;
  }
}

function functionMethod(runtime: Runtime, target: FunctionValue, name: string): Method | undefined {
  if (name === "call") return ([self, ...args]) => invoke(runtime, target, args, self);
  if (name === "bind")
    return ([self, ...bound]) => ({
      ...target,
      call: (args) => invoke(runtime, target, [...bound, ...args], self),
    });
  if (name !== "apply") return undefined;
  return ([self, list = UNDEFINED]) => {
    if (list.kind !== "array" && !isNullish(list)) runtime.halt("these arguments of apply are not evaluated");
    const { items, rest } = itemsOf(runtime, isNullish(list) ? runtime.array([]) : list);
    return rest ? runtime.halt(rest.reason, rest.origin.node) : invoke(runtime, target, items, self);
  };
}
