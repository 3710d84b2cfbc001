import { isStackOverflow } from "../../../workspace/errors";
import { derive, primitive, type Origin, type Plain, type Unknown } from "../../values";
import type { Call, Value } from "../objects";
import type { Runtime } from "../runtime";

// Many built-ins are functions from plain data to plain data, so the host's own do the work: `"a-b".split("-")` is
// `String.prototype.split` on two strings. Only data crosses, and never a function or an object of the analysed code.

/** The plain values of `args`, or why they have none. */
export function plainArguments(runtime: Runtime, args: Value[]): Plain[] | Unknown {
  const other = args.find((arg) => arg.kind !== "primitive");
  if (other)
    return other.kind === "unknown" ? derive(other) : runtime.unknown("an object is given for a plain value");
  return args.map((arg) => (arg.kind === "primitive" ? arg.value : undefined));
}

/** Runs `compute`, and turns an error of a built-in into one that the analysed program can catch. */
export function onHost<T>(runtime: Runtime, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    const isBuiltIn = [TypeError, RangeError, SyntaxError, URIError].some((type) => error instanceof type);
    if (!isBuiltIn || isStackOverflow(error)) throw error;
    return runtime.fail((error as Error).message, (error as Error).name);
  }
}

export function fromHost(runtime: Runtime, data: unknown, origin?: Origin): Value {
  const convert = (inner: unknown): Value => fromHost(runtime, inner, origin);
  if (typeof data !== "object" || data === null) return primitive(data as Plain, origin);
  if (Array.isArray(data)) return runtime.array(Array.from(data, convert));
  return runtime.object(Object.entries(data).map(([key, member]) => [key, convert(member)]));
}

/** A function of the host for plain arguments. It gives an unknown value for any other. */
export function onPlain(runtime: Runtime, compute: (...values: never[]) => unknown): Call {
  return (args) => {
    const plain = plainArguments(runtime, args);
    if (!Array.isArray(plain)) return plain;
    runtime.reserveText(plain.reduce<number>((length, value) => length + String(value).length, 0));
    return fromHost(
      runtime,
      onHost(runtime, () => compute(...(plain as never[]))),
    );
  };
}

/** These functions of `host`, as the members of a library. */
export function plainFunctions(runtime: Runtime, host: object, names: string): Record<string, Call> {
  return Object.fromEntries(
    names
      .split(" ")
      .map((name) => [name, onPlain(runtime, (Reflect.get(host, name) as () => unknown).bind(host))]),
  );
}
