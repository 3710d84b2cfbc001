import { canBeKnown } from "../audit/baseline";
import type { AuditReport, Finding, Location, Severity } from "../audit/types";
import { compareText, groupBy } from "../workspace/collections";
import type { RuleName } from "../workspace/config";
import { formatPlace } from "../workspace/place";
import type { Note } from "../workspace/sources";

export const MISSING_GUARD = "no-unguarded-event";

/** What lets the wrong people in comes first, then what stops a deployment or locks people out, then tidiness. */
const GRAVITY: Record<RuleName, number> = {
  [MISSING_GUARD]: 0,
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

/** How many findings each rule has, worst first. */
export function countsByRule(findings: Finding[]): { count: number; severity: Severity; rule: RuleName }[] {
  const groups = groupBy(worstFirst(findings), ({ severity, rule }) => `${severity} ${rule}`);
  return [...groups.values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ severity, rule }) => ({ count: alike.length, severity, rule })),
  );
}

/** The findings that say the same, in the order of the first of each. */
export function byMessage(findings: Finding[]): { first: Finding; all: Finding[] }[] {
  const groups = groupBy(findings, ({ severity, rule, message }) => `${severity} ${rule} ${message}`);
  return [...groups.values()].flatMap((all) => all.slice(0, 1).map((first) => ({ first, all })));
}

interface Gap extends Location {
  reason: string;
  limits?: RuleName[];
}

function gapText({ reason, limits, ...place }: Gap): string {
  const cause = `The catalogue is incomplete. ${formatPlace(place)}: ${reason}`;
  return limits ? `${cause.replace(/\.$/, "")}. That limits ${limits.join(", ") || "no rule"}.` : cause;
}

export function noteText({ file, line, message }: Note): string {
  if (file === undefined) return message;
  return `${line === undefined ? file : formatPlace({ file, line })}: ${message}`;
}

/** All that limits what a report can be trusted to show. */
export function caveats({ gaps, notes }: { gaps: Gap[]; notes: Note[] }): string[] {
  return [...gaps.map(gapText), ...notes.map(noteText)];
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
export function nextStep({ findings, baseline, complete }: AuditReport): string[] {
  const steps = [
    firstStep(findings, complete),
    findings.some(canBeKnown) &&
      `To accept ${baseline ? "the new findings too" : "what is left and fail on new findings only"}, run \`care-rights-audit baseline\`.`,
    baseline &&
      baseline.stale.length > 0 &&
      `${findings.length > 0 ? "Run" : "run"} \`care-rights-audit baseline --prune\` to drop the entries that no longer apply.`,
  ].filter((step) => typeof step === "string");
  return steps.length > 0 ? [`Next: ${steps.join(" ")}`] : [];
}

function firstStep(findings: Finding[], canBeFixed: boolean): string | undefined {
  const [worst] = worstFirst(findings);
  if (!worst) return undefined;
  // A message names the command only where that is the way to end its finding.
  const isAdvised = (command: string): boolean =>
    canBeFixed && findings.some(({ message }) => message.includes(`\`care-rights-audit ${command}\``));
  if (isAdvised("fix --tighten"))
    return "run `care-rights-audit fix --tighten` to see the edits that end findings, and who loses access by them.";
  if (isAdvised("fix")) return "run `care-rights-audit fix` to see the edits that end findings.";
  return findings.some(({ rule }) => rule !== worst.rule)
    ? `start with \`care-rights-audit --rule ${worst.rule}\`.`
    : "fix each as its message says.";
}
