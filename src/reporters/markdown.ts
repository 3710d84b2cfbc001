import type { Difference } from "../audit/diff/difference";
import type { AuditReport, Finding } from "../audit/types";
import { escapeMarkdown } from "../names/markup";
import { formatPlace } from "../workspace/place";
import {
  accessRows,
  diffSummary,
  eventAccessRows,
  eventRows,
  lostGuardRows,
  routeRows,
} from "./access-change";
import { deploymentNotices } from "./deployment";
import { grantLegend, grantMark } from "./marks";
import { closingLine, caveats, noteText, worstFirst } from "./summary";
import { lines, printable } from "./terminal";

export function auditMarkdown(report: AuditReport): string {
  const { roles, rights, findings, unknownReferences, baseline } = report;
  const grid = rights.map((right) => [
    code(right.name),
    ...roles.map((role) => grantMark(report, right, role)),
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
    grid.length > 0 ? text(grantLegend(report).join(" ")) : [],
  );
}

export function diffMarkdown(difference: Difference): string {
  const { findings, notes } = difference;
  const changes = accessRows(difference, difference).map(
    ([sign = "", kind = "", name = "", role, effect]) => [
      sign === "+" ? "gained" : "lost",
      kind,
      code(name),
      role === undefined ? "" : code(role) + (effect ? ` (${text(effect)})` : ""),
    ],
  );
  return lines(
    ["## Changes to rights", "", text(diffSummary(difference)), ""],
    table(
      "Guards that were lost",
      ["Event or route", "Place", "Change"],
      lostGuardRows(difference).map(([event = "", place = "", change = ""]) => [
        code(event),
        code(place),
        text(change),
      ]),
    ),
    deploymentNotices(difference).flatMap((notice) => [
      `> **${notice.isGrave ? "Warning" : "Note"}.** ${notice.text}`,
      ">",
      ...notice.items.map((item) => `> - ${/\s/.test(item) ? text(item) : code(item)}`),
      "",
    ]),
    notes.flatMap((note) => [`> ${text(noteText(note))}`, ""]),
    table("Access", ["Change", "Kind", "Name", "Role"], changes),
    table(
      "Events gained and lost",
      ["Roles", "Change", "Events"],
      eventAccessRows(difference).map((cells) => cells.map(text)),
    ),
    table("Socket events", ["Event", "Change"], eventRows(difference).map(named)),
    table("HTTP routes", ["Route", "Change"], routeRows(difference).map(named)),
    findingsTable("New findings", findings.added),
    findingsTable("Findings that are gone", findings.removed),
  );
}

function named([name = "", change = ""]: string[]): string[] {
  return [code(name), text(change)];
}

function findingsTable(title: string, findings: Finding[]): string[] {
  const rows = worstFirst(findings).map((finding) => [
    finding.severity,
    code(formatPlace(finding)),
    finding.rule,
    text(finding.message),
  ]);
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
