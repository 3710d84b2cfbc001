import { CHECKING_FUNCTION, EXISTENCE_QUERY, GUARDING_FUNCTION, OWNER_WORDS } from "../conventions/effects";
import { THROWING_FUNCTION } from "../conventions/refusals";
import { LOADERS } from "../conventions/session";
import type { Check } from "../checks/inference/check";
import type { Node } from "../syntax/nodes";
import type { Invocation } from "./calls";
import { effectOf, saysNo } from "./effects";
import { invoke } from "./functions";
import { OTHER, OWNS } from "./user";
import {
  derived,
  influencesOf,
  isData,
  join,
  NOTHING,
  partsOf,
  promised,
  UNKNOWN,
  type Found,
  type Value,
} from "./value";
import type { Walk } from "./walk";
import { chainOf } from "./writes";

/** A call whose function is not read. Its name has to tell what it does. */
export function callUnknown(walk: Walk, invocation: Invocation): Value {
  const { node, name, receiver = NOTHING, args, isDropped } = invocation;
  walk.setting.onUnreadCall?.(walk, invocation);
  const effect = effectOf(invocation);
  const next = args.find(({ native }) => native)?.native;
  if (next) {
    walk.giveUp(node, "the middleware was not read");
    return next([]);
  }
  if (args.some(({ closure }) => closure) && effect !== "write" && effect !== "reply")
    return runCallbacks(walk, invocation, () => true);
  if (THROWING_FUNCTION.test(name))
    return resultOfCheck(walk, node, NOTHING, { asserts: true, isAsync: false });
  if (isDropped ? GUARDING_FUNCTION.test(name) : CHECKING_FUNCTION.test(name) || findsOwnRow(invocation))
    return resultOfCheck(
      walk,
      node,
      walk.ask(findsOwnRow(invocation) || OWNER_WORDS.test(name) ? OWNS : OTHER, node),
      { asserts: isDropped, isAsync: false },
    );

  if (effect === "write" || (effect === "unknown" && isDropped)) walk.step("work", node, args);
  // An answer inside a message narrows nothing.
  if (effect === "reply" && args.some(isData))
    walk.step(
      "work",
      node,
      args.filter(({ members }) => !members),
    );
  runCallbacks(walk, invocation, () => true);
  if (
    effect === "reply" ||
    effect === "note" ||
    (node.type === "CallExpression" && node.arguments.some(saysNo))
  )
    return derived([]);
  if (effect === "pure") return derived([receiver, ...args]);
  return (
    ownPart(invocation) ?? {
      ...influencesOf([receiver, ...args]),
      isDenied: args.some(({ isDenied }) => isDenied),
    }
  );
}

/** What is loaded by nothing but the user's id may be the user, or their roles or rights. */
function ownPart({ name, written, args: [first] }: Invocation): Value | undefined {
  if (first?.self !== "id") return undefined;
  if (LOADERS.roles.test(name)) return { self: "roles" };
  if (LOADERS.rights.test(name)) return { self: "rights" };
  return chainOf(written).keys.some((key) => LOADERS.user.test(key ?? "")) ? { self: "user" } : undefined;
}

/** A query for one row that both the request and the user's id must fit is a check of ownership. */
function findsOwnRow({ name, args }: Invocation): boolean {
  if (!EXISTENCE_QUERY.test(name)) return false;
  const parts = args.flatMap(partsOf).filter(({ members }) => !members);
  return parts.some(({ self }) => self === "id") && parts.some(({ plain }) => plain === "request");
}

/** Whoever gets a callback may run it, and is taken to pass on how it ends, as a transaction does. */
export function runCallbacks(
  walk: Walk,
  { node, args, isDropped }: Invocation,
  isDue: (callback: Found) => boolean,
): Value {
  const results = args.flatMap(({ closure }) => {
    if (!closure || walk.setting.isShallow || !isDue(closure)) return [];
    return [
      invoke(
        walk,
        node,
        closure,
        closure.fn.params.map(() => UNKNOWN),
        isDropped,
      ),
    ];
  });
  const last = results.at(-1);
  return last?.promise ? last : join(last ?? UNKNOWN, UNKNOWN);
}

/** What a check with this `answer` gives or throws. */
export function resultOfCheck(
  walk: Walk,
  node: Node,
  answer: Value,
  { asserts, isAsync }: Pick<Check, "asserts" | "isAsync">,
): Value {
  const failures = asserts && answer.truth !== true ? [{ node, isLate: walk.path?.hasWorked ?? false }] : [];
  const isRefused = asserts && answer.truth === false;
  if (isAsync) return promised(isRefused ? undefined : answer, failures);
  walk.raise(failures);
  if (isRefused) walk.path = undefined;
  return answer;
}
