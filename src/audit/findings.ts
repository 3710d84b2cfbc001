import { runRule, type Rule, type WholeProject } from "../plugin/rule";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { compareText, groupBy, once } from "../workspace/collections";
import type { RuleName } from "../workspace/config";
import { hash } from "../workspace/hash";
import { comparePlaces, splitLines, type Place } from "../workspace/place";
import { textIn, type Tree } from "../workspace/tree";
import { Holders } from "./identity/holders";
import { PLACELESS_RULES } from "./identity/matching";
import type { Draft, Finding } from "./types";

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
    : [{ rule, severity: level === "error" ? "error" : "warning", ...at, message, subject, holder: "" }];
}

/** `drafts`, which are all in `file`, each with the function or property that holds it. */
export function withHolders(file: ProjectFile, drafts: Draft[]): Draft[] {
  const holders = once(() => {
    const source = file.source();
    return source && new Holders(source.parsed.ast, drafts);
  });
  return drafts.map((found) =>
    PLACELESS_RULES.has(found.rule) ? found : { ...found, ...holders()?.at(found) },
  );
}

/** Puts findings in order, and gives each its source line and fingerprint. */
export function finish(tree: Tree, drafts: Draft[]): Finding[] {
  const sorted = drafts.toSorted(
    (a, b) => comparePlaces(a, b) || compareText(a.rule, b.rule) || compareText(a.subject, b.subject),
  );
  return [...groupBy(sorted, ({ file }) => file)].flatMap(([file, inFile]) => {
    const lines = splitLines(textIn(tree, file));
    const seen = new Map<string, number>();
    return inFile.map((finding) => {
      const identity = JSON.stringify([finding.rule, file, finding.subject]);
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
