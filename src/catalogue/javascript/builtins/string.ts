import {
  derive,
  isGenerated,
  NULL,
  primitive,
  UNDEFINED,
  type Plain,
  type Primitive,
  type Unknown,
} from "../../values";
import { invoke } from "../invoke";
import type { Machine } from "../machine";
import { native, type Value } from "../objects";
import { concatenate } from "../text";
import { plainArguments } from "./array";
import { compile } from "./regexp";

/** Host methods that map plain values to plain values, with output no larger than a few times the input. */
const PLAIN_METHODS = new Set([
  ...["at", "charAt", "charCodeAt", "slice", "substring", "substr", "trim", "trimStart", "trimEnd"],
  ...["startsWith", "endsWith", "includes", "indexOf", "lastIndexOf", "localeCompare"],
  ...["toLowerCase", "toUpperCase", "normalize"],
]);
const GROWING_METHODS = new Set(["repeat", "padStart", "padEnd"]);

export function stringMethod(machine: Machine, self: Primitive, name: string): Value | undefined {
  const text = self.value;
  if (typeof text !== "string") return undefined;
  if (isGenerated(text)) return undefined;
  if (name === "concat") return native((args) => concatenate(machine, [self, ...args]));
  if (name === "split" || name === "match") return native((args) => cut(machine, self, text, name, args));
  if (name === "replace" || name === "replaceAll")
    return native((args) => replace(machine, self, text, name, args));
  if (!PLAIN_METHODS.has(name) && !GROWING_METHODS.has(name)) return undefined;
  return native((args) => {
    const plain = plainArguments(machine, args);
    if (!Array.isArray(plain)) return plain;
    const growth = GROWING_METHODS.has(name) ? Math.max(0, Number(plain[0]) || 0) : 0;
    machine.reserveText(name === "repeat" ? text.length * growth : Math.max(text.length, growth));
    const result = callHost(machine, text, name, plain) as Plain;
    return typeof result === "string" ? { ...self, value: result } : primitive(result);
  });
}

function callHost(machine: Machine, text: string, name: string, args: unknown[]): unknown {
  try {
    return Reflect.apply(Reflect.get(String.prototype, name) as () => unknown, text, args);
  } catch {
    return machine.fail(`Invalid argument for ${name}`, "RangeError");
  }
}

function matcherOf(machine: Machine, pattern: Value, text: string): RegExp | string | Unknown {
  if (pattern.kind === "regexp") return compile(machine, pattern, text);
  if (pattern.kind === "primitive") return String(pattern.value);
  return pattern.kind === "unknown" ? derive(pattern) : machine.unknown("the pattern is no text");
}

function isUnknown(matcher: RegExp | string | Unknown): matcher is Unknown {
  return typeof matcher !== "string" && !(matcher instanceof RegExp);
}

function cut(
  machine: Machine,
  self: Primitive,
  text: string,
  name: string,
  [pattern = UNDEFINED, ...limit]: Value[],
): Value {
  if (name === "match" && pattern.kind !== "regexp")
    return machine.unknown("the pattern is no regular expression");
  const matcher = matcherOf(machine, pattern, text);
  const plainLimit = plainArguments(machine, limit);
  if (isUnknown(matcher)) return matcher;
  if (!Array.isArray(plainLimit)) return plainLimit;
  machine.reserveText(text.length);
  const parts = callHost(machine, text, name, [matcher, ...plainLimit]) as (string | undefined)[] | null;
  machine.spend(parts?.length ?? 0);
  return parts ? machine.array(Array.from(parts, (part) => primitive(part, self.origin))) : NULL;
}

function replace(machine: Machine, self: Primitive, text: string, name: string, args: Value[]): Value {
  const [pattern = UNDEFINED, replacement = UNDEFINED] = args;
  const matcher = matcherOf(machine, pattern, text);
  if (isUnknown(matcher)) return matcher;
  machine.reserveText(text.length);
  const matches: Plain[][] = [];
  callHost(machine, text, name, [
    matcher,
    (...match: Plain[]) => matches.push(match.filter((part) => typeof part !== "object")),
  ]);
  machine.spend(matches.length);

  const replacements = matches.map((match) =>
    replacement.kind === "function"
      ? invoke(
          machine,
          replacement,
          match.map((part) => primitive(part)),
        )
      : replacement,
  );
  const plain = plainArguments(machine, replacements);
  if (!Array.isArray(plain)) return plain;
  // Each $ pattern can stand for as much as the whole text.
  const longest = (piece: Plain): number =>
    String(piece).length + (String(piece).split("$").length - 1) * text.length;
  machine.reserveText(plain.reduce<number>((length, piece) => length + longest(piece), text.length));
  const queue = plain.values();
  const hostReplacement = replacement.kind === "function" ? () => queue.next().value : plain[0];
  const value = callHost(machine, text, name, [matcher, hostReplacement]) as string;
  return value === text ? self : primitive(value, { node: machine.site });
}
