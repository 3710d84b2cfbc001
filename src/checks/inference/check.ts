import type { Seed } from "../../workspace/config";
import type { Slot } from "./summary";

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
}

export function checkOfSeed({ position, async: isAsync }: Seed): Check {
  const rights = position === undefined ? [] : [{ index: position, at: [] }];
  return { rights, answers: true, asserts: false, acts: false, isAsync, isAdmin: position === undefined };
}

/** `auth/isAdmin` is written as `isAdmin` in its own module. */
export function shortName({ name }: Seed): string {
  return name.replace(/^.*\//, "");
}

export function isGetter({ name }: Seed): boolean {
  return name.includes("/");
}

/** What holds for each of `checks`. */
export function common([first, ...others]: Check[]): Check | undefined {
  return others.reduce<Check | undefined>(
    (a, b) =>
      a && {
        rights: a.rights.filter((slot) =>
          b.rights.some((other) => JSON.stringify(other) === JSON.stringify(slot)),
        ),
        answers: a.answers && b.answers,
        asserts: a.asserts && b.asserts,
        acts: a.acts || b.acts,
        isAsync: a.isAsync && b.isAsync,
        isAdmin: a.isAdmin && b.isAdmin,
      },
    first,
  );
}
