// Runs the handlers of an endpoint one after another, as its framework does. In
// `router.put("/:id", permit("edit"), update)`, `update` runs only on the ways on which `permit` calls `next()`.
import { CLIENT_PARTS } from "../conventions/session";
import type { Node } from "../syntax/nodes";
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
import { copyOf, type Path, type Walk } from "./walk";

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
}

/** One way in which a request ends. Without a `value`, it fails. */
export interface End extends Failure {
  value?: Value | undefined;
}

/** The work of calling `next()` in the last link. */
export const NEXT = "next";

const HTTP_REQUEST: Value = {
  truth: true,
  self: "session",
  members: new Map(CLIENT_PARTS.map((key) => [key, REQUEST])),
};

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
        // At the end of the chain, letting the request through is all that a middleware does for it.
        if (isLast) walk.step("work", node, [], NEXT);
        else continued.push({ path: copyOf(walk.path) });
        return NOTHING;
      },
    };
    const frame = { source, trail: String(index), isResultDropped: false };
    const ends = walk.within(frame, () => endsOf(walk, node, argumentsOf(chain, next, isLast)));
    walk.merge(continued);
    // What middleware returns goes to nobody.
    return isLast ? ends : ends.map((end) => ({ ...end, value: undefined }));
  });
}

function argumentsOf({ framework, name }: Chain, next: Value, isLast: boolean): Value[] {
  switch (framework) {
    case "socket.io":
      return isLast ? [REQUEST, UNKNOWN] : [listOf([textValue(name), REQUEST]), next];
    case "express":
      return [HTTP_REQUEST, { truth: true, members: new Map([["locals", HTTP_REQUEST]]) }, next];
    case "koa":
      return [HTTP_REQUEST, next];
  }
}

function endsOf(walk: Walk, handler: Node, args: Value[]): End[] {
  // Making the handler is no part of a request.
  const target = walk.setAside(() => evaluate(walk, handler));
  const found = functionBehind(walk, target, handler, true);
  const exits = found
    ? exitsOf(walk, handler, found, args, false)
    : walk.landing(
        () => true,
        () => {
          walk.jump("return", handler, awaited(walk, callValue(walk, handler, target, args)));
        },
      );
  return exits.flatMap((exit) => {
    if (exit.kind === "throw") return [{ node: exit.node, isLate: exit.isLate }];
    const { value, failures } = settlementOf(exit.value);
    return [
      ...failures.map(({ node, isLate }) => ({ node, isLate })),
      ...(value ? [{ node: exit.node, isLate: exit.isLate, value }] : []),
    ];
  });
}
