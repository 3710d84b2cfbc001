import type { Difference } from "../audit/diff";
import type { AuditReport, Finding } from "../audit/types";
import { escapeMarkdown } from "../names/markup";
import { formatPlace } from "../workspace/place";
import { accessRows, diffSummary, EDIT_WARNING } from "./access-change";
import { closingLine, caveats, worstFirst } from "./summary";
import { lines, printable } from "./terminal";

export function auditMarkdown(report: AuditReport): string {
  const { roles, rights, findings, unknownReferences, baseline } = report;
  const grid = rights.map((right) => [
    code(right.name),
    ...roles.map((role) => (right.roles.includes(role) ? "✓" : "")),
  ]);
  const stale = (baseline?.stale ?? []).map(({ file, rule, subject }) => [
    code(file),
    text(rule),
    code(subject),
  ]);
  return lines(
    ["## Rights audit", "", text(closingLine(report)), ""],
    caveats(report).flatMap((line) => [`> ${text(line)}`, ""]),
    findingsTable("Findings", findings),
    table(
      "Checks of a right that cannot be known from source",
      ["Place", "Code"],
      unknownReferences.map((reference) => [code(formatPlace(reference)), code(reference.code)]),
    ),
    table("Baseline entries that no longer apply", ["File", "Rule", "Subject"], stale),
    table("Grants", ["Right", ...roles.map(text)], grid),
  );
}

export function diffMarkdown(difference: Difference): string {
  const { editedMigrations, findings } = difference;
  const changes = accessRows(difference).map(([sign = "", kind = "", name = "", role]) => [
    sign === "+" ? "gained" : "lost",
    kind,
    code(name),
    role === undefined ? "" : code(role),
  ]);
  return lines(
    ["## Changes to rights", "", text(diffSummary(difference)), ""],
    editedMigrations.length > 0
      ? [`> **Warning.** ${EDIT_WARNING}`, ">", ...editedMigrations.map((file) => `> - ${code(file)}`), ""]
      : [],
    table("Access", ["Change", "Kind", "Name", "Role"], changes),
    findingsTable("New findings", findings.added),
    findingsTable("Findings that are gone", findings.removed),
  );
}

function findingsTable(title: string, findings: Finding[]): string[] {
  const rows = worstFirst(findings)
    .flatMap(([, inFile]) => inFile)
    .map((finding) => [finding.severity, code(formatPlace(finding)), finding.rule, text(finding.message)]);
  return table(title, ["Level", "Place", "Rule", "Message"], rows);
}

function table(title: string, header: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  return [
    `### ${title}`,
    "",
    ...[header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`),
    "",
  ];
}

function text(words: string): string {
  return escapeMarkdown(printable(words));
}

/** Only harmless text goes into a code span, since renderers differ on how one ends in a table. */
function code(words: string): string {
  return /^[\w./:* -]+$/.test(words) ? `\`${words}\`` : text(words);
}
