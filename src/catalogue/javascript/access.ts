import { derive, isNullish, primitive, UNDEFINED } from "../values";
import { arrayMethod } from "./builtins/array";
import { collectionMember } from "./builtins/collection";
import { promiseMethod } from "./promises";
import { regExpMethod } from "./builtins/regexp";
import { stringMethod } from "./builtins/string";
import { invoke } from "./invoke";
import type { Machine } from "./machine";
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
export function getMember(machine: Machine, target: Value, key: Value | string): Value {
  const keyValue = typeof key === "string" ? primitive(key) : key;
  const name = keyOf(machine, keyValue);
  if (target.kind === "primitive" && isNullish(target)) {
    const reading = typeof name === "string" ? ` (reading '${name}')` : "";
    machine.fail(`Cannot read properties of ${String(target.value)}${reading}`);
  }
  if (typeof name !== "string") {
    return { ...name, reachesDatabase: target.kind === "object" ? target.reachesDatabase : undefined };
  }
  if (target.kind === "unknown" && target.type === "time" && /^(toISOString|toJSON|getTime)$/.test(name))
    return native(() =>
      name === "getTime" ? { ...derive(target), present: true, type: "integer" } : target,
    );
  const member = ownMember(target, name) ?? builtinMember(machine, target, name);
  if (member) return member;
  if (isInherited(target, name)) return machine.unknown(`.${name} is not evaluated`);
  return target.kind === "object" ? notFound(keyValue) : UNDEFINED;
}

/** Whether the real value would have a member of that name. Only the name is compared. */
function isInherited(target: Value, name: string): boolean {
  return name in Object(target.kind === "primitive" ? target.value : SPECIMENS[target.kind]);
}

function builtinMember(machine: Machine, target: Value, name: string): Value | undefined {
  switch (target.kind) {
    case "array":
      return arrayMethod(machine, name);
    case "primitive":
      return name === "toString"
        ? native(() => concatenate(machine, [target]))
        : stringMethod(machine, target, name);
    case "map":
    case "set":
      return collectionMember(machine, target, name);
    case "promise":
      return promiseMethod(machine, target, name);
    case "regexp":
      return regExpMethod(machine, target, name);
    case "function":
      return functionMethod(machine, target, name);
    default:
      return name === "hasOwnProperty" ? hasOwnProperty(machine) : undefined;
  }
}

function functionMethod(machine: Machine, target: FunctionValue, name: string): Value | undefined {
  if (name === "call") return native(([self, ...args]) => invoke(machine, target, args, self));
  if (name === "bind") {
    return native(([self, ...bound]) => native((args) => invoke(machine, target, [...bound, ...args], self)));
  }
  if (name !== "apply") return undefined;
  return native(([self, list = machine.array([])]) => {
    const { items, rest } = itemsOf(machine, list);
    return rest ? machine.halt(rest.reason, rest.origin.node) : invoke(machine, target, items, self);
  });
}
