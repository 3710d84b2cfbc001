import { COSTS } from "../../../workspace/limits";
import { derive, primitive, UNDEFINED, type Unknown } from "../../values";
import type { Runtime } from "../runtime";
import type { Method } from "../get-member";
import type { RegExpValue } from "../objects";
import { toText } from "../text";
import { onHost } from "./host";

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
  if (/[yd]/.test(flags)) return runtime.unknown("these flags of a regular expression are not evaluated");
  runtime.spend(COSTS.regExp + worstCase / BACKTRACKING_PER_STEP);
  return onHost(runtime, () => new RegExp(source, flags));
}

export function regExpMethod(runtime: Runtime, pattern: RegExpValue, name: string): Method | undefined {
  // A global or sticky expression keeps state between calls.
  if (name !== "test" || /[gy]/.test(pattern.flags)) return undefined;
  return ([subject = UNDEFINED]) => {
    const input = toText(runtime, subject);
    if (input.kind === "unknown") return derive(input);
    const compiled = compile(runtime, pattern, String(input.value));
    return compiled instanceof RegExp ? primitive(compiled.test(String(input.value))) : compiled;
  };
}
