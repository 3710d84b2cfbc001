import type { AuditReport, Finding } from "../audit/types";
import { compareText, groupBy } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import type { Note } from "../workspace/sources";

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

/** The findings of each file: files with the most errors first, and errors before warnings. */
export function worstFirst(findings: Finding[]): [file: string, findings: Finding[]][] {
  return [...groupBy(findings, ({ file }) => file)]
    .map(([file, inFile]) => ({ file, inFile, errors: errorCount(inFile) }))
    .sort((a, b) => b.errors - a.errors || compareText(a.file, b.file))
    .map(({ file, inFile }) => [file, inFile.toSorted((a, b) => compareText(a.severity, b.severity))]);
}

export function incompleteness({ gaps }: Pick<AuditReport, "gaps">): string[] {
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
