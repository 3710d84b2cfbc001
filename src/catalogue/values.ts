import type { ts } from "ts-morph";

/** Where a value was written. Inside SQL, that is an excerpt of a larger literal. */
export interface Origin {
  node: ts.Node;
  excerpt?: { text: string; occurrence: number };
}

export type Plain = string | number | boolean | null | undefined;

export interface Primitive {
  kind: "primitive";
  value: Plain;
  origin?: Origin | undefined;
  /** What a string was joined from, so that a name inside SQL can be traced to its literal. */
  pieces?: Primitive[];
  /** For the empty result of a lookup, the key that was not found. */
  sought?: Primitive | undefined;
}

/** What cannot be known from source. It keeps its first cause however far it is passed on. */
export interface Unknown {
  kind: "unknown";
  origin: Origin;
  reason: string;
  /** An object of some kind: truthy, and not NULL in a table. */
  present?: boolean;
  /** For a date, or a whole number such as `Date.now()`. */
  type?: "time" | "integer";
  /** Calling it may run a query. */
  reachesDatabase?: boolean | undefined;
  /** For a member of an object that may not be there at all. */
  mayBeAbsent?: boolean;
  /** The objects that it may be, which a change to it reaches. */
  options?: object[];
  /** For a string, its known text with `UNKNOWN_TEXT` for each unknown stretch. */
  knownText?: Primitive;
}

/** A private-use character, which no real name or statement contains. */
export const UNKNOWN_TEXT = "\uE000";

export const LONG_LOOP = "the loop takes too many steps to evaluate";

/** What one field of a table holds. */
export type Cell = Primitive | Unknown;

export function primitive(value: Plain, origin?: Origin): Primitive {
  return { kind: "primitive", value, origin };
}

export const UNDEFINED = primitive(undefined);
export const NULL = primitive(null);

/** Another unknown value with the same cause. */
export function derive({ origin, reason, reachesDatabase }: Unknown): Unknown {
  return { kind: "unknown", origin, reason, reachesDatabase };
}

export function isNullish(value: { kind: string; value?: unknown }): boolean {
  return value.kind === "primitive" && (value.value === null || value.value === undefined);
}

/** A UUID made by chance stands as one that begins like this. It equals only itself, and says nothing else. */
export const GENERATED = "c47e5eed-0bad-4a7e-9e4e-";

export function isGenerated(value: Plain): boolean {
  return typeof value === "string" && value.includes(GENERATED);
}

export function someTime(cause: Unknown): Unknown {
  return { ...cause, present: true, type: "time" };
}
