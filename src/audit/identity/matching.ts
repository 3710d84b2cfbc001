import type { Project } from "../../project/project";
import { groupBy } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import { shapeOf } from "./file-shape";
import type { Finding } from "../types";

/** Findings of an earlier state that are alike: an entry of the baseline, or one finding of a base revision. */
export interface Known {
  rule: string;
  file: string;
  subject: string;
  /** Without one, as in baseline format 1, they may be anywhere in the file. */
  holder?: string | undefined;
  property?: string | undefined;
  count: number;
  /** A digest of each one's line. Among equals it tells which finding is the new one. */
  code?: string[] | undefined;
}

export interface Earlier<K extends Known> {
  known: K[];
  /** The digests of the name and the code that a holder had. */
  holderOf(known: K): { name: string; body: string } | undefined;
  /** The digests of the names in a file. `undefined` where the file is not known to have existed. */
  namesIn(file: string): string[] | undefined;
}

export interface Matched<K> {
  added: Finding[];
  /** With how many of each are no longer found. */
  gone: Map<K, number>;
}

/** The subject of these is one right, page or event of the project, wherever it is written. */
export const PLACELESS_RULES: ReadonlySet<string> = new Set([
  "no-unguarded-event",
  "require-owner-check",
  "no-refused-event",
  "no-unused-right",
  "nav-has-right",
  "role-policy",
  "policy-has-right",
]);

/** The subject of these is the name of a function. */
const RULES_ABOUT_A_CHECK = new Set(["await-access-check", "no-ineffective-guard"]);

/** A digest of a finding's line that indentation does not change. */
export function codeOf({ source }: Pick<Finding, "source">): string {
  return hash(source.text.replace(/\s+/g, "")).slice(0, 8);
}

/** Tells the findings of `project` that an earlier state had, in the same place or under another name, from new ones. */
export function match<K extends Known>(
  project: Project,
  findings: Finding[],
  earlier: Earlier<K>,
): Matched<K> {
  const added = new Set(findings);
  const gone = new Map(earlier.known.map((known) => [known, known.count]));
  const codes = new Map(earlier.known.map((known) => [known, [...(known.code ?? [])]]));

  /** Each known finding accounts for one present finding at most, so a copy is new. */
  function pair(
    keyOf: (item: K | Finding) => unknown[],
    fits: (known: K, finding: Finding) => boolean,
  ): void {
    const key = (item: K | Finding): string => JSON.stringify([item.rule, ...keyOf(item)]);
    const candidates = groupBy(gone.keys(), key);
    for (const needsSameLine of [true, false]) {
      for (const finding of added) {
        const lineIn = (known: K): number => codes.get(known)?.indexOf(codeOf(finding)) ?? -1;
        const known = candidates
          .get(key(finding))
          ?.find(
            (other) => gone.has(other) && (!needsSameLine || lineIn(other) >= 0) && fits(other, finding),
          );
        if (!known) continue;
        if (needsSameLine) codes.get(known)?.splice(lineIn(known), 1);
        const left = (gone.get(known) ?? 0) - 1;
        if (left > 0) gone.set(known, left);
        else gone.delete(known);
        added.delete(finding);
      }
    }
  }

  pair(
    ({ subject, file, holder, property }) => [subject, file, holder, property],
    () => true,
  );
  pair(
    ({ subject, file }) => [subject, file],
    ({ holder }) => holder === undefined,
  );
  pair(
    ({ subject, property }) => [subject, property],
    (known, finding) => PLACELESS_RULES.has(known.rule) || isRenamed(project, earlier, known, finding),
  );
  pair(
    ({ file, holder }) => [file, holder],
    (known, finding) => isAboutRenamedCheck(project, known, finding),
  );
  return { added: [...added], gone };
}

/** Whether the check that `known` is about is gone, and the line of `finding` differs only in calling its successor. */
function isAboutRenamedCheck(project: Project, known: Known, { rule, subject, source }: Finding): boolean {
  if (!RULES_ABOUT_A_CHECK.has(rule)) return false;
  const asBefore = { ...source, text: source.text.replaceAll(subject, () => known.subject) };
  return (
    known.code?.includes(codeOf({ source: asBefore })) === true &&
    !project.definitions().has(known.subject) &&
    !project.config.checks.some(({ name }) => name === known.subject)
  );
}

/** Whether the holder of `known` is gone, and that of `finding` is new and like it in two of name, code and file. */
function isRenamed<K extends Known>(
  project: Project,
  earlier: Earlier<K>,
  known: K,
  finding: Finding,
): boolean {
  if (known.holder === undefined) return false;
  const left = shapeOf(project, known.file);
  if (left === "unreadable" || left?.holders.has(known.holder)) return false;
  const shape = shapeOf(project, finding.file);
  if (typeof shape !== "object") return false;
  const [before, now] = [earlier.holderOf(known), shape.holders.get(finding.holder)];
  if (!before || !now) return false;

  const isSamePath = known.file === finding.file;
  const hasSameName = before.name === now.name;
  const namesThere = earlier.namesIn(finding.file);
  if (namesThere?.includes(now.name) && !(isSamePath && hasSameName)) return false;

  const names = earlier.namesIn(known.file) ?? [];
  const shared = names.filter((name) => shape.names.includes(name)).length;
  const isSuccessor = !left && !namesThere && shared * 2 + 1 >= Math.max(names.length, shape.names.length);
  const isNewName = !names.includes(now.name) && !shape.names.includes(before.name);
  if (before.body === now.body) return hasSameName || isSamePath || (isSuccessor && isNewName);
  // The code may have been edited between the baseline and the renaming.
  const hasSameLine = known.code?.includes(codeOf(finding)) ?? false;
  return hasSameName && hasSameLine && (isSamePath || (isSuccessor && shared > 2));
}
