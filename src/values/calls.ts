import { calleeName, isFunction, receiverOf, stringValue, type Call, type Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { followMapGetters } from "./component";
import {
  ANY,
  changed,
  endAt,
  prefixed,
  rest,
  settled,
  throughGetter,
  type Follow,
  type Origin,
  type Query,
} from "./origin";

/** The query for what a ref holds, where `query` is for the ref. */
function unboxed(query: Query): Query {
  const [key] = query.path;
  return key === "value" ? rest(query) : changed(query, { isRef: key === undefined && !query.isUnwrapped });
}

/** Follows a value through the library calls that only hand it on. */
export function followCall(outline: Outline, call: Call, query: Query, follow: Follow): Origin[] {
  const [first] = call.arguments;
  const receiver = receiverOf(call);
  const name = `${receiver?.type === "Identifier" && /^(Object|Promise)$/.test(receiver.name) ? receiver.name : ""}${receiver ? "." : ""}${calleeName(call) ?? ""}`;
  const [key] = query.path;
  const isElement = key === ANY || /^\d+$/.test(key ?? "");
  const returned = (fn: Node, next: Query): Origin[] =>
    isFunction(fn) ? outline.returnsOf(fn).flatMap((value) => follow(value, next)) : endAt(call, query);
  const module = stringValue(first);

  if (name === "require" && module !== undefined) return endAt(call, query, { module });
  if (name.endsWith("mapGetters") && key !== undefined) return followMapGetters(call, query);
  if (receiver && name === ".bind")
    return follow(receiver, changed(query, { bound: query.bound + Math.max(0, call.arguments.length - 1) }));
  if (receiver && isElement && /^\.(filter|slice|sort|toSorted|reverse|concat)$/.test(name)) {
    const lists = name === ".concat" ? [receiver, ...call.arguments] : [receiver];
    return lists.flatMap((list) => follow(list, prefixed(rest(query), ANY)));
  }
  if (!first) return endAt(call, query);
  switch (name) {
    case "Object.freeze":
      return follow(first, query);
    case "Object.values":
      return isElement ? follow(first, prefixed(rest(query), ANY)) : endAt(call, query);
    case "Promise.all":
      return isElement ? follow(first, settled(query)) : endAt(call, query);
    case "Boolean":
      return follow(first, settled(query));
    case "computed":
      return returned(first, isFunction(first) ? throughGetter(first, unboxed(query)) : unboxed(query));
    case "ref":
      // It makes its value reactive, which unwraps the refs inside.
      return follow(
        first,
        changed(unboxed(query), { isUnwrapped: query.isUnwrapped || query.path.length > 1 }),
      );
    case "shallowRef":
      return follow(first, unboxed(query));
    case "unref":
    case "toValue":
      return follow(first, changed(query, { isUnwrapped: true }));
    case "storeToRefs":
    case "toRefs":
      return key === undefined ? endAt(call, query) : follow(first, prefixed(unboxed(rest(query)), key));
    case "toRef": {
      const member = stringValue(call.arguments[1]);
      return member === undefined
        ? returned(first, unboxed(query))
        : follow(first, prefixed(unboxed(query), member));
    }
    case ".map":
      return isElement ? returned(first, rest(query)) : endAt(call, query);
    default:
      return endAt(call, query);
  }
}
