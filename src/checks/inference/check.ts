import type { Seed } from "../../workspace/config";
import { ANY } from "../../values/origin";
import { filled, isBuilt, UNKNOWN_TEXT } from "../../values/templates";
import type { Form, Slot, Style } from "./summary";

/** What calling a function has to do with rights. Plain JSON. */
export interface Check {
  /** Where it takes the names of rights. */
  rights: Slot[];
  /** Its result says whether access is allowed. */
  answers: boolean;
  /** It throws where access is not allowed, and does nothing else. */
  asserts: boolean;
  /** It also does something, so it can be called for that alone. */
  acts: boolean;
  isAsync: boolean;
  /** Its result is whether the user is an admin, and nothing else. */
  isAdmin: boolean;
  /** It checks nothing until the handler that it returns is run. */
  isMiddleware?: boolean | undefined;
  form?: Form | undefined;
  /** It returns its answer in a ref. */
  givesRef?: boolean | undefined;
  /** It returns an object or list, with its answer at this key. */
  answerAt?: string | undefined;
  /** How many arguments it takes, where that is known. */
  arity?: number | undefined;
}

export function checkOfSeed(seed: Seed, style: Style = seed.kind ?? "answers"): Check {
  const { position: index, property, rest } = seed;
  const at = property === undefined ? [] : [property];
  const template = seed.builds && { template: [seed.builds] };
  const answers = style === "answers" || style === "answers and acts";
  return {
    rights:
      index === undefined
        ? []
        : [
            {
              index,
              at,
              ...template,
              ...(rest && { isRest: true }),
              ...(seed.isAssumed && { isSingle: true }),
            },
          ],
    answers,
    asserts: style === "throws",
    acts: style !== "answers" && style !== "throws",
    isAsync: seed.async && style !== "middleware",
    isAdmin: index === undefined && answers,
    isMiddleware: style === "middleware" || undefined,
  };
}

/** `auth/isAdmin` is written as `isAdmin` in its own module. */
export function shortName({ name }: Seed): string {
  return name.slice(name.lastIndexOf("/") + 1);
}

export function isGetter({ name }: Seed): boolean {
  return name.includes("/");
}

export function slotKey({ index, at, isRest, template }: Slot): string {
  return JSON.stringify([index, at, isRest, template]);
}

/** `slots` as a call sees them whose arguments stand `by` positions later. Those that it does not reach are left out. */
export function shifted(slots: Slot[], by: number): Slot[] {
  return slots.flatMap((slot) => {
    const template =
      slot.template &&
      filled(slot.template, (part) =>
        part.index + by < 0 ? UNKNOWN_TEXT : [[{ ...part, index: part.index + by }]],
      );
    const isReached = template ? isBuilt(template) : slot.index + by >= 0 || slot.isRest;
    return isReached ? { ...slot, index: Math.max(0, slot.index + by), ...(template && { template }) } : [];
  });
}

/** What holds for each of `checks`. */
export function common([first, ...others]: Check[]): Check | undefined {
  return others.reduce<Check | undefined>(
    (a, b) =>
      a && {
        rights: a.rights.filter((slot) => b.rights.some((other) => slotKey(other) === slotKey(slot))),
        answers: a.answers && b.answers,
        asserts: a.asserts && b.asserts,
        acts: a.acts || b.acts,
        isAsync: a.isAsync && b.isAsync,
        isAdmin: a.isAdmin && b.isAdmin,
        isMiddleware: a.isMiddleware && b.isMiddleware,
        givesRef: a.givesRef && b.givesRef,
        answerAt: a.answerAt === b.answerAt ? a.answerAt : undefined,
        arity: a.arity === b.arity ? a.arity : undefined,
        form: a.form === b.form ? a.form : "value",
      },
    first,
  );
}

/** The rest of `wanted` below `given`, if `given` leads there. A list of rights stands for each of them. */
export function below(given: Slot, wanted: Slot): string[] | undefined {
  const at = given.at.length > wanted.at.length && given.at.at(-1) === ANY ? given.at.slice(0, -1) : given.at;
  const leadsThere =
    (wanted.isRest ? given.index >= wanted.index : given.index === wanted.index) &&
    at.every((key, depth) => key === wanted.at[depth] || (key === ANY && depth < wanted.at.length));
  return leadsThere ? wanted.at.slice(at.length) : undefined;
}
