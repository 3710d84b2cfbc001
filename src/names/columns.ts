// Where the config names the column with a right's name, it may also join several: "<resource>:<action>".

const PLACEHOLDER = /<([^<>]+)>/;

/** The fixed texts at the even places, and what stands between `<` and `>` at the odd ones. */
export function splitAtPlaceholders(form: string): string[] {
  return form.split(PLACEHOLDER);
}

export function isJoined(column: string): boolean {
  return column.includes("<") && PLACEHOLDER.test(column);
}

/** The columns that `column` joins, or itself. */
export function columnsIn(column: string): string[] {
  return isJoined(column) ? splitAtPlaceholders(column).filter((_, index) => index % 2 === 1) : [column];
}

/** What a row has in `column`. A joined name needs all its parts. */
export function valueOf(column: string, cell: (column: string) => string | undefined): string | undefined {
  if (!isJoined(column)) return cell(column);
  const pieces = splitAtPlaceholders(column).map((piece, index) => (index % 2 === 1 ? cell(piece) : piece));
  return pieces.includes(undefined) ? undefined : pieces.join("");
}
