import type { AuditReport, Finding } from "../audit/types";
import { formatPlace } from "../workspace/place";
import { closingLine, caveats, worstFirst } from "./summary";
import { columns, lines, printable, section, type Colors } from "./terminal";

export function auditText(report: AuditReport, paint: Colors): string {
  const { findings, unknownReferences, baseline } = report;
  const stale = (baseline?.stale ?? []).map(({ rule, file, subject, count }) => [
    file,
    rule,
    subject,
    count > 1 ? `×${count}` : "",
  ]);
  return lines(
    grid(report, paint),
    findingsText(findings, paint),
    section(
      paint.bold("Checks of a right that cannot be known from source"),
      unknownReferences.map((reference) => [formatPlace(reference), reference.code]),
    ),
    section(
      paint.bold("Baseline entries that no longer apply (run care-rights-audit baseline to drop them)"),
      stale,
    ),
    caveats(report).map((line) => paint.yellow(printable(line))),
    paint.bold(closingLine(report)),
  );
}

function grid({ roles, rights, adminRole }: AuditReport, paint: Colors): string[] {
  if (rights.length === 0) return [];
  const mark = (holders: string[], role: string): string => {
    if (holders.includes(role)) return "✓";
    return role === adminRole ? "(✓)" : "·";
  };
  const [header = "", ...rows] = columns([
    ["Right", ...roles],
    ...rights.map((right) => [right.name, ...roles.map((role) => mark(right.roles, role))]),
  ]);
  return [
    paint.bold(header),
    ...rows,
    ...(adminRole === null
      ? []
      : [paint.dim(printable(`(✓) ${adminRole} holds every right without a grant.`))]),
    "",
  ];
}

export function findingsText(findings: Finding[], paint: Colors): string[] {
  return worstFirst(findings).flatMap(([file, inFile]) => [
    paint.underline(printable(file)),
    ...inFile.flatMap((finding) => findingText(finding, paint)),
    "",
  ]);
}

function findingText(
  { line, column, endLine, endColumn, severity, message, rule, source }: Finding,
  paint: Colors,
): string[] {
  const tint = severity === "error" ? paint.red : paint.yellow;
  const start = column - source.column;
  const before = printable(source.text.slice(0, start)).trimStart();
  const marked = printable(
    source.text.slice(start, endLine === line ? endColumn - source.column : undefined),
  );
  const shown = (before + printable(source.text.slice(start))).trimEnd();
  return [
    `  ${line}:${column}  ${tint(severity)}  ${printable(message)}  ${paint.dim(rule)}`,
    ...(shown === ""
      ? []
      : [
          `    ${paint.dim("│")} ${shown}`,
          `    ${paint.dim("│")} ${" ".repeat(before.length)}${tint("^".repeat(Math.max(1, marked.length)))}`,
        ]),
  ];
}
