import {
  CHECKING_FUNCTION,
  EXISTENCE_QUERY,
  GUARDING_FUNCTION,
  OWNER_WORDS,
  SENDING_FUNCTION,
} from "../conventions/effects";
import { COPYING_FUNCTION, SECRET_FIELD, SELECTING_FUNCTION } from "../conventions/ownership";
import { THROWING_FUNCTION } from "../conventions/refusals";
import { LOADERS } from "../conventions/session";
import { isBuiltIn } from "../values/callees";
import type { Check } from "../checks/inference/check";
import type { Node } from "../syntax/nodes";
import type { Invocation } from "./calls";
import { noteSelection } from "./collections";
import { effectOf, saysNo, type Effect } from "./effects";
import { invoke } from "./functions";
import { isRefusingAnswer, mayRefuse } from "./giving-up";
import { copiesOf, type RowLog } from "./rows/log";
import { OTHER, OWNS } from "./user";
import {
  compared,
  derived,
  influencesOf,
  isData,
  join,
  leavesOf,
  NOTHING,
  promised,
  UNKNOWN,
  type Found,
  type Value,
} from "./value";
import type { Walk } from "./walk";
import { chainOf } from "./writes";

/** A call whose function is not entered. Its name has to tell what it does. */
export function callUnknown(walk: Walk, invocation: Invocation, isSeen = false): Value {
  const { node, name, args, isDropped } = invocation;
  const known = walk.setting.onUnreadCall?.(walk, invocation);
  const effect = effectOf(invocation);
  const next = args.find(({ native }) => native)?.native;
  if (next) {
    walk.giveUp(node, "the middleware was not read");
    return next([]);
  }
  if (THROWING_FUNCTION.test(name))
    return resultOfCheck(walk, node, NOTHING, { asserts: true, isAsync: false });
  const hasCallback = args.some(({ closure }) => closure) && effect !== "write" && effect !== "reply";
  const isOwnership = namesOwnRow(invocation) && EXISTENCE_QUERY.test(name) && !isDropped;
  if (!hasCallback && (isOwnership || (isDropped ? GUARDING_FUNCTION : CHECKING_FUNCTION).test(name))) {
    const answer = walk.ask(isOwnership || OWNER_WORDS.test(name) ? OWNS : OTHER, node);
    return resultOfCheck(walk, node, answer, { asserts: isDropped, isAsync: false });
  }
  const reason = isSeen || known || walk.setting.isShallow ? undefined : mayRefuse(walk, invocation, effect);
  if (reason !== undefined) walk.giveUp(node, reason);
  if (SELECTING_FUNCTION.test(name)) {
    const [first = NOTHING, second = NOTHING] = [invocation.receiver ?? NOTHING, ...args].slice(-2);
    noteSelection(walk, node, compared(first, second));
  }
  if (walk.setting.rows) noteUnreadCall(walk, walk.setting.rows, invocation, effect);
  if (hasCallback)
    return withInputs(
      runCallbacks(walk, invocation, () => true),
      invocation,
    );
  if (changesOwnRow(invocation)) {
    // `destroy` gives the number of rows, and `update` a list that starts with it.
    const count = walk.ask(OWNS, node);
    return walk.choose(
      count,
      [],
      () => doWork(walk, invocation, effect),
      () => ({ ...count, elements: [count] }),
    );
  }
  const result = doWork(walk, invocation, effect);
  return known ?? result;
}

function doWork(walk: Walk, invocation: Invocation, effect: Effect): Value {
  const { node, name, receiver = NOTHING, args, isDropped } = invocation;
  if (effect === "write" || (effect === "unknown" && isDropped)) walk.step("work", node, args);
  // An answer inside a message narrows nothing.
  if (effect === "reply" && args.some(isData))
    walk.step(
      "work",
      node,
      args.filter(({ members }) => !members),
    );
  runCallbacks(walk, invocation, () => true);
  const isMessage = effect === "reply" || effect === "note";
  if (isMessage || (node.type === "CallExpression" && node.arguments.some(saysNo))) return derived([]);
  if (effect === "pure") return derived([receiver, ...args]);
  if (walk.setting.rows && COPYING_FUNCTION.test(name) && args[0]?.plain === "request")
    return derived(args.slice(0, 1));
  return ownPart(invocation) ?? withInputs({ isDenied: args.some(({ isDenied }) => isDenied) }, invocation);
}

/** The result holds the data that went in. A method of a list or a row also keeps what the client chose. */
function withInputs(result: Value, { name, receiver = NOTHING, args }: Invocation): Value {
  if (result.promise) return result;
  const { isFromCaller, rows } = influencesOf([result, receiver, ...args]);
  const isPicked = name === "get" && !receiver.model && !receiver.rows && args[0]?.plain === "request";
  const { chosen } = influencesOf(
    isFromCaller || rows || isPicked ? [result, receiver, ...args] : [receiver],
  );
  return { ...result, isFromCaller, rows: receiver.rows ? rows : copiesOf(rows), chosen, isPicked };
}

/** What a call that is not entered may mean for the rows: it sends them back, or it may relate them to the user. */
function noteUnreadCall(walk: Walk, log: RowLog, { name, args }: Invocation, effect: Effect): void {
  if (effect === "reply") for (const argument of args) log.send(walk, argument);
  if ((effect !== "read" && effect !== "unknown") || SENDING_FUNCTION.test(name) || isBuiltIn({ name }))
    return;
  const { isFromCaller, chosen = [] } = influencesOf(args);
  if (isFromCaller || chosen.some((field) => SECRET_FIELD.test(field))) log.leave(walk);
}

/** What is loaded by nothing but the user's id may be the user, or their roles or rights. */
function ownPart({ name, written, args: [first] }: Invocation): Value | undefined {
  if (first?.self !== "id") return undefined;
  if (LOADERS.roles.test(name)) return { self: "roles" };
  if (LOADERS.rights.test(name)) return { self: "rights" };
  return chainOf(written).keys.some((key) => LOADERS.user.test(key ?? "")) ? { self: "user" } : undefined;
}

/** A query that both the request and the user's id must fit is a check of ownership. */
function namesOwnRow({ args }: Pick<Invocation, "args">): boolean {
  const parts = args.flatMap(leavesOf);
  return parts.some(({ self }) => self === "id") && parts.some(({ plain }) => plain === "request");
}

/** `update(values, { where: { id, userId: this.userId } })` does nothing for a stranger. */
function changesOwnRow({ name, args }: Invocation): boolean {
  const where = /^(update|destroy)$/.test(name) ? args.at(-1)?.members?.get("where") : undefined;
  return (
    where !== undefined &&
    namesOwnRow({
      args: [...(where.members?.values() ?? [])].filter(({ members }) => !members?.has("Op.ne")),
    })
  );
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
  if (results.some(isRefusingAnswer)) walk.giveUp(node, "a function that was not read gets a check");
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
  if (asserts && answer.truth === undefined) walk.setting.rows?.test(walk, answer);
  const failures = asserts && answer.truth !== true ? [{ node, isLate: walk.path?.hasWorked ?? false }] : [];
  const isRefused = asserts && answer.truth === false;
  if (isAsync) return promised(isRefused ? undefined : answer, failures);
  walk.raise(failures);
  if (isRefused) walk.path = undefined;
  return answer;
}
