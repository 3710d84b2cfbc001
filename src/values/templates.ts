/**
 * How a function builds a name from its arguments, so that each call can be completed where it stands.
 *
 *   const can = (area, verb = "view") => hasAccess(`${area.toUpperCase()}.${verb}`);
 *
 * has three pieces: argument 0 in upper case, ".", and argument 1 or else "view". So `can("tags")` asks for `TAGS.view`.
 */
import { uniqueBy } from "../workspace/collections";
import { inCase, type LetterCase } from "./strings";

/** An argument, or with `at`, a member of one. */
export interface Part {
  index: number;
  at: string[];
  letterCase?: LetterCase | undefined;
  /** What stands there if it is not given. */
  fallback?: Template | undefined;
  /** The function looks at its value, and may treat some values in another way. */
  isToldApart?: true | undefined;
}

/** `null` is text that is not known. */
type Piece = string | Part | null;

/** Each name that may be built, as the HTTP method or another condition decides. Plain JSON. */
export type Template = Piece[][];

export const UNKNOWN_TEXT: Template = [[null]];

export const MAX_NAMES = 16;
export const MAX_PIECES = 24;

function isPart(piece: Piece): piece is Part {
  return typeof piece === "object" && piece !== null;
}

export function partsOf(template: Template): Part[] {
  return template.flat().filter(isPart);
}

/** Whether it does more with an argument than pass it on. */
export function isBuilt(template: Template): boolean {
  return template.some((pieces) =>
    pieces.some((piece) => isPart(piece) && (pieces.length > 1 || piece.letterCase)),
  );
}

/** Whether the function builds these names whatever it is given. */
export function holdsForAll(template: Template): boolean {
  return !partsOf(template).some((part) => part.isToldApart);
}

/** `template` with each part replaced by what is `given` for it, which is `undefined` for an argument that is left out. */
export function filled(template: Template, given: (part: Part) => Template | undefined): Template {
  const fill = (piece: Piece): Template =>
    isPart(piece) ? converted(given(piece) ?? piece.fallback ?? [], piece.letterCase) : [[piece]];
  return either(template.map((pieces) => joined(pieces.map(fill))));
}

export function either(templates: Template[]): Template {
  const all = uniqueBy(templates.flat(), (pieces) => JSON.stringify(pieces));
  return all.length > MAX_NAMES ? UNKNOWN_TEXT : all;
}

export function joined(templates: Template[]): Template {
  return templates.reduce<Template>(
    (starts, options) => {
      const ends = starts.length * options.length > MAX_NAMES ? UNKNOWN_TEXT : options;
      const names = starts.flatMap((start) =>
        ends.map((end) => [...start, ...end].filter((piece) => piece !== "")),
      );
      return names.some((pieces) => pieces.length > MAX_PIECES) ? UNKNOWN_TEXT : names;
    },
    [[]],
  );
}

export function converted(template: Template, letterCase: LetterCase | undefined): Template {
  if (!letterCase) return template;
  return template.map((pieces) =>
    pieces.map((piece) => (isPart(piece) ? { ...piece, letterCase } : piece && inCase(piece, letterCase))),
  );
}

export function partKey({ index, at }: Part): string {
  return [index, ...at].join(".");
}
