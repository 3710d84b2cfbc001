import type { AccessChange, GrantEntry } from "../audit/access";
import { isUnsafe } from "../audit/diff/deployment";
import type { Difference } from "../audit/diff/difference";
import { groupBy } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import { PROTECTION_WORDS } from "./marks";
import { count, tally } from "./summary";

type Effects = Pick<Difference, "effectiveGrants" | "baseRole">;

/** One row for each change: its sign, its kind, the name, and for a grant the role and what it means for accounts. */
export function accessRows({ roles, rights, grants }: AccessChange, effects?: Effects): string[][] {
  return (["added", "removed"] as const).flatMap((side) => {
    const sign = side === "added" ? "+" : "-";
    return [
      ...roles[side].map((name) => [sign, "role", name]),
      ...rights[side].map((name) => [sign, "right", name]),
      ...grants[side].map((grant) => [
        sign,
        "grant",
        grant.right,
        grant.role,
        effects ? effectOf(grant, side, effects) : "",
      ]),
    ];
  });
}

function effectOf({ role, right }: GrantEntry, side: "added" | "removed", effects: Effects): string {
  const { effectiveGrants, baseRole } = effects;
  const affected = effectiveGrants[side].filter((grant) => grant.right === right).map((grant) => grant.role);
  if (!affected.includes(role))
    return side === "added" ? "no change: it held this already" : "no change: it still holds this";
  if (role !== baseRole) return "";
  return side === "added" ? "every account has this role" : `lost by ${affected.join(", ")}`;
}

/** The role, "gains" or "loses", and the events. Roles for which the same changes share a row. */
export function eventAccessRows({ eventAccess }: Pick<Difference, "eventAccess">): string[][] {
  return (["added", "removed"] as const).flatMap((side) => {
    const verb = side === "added" ? "gain" : "lose";
    const byEvent = [...groupBy(eventAccess[side], ({ event }) => event).values()];
    return [...groupBy(byEvent, (entries) => entries.map(({ role }) => role).join(", "))].map(
      ([roles, events]) => [
        roles,
        events[0]?.length === 1 ? `${verb}s` : verb,
        events.map(([entry]) => entry?.event).join(", "),
      ],
    );
  });
}

function protectionChange({ before, after }: Difference["events"]["changed"][number]): string {
  return `was ${PROTECTION_WORDS[before]}, and is now ${PROTECTION_WORDS[after]}`;
}

/** The event, its place, and what has changed. */
export function lostGuardRows({ lostGuards }: Difference): string[][] {
  return lostGuards.map((lost) => [
    lost.event,
    formatPlace(lost),
    `${protectionChange(lost)}: served to every account`,
  ]);
}

/** Each other change to an event, after its name. */
export function eventRows({ events, lostGuards }: Difference): string[][] {
  return [
    ...events.changed
      .filter(({ event }) => !lostGuards.some((lost) => lost.event === event))
      .map((change) => [change.event, protectionChange(change)]),
    ...events.added.map((event) => [event, "is new"]),
    ...events.removed.map((event) => [event, "is gone"]),
  ];
}

export function diffSummary(difference: Difference): string {
  const { findings, complete, editedMigrations, deployment, lostGuards } = difference;
  const changes = accessRows(difference).length;
  return [
    ...(lostGuards.length > 0 ? [`${count(lostGuards.length, "event")} lost a guard.`] : []),
    ...(editedMigrations.length > 0 || isUnsafe(deployment)
      ? ["The migrations cannot be deployed as they are."]
      : []),
    changes === 0
      ? "No change to roles, rights or grants."
      : `${count(changes, "change")} to roles, rights and grants.`,
    findings.added.length === 0 ? "No new findings." : `New: ${tally(findings.added)}.`,
    ...(findings.removed.length > 0 ? [`Gone: ${tally(findings.removed)}.`] : []),
    ...(complete ? [] : ["A catalogue is incomplete, so changes may be missing."]),
  ].join(" ");
}
