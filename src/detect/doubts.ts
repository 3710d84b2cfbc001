import type { SurveyedTable } from "../catalogue/survey";
import { WILDCARD_RIGHT } from "../conventions/rights-in-use";
import { ADMIN_LIKE, NAME_WORDS, PARENT } from "../conventions/table-names";
import { columnsIn, isJoined } from "../names/columns";
import { isDistinctive } from "../names/schema";
import { distinctShare } from "./columns";
import { isPeople, sidesOf, type Layout } from "./layouts";
import { valuesIn, type Link } from "./links";
import type { RankedLayout } from "./ranking";
import { either, hasWord, wordsOf } from "./words";

/** What speaks against `layout`, or was decided without evidence. */
export function doubtsAbout(
  layout: RankedLayout,
  rivals: RankedLayout[],
  adminRole: string | undefined,
): string[] {
  const { grants, role, right, rightNames, roleNames } = layout;
  const [rightName, ...otherRightNames] = rightNames;
  const [roleName, ...otherRoleNames] = roleNames;
  if (!rightName || !roleName) return [];
  const tie = (key: string, chosen: string, others: { column: string }[]): string | false =>
    others.length > 0 &&
    `"tables.${key}.name" is "${chosen}", but could be ${either(
      others.map(({ column }) => column),
    )}: the source does not tell.`;
  const admins = valuesIn(role.parent, roleName.column).filter((name) => ADMIN_LIKE.test(name));
  const otherTables = [...new Set(rivals.map((rival) => rival.grants.name))].filter(
    (name) => name !== grants.name,
  );
  const guessed = [role, right].filter(({ evidence }) => evidence === "name" || evidence === "values");
  const swapped = rivals.find((rival) => rival.grants === grants && rival.score === layout.score);

  return [
    otherTables.length > 0 && `The grants could also be in ${either(otherTables)}.`,
    guessed.length > 0 &&
      `"${grants.name}" has no foreign key to say so, but ${guessed.map(({ column, parent, key }) => `"${column}" is taken to be the "${key}" of "${parent.name}"`).join(", and ")}.`,
    swapped !== undefined &&
      `The roles could also be in "${swapped.role.column}" and the rights in "${swapped.right.column}": the values fit either way.`,
    role.evidence === "none" &&
      `There is no table of roles, so the roles are the values that "${role.column}" of "${grants.name}" has or allows.`,
    right.evidence === "none" &&
      `There is no table of rights, so the rights are those that "${grants.name}" grants to some role. Any other name is reported as undeclared.`,
    isJoined(rightName.column) &&
      rightName.spelt === 0 &&
      `A right is named by the columns "${columnsIn(rightName.column).join('" and "')}", which the audit joins as "${rightName.column}".`,
    right.evidence !== "none" &&
      distinctShare(right.parent, rightName.column) < 1 &&
      `Some rows of "${right.parent.name}" share their "${rightName.column}" or have none. The audit counts each name once.`,
    dangling(layout, role, "role"),
    right.evidence !== "none" && dangling(layout, right, "right"),
    tie(
      "rights",
      rightName.column,
      otherRightNames.filter(
        ({ column, checked, spelt }) =>
          !isJoined(column) && checked === rightName.checked && spelt === rightName.spelt,
      ),
    ),
    tie(
      "roles",
      roleName.column,
      otherRoleNames.filter(
        ({ column, spelt }) => spelt === roleName.spelt && NAME_WORDS.includes(wordsOf(column).at(-1) ?? ""),
      ),
    ),
    rightName.checked === 0 &&
      `No check is called with a name from "${right.parent.name}". List yours under "checks", or misspelt rights go unnoticed.`,
    ...rightName.found.map(
      ({ check: { written, objection, names } }) =>
        objection !== undefined &&
        (names.length > 1 || names.some(isDistinctive)) &&
        `${written}() is called with "${names[0] ?? ""}", but is left out of "checks", because ${objection}.`,
    ),
    adminRole === undefined
      ? admins.length > 0 && `If ${either(admins)} passes every check without a grant, set "adminRole".`
      : `A check seems to let the role "${adminRole}" pass without a grant. If it does not, remove "adminRole".`,
  ].filter((doubt) => doubt !== false);
}

/** The ways to hold a right that the catalogue does not model, as far as `tables` show any. */
export function unmodelled({ role, right }: Layout, rightName: string, tables: SurveyedTable[]): string[] {
  const parent = role.parent.columns.find(
    ({ name }) => hasWord(name, PARENT) && valuesIn(role.parent, name).length > 0,
  );
  const personal = tables.find((table) => {
    const parents = sidesOf(table, tables).map((link) => link.parent);
    return parents.includes(right.parent) && parents.some(isPeople);
  });
  const wildcard = valuesIn(right.parent, rightName).find((name) => WILDCARD_RIGHT.test(name));
  return [
    parent !== undefined &&
      `Roles may inherit rights through "${parent.name}". A role is shown with its own grants only.`,
    personal !== undefined &&
      `"${personal.name}" seems to give rights to single accounts. Only grants to roles count.`,
    wildcard !== undefined &&
      `The right "${wildcard}" may stand for others. A role that holds it is not shown to hold those.`,
  ].filter((doubt) => doubt !== false);
}

function dangling({ grants }: RankedLayout, { column, parent, key }: Link, thing: string): string | false {
  const keys = new Set(valuesIn(parent, key));
  const lost = [...new Set(valuesIn(grants, column))].filter((value) => !keys.has(value));
  const isCertain = !parent.mayHaveMore && parent.rows.every((row) => key in row);
  return (
    isCertain &&
    lost.length > 0 &&
    `"${grants.name}" has rows that grant nothing, since no ${thing} has the ${key} ${either(lost.slice(0, 5))}.`
  );
}
