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
import type { Runtime } from "../runtime";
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

export function stringMethod(runtime: Runtime, self: Primitive, name: string): Value | undefined {
  const text = self.value;
  if (typeof text !== "string") return undefined;
  if (isGenerated(text)) return undefined;
  if (name === "concat") return native((args) => concatenate(runtime, [self, ...args]));
  if (name === "split" || name === "match") return native((args) => cut(runtime, self, text, name, args));
  if (name === "replace" || name === "replaceAll")
    return native((args) => replace(runtime, self, text, name, args));
  if (!PLAIN_METHODS.has(name) && !GROWING_METHODS.has(name)) return undefined;
  return native((args) => {
    const plain = plainArguments(runtime, args);
    if (!Array.isArray(plain)) return plain;
    const growth = GROWING_METHODS.has(name) ? Math.max(0, Number(plain[0]) || 0) : 0;
    runtime.reserveText(name === "repeat" ? text.length * growth : Math.max(text.length, growth));
    const result = callHost(runtime, text, name, plain) as Plain;
    return typeof result === "string" ? { ...self, value: result } : primitive(result);
  });
}

function callHost(runtime: Runtime, text: string, name: string, args: unknown[]): unknown {
  try {
    return Reflect.apply(Reflect.get(String.prototype, name) as () => unknown, text, args);
  } catch {
    return runtime.fail(`Invalid argument for ${name}`, "RangeError");
  }
}

function matcherOf(runtime: Runtime, pattern: Value, text: string): RegExp | string | Unknown {
  if (pattern.kind === "regexp") return compile(runtime, pattern, text);
  if (pattern.kind === "primitive") return String(pattern.value);
  return pattern.kind === "unknown" ? derive(pattern) : runtime.unknown("the pattern is no text");
}

function isUnknown(matcher: RegExp | string | Unknown): matcher is Unknown {
  return typeof matcher !== "string" && !(matcher instanceof RegExp);
}

function cut(
  runtime: Runtime,
  self: Primitive,
  text: string,
  name: string,
  [pattern = UNDEFINED, ...limit]: Value[],
): Value {
  if (name === "match" && pattern.kind !== "regexp")
    return runtime.unknown("the pattern is no regular expression");
  const matcher = matcherOf(runtime, pattern, text);
  const plainLimit = plainArguments(runtime, limit);
  if (isUnknown(matcher)) return matcher;
  if (!Array.isArray(plainLimit)) return plainLimit;
  runtime.reserveText(text.length);
  const parts = callHost(runtime, text, name, [matcher, ...plainLimit]) as (string | undefined)[] | null;
  runtime.spend(parts?.length ?? 0);
  return parts ? runtime.array(Array.from(parts, (part) => primitive(part, self.origin))) : NULL;
}

function replace(runtime: Runtime, self: Primitive, text: string, name: string, args: Value[]): Value {
  const [pattern = UNDEFINED, replacement = UNDEFINED] = args;
  const matcher = matcherOf(runtime, pattern, text);
  if (isUnknown(matcher)) return matcher;
  runtime.reserveText(text.length);
  const matches: Plain[][] = [];
  callHost(runtime, text, name, [
    matcher,
    (...match: Plain[]) => matches.push(match.filter((part) => typeof part !== "object")),
  ]);
  runtime.spend(matches.length);

  const replacements = matches.map((match) =>
    replacement.kind === "function"
      ? invoke(
          runtime,
          replacement,
          match.map((part) => primitive(part)),
        )
      : replacement,
  );
  const plain = plainArguments(runtime, replacements);
  if (!Array.isArray(plain)) return plain;
  // Each $ pattern can stand for as much as the whole text.
  const longest = (piece: Plain): number =>
    String(piece).length + (String(piece).split("$").length - 1) * text.length;
  runtime.reserveText(plain.reduce<number>((length, piece) => length + longest(piece), text.length));
  const queue = plain.values();
  const hostReplacement = replacement.kind === "function" ? () => queue.next().value : plain[0];
  const value = callHost(runtime, text, name, [matcher, hostReplacement]) as string;
  return value === text ? self : primitive(value, { node: runtime.site });
}
