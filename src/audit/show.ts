import { NameIndex } from "../names/name-index";
import { nearest, offer } from "../names/nearest";
import { UserError } from "../workspace/errors";
import { formatPlace } from "../workspace/place";
import type { AuditReport, RightEntry } from "./types";

const MAX_PARTIAL_MATCHES = 5;

export type Shown = Pick<AuditReport, "complete" | "gaps" | "adminRole"> &
  (
    | ({ kind: "right"; /** With the admin role, which needs no grant. */ heldBy: string[] } & RightEntry)
    | { kind: "role"; name: string; rights: string[]; pages: string[] }
  );

/** All that the report knows about one right or role. */
export function show(report: AuditReport, name: string): Shown {
  const { complete, gaps, adminRole, roles, rights, pages } = report;
  const right = rights.find((candidate) => candidate.name === name);
  if (right) {
    const heldBy = roles.filter((role) => role === adminRole || right.roles.includes(role));
    return { kind: "right", ...right, heldBy, adminRole, complete, gaps };
  }
  if (!roles.includes(name)) throw new UserError(notFound(report, name));
  const isAdmin = name === adminRole;
  const held = new Set(
    rights.filter((entry) => isAdmin || entry.roles.includes(name)).map((entry) => entry.name),
  );
  const open = pages.filter((page) => isAdmin || (!page.adminOnly && held.has(page.right)));
  return {
    kind: "role",
    name,
    rights: [...held],
    pages: [...new Set(open.map(({ path }) => path))],
    adminRole,
    complete,
    gaps,
  };
}

function notFound({ roles, rights, findings, complete }: AuditReport, name: string): string {
  const uses = findings.filter(({ rule, subject }) => rule === "no-unknown-right" && subject === name);
  const advice =
    uses.length > 0
      ? ` It is checked in ${uses.map(formatPlace).join(", ")}: declare it with care-rights-audit add.`
      : "";
  const names = rights.map((right) => right.name);
  const near = [...nearest(name, roles), ...new NameIndex(names).nearest(name)];
  const containing = names.filter((right) => right.toLowerCase().includes(name.toLowerCase()));
  const hint =
    offer(near.length > 0 ? near : containing.slice(0, MAX_PARTIAL_MATCHES)) ||
    (name.includes(".") ? "" : ` The roles are ${roles.join(", ")}.`);
  return `There is no right or role "${name}".${hint}${advice}${complete ? "" : " The catalogue is incomplete."}`;
}
