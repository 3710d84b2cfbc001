import type { Edit } from "../syntax/edit";
import { placeOf } from "../syntax/locations";
import type { Node } from "../syntax/nodes";
import type { ProjectFile } from "../project/project-file";
import type { RuleName } from "../workspace/config";
import type { Place } from "../workspace/place";

type Data = Record<string, string>;

export interface Report<MessageId extends string = string> {
  /** A place in another file is not reported: that file's turn will come. */
  at: Node | Place;
  /** What it is about, in words that stay the same when code moves. The baseline knows it by them. */
  subject: string;
  messageId: MessageId;
  data?: Data;
  suggest?: { messageId: MessageId; data?: Data; edits: Edit[] }[];
}

/** What only the audit knows, because it has seen every file. */
export interface WholeProject {
  isUsed(right: string): boolean;
}

export interface Rule<MessageId extends string = string> {
  name: RuleName;
  type: "problem" | "suggestion";
  description: string;
  /** Why it matters and what to do, for code scanning services. */
  help: string;
  hasSuggestions?: true;
  messages: Record<MessageId, string>;
  /** What it rests on besides the file, the catalogue and the checks. Plain JSON: stored results hold while it stays. */
  outsideFacts?(file: ProjectFile): unknown[];
  check(file: ProjectFile, wholeProject: WholeProject | undefined): Report<NoInfer<MessageId>>[];
}

export function defineRule<MessageId extends string>(rule: Rule<MessageId>): Rule<MessageId> {
  return rule;
}

export type PlacedReport = Report & { at: Place };

/** What `rule` has to say in `file`. The editor and the audit both ask through this. */
export function runRule(rule: Rule, file: ProjectFile, wholeProject?: WholeProject): PlacedReport[] {
  return rule
    .check(file, wholeProject)
    .map((report) => ({ ...report, at: "range" in report.at ? placeOf(file.path, report.at) : report.at }))
    .filter(({ at }) => at.file === file.path);
}
