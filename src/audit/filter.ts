import type { AuditReport, Finding } from "./types";

/** Which findings a user asks to see. It has no bearing on what is analysed. */
export interface Filter {
  /** Errors only. */
  quiet?: boolean | undefined;
  rules?: string[] | undefined;
  /** Files and folders, from the root. */
  paths?: string[] | undefined;
}

export function isFiltering({ quiet, rules, paths }: Filter): boolean {
  return quiet === true || rules !== undefined || paths !== undefined;
}

export function isWithin(file: string, paths: string[]): boolean {
  return paths.some((path) => path === "." || file === path || file.startsWith(`${path}/`));
}

export function selects(
  { quiet, rules, paths }: Filter,
  { rule, file, severity }: { rule: string; file: string; severity?: Finding["severity"] },
): boolean {
  return (
    (!quiet || severity === "error") && (rules?.includes(rule) ?? true) && (!paths || isWithin(file, paths))
  );
}

/** Apply the baseline first, so that a finding that is left out does not count as fixed. */
export function filtered(report: AuditReport, filter: Filter): AuditReport {
  if (!isFiltering(filter)) return report;
  const { baseline } = report;
  const findings = report.findings.filter((finding) => selects(filter, finding));
  return {
    ...report,
    findings,
    unknownReferences: report.unknownReferences.filter(({ file }) => selects(filter, { rule: "", file })),
    ...(baseline && {
      baseline: { ...baseline, stale: baseline.stale.filter((entry) => selects(filter, entry)) },
    }),
    filtered: report.findings.length - findings.length,
  };
}
