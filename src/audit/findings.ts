import { runRule, type Rule, type WholeProject } from "../plugin/rule";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { compareText, groupBy } from "../workspace/collections";
import type { RuleName } from "../workspace/config";
import { hash } from "../workspace/hash";
import { comparePlaces, splitLines, type Place } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import type { BaselineEntry, Draft, Finding } from "./types";

const MAX_SOURCE_LENGTH = 200;
const SOURCE_LEAD = 60;

export function draftsOf(rule: Rule, file: ProjectFile, wholeProject: WholeProject): Draft[] {
  if (file.project.config.rules[rule.name] === "off") return [];
  return runRule(rule, file, wholeProject).flatMap(({ at, subject, messageId, data = {} }) => {
    const message = (rule.messages[messageId] ?? "").replace(
      /\{\{(\w+)\}\}/g,
      (_, key: string) => data[key] ?? "",
    );
    return draft(file.project, rule.name, at, subject, message);
  });
}

/** One finding at the level that the config gives its rule, or none. */
export function draft(
  { config }: Project,
  rule: RuleName,
  at: Place,
  subject: string,
  message: string,
): Draft[] {
  const level = config.rules[rule];
  return level === "off"
    ? []
    : [{ rule, severity: level === "error" ? "error" : "warning", ...at, message, subject }];
}

export function identityOf({ rule, file, subject }: Omit<BaselineEntry, "count">): string {
  return JSON.stringify([rule, file, subject]);
}

/** Puts findings in order, and gives each its source line and fingerprint. */
export function finish(tree: Tree, drafts: Draft[]): Finding[] {
  const sorted = drafts.toSorted(
    (a, b) => comparePlaces(a, b) || compareText(a.rule, b.rule) || compareText(a.subject, b.subject),
  );
  return [...groupBy(sorted, ({ file }) => file)].flatMap(([file, inFile]) => {
    const lines = splitLines(tree.read(file)?.text ?? "");
    const seen = new Map<string, number>();
    return inFile.map((finding) => {
      const identity = identityOf(finding);
      const occurrence = (seen.get(identity) ?? 0) + 1;
      seen.set(identity, occurrence);
      const source = excerpt(lines[finding.line - 1] ?? "", finding.column);
      return { ...finding, fingerprint: hash(`${identity} ${occurrence}`), source };
    });
  });
}

function excerpt(line: string, column: number): Finding["source"] {
  const start = line.length > MAX_SOURCE_LENGTH ? Math.max(0, column - 1 - SOURCE_LEAD) : 0;
  return { text: line.slice(start, start + MAX_SOURCE_LENGTH), column: start + 1 };
}

/** A digest of a finding's line that indentation does not change. */
export function codeOf({ source }: Finding): string {
  return hash(source.text.replace(/\s+/g, "")).slice(0, 8);
}

/** The findings of one identity that are known. Their number decides how many are new, their codes only which. */
export interface Known {
  count: number;
  codes: string[];
}

/** The findings that `known`, by identity, does not cover. */
export function beyond(findings: Finding[], known: ReadonlyMap<string, Known>): Finding[] {
  const added = new Set(
    [...groupBy(findings, identityOf)].flatMap(([identity, alike]) => {
      const { count = 0, codes = [] } = known.get(identity) ?? {};
      const unmatched = groupBy(codes, (code) => code);
      const isUnchanged = (finding: Finding): boolean => unmatched.get(codeOf(finding))?.pop() !== undefined;
      const unchanged = new Set(alike.filter(isUnchanged));
      return [...unchanged, ...alike.filter((finding) => !unchanged.has(finding))].slice(count);
    }),
  );
  return findings.filter((finding) => added.has(finding));
}
