import { derive, isNullish, primitive, UNDEFINED } from "../values";
import { arrayMethod } from "./builtins/array";
import { collectionMember } from "./builtins/collection";
import { promiseMethod } from "./promises";
import { regExpMethod } from "./builtins/regexp";
import { stringMethod } from "./builtins/string";
import { invoke } from "./invoke";
import type { Runtime } from "./runtime";
import { hasOwnProperty, itemsOf, keyOf, notFound, ownMember } from "./members";
import { native, type FunctionValue, type Value } from "./objects";
import { concatenate } from "./text";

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
  if (target.kind === "unknown" && target.type === "time" && /^(toISOString|toJSON|getTime)$/.test(name))
    return native(() =>
      name === "getTime" ? { ...derive(target), present: true, type: "integer" } : target,
    );
  const member = ownMember(target, name) ?? builtinMember(runtime, target, name);
  if (member) return member;
  if (isInherited(target, name)) return runtime.unknown(`.${name} is not evaluated`);
  return target.kind === "object" ? notFound(keyValue) : UNDEFINED;
}

/** Whether the real value would have a member of that name. Only the name is compared. */
function isInherited(target: Value, name: string): boolean {
  return name in Object(target.kind === "primitive" ? target.value : SPECIMENS[target.kind]);
}

function builtinMember(runtime: Runtime, target: Value, name: string): Value | undefined {
  switch (target.kind) {
    case "array":
      return arrayMethod(runtime, name);
    case "primitive":
      return name === "toString"
        ? native(() => concatenate(runtime, [target]))
        : stringMethod(runtime, target, name);
    case "map":
    case "set":
      return collectionMember(runtime, target, name);
    case "promise":
      return promiseMethod(runtime, target, name);
    case "regexp":
      return regExpMethod(runtime, target, name);
    case "function":
      return functionMethod(runtime, target, name);
    default:
      return name === "hasOwnProperty" ? hasOwnProperty(runtime) : undefined;
  }
}

function functionMethod(runtime: Runtime, target: FunctionValue, name: string): Value | undefined {
  if (name === "call") return native(([self, ...args]) => invoke(runtime, target, args, self));
  if (name === "bind") {
    return native(([self, ...bound]) => native((args) => invoke(runtime, target, [...bound, ...args], self)));
  }
  if (name !== "apply") return undefined;
  return native(([self, list = runtime.array([])]) => {
    const { items, rest } = itemsOf(runtime, list);
    return rest ? runtime.halt(rest.reason, rest.origin.node) : invoke(runtime, target, items, self);
  });
}
