import { canBeKnown } from "../audit/baseline";
import type { AuditReport, Finding } from "../audit/types";
import { compareText, groupBy } from "../workspace/collections";
import type { RuleName } from "../workspace/config";
import { formatPlace } from "../workspace/place";
import type { Note } from "../workspace/sources";

export const MISSING_GUARD = "no-unguarded-event";

/** What lets the wrong people in comes first, then what stops a deployment or locks people out, then tidiness. */
const GRAVITY: Record<RuleName, number> = {
  [MISSING_GUARD]: 1,
  "no-unguarded-route": 1,
  "require-owner-check": 1,
  "await-access-check": 2,
  "no-ineffective-guard": 3,
  "exact-right-match": 4,
  "role-policy": 5,
  "valid-rights-migration": 6,
  "no-unknown-right": 7,
  "parse-error": 8,
  "no-opaque-migration": 9,
  "no-ungranted-right": 10,
  "no-refused-event": 10,
  "nav-has-right": 11,
  "policy-has-right": 11,
  "right-name-format": 12,
  "no-unused-right": 13,
  "no-role-check": 14,
  "prefer-has-access": 15,
};

export function count(number: number, singular: string, plural = `${singular}s`): string {
  return `${number} ${number === 1 ? singular : plural}`;
}

function errorCount(findings: Finding[]): number {
  return findings.filter(({ severity }) => severity === "error").length;
}

export function tally(findings: Finding[]): string {
  const errors = errorCount(findings);
  return `${count(errors, "error")} and ${count(findings.length - errors, "warning")}`;
}

/** Errors before warnings, and within each the gravest rule first. */
export function worstFirst(findings: Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) => compareText(a.severity, b.severity) || GRAVITY[a.rule] - GRAVITY[b.rule],
  );
}

/** The findings that say the same, in the order of the first of each. */
export function byMessage(findings: Finding[]): { first: Finding; all: Finding[] }[] {
  const groups = groupBy(findings, ({ severity, rule, message }) => `${severity} ${rule} ${message}`);
  return [...groups.values()].flatMap((all) => all.slice(0, 1).map((first) => ({ first, all })));
}

function incompleteness({ gaps }: Pick<AuditReport, "gaps">): string[] {
  return gaps.map((gap) => `The catalogue is incomplete. ${formatPlace(gap)}: ${gap.reason}`);
}

export function noteText({ file, line, message }: Note): string {
  if (file === undefined) return message;
  return `${line === undefined ? file : formatPlace({ file, line })}: ${message}`;
}

/** All that limits what a report can be trusted to show. */
export function caveats(report: Pick<AuditReport, "gaps" | "notes">): string[] {
  return [...incompleteness(report), ...report.notes.map(noteText)];
}

/** What was found, and how much was read to find it. */
export function closingLine({
  findings,
  baseline,
  suppressed,
  filtered = 0,
  read,
  roles,
  rights,
  complete,
}: AuditReport): string {
  const hidden = [
    ...(baseline ? [`${baseline.known} known from the baseline`] : []),
    ...(suppressed > 0 ? [`${suppressed} suppressed by comments`] : []),
    ...(filtered > 0 ? [`${filtered} left out by the filters`] : []),
  ];
  const found = findings.length > 0 ? tally(findings) : `No ${baseline ? "new " : ""}findings`;
  return (
    `${found}${hidden.length > 0 ? ` (${hidden.join(", ")})` : ""}. ` +
    `Read ${count(read.migrations, "migration")}${read.seeders > 0 ? `, ${count(read.seeders, "seeder")}` : ""} and ${count(read.sources, "source file")}, ` +
    `${read.relevant} of them about rights: ${count(roles.length, "role")}, ${count(rights.length, "right")}` +
    (complete ? "." : ", catalogue incomplete.")
  );
}

/** What to do about a report, if there is anything. */
export function nextStep({ findings, baseline }: AuditReport): string[] {
  const [worst] = worstFirst(findings);
  const steps: string[] = [];
  if (worst) {
    const hasOthers = findings.some(({ rule }) => rule !== worst.rule);
    steps.push(
      hasOthers ? `start with \`care-rights-audit --rule ${worst.rule}\`.` : "fix each as its message says.",
    );
  }
  if (findings.some(canBeKnown)) {
    steps.push(
      `To accept ${baseline ? "these too" : "today's findings and fail on new ones only"}, run \`care-rights-audit baseline\`.`,
    );
  }
  if (baseline && baseline.stale.length > 0)
    steps.push(
      `${worst ? "Run" : "run"} \`care-rights-audit baseline --prune\` to drop the entries that no longer apply.`,
    );
  return steps.length > 0 ? [`Next: ${steps.join(" ")}`] : [];
}
