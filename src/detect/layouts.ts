import type { SurveyedTable } from "../catalogue/survey";
import { linksOf, type Link } from "./links";
import { hasWord, either, wordsOf } from "./words";

/** A table that joins two others, which may be roles and rights. */
export interface Layout {
  grants: SurveyedTable;
  role: Link;
  right: Link;
}

const ROLE = /^(rol|role|papel|perfi|perfil|perfile)$/;
const ROLE_LIKE = /^(group|grupo|profile|team|position|designation|type|level|cargo|rank)$/;
const RIGHT = /^(permiss\w*|permiso|perm|privil\w*|right|ability|capability|entitlement|authority|droit)$/;
const RIGHT_LIKE =
  /^(scope|action|policy|claim|access|acl|feature|operation|permit|rule|function|resource|module|menu)$/;
const PERSON = /^(user|usuario|account|member|admin|staff|employee|person|people|customer|client)$/;
/** Such a column says who wrote a row, and is no side of a join. */
const BOOKKEEPING = /^(created|updated|deleted|modified|granted|assigned|by)$/;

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

/** Whether `table` hands something to single users, as `user_permissions` does, and so declares nothing. */
function isPersonal(table: SurveyedTable, tables: SurveyedTable[]): boolean {
  const links = sidesOf(table, tables);
  return links.length > 1 && links.some(({ parent }) => isPeople(parent)) && table.rows.length === 0;
}

function isPeople({ name }: SurveyedTable): boolean {
  return PERSON.test(wordsOf(name).at(-1) ?? "");
}

function sidesOf(table: SurveyedTable, tables: SurveyedTable[]): Link[] {
  return linksOf(table, tables).filter(({ column }) => !hasWord(column, BOOKKEEPING));
}

/** Every way to read a join table as grants that its neighbours do not rule out. */
export function possibleLayouts(tables: SurveyedTable[]): Layout[] {
  return tables.flatMap((grants) => {
    const links = sidesOf(grants, tables).filter(
      ({ parent }) => !isPeople(parent) && !isPersonal(parent, tables),
    );
    return links.flatMap((role) =>
      links
        .filter(
          ({ parent }) =>
            parent !== role.parent && roleLikeness(parent) < 2 && rightLikeness(role.parent) < 2,
        )
        .map((right) => ({ grants, role, right })),
    );
  });
}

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
