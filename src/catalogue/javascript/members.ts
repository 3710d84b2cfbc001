import { derive, isNullish, primitive, UNDEFINED, type Primitive, type Unknown } from "../values";
import type { Runtime } from "./runtime";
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

export function hasMember(runtime: Runtime, target: Value, key: Value): boolean | Unknown {
  const name = keyOf(runtime, key);
  if (typeof name !== "string") return name;
  if (target.kind === "unknown") return target;
  if (target.kind !== "object" || target.fallback)
    return runtime.unknown("the members of this value are not known");
  return target.members.has(name) || (target.rest ?? false);
}

export function hasOwnProperty(runtime: Runtime): FunctionValue {
  return native(([key = UNDEFINED], self) => fromTruth(hasMember(runtime, self, key)));
}

export function keyOf(runtime: Runtime, key: Value): string | Unknown {
  if (key.kind === "primitive") return String(key.value);
  return key.kind === "unknown" ? derive(key) : runtime.unknown("an object is used as a key");
}

/** The `undefined` of a failed lookup, which remembers what was looked for. */
export function notFound(key: Value): Primitive {
  return key.kind === "primitive" ? { kind: "primitive", value: undefined, sought: key } : UNDEFINED;
}

export function setMember(runtime: Runtime, target: Value, key: Value, value: Value): void {
  if (isNullish(target)) runtime.fail("Cannot set properties of undefined or null");
  const name = keyOf(runtime, key);
  if (typeof name !== "string") {
    forget(runtime, target, name);
  } else if (target.kind === "object") {
    target.members.set(name, runtime.doubtAbout(target) ?? value);
  } else if (target.kind === "function") {
    (target.statics ??= runtime.object()).members.set(name, runtime.doubtAbout({ createdAt: 0 }) ?? value);
  } else if (target.kind === "array" && (isIndex(name) || name === "length")) {
    const length =
      name === "length" ? Number(value.kind === "primitive" ? value.value : NaN) : Number(name) + 1;
    const doubt = target.rest ?? runtime.doubtAbout(target);
    if (doubt || !(length >= 0)) {
      forget(runtime, target, doubt ?? runtime.unknown("the length of an array is not known"));
      return;
    }
    runtime.spend(Math.max(0, length - target.items.length));
    while (target.items.length < length) target.items.push(UNDEFINED);
    if (name === "length") target.items.splice(length);
    else target.items[length - 1] = value;
  }
}

/** Makes the contents of `target` unknown, after a change that could not be followed. */
export function forget(runtime: Runtime, target: Value, cause: Unknown): void {
  if (target.kind === "array") target.items = [];
  else if (target.kind === "map" || target.kind === "set") target.entries.clear();
  else if (target.kind === "object" && !target.fallback) {
    runtime.spend(target.members.size);
    for (const key of target.members.keys()) target.members.set(key, derive(cause));
  } else return;
  target.rest = derive(cause);
}

/** Copies members as a spread or `Object.assign` does. */
export function copyMembers(runtime: Runtime, target: ObjectValue, source: Value): void {
  const { entries, rest } = entriesOf(runtime, source);
  if (rest) forget(runtime, target, rest);
  for (const [key, value] of entries) setMember(runtime, target, key, value);
}

export function entriesOf(
  runtime: Runtime,
  source: Value,
): { entries: [Primitive, Value][]; rest?: Unknown | undefined } {
  if (source.kind === "unknown") return { entries: [], rest: source };
  if (source.kind === "array") {
    runtime.spend(source.items.length);
    const entries = source.items.map((item, index): [Primitive, Value] => [primitive(String(index)), item]);
    return { entries: source.rest ? [] : entries, rest: source.rest };
  }
  if (source.kind !== "object") return { entries: [] };
  runtime.spend(source.members.size);
  const members = [...source.members];
  // Integer keys come first, in ascending order.
  const indexed = members.filter(([key]) => isIndex(key)).sort(([a], [b]) => Number(a) - Number(b));
  return {
    entries: [...indexed, ...members.filter(([key]) => !isIndex(key))].map(([key, value]) => [
      primitive(key, source.keyOrigins?.get(key)),
      value,
    ]),
    rest:
      source.rest ?? (source.fallback && runtime.unknown("the members of a library object are not known")),
  };
}

/** What iterating over `iterable` gives. For an array these are its live items. */
export function itemsOf(runtime: Runtime, iterable: Value): Items {
  switch (iterable.kind) {
    case "array":
      return iterable;
    case "unknown":
      return { items: [], rest: derive(iterable) };
    case "set":
      return runtime.array(
        [...iterable.entries.values()].map(([key]) => key),
        iterable.rest,
      );
    case "map":
      return runtime.array(
        [...iterable.entries.values()].map((entry) => runtime.array([...entry])),
        iterable.rest,
      );
    default:
  }
  const text = textOf(iterable);
  if (text === undefined) return runtime.fail("The value is not iterable");
  runtime.spend(text.length);
  return runtime.array(Array.from(text, (character) => primitive(character)));
}

function isIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key);
}
