import type { AuditReport, Finding } from "../audit/types";
import { caveats, closingLine, worstFirst } from "./summary";
import { lines, printable } from "./terminal";

/** GitHub Actions workflow commands. Only a step's first ten of each level annotate the pull request. */
export function github(report: AuditReport): string {
  return lines(
    worstFirst(report.findings).map(annotation),
    // The runner takes `##[` for a command anywhere in a line.
    caveats(report).map((caveat) => `Note: ${printable(caveat).replaceAll("##[", "## [")}`),
    closingLine(report),
  );
}

function annotation({ severity, file, line, column, endLine, endColumn, rule, message }: Finding): string {
  // GitHub takes columns only for an annotation within one line.
  const properties = {
    file,
    line,
    endLine,
    ...(line === endLine && { col: column, endColumn }),
    title: rule,
  };
  const list = Object.entries(properties).map(
    ([key, value]) => `${key}=${escapeData(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
  );
  return `::${severity} ${list.join(",")}::${escapeData(message)}`;
}

function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}
