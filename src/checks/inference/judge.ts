import { groupBy } from "../../workspace/collections";
import type { Seed } from "../../workspace/config";
import type { Callee } from "../../values/callees";
import { below, checkOfSeed, slotKey, type Check } from "./check";
import type { FunctionSummary, Slot, Style } from "./summary";

/** Bounds the paths that a recursive function can build. */
const MAX_PATH = 4;

/** What is known so far of the functions that one file calls. */
export interface Called {
  checkOf(callee: Callee): Check | undefined;
  alwaysThrows(callee: Callee): boolean;
}

/** What kind of check `fn` is, if any. `seed` is the entry of the config that names it. */
export function judge(fn: FunctionSummary, seed: Seed | undefined, called: Called): Check | undefined {
  // The value of a getter that takes a right is a function, which its alias calls.
  const aliased =
    fn.aliasOf && (called.checkOf(fn.aliasOf) ?? called.checkOf({ ...fn.aliasOf, isRead: false }));
  if (fn.aliasOf) return aliased ?? (seed?.isAssumed ? undefined : seed && checkOfSeed(seed));
  const check = inferred(fn, called);
  if (seed) return asSeed(fn, seed, check, called);
  const decides = check.answers || check.asserts;
  return decides || check.rights.length > 0 ? { ...check, acts: check.acts || !decides } : undefined;
}

function inferred(fn: FunctionSummary, called: Called): Check {
  const returns = fn.returns.map(({ callee, isPending }) => ({ check: called.checkOf(callee), isPending }));
  const guards = fn.guards.filter(({ callee }) => called.checkOf(callee)?.answers);
  const work = fn.effects.filter((effect) => called.checkOf(effect)?.acts ?? true);
  const refusers = new Set(guards.map(({ refusesBy }) => JSON.stringify(refusesBy)));
  // Other files are read only once nothing else stands in the way.
  const acts =
    !work.every((effect) => refusers.has(JSON.stringify(effect))) ||
    !work.every((effect) => called.alwaysThrows(effect));
  return {
    rights: rightSlots(fn, called),
    answers: returns.some(({ check }) => check?.answers) || (fn.isPredicate && guards.length > 0),
    asserts:
      !acts &&
      (work.length > 0 ||
        guards.some(({ onlyThrows }) => onlyThrows) ||
        fn.effects.some((effect) => called.checkOf(effect)?.asserts)),
    acts,
    isAsync: fn.isAsync || returns.some(({ check, isPending }) => isPending && check?.isAsync),
    isAdmin: fn.onlyForwards && returns.every(({ check }) => check?.isAdmin),
    isMiddleware: fn.style === "middleware" || returns.some(({ check }) => check?.isMiddleware) || undefined,
    form: fn.form,
    givesRef: fn.givesRef || undefined,
    arity: fn.takesMore ? undefined : fn.arity,
  };
}

function rightSlots({ passes }: FunctionSummary, called: Called): Slot[] {
  const reached = passes.flatMap(({ from, callee, to }) =>
    (called.checkOf(callee)?.rights ?? []).flatMap((wanted) => {
      const path = below(to, wanted);
      return path && from.at.length + path.length <= MAX_PATH ? (through(from, to, path, wanted) ?? []) : [];
    }),
  );
  const slots = [...groupBy(reached, slotKey).values()].flatMap(
    (alike) => alike.find(({ isSingle }) => !isSingle) ?? alike.slice(0, 1),
  );
  // Where one argument goes into names of several shapes, a call does not tell which of them is checked.
  return slots.filter(
    (slot) => !slot.template || !slots.some((other) => other !== slot && other.index === slot.index),
  );
}

/** The slot that a parameter becomes by being passed into `wanted`. */
function through({ isSingle, ...from }: Slot, to: Slot, path: string[], wanted: Slot): Slot | undefined {
  const { template, index } = wanted;
  if (!template) {
    const staysSingle = isSingle && wanted.isSingle && to.at.length === 0;
    return from.template && path.length > 0
      ? undefined
      : { ...from, at: [...from.at, ...path], ...(staysSingle && { isSingle }) };
  }
  if (from.at.length > 0 || template.some((piece) => typeof piece === "number" && piece !== index))
    return undefined;
  const inner = from.template ?? [from.index];
  return { ...from, template: template.flatMap((piece) => (piece === index ? inner : [piece])) };
}

function asSeed(fn: FunctionSummary, seed: Seed, check: Check, called: Called): Check {
  const rest = seed.rest ?? (fn.takesMore && fn.arity <= (seed.position ?? -1));
  const given = checkOfSeed(
    { ...seed, rest },
    seed.isAssumed ? "answers" : (seed.kind ?? styleOf(fn, check)),
  );
  // Its definition tells whether it is asynchronous, unless it hands on a result of unknown kind.
  const handsOn =
    fn.onlyForwards &&
    fn.returns.some(
      ({ callee, isPending }) => isPending && callee.start === undefined && !called.checkOf(callee),
    );
  return {
    ...given,
    rights:
      seed.isAssumed && check.rights.length > 0
        ? check.rights.map((slot) => ({ ...slot, isSingle: true }))
        : given.rights,
    isAsync: !given.isMiddleware && (check.isAsync || (given.isAsync && handsOn)),
    form: fn.form,
  };
}

function styleOf({ style }: FunctionSummary, check: Check): Style {
  if (check.isMiddleware) return "middleware";
  return check.asserts && !check.answers ? "throws" : style;
}
