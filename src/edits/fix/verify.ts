// Audits a draft, and compares it with the one before: no finding may be new, and access may change only as planned.
import { audit } from "../../audit/audit";
import { LEAST_FIRST } from "../../audit/diff/event-access";
import type { AuditReport, Finding } from "../../audit/types";
import { listEvents, type SocketEvent } from "../../endpoints/events/inventory";
import type { Access } from "../../endpoints/protection";
import { listed } from "../../plugin/wording";
import type { Project } from "../../project/project";
import { groupBy } from "../../workspace/collections";
import { causeIn, newName } from "../additions";
import { requireParsable } from "../changes";
import type { Draft } from "../draft";
import type { Fix } from "./proposal";

/** How `role` is served at `event` changes. */
export interface AccessChange {
  event: string;
  /** The file that registers the event. */
  file: string;
  role: string;
  before: Access;
  after: Access;
}

/** What is wrong with `after`, which is `before` with `fixes`, as a clause. */
export function flawIn(before: Draft, after: Draft, fixes: Fix[]): string | undefined {
  // Otherwise a broken file is a new finding.
  if (after.project.config.rules["parse-error"] === "off")
    requireParsable(
      before.project,
      after.project,
      after.changes.map(({ file }) => file),
    );
  const report = audit(after.project);
  return (
    newFinding(before, after, report) ??
    lostReference(before, after, report) ??
    wideRight(after, report) ??
    changedOffer(before.project, after.project) ??
    unplannedChange(before.project, after.project, fixes)
  );
}

/** Each role's access to each event, `before` and `after`. */
export function pairedAccess(before: Project, after: Project): AccessChange[] {
  return pairedEvents(before, after).flatMap(([{ event, file, access }, next]) =>
    Object.entries(access).map(([role, was]) => ({
      event,
      file,
      role,
      before: was,
      after: next?.access[role] ?? "unknown",
    })),
  );
}

function pairedEvents(before: Project, after: Project): [SocketEvent, SocketEvent | undefined][] {
  const keyOf = ({ file, event }: SocketEvent): string => `${file}\0${event}`;
  const later = groupBy(listEvents(after).events, keyOf);
  return listEvents(before).events.map((event) => [event, later.get(keyOf(event))?.shift()]);
}

function newFinding(before: Draft, after: Draft, report: AuditReport): string | undefined {
  const migrations = after.project.lookup().files;
  // What is reported of a right in one migration may move to the new one.
  const keyOf = ({ rule, file, subject }: Finding): string =>
    JSON.stringify([rule, migrations.has(file) ? "" : file, newName(after.additions, subject)]);
  const known = groupBy(audit(before.project).findings, keyOf);
  const added = report.findings.find((finding) => !known.get(keyOf(finding))?.pop());
  return (
    added && `the edit would bring a finding of ${added.rule} in ${added.file}: ${causeIn(added.message)}`
  );
}

/** A check whose right is no longer known gets no finding, but refuses the holders. */
function lostReference(before: Draft, { additions }: Draft, report: AuditReport): string | undefined {
  const filesOf = ({ rights }: AuditReport, name: string): string[] =>
    rights.find((right) => right.name === name)?.references.map(({ file }) => file) ?? [];
  const [lost] = additions.renamed.flatMap(({ from, to }) =>
    filesOf(audit(before.project), from).filter((file) => !filesOf(report, to).includes(file)),
  );
  return lost && `the renamed right would no longer be found in ${lost}`;
}

/** A new name that fits a pattern in the code lets its holders pass there too. */
function wideRight({ additions }: Draft, { rights, adminRole }: AuditReport): string | undefined {
  const names = new Set([
    ...additions.rights.map(({ name }) => name),
    ...additions.renamed.map(({ to }) => to),
  ]);
  const [flaw] = rights
    .filter(({ name, roles }) => names.has(name) && roles.some((role) => role !== adminRole))
    .flatMap(({ name, references }) =>
      references.flatMap(({ pattern, file }) =>
        pattern === undefined ? [] : `"${name}" would also pass the check of "${pattern}" in ${file}`,
      ),
    );
  return flaw;
}

function changedOffer(before: Project, after: Project): string | undefined {
  const [changed] =
    pairedEvents(before, after).find(([old, next]) => old.offeredTo.join() !== next?.offeredTo.join()) ?? [];
  return changed && `the edit would change who is offered "${changed.event}"`;
}

function unplannedChange(before: Project, after: Project, fixes: Fix[]): string | undefined {
  const guards = fixes.flatMap(({ guard, findings }) => (guard ? { ...guard, file: findings[0]?.file } : []));
  const guardOf = ({ event, file }: Pick<SocketEvent, "event" | "file">): string[] | undefined =>
    guards.find((guard) => guard.event === event && guard.file === file)?.roles;
  const keeps = (roles: string[], role: string): boolean =>
    roles.includes(role) || role === after.adminRole();
  // Beside other edits, an await answers only for the events that are known to reach it.
  const mayLose = ({ event }: AccessChange): boolean =>
    fixes.every(({ awaited }) => awaited) || fixes.some(({ awaited }) => awaited?.events.includes(event));

  const surprise = pairedAccess(before, after).find((change) => {
    if (change.before === change.after) return false;
    const roles = guardOf(change);
    if (roles && !keeps(roles, change.role)) return false;
    const [was, is] = [degreeOf(change.before), degreeOf(change.after)];
    return !(mayLose(change) && (change.after === "unknown" || was < 0 || is < was));
  });
  if (surprise)
    return `the edit would change the access of ${surprise.role} to "${surprise.event}" from ${surprise.before} to ${surprise.after}`;

  const [flaw] = listEvents(after).events.flatMap((event) => {
    const roles = guardOf(event);
    const served = Object.keys(event.access).filter(
      (role) => roles && !keeps(roles, role) && event.access[role] !== "refused",
    );
    return served.length > 0 ? `the guard is not known to keep ${listed(served)} from "${event.event}"` : [];
  });
  return flaw;
}

/** -1 for what is not known. */
function degreeOf(access: Access): number {
  return LEAST_FIRST.findIndex((known) => known === access);
}
