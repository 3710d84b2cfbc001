import { derive, isNullish, primitive, UNDEFINED, type Primitive, type Unknown } from "../values";
import { eitherOf, filled, HOLE, optionsOf, textOf, type ArrayValue, type Value } from "./objects";
import type { Runtime } from "./runtime";

// The own members of values: reading, listing and changing them.

/** The own member `key` of a value, or `undefined` if it has none. */
export function ownMember(target: Value, key: string): Value | undefined {
  if (target.kind === "unknown") return derive(target);
  if (target.kind === "object") {
    return target.members.get(key) ?? (target.rest ? derive(target.rest) : target.fallback?.(key));
  }
  const isPosition = key === "length" || isIndex(key);
  if (target.kind === "primitive") {
    const text = isPosition ? textOf(target) : undefined;
    return text === undefined ? undefined : primitive(key === "length" ? text.length : text[Number(key)]);
  }
  if (target.kind !== "array" || !isPosition) return target.properties && ownMember(target.properties, key);
  if (target.rest) return derive(target.rest);
  return key === "length" ? primitive(target.items.length) : filled(target.items[Number(key)]);
}

export function hasOwnMember(runtime: Runtime, target: Value, key: Value): boolean | Unknown {
  if (isNullish(target)) runtime.fail("Cannot look for a member of undefined or null");
  observe(runtime, target);
  const name = keyOf(runtime, key);
  if (typeof name !== "string") return name;
  if (target.kind === "unknown") return target;
  if (target.kind === "array" && isIndex(name))
    return target.rest ?? (target.items[Number(name)] ?? HOLE) !== HOLE;
  if (target.kind !== "object" || target.fallback)
    return runtime.unknown("the members of this value are not known");
  const member = target.members.get(name);
  return member?.kind === "unknown" && member.mayBeAbsent
    ? member
    : member !== undefined || (target.rest ?? false);
}

export function keyOf(runtime: Runtime, key: Value): string | Unknown {
  if (key.kind === "primitive") return String(key.value);
  return key.kind === "unknown" ? derive(key) : runtime.unknown("an object is used as a key");
}

/** The `undefined` of a failed lookup, which remembers what was looked for. */
export function notFound(key: Value): Primitive {
  return key.kind === "primitive" ? { kind: "primitive", value: undefined, sought: key } : UNDEFINED;
}

/** Outside strict mode, a change that is not allowed fails in silence. */
export function setMember(runtime: Runtime, target: Value, key: Value, value: Value, isStrict = true): void {
  if (isNullish(target)) runtime.fail("Cannot set properties of undefined or null");
  const name = keyOf(runtime, key);
  if (target.kind === "unknown") forget(runtime, target, target);
  else if (typeof name !== "string") forget(runtime, target, name);
  else if (name === "__proto__") {
    if (value.kind !== "primitive") runtime.halt("prototypes are not evaluated");
  } else if (target.kind === "primitive" || isLocked(target, name)) {
    if (isStrict) runtime.fail(`Cannot set "${name}" of a value that is frozen, sealed or no object`);
  } else if (target.kind === "array" && (isIndex(name) || name === "length"))
    setItem(runtime, target, name, value);
  else {
    const object =
      target.kind === "object" ? target : (target.properties ??= { ...runtime.object(), createdAt: 0 });
    const doubt = runtime.change(object);
    const mayBeAbsent = doubt !== undefined && hasOwnMember(runtime, object, key) !== true;
    object.members.set(
      name,
      doubt ? { ...eitherOf(doubt, object.members.get(name), value), mayBeAbsent } : value,
    );
  }
}

function isLocked(target: Value, name: string): boolean {
  if (target.kind === "object" && target.getters?.includes(name)) return true;
  if (target.kind === "function") return name === "name" || name === "length";
  if (!("lock" in target)) return false;
  if (target.lock === "frozen") return true;
  if (target.kind === "object") return !target.members.has(name) && !target.rest;
  return target.kind !== "array" || (name !== "length" && (target.items[Number(name)] ?? HOLE) === HOLE);
}

function setItem(runtime: Runtime, array: ArrayValue, name: string, value: Value): void {
  const isLength = name === "length";
  const isOpaque = isLength && (value.kind !== "primitive" || array.lock);
  const doubt =
    runtime.change(array) ??
    array.rest ??
    (isOpaque && runtime.unknown("the length of an array is not known"));
  if (doubt) {
    forget(runtime, array, doubt);
    return;
  }
  const length = isLength ? Number((value as Primitive).value) : Number(name) + 1;
  if (length !== length >>> 0) runtime.fail("Invalid array length", "RangeError");
  runtime.spend(Math.max(0, length - array.items.length));
  while (array.items.length < length) array.items.push(HOLE);
  if (isLength) array.items.splice(length);
  else array.items[length - 1] = value;
}

/** Gives what `delete` gives. */
export function deleteMember(runtime: Runtime, target: Value, key: Value, isStrict = true): Value {
  const name = keyOf(runtime, key);
  const isOwn = hasOwnMember(runtime, target, key);
  if (isOwn === false) return primitive(true);
  if (isOwn === true && "lock" in target)
    return isStrict ? runtime.fail("Cannot delete a member of a frozen or sealed value") : primitive(false);
  const doubt =
    ("createdAt" in target ? runtime.change(target) : undefined) ?? (isOwn === true ? undefined : isOwn);
  if (target.kind === "object" && typeof name === "string") {
    if (doubt) target.members.set(name, { ...derive(doubt), mayBeAbsent: true });
    else target.members.delete(name);
  } else if (doubt) forget(runtime, target, doubt);
  else (target as ArrayValue).items[Number(name)] = HOLE;
  return isOwn === true ? primitive(true) : derive(isOwn);
}

/** Makes the contents of `target` unknown, after a change that could not be followed. */
export function forget(runtime: Runtime, target: Value, cause: Unknown): void {
  for (const option of optionsOf(target)) forget(runtime, option, cause);
  if (!("createdAt" in target) || (target.kind === "object" && target.fallback)) return;
  if (target.lock === "frozen" && target.kind !== "map" && target.kind !== "set") return;
  runtime.change(target);
  if (target.kind === "array") target.items = [];
  else if (target.kind === "object") {
    runtime.spend(target.members.size);
    for (const [key, member] of target.members)
      target.members.set(key, {
        ...derive(cause),
        mayBeAbsent: member.kind === "unknown" && member.mayBeAbsent === true,
      });
  } else target.entries.clear();
  target.rest = derive(cause);
}

/** Call it before the contents of `value` are read, since they may depend on work that is not awaited. */
export function observe(runtime: Runtime, value: Value): void {
  const race = "changedIn" in value ? runtime.raceFor(value) : undefined;
  if (race) forget(runtime, value, race);
}

/** Copies members as a spread or `Object.assign` does. */
export function copyMembers(runtime: Runtime, target: Value, source: Value): void {
  const { entries, rest } = entriesOf(runtime, source);
  if (rest) forget(runtime, target, rest);
  for (const [key, value] of entries) setMember(runtime, target, key, value);
}

/** What `Object.entries` gives. */
export function entriesOf(
  runtime: Runtime,
  source: Value,
): { entries: [Primitive, Value][]; rest?: Unknown | undefined } {
  observe(runtime, source);
  if (source.kind === "unknown") return { entries: [], rest: source };
  if (source.kind !== "object") {
    if (source.kind === "array" && source.rest) return { entries: [], rest: source.rest };
    const items =
      source.kind === "array"
        ? source.items
        : (textOf(source) ?? "").split("").map((unit) => primitive(unit));
    runtime.spend(items.length);
    const indexed = items.map((item, index): [Primitive, Value] => [primitive(String(index)), item]);
    const named =
      source.kind !== "primitive" && source.properties ? entriesOf(runtime, source.properties) : undefined;
    return {
      entries: [...indexed.filter(([, item]) => item !== HOLE), ...(named?.entries ?? [])],
      rest: named?.rest,
    };
  }
  if (source.fallback)
    return { entries: [], rest: runtime.unknown("the members of a library object are not known") };
  runtime.spend(source.members.size);
  const members = [...source.members];
  // Integer keys come first, in ascending order.
  const indexed = members.filter(([key]) => isIndex(key)).sort(([a], [b]) => Number(a) - Number(b));
  const named = members.filter(([key]) => !isIndex(key));
  return {
    entries: [...indexed, ...named].map(([key, value]) => [
      primitive(key, source.keyOrigins?.get(key)),
      value,
    ]),
    rest: source.rest,
  };
}

function isIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1;
}
