import { derive, primitive, UNDEFINED } from "../values";
import { observe, ownMember } from "./members";
import { filled, textOf, type ArrayValue, type ObjectValue, type Sequence, type Value } from "./objects";
import type { Runtime } from "./runtime";

/** A list: `items` are certain, and `rest` is set when there may be others among them. */
export type Items = Pick<ArrayValue, "items" | "rest">;

/** The keys and values of an array, a map or a set. Like a loop in Node, it sees what is added meanwhile. */
export function* pairsOf(list: Value): Generator<[key: Value, value: Value]> {
  if (list.kind === "map" || list.kind === "set") yield* list.entries.values();
  if (list.kind !== "array") return;
  for (let index = 0; index < list.items.length; index++)
    yield [list.rest ? derive(list.rest) : primitive(index), filled(list.items[index])];
}

function sequenceOver(runtime: Runtime, list: Value & Sequence["source"], part: string): Sequence {
  function* items(): Generator<Value> {
    for (const pair of pairsOf(list))
      yield part === "entries" ? runtime.array([...pair]) : pair[part === "keys" ? 0 : 1];
  }
  return { items: items(), source: list };
}

/** What the method `keys`, `values` or `entries` gives. */
export function iteratorOver(
  runtime: Runtime,
  list: Value & Sequence["source"],
  method: string,
): ObjectValue {
  return { ...runtime.library("an iterator", {}), iterator: sequenceOver(runtime, list, method) };
}

/** What `for…of` goes through. */
export function sequenceOf(runtime: Runtime, iterable: Value): Sequence {
  observe(runtime, iterable);
  if (iterable.kind === "array" || iterable.kind === "set") return sequenceOver(runtime, iterable, "values");
  if (iterable.kind === "map") return sequenceOver(runtime, iterable, "entries");
  if (iterable.kind === "unknown") return { items: [], source: { rest: derive(iterable) } };
  if (iterable.kind === "object" && (iterable.iterator ?? iterable.rest)) {
    const { iterator = { items: [], source: iterable } } = iterable;
    runtime.change(iterable);
    iterable.iterator = { items: [], source: { rest: runtime.unknown("an iterator is used twice") } };
    return iterator;
  }
  const text = textOf(iterable) ?? runtime.fail("The value is not iterable");
  runtime.spend(text.length);
  return { items: Array.from(text, (character) => primitive(character)), source: {} };
}

/** What a spread gives. */
export function itemsOf(runtime: Runtime, iterable: Value): Items {
  observe(runtime, iterable);
  if (iterable.kind === "array") {
    runtime.spend(iterable.items.length / 20);
    return { items: iterable.items.map(filled), rest: iterable.rest };
  }
  const { items, source } = sequenceOf(runtime, iterable);
  return runtime.array([...items], source.rest);
}

/** A key and its value, as `new Map` and `Object.fromEntries` take them. */
export function pairOf(runtime: Runtime, entry: Value): [Value, Value] {
  if (entry.kind === "primitive") runtime.fail("An entry is not an object");
  return [ownMember(entry, "0") ?? UNDEFINED, ownMember(entry, "1") ?? UNDEFINED];
}
