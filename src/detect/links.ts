import type { SurveyedTable } from "../catalogue/survey";
import { KEY_WORD, LIST_SUFFIX } from "../conventions/table-names";
import { valueOf } from "../names/columns";
import { wordsOf } from "./words";

/** A column that refers to the rows of another table. */
export interface Link {
  column: string;
  parent: SurveyedTable;
  /** The column of the parent that it holds. */
  key: string;
  /** What shows where it leads. With `none`, it holds names, and `parent` only stands for a table of them. */
  evidence: "foreign key" | "name" | "values" | "none";
}

const SHORTEST_ABBREVIATION = 3;
/** Without a foreign key, a few grants may refer to nothing. */
const LEAST_FITTING_SHARE = 0.8;

/** The links that a foreign key or the name of a column shows. */
export function linksOf(table: SurveyedTable, tables: SurveyedTable[]): Link[] {
  const others = tables.filter((other) => other !== table);
  return table.columns.flatMap(({ name: column }): Link[] => {
    const declared = table.foreignKeys.find((key) => key.column === column);
    const parent = declared
      ? (others.find(({ name }) => name === declared.parent) ??
        others.find(({ name }) => name.toLowerCase() === declared.parent.toLowerCase()))
      : namedBy(column, others);
    if (!parent) return [];
    const key = declared?.parentColumn ?? keyOf(parent, valuesIn(table, column), column);
    return [{ column, parent, key, evidence: declared ? "foreign key" : "name" }];
  });
}

/** A link to each of `parents` that has a key with every value of `column`, or else with nearly every one. */
export function linksByValues(table: SurveyedTable, column: string, parents: SurveyedTable[]): Link[] {
  const values = valuesIn(table, column);
  const fits = parents.map((parent) => {
    const key = keyOf(parent, values, column);
    const keys = new Set(valuesIn(parent, key));
    const fitting = keys.size === parent.rows.length ? values.filter((value) => keys.has(value)) : [];
    return { parent, key, share: fitting.length / Math.max(1, values.length) };
  });
  const least = Math.max(LEAST_FITTING_SHARE, ...fits.map(({ share }) => share));
  return fits
    .filter(({ share }) => share >= least)
    .map(({ parent, key }) => ({ column, parent, key, evidence: "values" }));
}

/** For a column that holds the names themselves: a link to the table that its values would make. */
export function linkToOwnValues(table: SurveyedTable, column: string): Link {
  const parent: SurveyedTable = {
    ...table,
    name: stemOf(column).join("_"),
    columns: [{ name: column, type: "text" }],
    rows: [...new Set(valuesIn(table, column))].map((value) => ({ [column]: value })),
  };
  return { column, parent, key: column, evidence: "none" };
}

export function valuesIn({ rows }: SurveyedTable, column: string): string[] {
  return rows.flatMap((row) => valueOf(column, (part) => row[part] ?? undefined) ?? []);
}

/** The words of a column that say what it refers to: "permission" for `permission_id`. */
export function stemOf(column: string): string[] {
  return wordsOf(column).filter((word) => !KEY_WORD.test(word));
}

/** `permission_id`, `permId` and `idPermission` all name the table `permissions`, or else `app_permissions`. */
function namedBy(column: string, tables: SurveyedTable[]): SurveyedTable | undefined {
  const stem = stemOf(column).join("");
  if (stem.length < SHORTEST_ABBREVIATION) return undefined;
  const tests: ((words: string[]) => boolean)[] = [
    (words) => words.join("") === stem,
    (words) => words.length === 1 && words.join("").startsWith(stem),
    (words) => words.at(-1) === stem,
    (words) => words[0] === stem && LIST_SUFFIX.test(words.slice(1).join("")),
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
  const wanted = new Set(values);
  const matches = (column: string): number =>
    new Set(valuesIn(parent, column).filter((value) => wanted.has(value))).size;
  const best = usual.toSorted((a, b) => matches(b) - matches(a))[0];
  // A table that the models create has an `id` that no seeder need mention.
  return best !== undefined && (parent.isCreated || matches(best) > 0) ? best : "id";
}
