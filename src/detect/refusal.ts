import type { Survey, SurveyedTable } from "../catalogue/survey";
import { RIGHT, ROLE } from "../conventions/table-names";
import { formatPlace } from "../workspace/place";
import { textIn, type Tree } from "../workspace/tree";
import { rightLikeness, roleLikeness, sidesOf } from "./layouts";
import { linksOf } from "./links";
import { either, hasWord } from "./words";

// Says why `init` finds no rights in a database.

const SHOWN_FAILURES = 3;

/** Why none of `tables` will do, by what comes closest. */
export function whyNoLayout(tables: SurveyedTable[]): string {
  const isJoin = (table: SurveyedTable): boolean => sidesOf(table, tables).length > 1;
  const role = tables.find((table) => roleLikeness(table) === 2 && !isJoin(table));
  const holders = tables.filter((table) => linksOf(table, tables).some(({ parent }) => parent === role));
  for (const { name, columns } of [
    ...holders.toSorted((a, b) => b.rows.length - a.rows.length),
    ...(role ? [role] : []),
  ]) {
    const column = columns.find(
      (candidate) => hasWord(candidate.name, RIGHT) && !hasWord(candidate.name, /^id$/),
    );
    if (column)
      return `It has no table of rights: "${name}" spells them out in its column "${column.name}", and nothing declares which exist.`;
  }
  const rights = tables.filter((table) => rightLikeness(table) === 2 && !isJoin(table));
  if (rights.length === 0)
    return role
      ? `It has roles in "${role.name}", but no table of rights that they are granted.`
      : "It has no table of rights and none of roles.";
  const names = either(rights.map(({ name }) => name));
  return role
    ? `No table joins the roles in "${role.name}" to the rights in ${names}.`
    : `It has no table of roles to which the rights in ${names} are granted.`;
}

/** A sentence for each table of roles or rights that is created in one letter case and used in another. */
export function letterCaseMismatches(tables: SurveyedTable[]): string[] {
  const relevant = tables.filter((table) => roleLikeness(table) + rightLikeness(table) > 0);
  return relevant.flatMap(({ name, isCreated, firstWriter }) => {
    const created = tables.find(
      (other) => other.isCreated && other.name.toLowerCase() === name.toLowerCase(),
    );
    return isCreated || !created
      ? []
      : `${firstWriter ?? "A file"} uses the table "${name}", but the migrations create "${created.name}". The names differ in letter case, so PostgreSQL and MySQL on Linux refuse that file.`;
  });
}

/** A sentence for each file that fails or was not read. Those that speak of roles or rights come first. */
export function failures(tree: Tree, { unread }: Survey): string[] {
  const isOfRights = ({ place }: Survey["unread"][number]): number => {
    const text = textIn(tree, place.file);
    return Number(hasWord(text, RIGHT)) * 2 + Number(hasWord(text, ROLE));
  };
  const shown = unread
    .map((failure) => ({ ...failure, weight: isOfRights(failure) }))
    .sort((a, b) => b.weight - a.weight)
    .filter(({ weight }, index) => weight > 1 || index === 0)
    .slice(0, SHOWN_FAILURES);
  const more = unread.length - shown.length;
  return [
    ...shown.map(
      ({ place, reason }) => `The cause may be at ${formatPlace(place)}: ${reason.replace(/\.?$/, ".")}`,
    ),
    ...(more > 0 ? [`${more} more such ${more === 1 ? "place is" : "places are"} not shown.`] : []),
  ];
}
