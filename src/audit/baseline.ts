import { compareText, groupBy } from "../workspace/collections";
import { beyond, codeOf, identityOf, type Known } from "./findings";
import type { AuditReport, BaselineEntry, Finding } from "./types";

export const BASELINE_FILE = "care-rights-baseline.json";
export const BASELINE_VERSION = 1;

export interface Baseline {
  formatVersion: typeof BASELINE_VERSION;
  /** `code` has a digest of each finding's line, which tells the new one from others of its kind. */
  findings: (BaselineEntry & { code?: string[] | undefined })[];
}

/** Accepting a file that was not read would hide all that is ever wrong in it. */
export function canBeKnown({ rule }: Finding): boolean {
  return rule !== "parse-error";
}

export function baselineOf(findings: Finding[]): Baseline {
  const entries = [...groupBy(findings.filter(canBeKnown), identityOf).values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ rule, file, subject }) => ({
      rule,
      file,
      subject,
      count: alike.length,
      code: alike.map(codeOf).sort(),
    })),
  );
  return {
    formatVersion: BASELINE_VERSION,
    findings: entries.sort(
      (a, b) => compareText(a.file, b.file) || compareText(identityOf(a), identityOf(b)),
    ),
  };
}

/** `report` with only the findings that `baseline`, which was read from `file`, does not know. */
export function applyBaseline(report: AuditReport, baseline: Baseline, file: string): AuditReport {
  const present = groupBy(report.findings.filter(canBeKnown), identityOf);
  const known = new Map<string, Known>();
  const stale: BaselineEntry[] = [];
  // A merge can leave two entries of one identity.
  for (const [identity, entries] of groupBy(baseline.findings, identityOf)) {
    const count = entries.reduce((sum, entry) => sum + entry.count, 0);
    const found = present.get(identity)?.length ?? 0;
    known.set(identity, { count, codes: entries.flatMap(({ code = [] }) => code) });
    for (const { rule, file: path, subject } of count > found ? entries.slice(0, 1) : []) {
      stale.push({ rule, file: path, subject, count: count - found });
    }
  }
  const findings = beyond(report.findings, known);
  return { ...report, findings, baseline: { file, known: report.findings.length - findings.length, stale } };
}
