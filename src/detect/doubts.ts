import { isDistinctive } from "../names/schema";
import { valuesIn, type Link } from "./links";
import type { Reading } from "./reading";
import { either } from "./words";

export const ADMIN_LIKE = /admin|super|root/i;

/** What speaks against `reading`, or was decided without evidence. */
export function doubtsAbout(reading: Reading, rivals: Reading[], adminRole: string | undefined): string[] {
  const { grants, role, right, rightNames, roleNames } = reading;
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
  const guessed = [role, right].filter(({ isGuessed }) => isGuessed);

  return [
    otherTables.length > 0 && `The grants could also be in ${either(otherTables)}.`,
    guessed.length > 0 &&
      `"${grants.name}" has no foreign key to say so, but ${guessed.map(({ column, parent, key }) => `"${column}" is taken to be the "${key}" of "${parent.name}"`).join(", and ")}.`,
    dangling(reading, role, "role"),
    dangling(reading, right, "right"),
    tie(
      "rights",
      rightName.column,
      otherRightNames.filter(
        ({ checked, spelt }) => checked === rightName.checked && spelt === rightName.spelt,
      ),
    ),
    tie(
      "roles",
      roleName.column,
      otherRoleNames.filter(({ spelt }) => spelt === roleName.spelt),
    ),
    rightName.checked === 0 &&
      `No check is called with a name from "${right.parent.name}". List yours under "checks", or misspelt rights go unnoticed.`,
    ...rightName.takers.map(
      ({ written, objection, names }) =>
        objection !== undefined &&
        (names.length > 1 || names.some(isDistinctive)) &&
        `${written}() is called with "${names[0] ?? ""}", but is left out of "checks", because ${objection}.`,
    ),
    adminRole === undefined
      ? admins.length > 0 && `If ${either(admins)} passes every check without a grant, set "adminRole".`
      : `A check names the role "${adminRole}", so it is taken to pass without a grant. If it does not, remove "adminRole".`,
  ].filter((doubt) => doubt !== false);
}

function dangling({ grants }: Reading, { column, parent, key }: Link, thing: string): string | false {
  const keys = new Set(valuesIn(parent, key));
  const lost = [...new Set(valuesIn(grants, column))].filter((value) => !keys.has(value));
  const isCertain = !parent.mayHaveMore && parent.rows.every((row) => key in row);
  return (
    isCertain &&
    lost.length > 0 &&
    `"${grants.name}" has rows that grant nothing, since no ${thing} has the ${key} ${either(lost.slice(0, 5))}.`
  );
}
