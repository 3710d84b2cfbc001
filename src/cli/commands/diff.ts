import { isUnsafe } from "../../audit/diff/deployment";
import { difference, type Difference } from "../../audit/diff/difference";
import { isFiltering, isWithin, selects } from "../../audit/filter";
import type { Finding } from "../../audit/types";
import { openRevision, type Revision } from "../../project/open";
import { diffText } from "../../reporters/diff-text";
import { json } from "../../reporters/json";
import { diffMarkdown } from "../../reporters/markdown";
import { attempt, UserError } from "../../workspace/errors";
import { mergeBase, resolveCommit } from "../../workspace/git";
import { fails, type FailOn } from "../fail-on";
import { EXIT, type Invocation } from "../invocation";

/** `head` is left out for the working tree. */
interface Range {
  tip: string;
  head: string | undefined;
  isFromMergeBase: boolean;
}

export function run(
  invocation: Invocation,
  { failOn }: { failOn: FailOn },
  first: string,
  second?: string,
): number {
  const render = invocation.choose<(result: Difference) => string>({
    text: (result) => diffText(result, invocation.paint),
    json,
    markdown: diffMarkdown,
  });
  const result = compare(invocation, rangeOf(first, second));
  invocation.print(render(result));
  const breaksDeployment = result.editedMigrations.length > 0 || isUnsafe(result.deployment);
  const isFailed = (breaksDeployment && failOn !== "never") || fails(result.findings.added, failOn);
  const hasLostGuard = result.lostGuards.length + result.routes.lostGuards.length > 0;
  const isWarned = failOn === "warning" && hasLostGuard && !isFiltering(invocation.filter);
  return isFailed || isWarned ? EXIT.findings : EXIT.ok;
}

function rangeOf(first: string, second: string | undefined): Range {
  // Dots in braces belong to a revision, as in HEAD^{/fix...}.
  const [, from, dots, to] = /^((?:[^{]|\{[^}]*\})*?)(\.{2,3})(.*)$/s.exec(first) ?? [];
  if (from === undefined) return { tip: first, head: second, isFromMergeBase: false };
  if (second !== undefined)
    throw new UserError(`Give a range or two revisions, but not ${first} and ${second}.`);
  return { tip: from || "HEAD", head: to === "" ? undefined : to, isFromMergeBase: dots === "..." };
}

function compare(invocation: Invocation, range: Range): Difference {
  const { root, filter } = invocation;
  const tip = at(invocation, range.tip);
  const head = range.head === undefined ? undefined : at(invocation, range.head);
  const fork = range.isFromMergeBase ? mergeBase(root, range.tip, range.head ?? "HEAD") : undefined;
  const base = fork === undefined || fork === resolveCommit(root, range.tip) ? tip : at(invocation, fork);
  const result = difference(base.project, head?.project ?? invocation.open(), tip.project);

  const missing = [...new Set([...base.missingSubmodules, ...(head?.missingSubmodules ?? [])])];
  const message = "This submodule was not compared, since a commit of it has not been fetched.";
  const shown = (findings: Finding[]): Finding[] =>
    findings.filter((finding) => selects(filter, finding) && !isWithin(finding.file, missing));
  return {
    ...result,
    notes: [...result.notes, ...missing.map((file) => ({ file, message }))],
    findings: { added: shown(result.findings.added), removed: shown(result.findings.removed) },
  };
}

function at({ root, onProgress }: Invocation, revision: string): Revision {
  const opened = attempt(() => {
    const result = openRevision(root, revision, onProgress);
    result.project.migrations();
    return result;
  });
  if (opened instanceof UserError) throw new UserError(`Cannot read ${revision}: ${opened.message}`);
  return opened;
}
