import type { CheckKind } from "../../workspace/config";
import type { Subclass } from "../../values/ancestors";
import type { Callee } from "../../values/callees";
import type { Arguments } from "../../values/strings";
import type { Template } from "../../values/templates";

/** An argument of a call, or with `at`, a member of one. */
export interface Slot {
  index: number;
  at: string[];
  /** Every later argument counts too. */
  isRest?: true;
  /** It must be one name: nothing makes sense of a list there, or of no argument. */
  isSingle?: true;
  /** The name is built from this argument, and maybe from later ones. */
  template?: Template;
}

/** How a function tells its caller no, if it is a check. One that `acts` leaves that open. */
export type Style = CheckKind | "answers and acts" | "acts";

/** A function that is read as a value: a getter of the store, or a `computed()` that is handed out as a ref. */
export type Form = "getter" | "ref" | "value";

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
  /** It belongs to the instances of a class. */
  isMethod: boolean;
  form?: Form | undefined;
  /** It has the name of a check that is only assumed, and nothing in it bears that out. */
  isNamesake: boolean;
  style: Style;
  /** How many parameters it names, and whether it takes any number of arguments after them. */
  arity: number;
  takesMore: boolean;
  givesRef: boolean;
  /** It is another name for this, as in `export { a as b } from`. */
  aliasOf?: Callee;
  /** For a member of a context: whether it is certain to hold a function. */
  holds?: "function" | "value" | undefined;
  /** What its result is worked out from. */
  returns: { callee: Callee; isPending: boolean }[];
  /** Every result is that of one of `returns`, unchanged. */
  onlyForwards: boolean;
  /** It always returns an object or list, with a yes or no at this key. */
  answerAt?: string | undefined;
  /** It returns booleans. */
  isPredicate: boolean;
  /**
   * What its conditions ask. A guard `onlyThrows` if it leads to a `throw` and no work follows it.
   * It does so as well if `refusesBy`, a function of another file, always throws.
   */
  guards: { callee: Callee; onlyThrows: boolean; refusesBy?: Callee | undefined }[];
  /** The calls that it makes for their effect or returns, apart from logging and refusing. One that is no check stands for all. */
  effects: Callee[];
  /** It changes something that outlives it, or may throw in place of an answer. So it is not called in vain. */
  hasSideEffect: boolean;
  /** The functions of other files that give its result in one case, and may throw: `forbid` in `allowed || forbid()`. */
  fallbacks: Callee[];
  /** Its parameters that it passes on. */
  passes: { from: Slot; callee: Callee; to: Slot }[];
  /** The calls whose arguments it makes from its parameters, with what each argument is. */
  builds: { callee: Callee; given: { to: Slot; template: Template }[] }[];
  /** The parameters that it uses only inside the strings that it builds. */
  ownNames: Slot[];
}

export interface FileSummary {
  functions: FunctionSummary[];
  /** The imported values that it passes to functions. With `args`, it passes what an imported function makes of them. */
  imports: { callee: Callee; to: Slot; module: string; path: string[]; args?: Arguments | undefined }[];
  /** The results that it passes to functions of other files without awaiting them. */
  handovers: { callee: Callee; result: Callee }[];
  subclasses: Subclass[];
  /** The getters that it defines, if it is a module of the store and writes all of them out. */
  store?: StoreModule | undefined;
  /** The names that were taken to be no check's. Once one of them is, the file must be summarised again. */
  passedOver: string[];
}

export const NO_SUMMARY: FileSummary = {
  functions: [],
  imports: [],
  handovers: [],
  subclasses: [],
  passedOver: [],
};

export interface StoreModule {
  getters: string[];
  isNamespaced: boolean;
}
