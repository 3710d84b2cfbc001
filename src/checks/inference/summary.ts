import type { Callee } from "../flow/callees";

/** An argument of a call, or with `at`, a member of one. */
export interface Slot {
  index: number;
  at: string[];
}

/** What one function does with other functions, as far as its own file tells. Plain JSON. */
export interface FunctionSummary {
  start: number;
  /** Its own name and those under which it is exported. */
  names: string[];
  /** Its class or object, in the form of `toOwner`. */
  owner?: string | undefined;
  isAsync: boolean;
  /** Only its own file can call it. */
  isPrivate: boolean;
  /** It is another name for this, as in `export { a as b } from`. */
  aliasOf?: Callee;
  /** What its result is worked out from. */
  returns: { callee: Callee; isPending: boolean }[];
  /** Every result is that of one of `returns`, unchanged. */
  onlyForwards: boolean;
  /** It returns booleans. */
  isPredicate: boolean;
  /** What its conditions ask. A guard `onlyThrows` if it leads to a `throw` and no work follows it. */
  guards: { callee: Callee; onlyThrows: boolean }[];
  /** The calls that it makes for their effect or returns, apart from logging and refusing. */
  effects: Callee[];
  /** Its parameters that it passes on. */
  passes: { from: Slot; callee: Callee; to: Slot }[];
}

export interface FileSummary {
  functions: FunctionSummary[];
  /** The imported values that it passes to functions. */
  imports: { callee: Callee; to: Slot; module: string; path: string[] }[];
}
