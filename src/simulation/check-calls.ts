import { ANY } from "../values/origin";
import type { Check } from "../checks/inference/check";
import type { Invocation } from "./calls";
import { askRight } from "./comparisons";
import { elementOf } from "./reads";
import { resultOfCheck } from "./unread-calls";
import { ADMIN } from "./user";
import { derived, NOTHING, UNKNOWN, type Value } from "./value";
import type { Walk } from "./walk";

/** A call of a check whose function is not entered. The user answers it. */
export function callCheck(walk: Walk, { node, args }: Invocation, check: Check, isSeed: boolean): Value {
  const rights = check.rights.flatMap(({ index, at, isRest, template }) =>
    // A name that the check goes on to build is not known here.
    args
      .slice(index, isRest ? undefined : index + 1)
      .map((argument) => (template ? UNKNOWN : at.reduce(partAt, argument))),
  );
  // The sender chooses whose rights are looked at.
  const isAboutOther =
    isSeed &&
    args.some(
      ({ plain }, index) =>
        plain === "request" && check.rights.every((slot) => slot.index !== index && !slot.isRest),
    );
  if (isAboutOther) return resultOfCheck(walk, node, derived([]), check);
  return resultOfCheck(
    walk,
    node,
    check.isAdmin ? walk.ask(ADMIN, node) : askRight(walk, node, rights),
    check,
  );
}

/** What `permit("right")` makes: a handler that calls `next` for those who hold the right. */
export function middlewareOf(walk: Walk, invocation: Invocation, check: Check): Value {
  const native = (args: Value[]): Value =>
    walk.choose(
      callCheck(walk, invocation, check, false),
      [],
      () => args.at(-1)?.native?.([]) ?? NOTHING,
      () => NOTHING,
    );
  return { truth: true, native };
}

function partAt(value: Value, key: string): Value {
  return key === ANY
    ? elementOf(value)
    : (value.members?.get(key) ?? value.elements?.[Number(key)] ?? UNKNOWN);
}
