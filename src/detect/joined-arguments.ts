import { groupBy, uniqueBy } from "../workspace/collections";
import type { Passed } from "./calls";

// Finds out from its calls how a function's arguments make the name of a right, where its body builds no string.
// If "hive:split" is seeded, `permit("split", "hive")` suggests the form "<1>:<0>".

export interface Joining {
  /** As the config's `builds` has it. */
  form: string;
  /** One call's argument for each part. */
  parts: [Passed, Passed];
  calls: number;
  /** The seeded names that the calls make. */
  names: string[];
}

/** The way to join two of the arguments by which most calls make a seeded name. */
export function bestJoining(passed: Passed[], seeded: ReadonlySet<string>): Joining | undefined {
  const separators = new Set([...seeded].flatMap((name) => name.match(/[^a-z\d]+/gi) ?? []));
  const calls = [...groupBy(passed, ({ call }) => call).values()];
  const slots = uniqueBy(passed, slotOf);
  const options = slots.flatMap((first) =>
    slots.flatMap((second) =>
      [...(first === second ? [] : separators)].map((separator) => {
        const made = calls
          .map((given) =>
            textsIn(given, first).flatMap((a) => textsIn(given, second).map((b) => a + separator + b)),
          )
          .filter((names) => names.length > 0)
          .map((names) => names.filter((name) => seeded.has(name)));
        return { first, second, separator, made, fitting: made.filter((names) => names.length > 0).length };
      }),
    ),
  );
  const [best] = options.sort((a, b) => b.fitting - a.fitting);
  if (!best || best.fitting === 0 || best.fitting * 2 < best.made.length) return undefined;
  const { first, second, separator, made } = best;
  return {
    form: `<${slotOf(first)}>${separator}<${slotOf(second)}>`,
    parts: [first, second],
    calls: made.length,
    names: [...new Set(made.flat())],
  };
}

function slotOf({ position, property }: Passed): string {
  return property === undefined ? String(position) : `${position}.${property}`;
}

function textsIn(given: Passed[], slot: Passed): string[] {
  return given.find((argument) => slotOf(argument) === slotOf(slot))?.texts ?? [];
}
