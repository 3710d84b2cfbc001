import type { AuditReport, Finding } from "../../audit/types";
import { groupBy } from "../../workspace/collections";
import type { Preset } from "../../workspace/config";
import { formatPlace } from "../../workspace/place";
import { excerptOf } from "../marks";
import { RULE_HELP } from "../rule-help";
import { byMessage, count, countsByRule, worstFirst } from "../summary";
import { markup, type Markup } from "./markup";
import { controls, filterable, place, prose, select, titledList } from "./parts";

/** The counts by rule, worst first, with which the page opens. */
export function overview({ findings }: AuditReport): Markup | string {
  const items = countsByRule(findings).map(({ count: times, severity, rule }) => {
    const description = RULE_HELP.find(({ name }) => name === rule)?.description ?? "";
    return markup`<li class="${severity}"><strong>${count(times, severity)}</strong> <a href="#${rule}">${rule}</a> <span class="muted">${prose(description)}</span></li>\n`;
  });
  return items.length > 0 ? markup`<ol class="overview" aria-label="Findings by rule">\n${items}</ol>` : "";
}

export function findingsSection(report: AuditReport): Markup {
  const { unknownReferences, baseline } = report;
  const findings = worstFirst(report.findings);
  const options = (keyOf: (finding: Finding) => string): [string, string][] =>
    [...groupBy(findings, keyOf)].map(([key, { length }]) => [key, `${key} (${length})`]);
  const selects = [
    select(
      "Severity",
      "any",
      options(({ severity }) => severity),
    ),
    select(
      "Rule",
      "any",
      options(({ rule }) => rule),
    ),
  ];
  const unknown = unknownReferences.map((use) => markup`${place(use)} <code>${use.code}</code>`);
  const stale = (baseline?.stale ?? []).map(
    ({ file, rule, subject }) => markup`<code>${file}</code> ${rule}: ${subject}`,
  );
  return markup`${whatIsHidden(report).map((line) => markup`<p>${line}</p>`)}
${findings.length > 0 ? controls("Findings", "message, file or code", selects) : ""}
${byMessage(findings).map(group)}
${titledList("Checks of a right that cannot be known from source", unknown)}
${titledList("Baseline entries that no longer apply", stale)}`;
}

function whatIsHidden({ findings, baseline, suppressed, filtered = 0 }: AuditReport): string[] {
  const hidden = [
    baseline?.known &&
      `The baseline hides ${count(baseline.known, "known finding")}, which --no-baseline shows.`,
    suppressed > 0 && `Comments suppress ${count(suppressed, "finding")}.`,
    filtered > 0 && `The command's filters leave out ${count(filtered, "finding")}.`,
  ].filter((line) => typeof line === "string");
  if (findings.length > 0) return hidden;
  return hidden.length > 0 ? [...hidden, "There are no others."] : ["None."];
}

function group({ first: { severity, message, rule }, all }: { first: Finding; all: Finding[] }): Markup {
  return markup`<article class="finding ${severity}">
<p><strong>${severity}</strong> ${prose(message)} <a href="#${rule}">${rule}</a></p>
${all.map(occurrence)}</article>
`;
}

function occurrence(finding: Finding): Markup {
  const { severity, rule, message, source } = finding;
  const [before, marked, after] = excerptOf(finding);
  const filter = filterable([message, rule, formatPlace(finding), source.text.trim()], [severity, rule]);
  return markup`<pre ${filter}><span class="muted">${place(finding)}</span>\n${before}<mark>${marked}</mark>${after}</pre>\n`;
}

/** Several rules are about CARE's sockets and pages, so another app is told only of those that it breaks. */
export function rulesSection({ findings }: AuditReport, preset: Preset): Markup | undefined {
  const rules = RULE_HELP.filter(
    ({ name }) => preset === "care" || findings.some(({ rule }) => rule === name),
  );
  if (rules.length === 0) return undefined;
  return markup`${rules.map(
    ({ name, description, help }) =>
      markup`<article class="rule" id="${name}" tabindex="-1"><h3><code>${name}</code></h3><p>${prose(`${description}. ${help}`)}</p></article>\n`,
  )}`;
}
