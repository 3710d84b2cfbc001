import { isGenerated, primitive, UNDEFINED, type Plain, type Primitive, type Unknown } from "../../values";
import type { Method } from "../get-member";
import { invoke } from "../invoke";
import type { Value } from "../objects";
import type { Runtime } from "../runtime";
import { concatenate, toText } from "../text";
import { fromHost, onHost, onPlain, plainArguments } from "./host";
import { compile } from "./regexp";

/** Host methods that map plain values to plain values, with output no larger than a few times the input. */
const PLAIN_METHODS = new Set([
  ...["at", "charAt", "charCodeAt", "slice", "substring", "substr", "trim", "trimStart", "trimEnd"],
  ...["startsWith", "endsWith", "includes", "indexOf", "lastIndexOf", "localeCompare"],
  ...["toLowerCase", "toUpperCase", "normalize", "toString", "toFixed"],
]);
const GROWING_METHODS = new Set(["repeat", "padStart", "padEnd"]);

/** The methods of strings, numbers and booleans. */
export function primitiveMethod(runtime: Runtime, self: Primitive, name: string): Method | undefined {
  const found: unknown = Reflect.get(Object(self.value) as object, name);
  if (typeof found !== "function" || (isGenerated(self.value) && name !== "toString")) return undefined;
  const host = (...args: unknown[]): unknown =>
    onHost(runtime, () => Reflect.apply(found, self.value, args) as unknown);
  const text = String(self.value);
  if (name === "concat") return (args) => concatenate(runtime, [self, ...args]);
  if (name === "split" || name === "match") return (args) => cut(runtime, self, name, host, args);
  if (name === "replace" || name === "replaceAll") return (args) => replace(runtime, self, host, args);
  if (!PLAIN_METHODS.has(name) && !GROWING_METHODS.has(name)) return undefined;
  return (args) => {
    const [first] = args;
    const growth =
      GROWING_METHODS.has(name) && first?.kind === "primitive" ? Math.max(0, Number(first.value) || 0) : 0;
    runtime.reserveText(name === "repeat" ? text.length * growth || 0 : Math.max(text.length, growth));
    const result = onPlain(runtime, host)(args, self);
    return result.kind === "primitive" && typeof result.value === "string"
      ? { ...self, value: result.value }
      : result;
  };
}

type Host = (...args: unknown[]) => unknown;

/** The first argument of a method that searches `text`, and the others, as the host takes them. */
function searchArguments(
  runtime: Runtime,
  text: string,
  [pattern = UNDEFINED, ...others]: Value[],
): unknown[] | Unknown {
  runtime.reserveText(text.length);
  if (pattern.kind !== "regexp") return plainArguments(runtime, [pattern, ...others]);
  const [compiled, plain] = [compile(runtime, pattern, text), plainArguments(runtime, others)];
  if (!(compiled instanceof RegExp)) return compiled;
  return Array.isArray(plain) ? [compiled, ...plain] : plain;
}

function cut(runtime: Runtime, self: Primitive, name: string, host: Host, args: Value[]): Value {
  if (name === "match" && args[0]?.kind !== "regexp")
    return runtime.unknown("the pattern is no regular expression");
  const given = searchArguments(runtime, String(self.value), args);
  if (!Array.isArray(given)) return given;
  const parts = host(...given) as RegExpMatchArray | null;
  const result = fromHost(runtime, parts, self.origin);
  if (result.kind === "array" && parts?.index !== undefined) {
    const { index, input, groups } = parts;
    result.properties = runtime.record({
      index: primitive(index),
      input: primitive(input),
      groups: fromHost(runtime, groups, self.origin),
    });
  }
  return result;
}

function replace(
  runtime: Runtime,
  self: Primitive,
  host: Host,
  [pattern = UNDEFINED, by = UNDEFINED]: Value[],
): Value {
  const text = String(self.value);
  const given = searchArguments(runtime, text, [pattern]);
  if (!Array.isArray(given)) return given;
  const matches: unknown[][] = [];
  host(given[0], (...match: unknown[]) => matches.push(match));
  runtime.spend(matches.length);

  const replacementFor = (match: unknown[]): Value =>
    by.kind === "function"
      ? invoke(
          runtime,
          by,
          match.map((part) => fromHost(runtime, part)),
        )
      : by;
  const plain = plainArguments(
    runtime,
    matches.map((match) => toText(runtime, replacementFor(match))),
  );
  if (!Array.isArray(plain)) return plain;
  // Each $ pattern can stand for as much as the whole text.
  const longest = (piece: Plain): number =>
    String(piece).length + (String(piece).split("$").length - 1) * text.length;
  runtime.reserveText(plain.reduce<number>((length, piece) => length + longest(piece), text.length));
  const queue = plain.values();
  const value = host(given[0], by.kind === "function" ? () => queue.next().value : plain[0]) as string;
  return value === text ? self : primitive(value, { node: runtime.site });
}
