import type { SurveyedTable } from "../catalogue/survey";
import { AUTHOR, GRANT, PERSON, RIGHT, RIGHT_LIKE, ROLE, ROLE_LIKE } from "../conventions/table-names";
import { holdsNames } from "./columns";
import { linksByValues, linksOf, linkToOwnValues, stemOf, valuesIn, type Link } from "./links";
import { hasWord, wordsOf } from "./words";

// Lists each way to read a table as the grants: one column that leads to roles, and another that leads to rights.
// A column leads somewhere by its foreign key, by its name (`role_id`), or by holding nothing but that table's ids.

/** A table that joins two others, which may be roles and rights. */
export interface Layout {
  grants: SurveyedTable;
  role: Link;
  right: Link;
}

/** How much the name of a table says that it holds roles: 2, 1 or 0. */
export function roleLikeness({ name }: SurveyedTable): number {
  return likeness(name, ROLE, ROLE_LIKE, RIGHT);
}

export function rightLikeness({ name }: SurveyedTable): number {
  return likeness(name, RIGHT, RIGHT_LIKE, ROLE);
}

function likeness(name: string, sure: RegExp, possible: RegExp, opposite: RegExp): number {
  const last = wordsOf(name).at(-1) ?? "";
  if (opposite.test(last)) return 0;
  if (sure.test(last)) return 2;
  return hasWord(name, sure) || possible.test(last) ? 1 : 0;
}

/** Every way to read a table as grants that its neighbours do not rule out. */
export function possibleLayouts(tables: SurveyedTable[]): Layout[] {
  const sides = new Map(tables.map((table) => [table, sidesOf(table, tables)]));
  // A table that hands something to single users, as `user_permissions` does, declares nothing.
  const isPersonal = (table: SurveyedTable): boolean => {
    const links = sides.get(table) ?? [];
    return (
      isPeople(table) ||
      (links.length > 1 && links.some(({ parent }) => isPeople(parent)) && table.rows.length === 0)
    );
  };
  const parents = tables.filter(
    (table) => !isPersonal(table) && roleLikeness(table) + rightLikeness(table) > 0,
  );
  return [...sides].flatMap(([grants, named]) => {
    const guessed = isPeople(grants)
      ? []
      : furtherSides(
          grants,
          named,
          parents.filter((table) => table !== grants),
        );
    const isKept = ({ column, parent }: Link): boolean =>
      !isPersonal(parent) && !guessed.some((link) => link.column === column);
    const links = [...named.filter(isKept), ...guessed];
    const joins = links.flatMap((role) => links.map((right) => ({ grants, role, right })).filter(isPossible));
    return [...joins, ...spellingLayouts(grants, links)];
  });
}

/** Where a table of rights has a role in each row, and refers to no other rights, its rows spell the rights out. */
function spellingLayouts(grants: SurveyedTable, links: Link[]): Layout[] {
  const isOfRights = [grants, ...grants.columns].some(({ name }) => hasWord(name, RIGHT));
  const refersToRights = links.some(
    ({ parent, evidence }) => evidence !== "none" && rightLikeness(parent) === 2,
  );
  if (!isOfRights || refersToRights || isPeople(grants) || grants.rows.length === 0) return [];
  const columns = grants.columns.filter(({ name }) => !links.some(({ column }) => column === name));
  const right: Link = { column: "", key: "", parent: { ...grants, columns }, evidence: "none" };
  return links.filter(({ parent }) => roleLikeness(parent) > 0).map((role) => ({ grants, role, right }));
}

/** The links of `table` that a foreign key or a name shows, but for those that say who wrote a row. */
export function sidesOf(table: SurveyedTable, tables: SurveyedTable[]): Link[] {
  return linksOf(table, tables).filter(({ column }) => !hasWord(column, AUTHOR));
}

function isPossible({ role, right }: Layout): boolean {
  const isMisnamed = ({ column, evidence }: Link, own: RegExp, opposite: RegExp): boolean =>
    evidence === "values" && hasWord(column, opposite) && !hasWord(column, own);
  return (
    role.parent !== right.parent &&
    role.column !== right.column &&
    right.evidence !== "none" &&
    roleLikeness(right.parent) < 2 &&
    rightLikeness(role.parent) < 2 &&
    !isMisnamed(role, ROLE, RIGHT) &&
    !isMisnamed(right, RIGHT, ROLE)
  );
}

/** The links of the columns whose `named` link is missing, or leads to none of their values. */
function furtherSides(table: SurveyedTable, named: Link[], parents: SurveyedTable[]): Link[] {
  const leads = ({ column, parent, key, evidence }: Link): boolean => {
    const [keys, values] = [new Set(valuesIn(parent, key)), valuesIn(table, column)];
    const isOpen = parent.mayHaveMore || keys.size < parent.rows.length;
    return (
      evidence === "foreign key" || isOpen || values.length === 0 || values.some((value) => keys.has(value))
    );
  };
  const open = table.columns.filter(
    ({ name, type }) =>
      name.toLowerCase() !== "id" &&
      !/^(boolean|time)$/.test(type) &&
      !hasWord(name, AUTHOR) &&
      !named.some((link) => link.column === name && leads(link)),
  );
  return open.flatMap(({ name: column }) => {
    const linked = mayHoldKeys(table, column, open.length + named.filter(leads).length)
      ? linksByValues(table, column, parents)
      : [];
    const own = linkToOwnValues(table, column);
    // In `role_permissions`, the one column beside the right is the role, whatever it is called.
    const isOfPeople = hasWord(table.name, PERSON) || hasWord(column, PERSON);
    const isOfRoles = hasWord(table.name, ROLE) || (hasWord(table.name, GRANT) && !isOfPeople);
    const isOtherSide =
      isOfRoles &&
      open.length === 1 &&
      named.length === 1 &&
      !named.some(({ parent }) => roleLikeness(parent) === 2);
    if (linked.length > 0 || !holdsNames(table, column)) return linked;
    if (roleLikeness(own.parent) > 0) return [own];
    return isOtherSide ? [{ ...own, parent: { ...own.parent, name: "role" } }] : [];
  });
}

/** Small numbers are the ids of some table by chance, so they count only in what looks like a join table. */
function mayHoldKeys(table: SurveyedTable, column: string, columns: number): boolean {
  const isOfRights = (name: string): boolean => hasWord(name, ROLE) || hasWord(name, RIGHT);
  if (isOfRights(column) || !valuesIn(table, column).every((value) => /^\d+$/.test(value))) return true;
  const namesAnother = stemOf(column).some((word) => PERSON.test(word) || wordsOf(table.name).includes(word));
  const isOfGrants = hasWord(table.name, GRANT) || (hasWord(table.name, ROLE) && hasWord(table.name, RIGHT));
  const varies = new Set(valuesIn(table, column)).size > 1;
  return (columns === 2 || (isOfGrants && varies)) && !namesAnother;
}

export function isPeople({ name }: SurveyedTable): boolean {
  return PERSON.test(wordsOf(name).at(-1) ?? "");
}
