import { heldAs, type HeldAs } from "../audit/access";
import type { AuditReport, Finding, RightEntry } from "../audit/types";

// What the text, Markdown and HTML reports draw alike.

const MARKS: Record<HeldAs, string> = { granted: "✓", admin: "(✓)", base: "+" };

/** The cell of the role-by-right table. Empty where the role lacks the right. */
export function grantMark(report: AuditReport, right: RightEntry, role: string): string {
  const how = heldAs(report, right, role);
  return how ? MARKS[how] : "";
}

export function grantLegend({ adminRole, baseRole }: AuditReport): string[] {
  return [
    ...(adminRole === null ? [] : [`${MARKS.admin} ${adminRole} holds every right without a grant.`]),
    ...(baseRole === null
      ? []
      : [`${MARKS.base} held through the role ${baseRole}, which every account has.`]),
  ];
}

/** A finding's line without its indentation: the text before what is wrong, that part, and the rest. */
export function excerptOf({ line, column, endLine, endColumn, source }: Finding): [string, string, string] {
  const { text } = source;
  const [start, end] = [column - source.column, endLine === line ? endColumn - source.column : text.length];
  return [text.slice(0, start).trimStart(), text.slice(start, end), text.slice(end)];
}
