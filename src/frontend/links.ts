/**
 * The frontend as a graph. Its nodes are parts of files, such as a method or the hooks of a component. A link leads
 * from parts to another part or to an emit, past gates that keep some roles out. For `<a v-if="isAdmin" @click="wipe">`,
 * one link leads from the visible template to the part `member wipe`, with a gate that is closed to all but admins.
 */
import type { Question } from "../simulation/user";
import type { Pattern } from "../names/pattern";

/**
 * A part of a file is something that runs or shows as a whole. These are the parts that other files know of.
 * `member name` and `export name` are two more, and a file may have parts of its own.
 */
export const PART = {
  /** The top level of a module, and the hooks of a component. */
  start: "start",
  /** A component is rendered, and no modal around it is closed. */
  placed: "placed",
  /** Nor does it wait to be opened itself, through a ref or a prop. */
  usable: "usable",
  /** It is rendered, and no `v-show` or directive hides it. */
  displayed: "displayed",
  /** It is used in a way that is not followed. */
  whole: "whole",
} as const;

export const memberPart = (name: string): string => `member ${name}`;
export const exportPart = (...path: string[]): string => `export ${path.join(".")}`;

/** A condition that some roles fail. */
export interface Gate {
  question: Question;
  file: string;
  line: number;
  closedTo: string[];
  /** Set where it is the right that opens a page. */
  page?: string;
}

/** Those meet it who reach each of the `parts` and pass each of the `gates`. */
export interface Condition {
  parts: string[];
  gates: Gate[];
}

/** Without a `file`, a part of the same file. */
export interface PartTarget {
  kind: "part";
  part: string;
  file?: string;
}

export type Target =
  | PartTarget
  | { kind: "emit"; event: Pattern; line: number }
  /** A string that could become the name of an event elsewhere. */
  | { kind: "word"; word: string; line: number };

/** Plain JSON. */
export interface Link extends Condition {
  to: Target;
  /** The code may lead there, but does not show that it does. */
  isGuess?: true;
}

export function asGuess(link: Link): Link {
  return { ...link, isGuess: true };
}

export function both(a: Condition, b: Partial<Condition>): Condition {
  return { parts: [...a.parts, ...(b.parts ?? [])], gates: [...a.gates, ...(b.gates ?? [])] };
}

export function toPart(part: string, file?: string): PartTarget {
  return file === undefined ? { kind: "part", part } : { kind: "part", part, file };
}

export function always(from: string, to: Target): Link {
  return { parts: [from], gates: [], to };
}
