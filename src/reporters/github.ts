import type { AuditReport, Finding } from "../audit/types";
import { closingLine } from "./summary";
import { lines, printable } from "./terminal";

/** GitHub Actions workflow commands, which annotate the lines of a pull request. */
export function github(report: AuditReport): string {
  return lines(report.findings.map(annotation), closingLine(report));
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
