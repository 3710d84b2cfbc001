import type { SurveyedTable } from "../catalogue/survey";
import { ABOUT_RIGHTS, FORBIDS } from "../conventions/rights-in-use";
import { ACTION_FLAG, ACTIVE_FLAG, AUTHOR, EXPIRY, PROSE, REVOKED_MARK } from "../conventions/table-names";
import { columnsIn } from "../names/columns";
import { wordsIn } from "../syntax/names";
import { ABSENT } from "../workspace/config";
import { deletedColumn } from "./columns";
import type { Layout } from "./layouts";
import { valuesIn } from "./links";
import { either, hasWord, phraseOf, wordsOf } from "./words";

// A row of the grants may be no grant: `{ roleId: 2, permissionId: 3, allowed: false }`. Such a column is honoured if
// its name says what it means and the app reads it, or if a guard filters on it. Any other column that could decide is a doubt.

const TRUTH_VALUE = /^(true|false|0|1)$/;
const FALSE = /^(false|0)$/;

export interface Flags {
  deleted: string;
  active: string;
  doubts: string[];
}

/** @param sources are the texts of the app's source files. */
export function flagsOf({ grants, role, right }: Layout, sources: string[]): Flags {
  const mark = deletedColumn(grants);
  const others = grants.columns
    .map(({ name }) => name)
    .filter((name) => ![role.column, ...columnsIn(right.column), mark].includes(name));
  const named = (pattern: RegExp): string[] => others.filter((name) => pattern.test(phraseOf(name)));
  const table = new RegExp(wordsOf(grants.name).join(".{0,3}"), "i");
  const relevant = sources.filter((text) => ABOUT_RIGHTS.test(text) || table.test(text));
  const isRead = (column: string): boolean => relevant.some((text) => readingOf(column).test(text));
  const filters = (column: string) => (text: string) =>
    table.test(text) && FORBIDS.test(text) && filterOn(column).test(text);
  // An app that filtered on a flag which no row has set would refuse everyone.
  const isEverSet = (column: string): boolean =>
    grants.rows.length === 0 || valuesIn(grants, column).some((value) => !FALSE.test(value));
  const [only, another] = others.filter((column) => isFlag(grants, column));
  // Of several flags, each may be for an action of its own.
  const isGeneral = only !== undefined && another === undefined && !hasWord(only, ACTION_FLAG);
  const filtered = isGeneral && relevant.some(filters(only)) ? [only] : [];
  const active =
    [...named(ACTIVE_FLAG), ...filtered].find(
      (column) => isFlag(grants, column) && isEverSet(column) && isRead(column),
    ) ?? ABSENT;
  const revoked = (mark === ABSENT ? named(REVOKED_MARK).find(isRead) : undefined) ?? ABSENT;
  const deciding = others.filter(
    (column) => ![active, revoked].includes(column) && mayDecide(grants, column),
  );
  const [flag] = deciding.filter((column) => isFlag(grants, column));
  const doubts = [
    active !== ABSENT &&
      `A row of "${grants.name}" counts only where "${active}" is true. If the app does not filter on it, remove "tables.grants.active".`,
    revoked !== ABSENT &&
      `A row of "${grants.name}" does not count where "${revoked}" is set. If the app does not filter on it, remove "tables.grants.deleted".`,
    deciding.length > 0 &&
      `Each row of "${grants.name}" counts as a grant, whatever it has in ${either(deciding)}.` +
        (flag === undefined || active !== ABSENT
          ? ""
          : ` If a grant needs such a flag to be true, name it as "tables.grants.active".`),
    ...[role, right].map(({ parent, evidence }) => evidence !== "none" && switchedOff(parent)),
  ];
  return {
    deleted: mark === ABSENT ? revoked : mark,
    active,
    doubts: doubts.filter((doubt) => doubt !== false),
  };
}

/** Matches a filter on `column` or a read of it, in either case style, and not its definition in a model. */
function readingOf(column: string): RegExp {
  const name = wordsIn(column).replaceAll(" ", "_?");
  return new RegExp(
    `\\b${name}\\W{0,3}[:=]\\s*(\\{\\s*\\[[\\w.]+\\]:\\s*)?(true|false|null|[01])\\b|[{,]\\s*${name}\\s*[,}][^;\\n]{0,80}=>|\\b${name}\\W{0,2} IS |\\w(?<!user|account)\\??\\.["\`]?${name}\\b(?!\\s*[(=]\\s*[^=])`,
    "i",
  );
}

/** Matches a query that wants `column` to be true. */
function filterOn(column: string): RegExp {
  return new RegExp(
    `\\bwhere\\s*:\\s*\\{[^{}]*\\b${wordsIn(column).replaceAll(" ", "_?")}\\s*:\\s*(true|1)\\b`,
    "i",
  );
}

function isFlag(table: SurveyedTable, column: string): boolean {
  const values = valuesIn(table, column);
  const isBoolean = table.columns.some(({ name, type }) => name === column && type === "boolean");
  return isBoolean || (values.length > 0 && values.every((value) => TRUTH_VALUE.test(value)));
}

/** Whether the rows differ in `column` in a way that could tell a grant from a refusal. */
function mayDecide(table: SurveyedTable, column: string): boolean {
  const values = new Set(valuesIn(table, column));
  const isSetInSome = values.size > 0 && table.rows.some((row) => row[column] === null);
  if ([REVOKED_MARK, EXPIRY].some((mark) => mark.test(phraseOf(column))))
    // The rows have no cell for a date, whose value is not known.
    return table.rows.some((row) => row[column] !== null && !FALSE.test(row[column] ?? ""));
  const isKey = /^(id|uuid)$/.test(wordsOf(column).at(-1) ?? "");
  if (isKey || hasWord(column, PROSE) || (hasWord(column, AUTHOR) && !ACTIVE_FLAG.test(phraseOf(column))))
    return false;
  return isSetInSome || values.size > 1 || [...values].some((value) => FALSE.test(value));
}

/** A role or right that is switched off still exists, and only the app knows what follows from that. */
function switchedOff(table: SurveyedTable): string | false {
  const columns = table.columns
    .map(({ name }) => name)
    .filter((name) => ACTIVE_FLAG.test(phraseOf(name)) && mayDecide(table, name));
  return columns.length > 0 && `Each row of "${table.name}" counts, whatever it has in ${either(columns)}.`;
}
