import type { ts } from "ts-morph";
import { primitive, UNDEFINED, type Origin, type Primitive, type Unknown } from "../values";

/**
 * The evaluator's values. None wraps a host object, and members are looked up in maps,
 * so analysed code has no path to a host prototype.
 */
export type Value =
  Primitive | Unknown | ObjectValue | ArrayValue | FunctionValue | PromiseValue | Collection | RegExpValue;

/** A variable, or a value with contents. Tell `Runtime.change` before it changes. */
export interface Mutable {
  /** When it was made, on the runtime's clock. */
  createdAt: number;
  /** Set when it may hold more than is listed. */
  rest?: Unknown | undefined;
  lock?: "sealed" | "frozen";
  /** The call that has last changed it after an `await`. */
  changedIn?: AsyncCall | undefined;
}

/** One call of an async function. */
export interface AsyncCall {
  caller: AsyncCall | undefined;
  createdAt: number;
  hasAwaited?: boolean;
  isAwaited?: boolean;
}

interface WithProperties {
  /** Its members beside the built-in ones, such as the static members of a class. */
  properties?: ObjectValue;
}

export interface ObjectValue extends Mutable {
  kind: "object";
  members: Map<string, Value>;
  /** Where the keys were written, since a key can be the name of a right or a role. */
  keyOrigins?: Map<string, Origin | undefined>;
  /** The members that have a getter, and so cannot be assigned. */
  getters?: string[];
  /** Supplies the members that a modelled library object does not list. */
  fallback?: (key: string) => Value;
  reachesDatabase?: boolean;
  isInstanceOf?: (className: string) => boolean;
  /** For an error of the language, what went wrong. */
  explanation?: string;
  /** For an iterator, which gives its items once. */
  iterator?: Sequence | undefined;
  /** For what `import * as` gives. */
  isNamespace?: boolean;
}

/** What a loop goes through. It sees changes to `source` as it goes, and afterwards `source.rest` counts. */
export interface Sequence {
  items: Iterable<Value>;
  source: Pick<Mutable, "rest">;
}

export interface ArrayValue extends Mutable, WithProperties {
  kind: "array";
  /** `HOLE` stands where it has no item. */
  items: Value[];
}

export interface Collection extends Mutable, WithProperties {
  kind: "map" | "set";
  entries: Map<unknown, [key: Value, value: Value]>;
}

export type Call = (args: Value[], self: Value) => Value;

export interface FunctionValue extends WithProperties {
  kind: "function";
  call: Call;
  /** For a class of errors. */
  className?: string;
  /** The source of a function that the project defines. */
  node?: ts.FunctionLikeDeclaration;
}

export interface PromiseValue extends WithProperties {
  kind: "promise";
  outcome: Value | Thrown;
  /** What is done once it has settled. */
  work: object[];
  /** How many calls of the database, one after another, lead up to it. */
  turn: number;
  call: AsyncCall;
}

export interface RegExpValue extends WithProperties {
  kind: "regexp";
  source: string;
  flags: string;
}

/** An exception inside the analysed program, which that program can catch. */
export class Thrown extends Error {
  constructor(
    readonly value: Value,
    readonly node: ts.Node,
  ) {
    const text =
      value.kind === "object" ? (textOf(value.members.get("message")) ?? value.explanation) : textOf(value);
    super(text ?? "an error");
  }
}

/** Node cannot load a file. */
export class LoadError extends Thrown {}

/** The evaluator cannot go on with this migration. The analysed program cannot catch it. */
export class Halt extends Error {
  constructor(
    reason: string,
    readonly node: ts.Node,
  ) {
    super(reason);
  }
}

const MAX_OPTIONS = 8;

/** The place between the commas of `[1, , 2]`. It reads as `undefined`, but `map` and `forEach` pass over it. */
export const HOLE = primitive(undefined);

export function filled(item: Value = HOLE): Value {
  return item === HOLE ? UNDEFINED : item;
}

export function isUndefined(value: Value): boolean {
  return value.kind === "primitive" && value.value === undefined;
}

export function native(call: Call, properties?: ObjectValue): FunctionValue {
  return properties ? { kind: "function", call, properties } : { kind: "function", call };
}

export function textOf(value: Value | undefined): string | undefined {
  return value?.kind === "primitive" && typeof value.value === "string" ? value.value : undefined;
}

export function truthOf(value: Value): boolean | Unknown {
  if (value.kind === "unknown") return value.present ? true : value;
  return value.kind !== "primitive" || Boolean(value.value);
}

export function fromTruth(truth: boolean | Unknown): Value {
  return typeof truth === "boolean"
    ? primitive(truth)
    : { kind: "unknown", origin: truth.origin, reason: truth.reason };
}

/** One of two values, depending on `cause`. */
export function eitherOf(cause: Unknown, first?: Value, second?: Value): Unknown {
  const options: Value[] = [];
  let reachesDatabase = false;
  for (const value of [first, second]) {
    if (!value || value.kind === "primitive") continue;
    reachesDatabase ||=
      value.kind === "function" || ("reachesDatabase" in value && value.reachesDatabase === true);
    for (const option of value.kind === "unknown" && value.options ? optionsOf(value) : [value]) {
      const isListed = options.some(
        (other) => other === option || (other.kind === "unknown" && option.kind === "unknown"),
      );
      if (!isListed && options.length < MAX_OPTIONS) options.push(option);
    }
  }
  return { kind: "unknown", origin: cause.origin, reason: cause.reason, reachesDatabase, options };
}

export function optionsOf(value: Value): Value[] {
  return (value.kind === "unknown" ? (value.options ?? []) : []) as Value[];
}

/** The key under which a `Map` or `Set` holds `value`. */
export function identityOf(value: Value): unknown {
  return value.kind === "primitive" ? value.value : value;
}
