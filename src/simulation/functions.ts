import { enclosingFunction, type Node } from "../syntax/nodes";
import { evaluate } from "./expressions";
import { execute } from "./statements";
import { join, joinAll, listOf, NOTHING, promised, UNKNOWN, type Found, type Value } from "./value";
import type { Jump, Walk } from "./walk";
import { bind } from "./writes";

/** How many calls deep a walk goes. */
const MAX_DEPTH = 12;

/** A function that calls itself is walked once. */
export function canEnter(walk: Walk, site: Node, { fn }: Found): boolean {
  if (walk.frames.some((frame) => frame.fn === fn)) return false;
  if (walk.frames.length >= MAX_DEPTH) walk.giveUp(site, `the calls are more than ${MAX_DEPTH} deep`);
  return walk.frames.length < MAX_DEPTH;
}

/** Runs a function to its ends. Each of them is a `return` or a `throw`, and the way stays closed after them. */
export function exitsOf(
  walk: Walk,
  site: Node,
  { source, fn, receiver }: Found,
  args: Value[],
  isResultDropped: boolean,
): Jump[] {
  const trail = `${walk.frame.trail}/${site.range[1]}`;
  walk.invoked.add(fn);
  walk.sources.add(source);
  if (source === walk.home && walk.source !== source && !enclosingFunction(fn)) walk.hasReturnedHome = true;
  if (fn.parent.type === "MethodDefinition" && "decorators" in fn.parent && fn.parent.decorators.length > 0)
    walk.giveUp(site, "a decorator was not read");
  return walk.within({ source, fn, receiver, args, trail, isResultDropped }, () =>
    walk.landing(
      () => true,
      () => {
        for (const [index, parameter] of fn.params.entries()) {
          if (parameter.type === "RestElement") bind(walk, parameter.argument, listOf(args.slice(index)));
          else bind(walk, parameter, args[index] ?? NOTHING);
        }
        if (fn.body.type === "BlockStatement") execute(walk, fn.body);
        const result = fn.body.type === "BlockStatement" ? NOTHING : evaluate(walk, fn.body, isResultDropped);
        walk.jump("return", fn.body, result);
      },
    ),
  );
}

/** Calls a function. One that is `async` does its work at once, and keeps its refusal for whoever awaits it. */
export function invoke(walk: Walk, site: Node, found: Found, args: Value[], isResultDropped = false): Value {
  if (!walk.path || !canEnter(walk, site, found)) return UNKNOWN;
  const exits = exitsOf(walk, site, found, args, isResultDropped);
  const returns = exits.filter(({ kind }) => kind === "return");
  const throws = exits.filter(({ kind }) => kind === "throw");
  const result = joinAll(returns.map(({ value }) => value));
  if (found.fn.async) {
    walk.merge(returns.length > 0 ? returns : throws);
    const rejected = promised(undefined, throws);
    return result ? { ...join(rejected, result), truth: true, isDenied: false } : rejected;
  }
  for (const thrown of throws) {
    walk.path = thrown.path;
    walk.raise([thrown]);
  }
  walk.path = undefined;
  walk.merge(returns);
  return result ?? UNKNOWN;
}
