import { ERROR_KEY, SUCCESS_KEYS } from "../conventions/refusals";
import type { Pattern } from "../names/pattern";
import type { FunctionNode, Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";

/** A function, and the file that has it. */
export interface Found {
  source: SourceFile;
  fn: FunctionNode;
}

/** What a value may depend on. Each passes on to all that is worked out from the value. */
export interface Influences {
  /** The answer of a check. */
  isAnswer?: boolean | undefined;
  /** A check that the user has failed. */
  isDenied?: boolean | undefined;
  /** Who the user is: their id, their team, or what was loaded by those. */
  isFromCaller?: boolean | undefined;
}

/** What is certain about a value for one user. What is missing is not known. */
export interface Value extends Influences {
  truth?: boolean | undefined;
  /** The strings that it can be. */
  texts?: Pattern[] | undefined;
  /** It holds nothing that was loaded: it is written in the code, or the user has sent it. */
  plain?: "literal" | "request" | undefined;
  /** The part of the user's own session that it is. */
  self?: "session" | "user" | "id" | "roles" | "rights" | undefined;
  members?: ReadonlyMap<string, Value> | undefined;
  elements?: Value[] | undefined;
  closure?: Found | undefined;
  /** A function that the simulation supplies, such as the `next` of a middleware. */
  native?: ((args: Value[]) => Value) | undefined;
  /** The name or member that it was read from, by which a function can be looked up. */
  readAt?: { source: SourceFile; node: Node } | undefined;
  promise?: Settlement | undefined;
  /** A template unwraps it. */
  isRef?: boolean | undefined;
}

/** How a call ends. Without a `value`, it never succeeds. */
export interface Settlement {
  value: Value | undefined;
  failures: Failure[];
}

export interface Failure {
  node: Node;
  /** Work had certainly been done by then. */
  isLate: boolean;
}

export const UNKNOWN: Value = {};
export const NOTHING: Value = { truth: false, plain: "literal" };
export const REQUEST: Value = { plain: "request" };

export function textValue(text: string): Value {
  return { truth: text !== "", plain: "literal", texts: [[text]] };
}

export function promised(value: Value | undefined, failures: Failure[] = []): Value {
  return { truth: true, promise: { value, failures } };
}

/** A value of which only the truth is known, and that is worked out from `parts`. */
export function derived(parts: Value[], truth?: boolean): Value {
  const isPlain = parts.every(({ plain, self }) => plain ?? self === "id");
  const isSent = parts.some(({ plain }) => plain === "request");
  return {
    truth,
    plain: isPlain ? (isSent ? "request" : "literal") : undefined,
    ...influencesOf(parts),
  };
}

export function influencesOf(parts: Value[]): Influences {
  return {
    isAnswer: parts.some(({ isAnswer }) => isAnswer),
    isDenied: parts.some(({ isDenied }) => isDenied),
    isFromCaller: parts.some(({ isFromCaller, self }) => isFromCaller === true || self !== undefined),
  };
}

export function negated(value: Value): Value {
  return derived([value], value.truth === undefined ? undefined : !value.truth);
}

export function listOf(elements: Value[]): Value {
  return { ...derived(elements, true), elements };
}

/** What holds for both. */
export function join(a: Value, b: Value): Value {
  if (a === b) return a;
  return {
    ...derived([a, b], a.truth === b.truth ? a.truth : undefined),
    texts: a.texts && b.texts && [...new Set([...a.texts, ...b.texts])],
    self: a.self === b.self ? a.self : undefined,
    closure: a.closure === b.closure ? a.closure : undefined,
    native: a.native === b.native ? a.native : undefined,
    members: a.members && b.members && joinMembers(a.members, b.members),
    promise: (a.promise ?? b.promise) && joinSettlements(settlementOf(a), settlementOf(b)),
  };
}

function joinMembers(a: ReadonlyMap<string, Value>, b: ReadonlyMap<string, Value>): Value["members"] {
  const members = new Map<string, Value>();
  for (const [key, value] of a) {
    const other = b.get(key);
    if (other) members.set(key, join(value, other));
  }
  return members.size > 0 ? members : undefined;
}

export function joinAll(values: Value[]): Value | undefined {
  return values.length > 0 ? values.reduce(join) : undefined;
}

export function settlementOf(value: Value): Settlement {
  return value.promise ?? { value, failures: [] };
}

function joinSettlements(a: Settlement, b: Settlement): Settlement {
  return {
    value: joinAll([a.value, b.value].filter((value) => value !== undefined)),
    failures: [...new Set([...a.failures, ...b.failures])],
  };
}

/** `value` and all that is written inside it. */
export function partsOf(value: Value): Value[] {
  return [value, ...[...(value.members?.values() ?? []), ...(value.elements ?? [])].flatMap(partsOf)];
}

/** Whether sending `value` gives away anything that was loaded. A report of failure does not. */
export function isData({ plain, self, texts, members }: Value): boolean {
  const isFailure =
    SUCCESS_KEYS.some((key) => members?.get(key)?.truth === false) ||
    (members?.size === 1 && members.has(ERROR_KEY));
  return !plain && self !== "id" && !isFailure && !texts?.every((pattern) => pattern.length === 1);
}
