import type { ts } from "ts-morph";
import { primitive, type Origin, type Primitive, type Unknown } from "../values";

/**
 * The evaluator's values. None wraps a host object, and members are looked up in maps,
 * so analysed code has no path to a host prototype.
 */
export type Value =
  Primitive | Unknown | ObjectValue | ArrayValue | FunctionValue | PromiseValue | Collection | RegExpValue;

export interface Mutable {
  /** When it was made, on the runtime's clock. */
  createdAt: number;
  /** Set when it may hold more than is listed. */
  rest?: Unknown | undefined;
}

export interface ObjectValue extends Mutable {
  kind: "object";
  members: Map<string, Value>;
  /** Where the keys were written, since a key can be the name of a right or a role. */
  keyOrigins?: Map<string, Origin | undefined>;
  /** Supplies the members that a modelled library object does not list. */
  fallback?: (key: string) => Value;
  reachesDatabase?: boolean;
  isInstanceOf?: (className: string) => boolean;
}

export interface ArrayValue extends Mutable {
  kind: "array";
  items: Value[];
}

export interface Collection extends Mutable {
  kind: "map" | "set";
  entries: Map<unknown, [key: Value, value: Value]>;
}

export type Call = (args: Value[], self: Value) => Value;

export interface FunctionValue {
  kind: "function";
  call: Call;
  /** The static members of a built-in. */
  statics?: ObjectValue;
  /** For a class of errors. */
  className?: string;
  /** The source of a function that the project defines. */
  node?: ts.FunctionLikeDeclaration;
}

export interface PromiseValue {
  kind: "promise";
  outcome: Value | Thrown;
  /** What is done once it has settled. */
  work: object[];
  /** How many calls of the database, one after another, lead up to it. */
  turn: number;
}

export interface RegExpValue {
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
    super(textOf(value.kind === "object" ? value.members.get("message") : value) ?? "an error");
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

export function native(call: Call, statics?: ObjectValue): FunctionValue {
  return statics ? { kind: "function", call, statics } : { kind: "function", call };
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

/** The key under which a `Map` or `Set` holds `value`. */
export function identityOf(value: Value): unknown {
  return value.kind === "primitive" ? value.value : value;
}
