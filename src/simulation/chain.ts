// Runs the handlers of an endpoint one after another, as its framework does. In
// `router.put("/:id", permit("edit"), update)`, `update` runs only on the ways on which `permit` calls `next()`.
import { CLIENT_PARTS } from "../conventions/session";
import { callTaking, receiverOf, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { callValue, functionBehind } from "./calls";
import { awaited, evaluate } from "./expressions";
import { exitsOf } from "./functions";
import {
  listOf,
  NOTHING,
  REQUEST,
  settlementOf,
  textValue,
  UNKNOWN,
  type Failure,
  type Value,
} from "./value";
import { copyOf, type Path } from "./path";
import type { Jump, Walk } from "./walk";
import { bind } from "./writes";

/** An expression whose value is a middleware or a handler. */
export interface Link {
  source: SourceFile;
  node: Node;
}

export interface Chain {
  /** Says what each link is called with. */
  framework: "socket.io" | "express" | "koa";
  /** The event, or the method and path of the route. */
  name: string;
  /** The middleware in the order in which it runs, and then the handler. */
  links: Link[];
  /** The members of an HTTP request into which earlier middleware has put a record, as in `req.note = note`. */
  loaded?: string[];
}

/** One way in which a request ends. Without a `value`, it fails. */
export interface End extends Failure {
  value?: Value | undefined;
}

/** The work of calling `next()` in the last link. */
export const NEXT = "next";

const SESSION: Value = { truth: true, self: "session" };

export function runChain(walk: Walk, chain: Chain): End[] {
  const { links } = chain;
  return links.flatMap(({ source, node }, index) => {
    if (!walk.isAlive()) return [];
    const isLast = index === links.length - 1;
    const continued: { path: Path }[] = [];
    const next: Value = {
      truth: true,
      plain: "literal",
      native: ([error = NOTHING]) => {
        if (!walk.path || error.truth !== false) return NOTHING;
        walk.path.hasCalledNext = true;
        // At the end of the chain, letting the request through is all that a middleware does for it.
        if (isLast) walk.step("work", node, [], NEXT);
        else continued.push({ path: copyOf(walk.path) });
        return NOTHING;
      },
    };
    const frame = { source, trail: String(index), isResultDropped: false };
    const isSocket = chain.framework === "socket.io";
    const asked = walk.asked.length;
    return walk.within(frame, () => {
      if (walk.path) walk.path.hasCalledNext = false;
      if (isSocket && !isLast) bind(walk, receiverAround(node), SESSION);
      const exits = exitsOfLink(walk, node, argumentsOf(chain, next, isLast), isSocket ? SESSION : undefined);
      if (isLast && isSocket) for (const exit of exits) sendResult(walk, exit);
      if (isLast) return exits.flatMap(endsAt);
      walk.merge(continued);
      const stops = exits.filter(({ path }) => !path.hasCalledNext);
      // This middleware sees every event, and the walk could not tell whether it means this one.
      if (isSocket && stops.length > 0 && walk.asked.slice(asked).some(({ answer }) => answer === false))
        walk.giveUp(node, "socket.use() refuses some events");
      return stops.map(({ node: stop, isLate }) => ({ node: stop, isLate }));
    });
  });
}

function argumentsOf({ framework, name, loaded = [] }: Chain, next: Value, isLast: boolean): Value[] {
  if (framework === "socket.io")
    return isLast ? [REQUEST, UNKNOWN] : [listOf([textValue(name), REQUEST]), next];
  const request = httpRequest(loaded);
  return framework === "koa"
    ? [request, next]
    : [request, { truth: true, members: new Map([["locals", request]]) }, next];
}

function httpRequest(loaded: string[]): Value {
  const records = loaded.map((key): [string, Value] => [key, UNKNOWN]);
  const sent = CLIENT_PARTS.map((key): [string, Value] => [key, { ...REQUEST, chosen: [key] }]);
  return { ...SESSION, members: new Map([...records, ...sent]) };
}

/** The `socket` of `socket.use(middleware)`. */
function receiverAround(middleware: Node): Node | null {
  const call = callTaking(middleware);
  return (call && receiverOf(call)) ?? null;
}

function sendResult(walk: Walk, { kind, value, path }: Jump): void {
  walk.path = path;
  if (kind === "return") walk.setting.rows?.send(walk, settlementOf(value).value ?? NOTHING);
  walk.path = undefined;
}

/** `createSocket` binds its handler to the session, which is then the `receiver`. */
function exitsOfLink(walk: Walk, handler: Node, args: Value[], receiver: Value | undefined): Jump[] {
  // Making the handler is no part of a request.
  const target = walk.setAside(() => evaluate(walk, handler));
  const found = functionBehind(walk, target, handler, true);
  return found
    ? exitsOf(walk, handler, { ...found, receiver }, [...(target.bound ?? []), ...args], false)
    : walk.landing(
        () => true,
        () => {
          walk.jump("return", handler, awaited(walk, callValue(walk, handler, target, args)));
        },
      );
}

function endsAt({ kind, node, isLate, value: result }: Jump): End[] {
  if (kind === "throw") return [{ node, isLate }];
  const { value, failures } = settlementOf(result);
  return [
    ...failures.map((failure) => ({ node: failure.node, isLate: failure.isLate })),
    ...(value ? [{ node, isLate, value }] : []),
  ];
}
