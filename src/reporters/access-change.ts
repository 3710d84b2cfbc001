import type { AccessChange, Change, GrantEntry } from "../audit/access";
import { isUnsafe } from "../audit/diff/deployment";
import type { Difference } from "../audit/diff/difference";
import type { EventAccess } from "../audit/diff/event-access";
import type { Protection } from "../endpoints/protection";
import { groupBy } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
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

/** The roles, "gain" or "lose", and the events. Events that change for the same roles share a row. */
export function eventAccessRows({ eventAccess }: Pick<Difference, "eventAccess">): string[][] {
  return (["added", "removed"] as const).flatMap((side) => {
    const verb = side === "added" ? "gain" : "lose";
    const events = [...groupBy(eventAccess[side], (entry) => entry.event + extentOf(entry))].map(
      ([event, entries]) => ({
        event,
        roles: entries.map(({ role }) => role),
      }),
    );
    return [...groupBy(events, ({ roles }) => roles.join(", "))].map(([roles, alike]) => [
      roles,
      alike[0]?.roles.length === 1 ? `${verb}s` : verb,
      alike.map(({ event }) => event).join(", "),
    ]);
  });
}

/** Which part of an event is gained or lost, unless it is the whole. */
function extentOf({ before, after }: EventAccess): string {
  const sides = [before, after];
  if (sides.includes("own")) return sides.includes("refused") ? " (own records)" : " (others' records)";
  return sides.includes("refused") ? "" : " (in part)";
}

function protectionChange({ before, after }: { before: Protection; after: Protection }): string {
  return `its protection was ${before}, and is now ${after}`;
}

/** The event or route, its place, and what has changed. */
export function lostGuardRows({ lostGuards, routes }: Difference): string[][] {
  return [...lostGuards, ...routes.lostGuards].map((lost) => [
    "event" in lost ? lost.event : lost.route,
    formatPlace(lost),
    `${protectionChange(lost)}: ${lost.after === "unknown" ? "its checks are gone" : "served to every account"}`,
  ]);
}

/** Each other change to an event, after its name. */
export function eventRows({ events, lostGuards }: Difference): string[][] {
  const others = events.changed.filter(({ event }) => !lostGuards.some((lost) => lost.event === event));
  return [...others.map((change) => [change.event, protectionChange(change)]), ...presenceRows(events)];
}

/** Each other change to a route, after its method and path. */
export function routeRows({ routes }: Difference): string[][] {
  const others = routes.changed.filter(
    ({ route }) => !routes.lostGuards.some((lost) => lost.route === route),
  );
  return [...others.map((change) => [change.route, protectionChange(change)]), ...presenceRows(routes)];
}

function presenceRows({ added, removed }: Change<string>): string[][] {
  return [...added.map((name) => [name, "is new"]), ...removed.map((name) => [name, "is gone"])];
}

export function diffSummary(difference: Difference): string {
  const { findings, complete, editedMigrations, deployment, lostGuards, routes } = difference;
  const changes = accessRows(difference).length;
  return [
    ...(lostGuards.length > 0 ? [`${count(lostGuards.length, "event")} lost a guard.`] : []),
    ...(routes.lostGuards.length > 0 ? [`${count(routes.lostGuards.length, "route")} lost a guard.`] : []),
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
