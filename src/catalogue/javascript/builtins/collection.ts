import { COSTS } from "../../../workspace/limits";
import { derive, isNullish, primitive, UNDEFINED } from "../../values";
import { invoke, visitUnknown } from "../invoke";
import type { Runtime } from "../runtime";
import { forget, itemsOf, notFound, ownMember } from "../members";
import { fromTruth, identityOf, native, type Collection, type Value } from "../objects";

export function createCollection(
  runtime: Runtime,
  kind: "map" | "set",
  source: Value = UNDEFINED,
): Collection {
  const { items, rest } = isNullish(source) ? runtime.array([]) : itemsOf(runtime, source);
  const collection: Collection = { kind, entries: new Map(), rest, createdAt: runtime.now() };
  for (const item of items) {
    const [key, value] = kind === "set" ? [item, item] : [ownMember(item, "0"), ownMember(item, "1")];
    put(runtime, collection, key, value);
  }
  return collection;
}

function put(
  runtime: Runtime,
  collection: Collection,
  key: Value = UNDEFINED,
  value: Value = UNDEFINED,
): Collection {
  runtime.spend(COSTS.object);
  const doubt = key.kind === "unknown" ? derive(key) : runtime.doubtAbout(collection);
  if (!doubt) collection.entries.set(identityOf(key), [key, value]);
  else if (collection.kind === "set") collection.rest ??= doubt;
  else forget(runtime, collection, doubt);
  return collection;
}

export function collectionMember(runtime: Runtime, collection: Collection, name: string): Value | undefined {
  const { entries } = collection;
  const listing = (pick: (entry: [Value, Value]) => Value): Value =>
    native(() => runtime.array([...entries.values()].map(pick), collection.rest));
  switch (name) {
    case "size":
      return collection.rest ? derive(collection.rest) : primitive(entries.size);
    case "keys":
      return listing(([key]) => key);
    case "values":
      return listing(([, value]) => value);
    case "entries":
      return listing((entry) => runtime.array([...entry]));
    case "add":
      return native(([item]) => put(runtime, collection, item, item));
    case "set":
      return native(([key, value]) => put(runtime, collection, key, value));
    case "has":
      return native(([key = UNDEFINED]) =>
        fromTruth(key.kind === "unknown" ? key : entries.has(identityOf(key)) || (collection.rest ?? false)),
      );
    case "get":
      return native(([key = UNDEFINED]) => {
        if (key.kind === "unknown") return derive(key);
        return (
          entries.get(identityOf(key))?.[1] ?? (collection.rest ? derive(collection.rest) : notFound(key))
        );
      });
    case "delete":
      return native(([key = UNDEFINED]) => {
        const doubt = key.kind === "unknown" ? key : (collection.rest ?? runtime.doubtAbout(collection));
        if (doubt) forget(runtime, collection, doubt);
        return fromTruth(doubt ?? entries.delete(identityOf(key)));
      });
    case "forEach":
      return native((args) => {
        for (const [key, value] of entries.values())
          invoke(runtime, args[0], [value, key, collection], args[1]);
        if (collection.rest) visitUnknown(runtime, collection.rest, collection, args);
        return UNDEFINED;
      });
    default:
      return undefined;
  }
}
