import { COSTS } from "../../../workspace/limits";
import { derive, isNullish, UNDEFINED } from "../../values";
import type { Method } from "../get-member";
import { invoke, visitUnknown } from "../invoke";
import { itemsOf, iteratorOver, pairOf, pairsOf } from "../iteration";
import { forget, notFound } from "../members";
import { fromTruth, identityOf, type Collection, type Value } from "../objects";
import type { Runtime } from "../runtime";

export function createCollection(
  runtime: Runtime,
  kind: "map" | "set",
  source: Value = UNDEFINED,
): Collection {
  const { items, rest } = isNullish(source) ? runtime.array([]) : itemsOf(runtime, source);
  const collection: Collection = { kind, entries: new Map(), rest, createdAt: runtime.now() };
  for (const item of items) put(runtime, collection, kind === "set" ? [item, item] : pairOf(runtime, item));
  return collection;
}

function put(runtime: Runtime, collection: Collection, [key, value]: [Value, Value]): Collection {
  runtime.spend(COSTS.object);
  const doubt = runtime.change(collection) ?? (key.kind === "unknown" ? derive(key) : undefined);
  const [known = key] = collection.entries.get(identityOf(key)) ?? [];
  if (!doubt) collection.entries.set(identityOf(key), [known, value]);
  else if (collection.kind === "set") collection.rest ??= doubt;
  else forget(runtime, collection, doubt);
  return collection;
}

export function collectionMethod(runtime: Runtime, collection: Collection, name: string): Method | undefined {
  if (!(name in (collection.kind === "map" ? Map : Set).prototype)) return undefined;
  switch (name) {
    case "keys":
    case "values":
    case "entries":
      return () => iteratorOver(runtime, collection, name);
    case "add":
      return ([item = UNDEFINED]) => put(runtime, collection, [item, item]);
    case "set":
      return ([key = UNDEFINED, value = UNDEFINED]) => put(runtime, collection, [key, value]);
    case "has":
      return ([key = UNDEFINED]) =>
        fromTruth(
          key.kind === "unknown"
            ? key
            : collection.entries.has(identityOf(key)) || (collection.rest ?? false),
        );
    case "get":
      return ([key = UNDEFINED]) => {
        if (key.kind === "unknown") return derive(key);
        const { entries, rest } = collection;
        return entries.get(identityOf(key))?.[1] ?? (rest ? derive(rest) : notFound(key));
      };
    case "delete":
      return ([key = UNDEFINED]) => {
        const doubt = runtime.change(collection) ?? (key.kind === "unknown" ? key : collection.rest);
        if (doubt) forget(runtime, collection, doubt);
        return fromTruth(doubt ?? collection.entries.delete(identityOf(key)));
      };
    case "forEach":
      return (args) => {
        for (const [key, value] of pairsOf(collection))
          invoke(runtime, args[0], [value, key, collection], args[1]);
        if (collection.rest) visitUnknown(runtime, collection.rest, collection, args);
        return UNDEFINED;
      };
    default:
      return undefined;
  }
}
