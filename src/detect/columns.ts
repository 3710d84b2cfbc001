import type { SurveyedTable } from "../catalogue/survey";
import { BOOKKEEPING, DELETED_MARK, FOR_DISPLAY, NAME_WORDS, PROSE } from "../conventions/table-names";
import { uniqueBy } from "../workspace/collections";
import { ABSENT } from "../workspace/config";
import { valuesIn } from "./links";
import { hasWord, phraseOf, wordsOf } from "./words";

const NO_NAME = /^(\d+|true|false|[\da-f]{8}-[\da-f-]{27})$/i;
/** Two rows share a name now and then. A column in which more values repeat holds only a part of the name. */
const LEAST_DISTINCT_SHARE = 0.75;

/** The columns that could name the rows of `table`, the most usual first. */
export function nameColumns(table: SurveyedTable, leastDistinctShare = LEAST_DISTINCT_SHARE): string[] {
  const rank = (column: string): number => {
    const index = NAME_WORDS.indexOf(wordsOf(column).at(-1) ?? "");
    const isForDisplay = hasWord(column, FOR_DISPLAY);
    return isForDisplay ? NAME_WORDS.length + 1 : index < 0 ? NAME_WORDS.length : index;
  };
  const telling = table.columns.filter(({ name }) => !hasWord(name, PROSE) && !hasWord(name, BOOKKEEPING));
  // A row that is seeded again under a new id counts once.
  const rows = uniqueBy(table.rows, (row) =>
    JSON.stringify(telling.map(({ name }) => (/^(id|uuid)$/i.test(name) ? null : row[name]))),
  );
  return telling
    .filter(({ name, type }) => {
      if (rows.every((row) => !(name in row))) return type === "text";
      const names = new Set(valuesIn(table, name).filter((value) => !NO_NAME.test(value)));
      return names.size > 0 && names.size >= rows.filter((row) => name in row).length * leastDistinctShare;
    })
    .map(({ name }) => name)
    .sort((a, b) => rank(a) - rank(b));
}

/** Whether `column` holds texts that could be names, and neither numbers nor UUIDs. */
export function holdsNames(table: SurveyedTable, column: string): boolean {
  const values = valuesIn(table, column);
  const isText = table.columns.some(({ name, type }) => name === column && type === "text");
  return values.length > 0 ? !values.some((value) => NO_NAME.test(value)) : isText;
}

/** Whether the values of `column` read like words for a program, and not like captions. */
export function holdsIdentifiers(table: SurveyedTable, column: string): boolean {
  return valuesIn(table, column).every((value) => /^[!-~]+$/.test(value));
}

/** The column that says what a right allows: one that is made for it, or else a caption beside its `name`. */
export function descriptionColumn(table: SurveyedTable, name: string): string | undefined {
  return (
    table.columns.find((column) => hasWord(column.name, PROSE))?.name ??
    nameColumns(table).find((column) => column !== name && !holdsIdentifiers(table, column))
  );
}

export function deletedColumn({ columns }: SurveyedTable): string {
  return columns.find(({ name }) => DELETED_MARK.test(phraseOf(name)))?.name ?? ABSENT;
}
