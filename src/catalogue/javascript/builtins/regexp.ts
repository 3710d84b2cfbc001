import { COSTS } from "../../../workspace/limits";
import { derive, primitive, UNDEFINED, type Unknown } from "../../values";
import type { Runtime } from "../runtime";
import { native, textOf, type RegExpValue, type Value } from "../objects";

/** Backtracking steps that one match may take at worst. The host cannot be interrupted while it matches. */
const MAX_BACKTRACKING = 20_000_000;
const BACKTRACKING_PER_STEP = 1000;

/** A host expression for `pattern`, unless matching it against `input` could take long. */
export function compile(runtime: Runtime, { source, flags }: RegExpValue, input: string): RegExp | Unknown {
  const structure = source.replace(/\\[^1-9k]/g, "x").replace(/\[[^\]]*\]/g, "x");
  const count = (syntax: RegExp): number => structure.match(syntax)?.length ?? 0;
  const starts = structure.startsWith("^") && !structure.includes("|") && !flags.includes("m") ? 0 : 1;
  const worstCase = source.length * (input.length + 1) ** (starts + count(/[*+{]/g)) * 2 ** count(/[?|]/g);
  if (/\)[*+{]|\\/.test(structure) || worstCase > MAX_BACKTRACKING) {
    return runtime.unknown("this regular expression could take too long to run");
  }
  runtime.spend(COSTS.regExp + worstCase / BACKTRACKING_PER_STEP);
  try {
    return new RegExp(source, flags);
  } catch {
    return runtime.fail("Invalid regular expression", "SyntaxError");
  }
}

export function regExpMethod(runtime: Runtime, pattern: RegExpValue, name: string): Value | undefined {
  // A global or sticky expression keeps state between calls.
  if (name !== "test" || /[gy]/.test(pattern.flags)) return undefined;
  return native(([subject = UNDEFINED]) => {
    const input = textOf(subject);
    if (input === undefined)
      return subject.kind === "unknown" ? derive(subject) : runtime.unknown("the subject is no text");
    const compiled = compile(runtime, pattern, input);
    return compiled instanceof RegExp ? primitive(compiled.test(input)) : compiled;
  });
}
