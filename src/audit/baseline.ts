import type { Project } from "../project/project";
import { compareText, groupBy, own } from "../workspace/collections";
import { shapeOf } from "./identity/file-shape";
import { codeOf, match, PLACELESS_RULES, type Known, type Matched } from "./identity/matching";
import { wasJudged } from "./limited-rules";
import type { AuditReport, BaselineEntry, Finding } from "./types";

export const BASELINE_FILE = "care-rights-baseline.json";
export const BASELINE_VERSION = 2;

interface Entry extends Known {
  /** The digests of the holder's name and code, with a space between them. */
  shape?: string | undefined;
}

/** Format 1 is this without `files`, and without the `holder`, `property` and `shape` of an entry. */
export interface Baseline {
  formatVersion: 1 | typeof BASELINE_VERSION;
  findings: Entry[];
  /** For each file with findings, the digests of the names in it, with spaces between them. */
  files?: Record<string, string> | undefined;
}

/** Accepting a file that was not read would hide all that is ever wrong in it. */
export function canBeKnown({ rule }: Finding): boolean {
  return rule !== "parse-error";
}

function keyOf({ file, rule, subject, holder, property }: Omit<Known, "count">): string {
  return [file, rule, subject, holder, property].join("\0");
}

export interface Renewal {
  baseline: Baseline;
  /** Counts of findings. */
  known: number;
  accepted: number;
  dropped: number;
  /** Those that are not reported now, and stay because the audit could not judge them. */
  unjudged: number;
  /** The new findings that it does not accept. */
  refused: Finding[];
}

/** The baseline that follows `old`: what it knew and is still there, and the new findings that `accepts` takes. */
export function renew(
  project: Project,
  report: AuditReport,
  old: Baseline | undefined,
  accepts: (finding: Finding) => boolean,
): Renewal {
  const { added, gone, unseen } = compare(project, report, old ?? { formatVersion: 1, findings: [] });
  const refused = new Set(added.filter((finding) => !canBeKnown(finding) || !accepts(finding)));
  const kept = report.findings.filter((finding) => !refused.has(finding));
  const entries = [...entriesOf(project, kept), ...unseen].sort((a, b) => compareText(keyOf(a), keyOf(b)));
  const files = entries
    .filter(({ shape }) => shape !== undefined)
    .map(({ file }) => {
      const shape = shapeOf(project, file);
      return [
        file,
        typeof shape === "object" ? shape.names.join(" ") : (own(old?.files ?? {}, file) ?? ""),
      ] as const;
    });
  const sum = (counts: Iterable<number>): number => [...counts].reduce((a, b) => a + b, 0);
  return {
    baseline: { formatVersion: BASELINE_VERSION, findings: entries, files: Object.fromEntries(files) },
    known: sum(entries.map(({ count }) => count)),
    accepted: added.length - refused.size,
    dropped: sum(gone.values()),
    unjudged: sum(unseen.map(({ count }) => count)),
    refused: [...refused],
  };
}

function entriesOf(project: Project, findings: Finding[]): Entry[] {
  return [...groupBy(findings, keyOf).values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ rule, file, subject, holder, property }) => {
      const fileShape = PLACELESS_RULES.has(rule) ? undefined : shapeOf(project, file);
      const digests = typeof fileShape === "object" ? fileShape.holders.get(holder) : undefined;
      const shape = digests && `${digests.name} ${digests.body}`;
      return {
        rule,
        file,
        subject,
        holder,
        property,
        count: alike.length,
        code: alike.map(codeOf).sort(),
        shape,
      };
    }),
  );
}

/** `unseen` has the entries that are not reported, and that nothing shows to be fixed. */
function compare(
  project: Project,
  report: AuditReport,
  baseline: Baseline,
): Matched<Entry> & { unseen: Entry[] } {
  const { added, gone } = match(project, report.findings, {
    known: baseline.findings.filter(({ rule }) => rule !== "parse-error"),
    holderOf({ shape = "" }) {
      const [name, body] = shape.split(" ");
      return name && body ? { name, body } : undefined;
    },
    namesIn: (file) =>
      own(baseline.files ?? {}, file)
        ?.split(" ")
        .filter(Boolean),
  });
  const isJudged = wasJudged(project, report);
  const unseen = [...gone].filter(([entry]) => !isJudged(entry));
  for (const [entry] of unseen) gone.delete(entry);
  return { added, gone, unseen: unseen.map(([entry, count]) => ({ ...entry, count })) };
}

/** `report` with only the findings that `baseline`, which was read from `file`, does not know. */
export function applyBaseline(
  project: Project,
  report: AuditReport,
  baseline: Baseline,
  file: string,
): AuditReport {
  const { added, gone } = compare(project, report, baseline);
  // A merge can leave two entries of one identity.
  const stale = [...groupBy(gone, ([entry]) => keyOf(entry)).values()].flatMap((alike) =>
    alike.slice(0, 1).map(([{ rule, file: path, subject, holder }]): BaselineEntry => {
      const count = alike.reduce((sum, [, number]) => sum + number, 0);
      return { rule, file: path, subject, ...(holder && { holder }), count };
    }),
  );
  return {
    ...report,
    findings: added,
    baseline: { file, known: report.findings.length - added.length, stale },
  };
}
