import { listEvents } from "../endpoints/events/inventory";
import { pagesOpenTo } from "../frontend/offers";
import { NameIndex } from "../names/name-index";
import { nearest, offer } from "../names/nearest";
import type { Project } from "../project/project";
import { UserError } from "../workspace/errors";
import { formatPlace } from "../workspace/place";
import type { AuditReport, Location, RightEntry } from "./types";

const MAX_PARTIAL_MATCHES = 5;

export interface ShownRight extends RightEntry {
  kind: "right";
}

export interface ShownRole {
  kind: "role";
  name: string;
  /** All that an account with the named roles has: they, and the base role. */
  roles: string[];
  rights: string[];
  /** For each right, those of `roles` that have a grant. */
  through: Record<string, string[]>;
  pages: string[];
  /** What the backend does for it although the frontend does not offer it. */
  unofferedEvents: (Location & { event: string; offeredTo: string[]; isEmitted: boolean })[];
}

export type Shown = Pick<AuditReport, "complete" | "gaps" | "notes" | "adminRole" | "baseRole"> &
  (ShownRight | ShownRole);

/** All that the report knows about one right, or about an account with one role or several, as in `a,b`. */
export function show(project: Project, report: AuditReport, name: string): Shown {
  const { complete, gaps, notes, adminRole, baseRole, rights } = report;
  const right = rights.find((candidate) => candidate.name === name);
  const shown: ShownRight | ShownRole = right ? { kind: "right", ...right } : account(project, report, name);
  return { ...shown, adminRole, baseRole, complete, gaps, notes };
}

function account(project: Project, report: AuditReport, name: string): ShownRole {
  const { baseRole } = report;
  const listed = name.split(",").flatMap((role) => role.trim() || []);
  const named = report.roles.includes(name) || listed.length === 0 ? [name] : listed;
  const unknown = named.find((role) => !report.roles.includes(role));
  if (unknown !== undefined) throw new UserError(notFound(report, unknown, named.length > 1));
  const roles = [...new Set([...named, ...(baseRole === null ? [] : [baseRole])])];
  const hasOneOf = (others: string[]): boolean => roles.some((role) => others.includes(role));

  const held = report.rights.filter(({ heldBy }) => hasOneOf(heldBy));
  return {
    kind: "role",
    name,
    roles,
    rights: held.map((right) => right.name),
    through: Object.fromEntries(
      held.map((right) => [right.name, roles.filter((role) => right.roles.includes(role))]),
    ),
    pages: pagesOpenTo(project, roles),
    unofferedEvents: listEvents(project)
      .events.filter(({ servedTo, offeredTo }) => hasOneOf(servedTo) && !hasOneOf(offeredTo))
      .map(({ event, file, line, offeredTo, emits }) => ({
        event,
        file,
        line,
        offeredTo,
        isEmitted: emits.length > 0,
      })),
  };
}

function notFound({ roles, rights, findings, complete }: AuditReport, name: string, isRole: boolean): string {
  const uses = findings.filter(({ rule, subject }) => rule === "no-unknown-right" && subject === name);
  const advice =
    uses.length > 0
      ? ` It is checked in ${uses.map(formatPlace).join(", ")}: declare it with care-rights-audit add.`
      : "";
  const names = isRole ? [] : rights.map((right) => right.name);
  const near = [...nearest(name, roles), ...new NameIndex(names).nearest(name)];
  const containing = names.filter((right) => right.toLowerCase().includes(name.toLowerCase()));
  const hint =
    offer(near.length > 0 ? near : containing.slice(0, MAX_PARTIAL_MATCHES)) ||
    (name.includes(".") && !isRole ? "" : ` The roles are ${roles.join(", ")}.`);
  return `There is no ${isRole ? "" : "right or "}role "${name}".${hint}${advice}${complete ? "" : " The catalogue is incomplete."}`;
}
