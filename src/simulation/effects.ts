import { MODELS } from "../conventions/care-sockets";
import {
  CALLBACK,
  LOGGER,
  LOGGING_FUNCTION,
  MESSAGE_FUNCTION,
  PURE_FUNCTION,
  PURE_LIBRARY,
  READING_FUNCTION,
  REPLYING_FUNCTION,
  RESPONSE,
  WRITING_FUNCTION,
} from "../conventions/effects";
import { REFUSAL_STATUSES, REFUSAL_STEMS, REFUSAL_WORDS } from "../conventions/refusals";
import { calleeName, isFunction, nodesIn, stringValue, unwrap, type Call, type Node } from "../syntax/nodes";
import { getOrCreate } from "../workspace/collections";
import type { Invocation } from "./calls";
import { chainOf } from "./writes";

/**
 * What a call does, by its name. A `reply` goes to the user, and is work only if it carries data.
 * A `note` is a log line, a metric or the bookkeeping of a transaction.
 */
export type Effect = "note" | "reply" | "pure" | "read" | "write" | "unknown";

type Called = Pick<Invocation, "written" | "name" | "receiver">;

/** Every walk asks again about the same calls. The effects are those on nothing, on the session and on another object. */
const effects = new WeakMap<Node, (Effect | undefined)[]>();
const refusals = new WeakMap<Node, boolean>();

export function effectOf(called: Called): Effect {
  const { written, receiver } = called;
  const known = getOrCreate(effects, written, () => []);
  return (known[receiver ? (receiver.self === "session" ? 1 : 2) : 0] ??= guessEffect(called));
}

function guessEffect({ written, name, receiver }: Called): Effect {
  const { root, keys } = chainOf(written);
  const holders = receiver
    ? [root.type === "Identifier" ? root.name : "", ...keys.slice(0, -1)].map((key) => key ?? "")
    : [];
  // A table of logs is read and cleared like any other.
  const isStored = holders.includes(MODELS) && !/^(add|create)$/.test(name);
  if (!isStored && (holders.some((holder) => LOGGER.test(holder)) || LOGGING_FUNCTION.test(name)))
    return "note";
  const isToOwnSocket = name === "emit" && receiver?.self === "session";
  // `requests.reject(id)` is a service like any other.
  const isService = holders.length > 0 && receiver?.self !== "session" && CALLBACK.test(name);
  if (
    isToOwnSocket ||
    (REPLYING_FUNCTION.test(name) && !isService) ||
    holders.some((holder) => RESPONSE.test(holder))
  )
    return "reply";
  if (PURE_LIBRARY.test(holders[0] ?? "") || PURE_FUNCTION.test(name)) return "pure";
  if (WRITING_FUNCTION.test(name)) return "write";
  return READING_FUNCTION.test(name) ? "read" : "unknown";
}

/** Whether `node` is a text or a status that tells a user that they are refused. */
export function saysNo(node: Node): boolean {
  const bare = unwrap(node);
  if (bare.type === "Literal" && REFUSAL_STATUSES.includes(bare.value)) return true;
  const text =
    bare.type === "TemplateLiteral"
      ? bare.quasis.map(({ value }) => value.cooked).join(" ")
      : stringValue(bare);
  const name = bare.type === "Identifier" ? bare.name : undefined;
  const words = text ?? name ?? "";
  return REFUSAL_STEMS.test(words) && REFUSAL_WORDS.test(words.replace(/([a-z])([A-Z])|[_.-]/g, "$1 $2"));
}

/** The effect of a call that is not being walked. */
export function writtenEffectOf(call: Call): Effect {
  const written = unwrap(call.callee);
  return effectOf({
    written,
    name: calleeName(call) ?? "",
    receiver: written.type === "MemberExpression" ? {} : undefined,
  });
}

/** Whether `call` tells the user that they are refused: a toast, a 403, or an error for a callback. */
export function isRefusal(call: Call): boolean {
  return getOrCreate(refusals, call, () => {
    const isMessage = writtenEffectOf(call) === "reply" || MESSAGE_FUNCTION.test(calleeName(call) ?? "");
    const parts = isMessage ? nodesIn(call) : [];
    return parts.some(saysNo) && !parts.some(isFunction);
  });
}
