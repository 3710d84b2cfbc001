import type { AccessChange } from "../audit/access";
import type { Difference } from "../audit/diff";
import { count, tally } from "./summary";

export const EDIT_WARNING =
  "These migrations exist in the base, and were edited or deleted so that the catalogue changes. Sequelize never runs a migration again, so deployed databases keep the old state. Make the change in a new migration.";

/** One row for each change: its sign, its kind, the name, and for a grant the role. */
export function accessRows({ roles, rights, grants }: AccessChange): string[][] {
  return (["added", "removed"] as const).flatMap((side) => {
    const sign = side === "added" ? "+" : "-";
    return [
      ...roles[side].map((name) => [sign, "role", name]),
      ...rights[side].map((name) => [sign, "right", name]),
      ...grants[side].map(({ role, right }) => [sign, "grant", right, role]),
    ];
  });
}

export function diffSummary(difference: Difference): string {
  const { findings, complete } = difference;
  const changes = accessRows(difference).length;
  return [
    changes === 0
      ? "No change to roles, rights or grants."
      : `${count(changes, "change")} to roles, rights and grants.`,
    findings.added.length === 0 ? "No new findings." : `New: ${tally(findings.added)}.`,
    ...(findings.removed.length > 0 ? [`Gone: ${tally(findings.removed)}.`] : []),
    ...(complete ? [] : ["A catalogue is incomplete, so changes may be missing."]),
  ].join(" ");
}
