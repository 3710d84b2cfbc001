import type { SurveyedTable } from "../catalogue/survey";
import { wordsOf } from "./words";

/** A column that refers to the rows of another table. */
export interface Link {
  column: string;
  parent: SurveyedTable;
  /** The column of the parent that it holds. */
  key: string;
  /** There is no foreign key: only its name says where it leads. */
  isGuessed: boolean;
}

const KEY_WORD = /^(id|uuid|fk|key|code|name|slug)$/;
const SHORTEST_ABBREVIATION = 3;

export function linksOf(table: SurveyedTable, tables: SurveyedTable[]): Link[] {
  const others = tables.filter((other) => other !== table);
  return table.columns.flatMap(({ name: column }): Link[] => {
    const declared = table.foreignKeys.find((key) => key.column === column);
    const parent = declared
      ? others.find(({ name }) => name.toLowerCase() === declared.parent.toLowerCase())
      : namedBy(column, others);
    if (!parent) return [];
    return [
      {
        column,
        parent,
        key: declared?.parentColumn ?? keyOf(parent, valuesIn(table, column), column),
        isGuessed: !declared,
      },
    ];
  });
}

export function valuesIn({ rows }: SurveyedTable, column: string): string[] {
  return rows.map((row) => row[column]).filter((value) => typeof value === "string");
}

/** `permission_id`, `permId` and `idPermission` all name the table `permissions`, or else `app_permissions`. */
function namedBy(column: string, tables: SurveyedTable[]): SurveyedTable | undefined {
  const stem = wordsOf(column)
    .filter((word) => !KEY_WORD.test(word))
    .join("");
  if (stem.length < SHORTEST_ABBREVIATION) return undefined;
  const tests: ((words: string[]) => boolean)[] = [
    (words) => words.join("") === stem,
    (words) => words.length === 1 && words.join("").startsWith(stem),
    (words) => words.at(-1) === stem,
    (words) => words[0] === stem && /^(master|type|list|definition)$/.test(words.slice(1).join("")),
  ];
  const [candidates = []] = tests
    .map((test) => tables.filter(({ name }) => test(wordsOf(name))))
    .filter((found) => found.length > 0);
  // Of `app_roles` and `app_user_roles`, the second joins the first to something.
  return candidates.toSorted((a, b) => a.name.length - b.name.length)[0];
}

/** The column of `parent` that has most of `values`. Without any, the one that looks like its key. */
function keyOf(parent: SurveyedTable, values: string[], referrer: string): string {
  const columns = parent.columns.map(({ name }) => name);
  const usual = [referrer, "id", ...parent.uniqueKeys.flat(), ...columns].filter((name) =>
    columns.includes(name),
  );
  const matches = (column: string): number =>
    new Set(valuesIn(parent, column).filter((value) => values.includes(value))).size;
  const best = usual.toSorted((a, b) => matches(b) - matches(a))[0];
  // A table that the models create has an `id` that no seeder need mention.
  return best !== undefined && (parent.isCreated || matches(best) > 0) ? best : "id";
}
