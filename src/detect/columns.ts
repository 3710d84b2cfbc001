import type { SurveyedTable } from "../catalogue/survey";
import {
  ACTION,
  BOOKKEEPING,
  DELETED_MARK,
  FOR_DISPLAY,
  NAME_WORDS,
  PROSE,
} from "../conventions/table-names";
import { columnsIn } from "../names/columns";
import { uniqueBy } from "../workspace/collections";
import { ABSENT } from "../workspace/config";
import { valuesIn } from "./links";
import { hasWord, phraseOf, wordsOf } from "./words";

const NO_NAME = /^(\d+|true|false|[\da-f]{8}-[\da-f-]{27})$/i;
/** Two rows share a name now and then. A column in which more values repeat holds only a part of the name. */
export const LEAST_DISTINCT_SHARE = 0.75;

/** The columns that could name the rows of `table`, the most usual first. */
export function nameColumns(table: SurveyedTable, leastDistinctShare = LEAST_DISTINCT_SHARE): string[] {
  const rank = (column: string): number => {
    const index = NAME_WORDS.indexOf(wordsOf(column).at(-1) ?? "");
    const isForDisplay = hasWord(column, FOR_DISPLAY);
    return isForDisplay ? NAME_WORDS.length + 1 : index < 0 ? NAME_WORDS.length : index;
  };
  return tellingColumns(table)
    .filter(({ name, type }) => {
      if (table.rows.every((row) => !(name in row))) return type === "text";
      const share = distinctShare(table, name);
      return share > 0 && share >= leastDistinctShare;
    })
    .map(({ name }) => name)
    .sort((a, b) => rank(a) - rank(b));
}

function tellingColumns({ columns }: SurveyedTable): SurveyedTable["columns"] {
  return columns.filter(({ name }) => !hasWord(name, PROSE) && !hasWord(name, BOOKKEEPING));
}

/** A row that is seeded again under a new id counts once. */
function distinctRows(table: SurveyedTable): SurveyedTable["rows"] {
  const columns = tellingColumns(table).filter(({ name }) => !/^(id|uuid)$/i.test(name));
  return uniqueBy(table.rows, (row) => JSON.stringify(columns.map(({ name }) => row[name])));
}

/** How many of the rows `column` gives a name of their own, from 0 to 1. */
export function distinctShare(table: SurveyedTable, column: string): number {
  const rows = distinctRows(table).filter((row) => columnsIn(column).every((part) => part in row));
  const names = new Set(valuesIn(table, column).filter((value) => !NO_NAME.test(value)));
  return rows.length === 0 ? 1 : names.size / rows.length;
}

/** The pairs of columns that could name a right together, each with its subject first. */
export function columnPairs(table: SurveyedTable): [string, string][] {
  const columns = nameColumns(table, 0);
  const distinct = (column: string): number => new Set(valuesIn(table, column)).size;
  const parts = table.columns
    .map(({ name }) => name)
    .filter((name) => columns.includes(name) && distinct(name) > 0 && holdsIdentifiers(table, name));
  const isAction = (column: string): boolean => hasWord(column, ACTION);
  return parts
    .flatMap((a, index) =>
      parts.slice(index + 1).map((b): [string, string] => (isAction(a) ? [b, a] : [a, b])),
    )
    .filter(
      ([a, b]) => isAction(b) || distinct(joinedName([a, b], ":")) > Math.max(distinct(a), distinct(b)),
    );
}

export function joinedName(columns: string[], separator: string): string {
  return columns.map((column) => `<${column}>`).join(separator);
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
