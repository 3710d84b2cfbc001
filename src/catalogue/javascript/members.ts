import { derive, isNullish, primitive, UNDEFINED, type Primitive, type Unknown } from "../values";
import type { Machine } from "./machine";
import {
  fromTruth,
  native,
  textOf,
  type ArrayValue,
  type FunctionValue,
  type ObjectValue,
  type Value,
} from "./objects";

/** A sequence: `items` are certain, and `rest` is set when there may be others among them. */
export type Items = Pick<ArrayValue, "items" | "rest">;

/** The own member `key` of an object, array or string, or `undefined` if it has none. */
export function ownMember(target: Value, key: string): Value | undefined {
  if (target.kind === "unknown") return derive(target);
  if (target.kind === "object") {
    return target.members.get(key) ?? (target.rest ? derive(target.rest) : target.fallback?.(key));
  }
  if (target.kind === "function") return target.statics && ownMember(target.statics, key);
  if (key !== "length" && !isIndex(key)) return undefined;
  if (target.kind === "array") {
    if (target.rest) return derive(target.rest);
    return key === "length" ? primitive(target.items.length) : (target.items[Number(key)] ?? UNDEFINED);
  }
  const text = textOf(target);
  return text === undefined ? undefined : primitive(key === "length" ? text.length : text[Number(key)]);
}

export function hasMember(machine: Machine, target: Value, key: Value): boolean | Unknown {
  const name = keyOf(machine, key);
  if (typeof name !== "string") return name;
  if (target.kind === "unknown") return target;
  if (target.kind !== "object" || target.fallback)
    return machine.unknown("the members of this value are not known");
  return target.members.has(name) || (target.rest ?? false);
}

export function hasOwnProperty(machine: Machine): FunctionValue {
  return native(([key = UNDEFINED], self) => fromTruth(hasMember(machine, self, key)));
}

export function keyOf(machine: Machine, key: Value): string | Unknown {
  if (key.kind === "primitive") return String(key.value);
  return key.kind === "unknown" ? derive(key) : machine.unknown("an object is used as a key");
}

/** The `undefined` of a failed lookup, which remembers what was looked for. */
export function notFound(key: Value): Primitive {
  return key.kind === "primitive" ? { kind: "primitive", value: undefined, sought: key } : UNDEFINED;
}

export function setMember(machine: Machine, target: Value, key: Value, value: Value): void {
  if (isNullish(target)) machine.fail("Cannot set properties of undefined or null");
  const name = keyOf(machine, key);
  if (typeof name !== "string") {
    forget(machine, target, name);
  } else if (target.kind === "object") {
    target.members.set(name, machine.doubtAbout(target) ?? value);
  } else if (target.kind === "function") {
    (target.statics ??= machine.object()).members.set(name, machine.doubtAbout({ born: 0 }) ?? value);
  } else if (target.kind === "array" && (isIndex(name) || name === "length")) {
    const length =
      name === "length" ? Number(value.kind === "primitive" ? value.value : NaN) : Number(name) + 1;
    const doubt = target.rest ?? machine.doubtAbout(target);
    if (doubt || !(length >= 0)) {
      forget(machine, target, doubt ?? machine.unknown("the length of an array is not known"));
      return;
    }
    machine.spend(Math.max(0, length - target.items.length));
    while (target.items.length < length) target.items.push(UNDEFINED);
    if (name === "length") target.items.splice(length);
    else target.items[length - 1] = value;
  }
}

/** Makes the contents of `target` unknown, after a change that could not be followed. */
export function forget(machine: Machine, target: Value, cause: Unknown): void {
  if (target.kind === "array") target.items = [];
  else if (target.kind === "map" || target.kind === "set") target.entries.clear();
  else if (target.kind === "object" && !target.fallback) {
    machine.spend(target.members.size);
    for (const key of target.members.keys()) target.members.set(key, derive(cause));
  } else return;
  target.rest = derive(cause);
}

/** Copies members as a spread or `Object.assign` does. */
export function copyMembers(machine: Machine, target: ObjectValue, source: Value): void {
  const { entries, rest } = entriesOf(machine, source);
  if (rest) forget(machine, target, rest);
  for (const [key, value] of entries) setMember(machine, target, key, value);
}

export function entriesOf(
  machine: Machine,
  source: Value,
): { entries: [Primitive, Value][]; rest?: Unknown | undefined } {
  if (source.kind === "unknown") return { entries: [], rest: source };
  if (source.kind === "array") {
    machine.spend(source.items.length);
    const entries = source.items.map((item, index): [Primitive, Value] => [primitive(String(index)), item]);
    return { entries: source.rest ? [] : entries, rest: source.rest };
  }
  if (source.kind !== "object") return { entries: [] };
  machine.spend(source.members.size);
  const members = [...source.members];
  // Integer keys come first, in ascending order.
  const indexed = members.filter(([key]) => isIndex(key)).sort(([a], [b]) => Number(a) - Number(b));
  return {
    entries: [...indexed, ...members.filter(([key]) => !isIndex(key))].map(([key, value]) => [
      primitive(key, source.keyOrigins?.get(key)),
      value,
    ]),
    rest:
      source.rest ?? (source.fallback && machine.unknown("the members of a library object are not known")),
  };
}

/** What iterating over `iterable` gives. For an array these are its live items. */
export function itemsOf(machine: Machine, iterable: Value): Items {
  switch (iterable.kind) {
    case "array":
      return iterable;
    case "unknown":
      return { items: [], rest: derive(iterable) };
    case "set":
      return machine.array(
        [...iterable.entries.values()].map(([key]) => key),
        iterable.rest,
      );
    case "map":
      return machine.array(
        [...iterable.entries.values()].map((entry) => machine.array([...entry])),
        iterable.rest,
      );
    default:
  }
  const text = textOf(iterable);
  if (text === undefined) return machine.fail("The value is not iterable");
  machine.spend(text.length);
  return machine.array(Array.from(text, (character) => primitive(character)));
}

function isIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key);
}
