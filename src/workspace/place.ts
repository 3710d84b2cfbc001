import { compareText } from "./collections";

/** A stretch of a file. The path is relative to the root; lines and columns start at 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export function pointAt(file: string, line = 1, column = 1): Place {
  return { file, line, column, endLine: line, endColumn: column };
}

export function formatPlace({ file, line }: Pick<Place, "file" | "line">): string {
  return `${file}:${line}`;
}

export function placeKey(place: Place): string {
  return `${formatPlace(place)}:${place.column}`;
}

export function comparePlaces(a: Place, b: Place): number {
  return compareLocations(a, b) || a.column - b.column;
}

export function compareLocations(a: Pick<Place, "file" | "line">, b: Pick<Place, "file" | "line">): number {
  return compareText(a.file, b.file) || a.line - b.line;
}

/** As ESLint and TypeScript see it, so that line numbers agree. */
const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;

export function splitLines(text: string): string[] {
  return text.split(LINE_END);
}

export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (LINE_END.lastIndex = 0; LINE_END.test(text);) starts.push(LINE_END.lastIndex);
  return starts;
}
