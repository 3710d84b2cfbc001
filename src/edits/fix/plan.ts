// Fixes in rounds. Each round audits the draft, proposes an edit for each finding, and keeps the edits that pass
// `flawIn`. One edit can make another possible: an `isAdmin` is converted in the round after it got its `await`.
import { audit } from "../../audit/audit";
import { selects, type Filter } from "../../audit/filter";
import type { Finding, Location } from "../../audit/types";
import type { Project } from "../../project/project";
import { attempt, UserError } from "../../workspace/errors";
import { requireComplete } from "../changes";
import { Draft, type FileEdit } from "../draft";
import { leave, type Fix, type Left, type Proposal } from "./proposal";
import { JUDGMENTS, STAGES } from "./rules";
import { summarise, type FixPlan } from "./summary";
import { flawIn } from "./verify";

export interface FixRequest {
  filter: Filter;
  tighten: boolean;
}

/** A fix that was made, with the lines that the unedited files have. */
export interface Made {
  fix: Fix;
  original: (place: Location) => Location;
}

/** Works out what can be fixed. It writes nothing. */
export function planFix(project: Project, request: FixRequest): FixPlan {
  project.warmUp();
  requireComplete(project);
  const fixer = new Fixer(Draft.of(project, "fix"), request);
  for (;;) {
    const proposals = fixer.propose();
    const fixes = withoutOverlaps(proposals.filter(isFix));
    if (fixes.length === 0) return summarise(fixer.draft, request, fixer.made, proposals.filter(isLeft));
    fixer.apply(fixes);
  }
}

class Fixer {
  readonly made: Made[] = [];
  /** Why the fix of a finding was turned down. */
  private readonly flaws = new Map<string, string>();

  constructor(
    public draft: Draft,
    private readonly request: FixRequest,
  ) {}

  /** The proposals of the first stage that has a fix. If none has, each finding is in one that leaves it. */
  propose(): Proposal[] {
    const { project } = this.draft;
    const report = audit(project);
    const findings = report.findings.filter((finding) => selects(this.request.filter, finding));
    const proposals: Proposal[] = [];
    for (const stage of STAGES) {
      for (const { rule, propose, tightens } of stage) {
        const own = findings.filter(
          (finding) => finding.rule === rule && !this.flaws.has(this.keyOf(finding)),
        );
        const proposed = own.length > 0 ? propose(project, own, report) : [];
        proposals.push(...(tightens && !this.request.tighten ? proposed.map(heldBack) : proposed));
      }
      if (proposals.some(isFix)) return proposals;
    }
    const covered = new Set(proposals.flatMap((proposal) => proposal.findings));
    return [
      ...proposals,
      ...findings.filter((finding) => !covered.has(finding)).map((finding) => this.leftover(finding)),
    ];
  }

  /** Makes `fixes` if they pass together. Otherwise it tries the first half, and the next round brings the rest again. */
  apply(fixes: Fix[]): void {
    const { draft } = this;
    const result = attempt(() => {
      const next = draft.with(fixes);
      return (
        flawIn(draft, next, fixes) ??
        (hasEnded(draft, next, fixes) ? next : "the edit would not end the finding")
      );
    });
    if (result instanceof Draft) {
      const original = ({ file, line }: Location): Location => ({
        file,
        line: draft.originalLine({ file, line }),
      });
      this.made.push(...fixes.map((fix) => ({ fix, original })));
      this.draft = result;
    } else if (fixes.length > 1) {
      this.apply(fixes.slice(0, fixes.length >> 1));
    } else {
      const flaw =
        result instanceof UserError ? result.message.replace(/, so nothing was written|\.$/g, "") : result;
      for (const finding of fixes.flatMap(({ findings }) => findings))
        this.flaws.set(this.keyOf(finding), flaw);
    }
  }

  private leftover(finding: Finding): Left {
    const flaw = this.flaws.get(this.keyOf(finding));
    if (flaw !== undefined) return leave([finding], flaw, "Remove that cause, or make the edit by hand.");
    const { reason = "It needs your judgment.", next = finding.message } = JUDGMENTS[finding.rule] ?? {};
    return { findings: [finding], reason, next };
  }

  private keyOf(finding: Finding): string {
    return JSON.stringify([finding.rule, finding.file, this.draft.originalLine(finding), finding.subject]);
  }
}

/** Since each round leaves fewer findings, the rounds come to an end. */
function hasEnded(before: Draft, after: Draft, fixes: Fix[]): boolean {
  const ended = fixes.flatMap(({ findings }) => findings).length;
  return audit(after.project).findings.length <= audit(before.project).findings.length - Math.max(1, ended);
}

function heldBack(proposal: Proposal): Left {
  if (isLeft(proposal)) return proposal;
  const next = "To see from whom, run `care-rights-audit fix --tighten`.";
  return { ...leave(proposal.findings, "its fix takes access away", next), needsTighten: true };
}

/** A fix that touches the text of an earlier one waits for the next round. */
function withoutOverlaps(fixes: Fix[]): Fix[] {
  const taken: FileEdit[] = [];
  const touches = ({ file, range: [start, end] }: FileEdit): boolean =>
    taken.some((other) => other.file === file && other.range[0] <= end && start <= other.range[1]);
  return fixes.filter(({ edits }) => {
    if (edits.some(touches)) return false;
    taken.push(...edits);
    return true;
  });
}

function isFix(proposal: Proposal): proposal is Fix {
  return "edits" in proposal;
}

function isLeft(proposal: Proposal): proposal is Left {
  return !isFix(proposal);
}
