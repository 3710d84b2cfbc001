import { groupBy } from "../../workspace/collections";
import type { Seed } from "../../workspace/config";
import type { Callee } from "../../values/callees";
import {
  either,
  filled,
  holdsForAll,
  isBuilt,
  partsOf,
  UNKNOWN_TEXT,
  type Part,
  type Template,
} from "../../values/templates";
import type { refusalOf } from "./behaviour";
import { below, checkOfSeed, slotKey, type Check } from "./check";
import type { FunctionSummary, Slot, Style } from "./summary";

/** Bounds the paths that a recursive function can build. */
const MAX_PATH = 4;

/** What is known so far of the functions that one file calls. */
export interface Called {
  checkOf(callee: Callee): Check | undefined;
  refusalOf(callee: Callee): ReturnType<typeof refusalOf>;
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
  const isCheck = decides || check.rights.length > 0 || check.answerAt !== undefined;
  const mayAct = (callee: Callee): boolean =>
    called.checkOf(callee)?.acts ?? called.refusalOf(callee) !== "returns false";
  const acts = check.acts || !decides || (!check.asserts && (fn.hasSideEffect || fn.fallbacks.some(mayAct)));
  return isCheck ? { ...check, acts } : undefined;
}

function inferred(fn: FunctionSummary, called: Called): Check {
  const returns = fn.returns.map(({ callee, isPending }) => ({ check: called.checkOf(callee), isPending }));
  const guards = fn.guards.filter(({ callee }) => called.checkOf(callee)?.answers);
  const work = fn.effects.filter((effect) => called.checkOf(effect)?.acts ?? true);
  const refusers = new Set(guards.map(({ refusesBy }) => JSON.stringify(refusesBy)));
  // Other files are read only once nothing else stands in the way.
  const acts =
    !work.every((effect) => refusers.has(JSON.stringify(effect))) ||
    !work.every((effect) => called.refusalOf(effect));
  const forwarded = new Set(returns.map(({ check }) => check?.answerAt));
  const ownAnswerAt = guards.length > 0 && !acts && !fn.hasSideEffect ? fn.answerAt : undefined;
  const answerAt = fn.onlyForwards && forwarded.size === 1 ? [...forwarded][0] : ownAnswerAt;
  return {
    answerAt,
    rights: rightSlots(fn, called),
    answers: returns.some(({ check }) => check?.answers) || (fn.isPredicate && guards.length > 0),
    asserts:
      !acts &&
      (work.some((effect) => called.refusalOf(effect) === "throws") ||
        guards.some(({ onlyThrows }) => onlyThrows) ||
        fn.effects.some((effect) => called.checkOf(effect)?.asserts)),
    acts,
    isAsync: fn.isAsync || returns.some(({ check, isPending }) => isPending && check?.isAsync),
    isAdmin: fn.onlyForwards && returns.every(({ check }) => check?.isAdmin),
    isMiddleware:
      (fn.style === "middleware" && !answerAt) ||
      returns.some(({ check }) => check?.isMiddleware) ||
      undefined,
    form: fn.form,
    givesRef: fn.givesRef || undefined,
    arity: fn.takesMore ? undefined : fn.arity,
  };
}

function rightSlots(fn: FunctionSummary, called: Called): Slot[] {
  const reached = fn.passes.flatMap(({ from, callee, to }) =>
    (called.checkOf(callee)?.rights ?? []).flatMap((wanted) => {
      const path = wanted.template ? undefined : below(to, wanted);
      return path && from.at.length + path.length <= MAX_PATH ? through(from, to, path, wanted) : [];
    }),
  );
  const whole = [...groupBy(reached, slotKey).values()].flatMap(
    (alike) => alike.find(({ isSingle }) => !isSingle) ?? alike.slice(0, 1),
  );
  return [
    ...whole,
    ...builtSlots(fn, called).filter((slot) => !whole.some(({ index }) => index === slot.index)),
  ];
}

/** The slot that a parameter becomes by being passed into `wanted`. */
function through({ isSingle, ...from }: Slot, to: Slot, path: string[], wanted: Slot): Slot {
  const staysSingle = isSingle && wanted.isSingle && to.at.length === 0;
  return { ...from, at: [...from.at, ...path], ...(staysSingle && { isSingle }) };
}

/** The names that `fn` builds, by itself or through another wrapper. Those from the same argument share a slot. */
function builtSlots({ builds }: FunctionSummary, called: Called): Slot[] {
  const templates = builds.flatMap(({ callee, given }) =>
    (called.checkOf(callee)?.rights ?? []).flatMap((wanted) =>
      wanted.template
        ? [filled(wanted.template, (part) => givenFor(part, given))]
        : given.filter(({ to }) => below(to, wanted)?.length === 0).map(({ template }) => template),
    ),
  );
  const firstIndex = (template: Template): number => Math.min(...partsOf(template).map(({ index }) => index));
  return [...groupBy(templates.filter(isBuilt), firstIndex)]
    .map(([index, alike]) => ({ index, at: [], template: either(alike) }))
    .filter(({ template }) => isBuilt(template) && holdsForAll(template));
}

function givenFor(part: Part, given: FunctionSummary["builds"][number]["given"]): Template | undefined {
  const [found] = given.flatMap(({ to, template }) => {
    const path = below(to, part);
    return path ? { template, path } : [];
  });
  if (!found || found.path.length === 0) return found?.template;
  // An object is passed on whole, and the part is a member of it.
  const [whole] = partsOf(found.template);
  const at = [...(whole?.at ?? []), ...found.path];
  return whole && !isBuilt(found.template) && at.length <= MAX_PATH
    ? [[{ index: whole.index, at, fallback: part.fallback }]]
    : UNKNOWN_TEXT;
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
    rights: rightsOfSeed(fn, seed, check) ?? given.rights,
    isAsync: !given.isMiddleware && (check.isAsync || (given.isAsync && handsOn)),
    form: fn.form,
    answerAt: given.answers ? fn.answerAt : undefined,
  };
}

/** Where the definition of a configured check shows more than the config says. */
function rightsOfSeed(fn: FunctionSummary, seed: Seed, { rights }: Check): Slot[] | undefined {
  if (seed.isAssumed)
    return rights.length > 0 ? rights.map((slot) => ({ ...slot, isSingle: true })) : undefined;
  if (seed.builds) return undefined;
  const built = [...rights, ...fn.ownNames].find(({ template = [] }) =>
    partsOf(template).some(({ index }) => index === seed.position),
  );
  return built && [built];
}

function styleOf({ style }: FunctionSummary, check: Check): Style {
  if (check.isMiddleware) return "middleware";
  return check.asserts && !check.answers ? "throws" : style;
}
