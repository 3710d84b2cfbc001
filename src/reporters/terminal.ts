import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

export function colors(isEnabled: boolean): Colors {
  return picocolors.createColors(isEnabled);
}

/** Characters that move the cursor, start an escape sequence or reorder what is shown. */
const UNPRINTABLE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

export function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** `text` as one line that a terminal only shows. */
export function printable(text: string): string {
  return text.replaceAll("\t", " ").replaceAll("\n", "\\n").replace(UNPRINTABLE, escapeCharacter);
}

/** Like `printable`, but keeps tabs and line ends. */
export function printableLines(text: string): string {
  return text.replace(/\r\n|[^]/g, (unit) =>
    /^(\t|\r?\n)$/.test(unit) ? unit : unit.replace(UNPRINTABLE, escapeCharacter),
  );
}

export function lines(...parts: (string | string[])[]): string {
  return `${parts.flat().join("\n")}\n`;
}

/** Rows of printable text with their columns aligned. */
export function columns(rows: string[][], indent = ""): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells)
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length);
  return cells.map(
    (row) =>
      indent +
      row
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join("  ")
        .trimEnd(),
  );
}

/** A heading with its rows and an empty line, or nothing where there are no rows. */
export function section(heading: string, rows: string[][]): string[] {
  return rows.length === 0 ? [] : [heading, ...columns(rows, "  "), ""];
}
