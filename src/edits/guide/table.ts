export interface Row {
  cells: string[];
  range: [start: number, end: number];
}

/** A table in a document, and how its markup is written. */
export interface Table {
  header: string[];
  /** Where the header ends, and with it the part that is never rewritten. */
  bodyStart: number;
  rows: Row[];
  row(cells: string[]): string;
  code(name: string): string;
  /** `text` on one line, with nothing in it taken for markup. */
  plain(text: string): string;
}

export interface Line {
  text: string;
  start: number;
  end: number;
}

export function linesOf(text: string): Line[] {
  return [...text.matchAll(/^.*/gm)]
    .filter(({ index }) => !(text[index - 1] === "\r" && text[index] === "\n"))
    .map(({ 0: line, index }) => ({ text: line, start: index, end: index + line.length }));
}

export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").trim();
}
