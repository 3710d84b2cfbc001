import { ERROR_KEY, SUCCESS_KEYS } from "../conventions/refusals";
import type { Pattern } from "../names/pattern";
import type { FunctionNode, Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import type { Rows } from "./rows/log";

/** A function, and the file that has it. */
export interface Found {
  source: SourceFile;
  fn: FunctionNode;
  /** Its `this`, where that is not the session. */
  receiver?: Value | undefined;
}

/** What a value may depend on. Each passes on to all that is worked out from the value. */
export interface Influences {
  /** The answer of a check. */
  isAnswer?: boolean | undefined;
  /** A check that the user has failed. */
  isDenied?: boolean | undefined;
  /** Who the user is: their id, their team, or what was loaded by those. */
  isFromCaller?: boolean | undefined;
  /** A comparison of the request with what is the user's, as in `myNoteIds.includes(data.id)`. */
  isMatched?: boolean | undefined;
  /** The fields of the request that the client chose it by, such as `note.id`. The whole request is `""`. */
  chosen?: readonly string[] | undefined;
  /** The rows whose data it holds. */
  rows?: readonly Rows[] | undefined;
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
  /** Where the members come from that are not listed, as `data` in `{ ...data, userId }`. */
  others?: Value | undefined;
  elements?: Value[] | undefined;
  /** A Sequelize model, and the first call on it. Without a table, it is the object that holds all models. */
  model?: { table?: string; at?: { file: string; line: number } } | undefined;
  /** It is one of several functions or objects, and the walk cannot tell which. */
  isPicked?: boolean | undefined;
  closure?: Found | undefined;
  /** The arguments that `bind` has given to a function. */
  bound?: Value[] | undefined;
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
export const REQUEST: Value = { plain: "request", chosen: [""] };

/** More strings than this are as good as unknown. */
export const MAX_TEXTS = 50;
/** The most fields or queries that a value remembers, and the most levels of an object that two ways keep apart. */
const MAX_SOURCES = 20;
const MAX_LEVELS = 6;

export function textValue(text: string): Value {
  return { truth: text !== "", plain: "literal", texts: [[text]] };
}

/** The one string that `value` is. */
export function onlyText({ texts }: Value): string | undefined {
  return texts?.length === 1 && texts[0]?.length === 1 ? texts[0][0] : undefined;
}

export function promised(value: Value | undefined, failures: Failure[] = []): Value {
  return { truth: true, promise: { value, failures } };
}

/** A value of which only the truth is known, and that is worked out from `parts`. */
export function derived(parts: Value[], truth?: boolean): Value {
  const value: Value = influencesOf(parts);
  value.truth = truth;
  if (parts.every(({ plain, self }) => plain ?? self === "id"))
    value.plain = parts.some(({ plain }) => plain === "request") ? "request" : "literal";
  return value;
}

/** What comes of comparing two values. */
export function compared(a: Value, b: Value, truth?: boolean): Value {
  const matches = (own: Value, sent: Value): boolean =>
    own.isFromCaller === true && !own.chosen && sent.chosen !== undefined && !sent.isFromCaller;
  const value = derived([a, b], truth);
  if (matches(a, b) || matches(b, a)) value.isMatched = true;
  return value;
}

export function influencesOf(parts: Value[]): Influences {
  const all: Influences = {
    isAnswer: false,
    isDenied: false,
    isFromCaller: false,
    isMatched: false,
    chosen: undefined,
    rows: undefined,
  };
  for (const { isAnswer, isDenied, isFromCaller, isMatched, self, chosen, rows } of parts) {
    if (isMatched) all.isMatched = true;
    if (isAnswer) all.isAnswer = true;
    if (isDenied) all.isDenied = true;
    if (isFromCaller || self) all.isFromCaller = true;
    if (chosen) all.chosen = union(all.chosen, chosen);
    if (rows) all.rows = union(all.rows, rows);
  }
  return all;
}

function union<T>(a: readonly T[] | undefined, b: readonly T[]): readonly T[] {
  return a && a !== b ? [...new Set([...a, ...b])].slice(0, MAX_SOURCES) : b;
}

/** An object made of members with their keys, and of other objects that are spread into it. */
export function objectOf(parts: (Value | [key: string, member: Value])[]): Value {
  const members = new Map<string, Value>();
  let others: Value | undefined;
  for (const part of parts) {
    if (Array.isArray(part)) members.set(...part);
    else if (part.truth !== false) {
      const rest = part.members ? part.others : part;
      // What is not known may replace any member. Options such as `{ where, ...options }` are taken to keep theirs.
      for (const [key, member] of rest ? members : [])
        if (!member.members || rest?.chosen) members.delete(key);
      for (const entry of part.members ?? []) members.set(...entry);
      others = rest && others ? derived([others, rest]) : (rest ?? others);
    }
  }
  return {
    ...derived(
      parts.map((part) => (Array.isArray(part) ? part[1] : part)),
      true,
    ),
    members,
    others,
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
  return joinTo(MAX_LEVELS, a, b);
}

function joinTo(levels: number, a: Value, b: Value): Value {
  if (a === b) return a;
  // In `data.userId ?? this.userId`, the client decides.
  const sent = a.self === "id" ? b : b.self === "id" ? a : undefined;
  if (sent?.plain === "request" && !sent.isFromCaller) return derived([sent]);
  const both = derived([a, b], a.truth === b.truth ? a.truth : undefined);
  if (a.texts && b.texts) {
    const texts = [...new Set([...a.texts, ...b.texts])];
    if (texts.length <= MAX_TEXTS) both.texts = texts;
  }
  if (a.self && a.self === b.self) both.self = a.self;
  if (a.native && a.native === b.native) both.native = a.native;
  if (a.model && a.model.table === b.model?.table) both.model = a.model;
  const [first, second] = [a.closure?.fn ?? a.readAt?.node, b.closure?.fn ?? b.readAt?.node];
  if (a.closure && first === second) both.closure = a.closure;
  if (a.isPicked || b.isPicked || (first && second && first !== second)) both.isPicked = true;
  if (a.members && b.members && levels > 0) both.members = joinMembers(levels - 1, a.members, b.members);
  if (a.others && b.others && both.members) both.others = derived([a.others, b.others]);
  if (a.promise ?? b.promise) both.promise = joinSettlements(settlementOf(a), settlementOf(b));
  return both;
}

function joinMembers(
  levels: number,
  a: ReadonlyMap<string, Value>,
  b: ReadonlyMap<string, Value>,
): Value["members"] {
  const members = new Map<string, Value>();
  for (const [key, value] of a) {
    const other = b.get(key);
    if (other) members.set(key, joinTo(levels, value, other));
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
  const parts = new Set([value]);
  for (const { members, elements = [], others } of parts)
    for (const part of [...(members?.values() ?? []), ...elements, ...(others ? [others] : [])])
      parts.add(part);
  return [...parts];
}

/** Those of its parts that are no objects or lists. */
export function leavesOf(value: Value): Value[] {
  if (!value.members && !value.elements && !value.others) return [value];
  return partsOf(value).filter(({ members, elements, self }) => self ?? !(members ?? elements));
}

/** Whether sending `value` gives away anything that was loaded. A report of failure does not. */
export function isData({ plain, self, texts, members }: Value): boolean {
  const isFailure =
    SUCCESS_KEYS.some((key) => members?.get(key)?.truth === false) ||
    (members?.size === 1 && members.has(ERROR_KEY));
  return !plain && self !== "id" && !isFailure && !texts?.every((pattern) => pattern.length === 1);
}
