import type { AuditReport, Finding } from "../audit/types";
import { groupBy } from "../workspace/collections";
import { formatPlace, placeKey } from "../workspace/place";
import { excerptOf, grantLegend, grantMark } from "./marks";
import {
  byMessage,
  caveats,
  closingLine,
  count,
  countsByRule,
  MISSING_GUARD,
  nextStep,
  worstFirst,
} from "./summary";
import { columns, lines, printable, section, type Colors } from "./terminal";

export function auditText(report: AuditReport, paint: Colors): string {
  const { findings, unknownReferences, baseline, filtered } = report;
  const stale = (baseline?.stale ?? []).map(({ rule, file, subject, holder = "", count: times }) => [
    file,
    holder,
    rule,
    subject,
    times > 1 ? `×${times}` : "",
  ]);
  const perRule = countsByRule(findings).map(({ count: times, severity, rule }) => [
    String(times).padStart(String(findings.length).length),
    severity,
    rule,
  ]);
  return lines(
    filtered === undefined ? grid(report, paint) : [],
    findingsText(findings, paint),
    section(
      paint.bold("Checks of a right that cannot be known from source"),
      unknownReferences.map((reference) => [formatPlace(reference), reference.code]),
    ),
    section(paint.bold("Baseline entries that no longer apply"), stale),
    section(
      paint.yellow("Not read, or assumed"),
      caveats(report).map((caveat) => [caveat]),
    ),
    section(paint.bold("Findings by rule"), perRule),
    paint.bold(closingLine(report)),
    nextStep(report),
  );
}

function grid(report: AuditReport, paint: Colors): string[] {
  const { roles, rights } = report;
  if (rights.length === 0) return [];
  const [header = "", ...rows] = columns([
    ["Right", ...roles],
    ...rights.map((right) => [right.name, ...roles.map((role) => grantMark(report, right, role) || "·")]),
  ]);
  const legend = grantLegend(report).map((line) => paint.dim(printable(line)));
  return [paint.bold(header), ...rows, ...legend, ""];
}

/** Errors, then missing guards, then the other warnings. A message is stated once, with its places below. */
export function findingsText(findings: Finding[], paint: Colors, adjective = ""): string[] {
  const kindOf = ({ severity, rule }: Finding): string =>
    severity === "warning" && rule === MISSING_GUARD ? "missing guard" : severity;
  return [...groupBy(worstFirst(findings), kindOf)].flatMap(([kind, ofKind]) => [
    paint.bold(paint.underline(count(ofKind.length, adjective + kind))),
    "",
    ...byMessage(ofKind).flatMap(({ first, all }) => {
      const tint = first.severity === "error" ? paint.red : paint.yellow;
      return [
        `${tint(first.severity)}  ${printable(first.message)}  ${paint.dim(first.rule)}`,
        ...(all.length === 1
          ? [`  ${printable(placeKey(first))}`, ...pointedAt(first, paint, tint)]
          : columns(
              all.map((finding) => [placeKey(finding), finding.source.text.trim()]),
              "  ",
            )),
        "",
      ];
    }),
  ]);
}

function pointedAt(finding: Finding, paint: Colors, tint: Colors["red"]): string[] {
  const [before = "", marked = "", after = ""] = excerptOf(finding).map(printable);
  const shown = (before + marked + after).trimEnd();
  if (shown === "") return [];
  const pointer = " ".repeat(before.length) + tint("^".repeat(Math.max(1, marked.length)));
  return [shown, pointer].map((line) => `  ${paint.dim("│")} ${line}`);
}
