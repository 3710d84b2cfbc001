import { SIBLING_GETTER } from "../conventions/care-sockets";
import { isAssertion, isRejection, unwrap } from "../syntax/nodes";
import { callValue, type Invocation } from "./calls";
import { includes, iterate, mutate } from "./collections";
import { isList } from "./comparisons";
import { callPromise, chain } from "./promises";
import { resultOfCheck } from "./unread-calls";
import { derived, NOTHING, UNKNOWN, type Value } from "./value";
import type { Walk } from "./walk";

const MUTATING = /^(unshift|splice|pop|shift|add|set|delete|clear)$/;
const ITERATING = /^(forEach|map|filter|some|every|find|reduce)$/;

/** The calls of JavaScript, Vue and CARE that carry an answer, a refusal or the session along. `undefined` for any other. */
export function callLibrary(walk: Walk, invocation: Invocation): Value | undefined {
  const { node, written, name, receiver, target, args, isDropped } = invocation;
  const [first = NOTHING] = args;
  if (name === SIBLING_GETTER && receiver?.self === "session") return receiver;
  if (target.closure) return undefined;
  if (isRejection(node)) return resultOfCheck(walk, node, NOTHING, { asserts: true, isAsync: true });
  if (isAssertion(node)) return resultOfCheck(walk, node, first, { asserts: true, isAsync: false });
  if (!receiver || written.type !== "MemberExpression") return callGlobal(walk, invocation);

  const holder = unwrap(written.object);
  const global = holder.type === "Identifier" ? holder.name : undefined;
  if (global === "Promise") return callPromise(name, first);
  if (global === "Array" && name === "isArray") return isList(first);
  if (global === "Object" && name === "assign" && node.type === "CallExpression" && node.arguments[0])
    return mutate(walk, invocation, node.arguments[0], first);
  if (name === "bind")
    return args.length > 1 ? { ...receiver, bound: [...(receiver.bound ?? []), ...args.slice(1)] } : receiver;
  const bound = first.self === "session" && receiver.closure ? first : undefined;
  const isFunction = receiver.closure ?? receiver.readAt ?? receiver.isPicked;
  if (name === "apply" && isFunction && args[1]?.elements)
    return callValue(walk, node, receiver, args[1].elements, isDropped, bound);
  if (name === "call" && isFunction) return callValue(walk, node, receiver, args.slice(1), isDropped, bound);
  if (/^(then|catch|finally)$/.test(name)) return chain(walk, invocation, receiver);
  if (/^(includes|has)$/.test(name)) return includes(walk, node, receiver, first);
  const isCollection = receiver.elements !== undefined || receiver.members !== undefined;
  if (name === "push" || (isCollection && MUTATING.test(name)))
    return mutate(walk, invocation, holder, receiver);
  const hasCallback = first.closure !== undefined || (isCollection && first.readAt !== undefined);
  return hasCallback && ITERATING.test(name) ? iterate(walk, invocation, receiver, first) : undefined;
}

function callGlobal(walk: Walk, { node, name, args: [first = NOTHING] }: Invocation): Value | undefined {
  switch (name) {
    case "Boolean":
      return { ...derived([first], first.truth), rows: undefined };
    case "Number":
    case "String":
    case "parseInt":
      return first.self ? first : undefined;
    case "computed": {
      const value = first.closure ? callValue(walk, node, first, []) : UNKNOWN;
      return { truth: true, isRef: true, members: new Map([["value", value]]) };
    }
    case "unref":
    case "toValue":
      return first.members?.get("value") ?? first;
    default:
      return undefined;
  }
}
