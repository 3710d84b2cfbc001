// Fixes in rounds, since one edit can make another possible: an `isAdmin` is converted in the round after it got its
// `await`. Each round audits the draft and proposes an edit for each finding. Only edits that pass `flawIn` stay.
import { audit } from "../../audit/audit";
import { selects, type Filter } from "../../audit/filter";
import type { Finding, Location } from "../../audit/types";
import type { Project } from "../../project/project";
import { attempt, UserError } from "../../workspace/errors";
import { requireComplete } from "../changes";
import { Draft, type FileEdit } from "../draft";
import { leave, type Fix, type Left, type Proposal } from "./proposal";
import { isFixable, JUDGMENTS, STAGES, withFixableRules } from "./rules";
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
  const start = Draft.of(project, "fix");
  const fixer = new Fixer(start, request);
  // Mostly all edits pass, and verifying them once takes a quarter less time than verifying each round.
  const isSound = attempt(() => fixer.runUnverified() && fixer.isSoundSince(start)) === true;
  return (isSound ? fixer : new Fixer(start, request)).finish();
}

class Fixer {
  private readonly made: Made[] = [];
  /** Why the fix of a finding was turned down. */
  private readonly flaws = new Map<string, string>();

  constructor(
    private draft: Draft,
    private readonly request: FixRequest,
  ) {}

  /** Makes every fix, with audits that run only the rules which have one. False if a fix does not end its finding. */
  runUnverified(): boolean {
    for (let { project } = this.draft; ;) {
      const fixes = withoutOverlaps(this.propose(project).filter(isFix));
      if (fixes.length === 0) return true;
      const next = this.draft.with(fixes);
      const after = withFixableRules(next.project);
      if (!hasEnded(project, after, fixes)) return false;
      this.keep(next, fixes);
      project = after;
    }
  }

  isSoundSince(start: Draft): boolean {
    const fixes = this.made.map(({ fix }) => fix);
    return fixes.length === 0 || flawIn(start, this.draft, fixes) === undefined;
  }

  /** Makes the fixes that are still open, and verifies each round. */
  finish(): FixPlan {
    for (let judged = this.draft; ;) {
      const proposals = this.propose(this.draft.project);
      const fixes = withoutOverlaps(proposals.filter(isFix));
      if (fixes.length > 0) {
        this.tryOut(fixes);
      } else if (this.flaws.size > 0 && judged !== this.draft) {
        // A later edit may have removed a flaw, and a second run must find nothing to do.
        this.flaws.clear();
        judged = this.draft;
      } else {
        return summarise(this.draft, this.request, this.made, proposals.filter(isLeft));
      }
    }
  }

  /** The proposals of the first stage that has a fix. If none has, each finding is in one that leaves it. */
  private propose(project: Project): Proposal[] {
    const report = audit(project);
    const findings = report.findings.filter((finding) => selects(this.request.filter, finding));
    const proposals: Proposal[] = [];
    for (const stage of STAGES) {
      for (const { rule, propose, tightens } of stage) {
        const own = findings.filter((found) => found.rule === rule && !this.flaws.has(this.keyOf(found)));
        const proposed = own.length > 0 ? propose(project, own, report) : [];
        proposals.push(...(tightens && !this.request.tighten ? proposed.map(heldBack) : proposed));
      }
      if (proposals.some(isFix)) return proposals;
    }
    const covered = new Set(proposals.flatMap((proposal) => proposal.findings));
    return [
      ...proposals,
      ...findings.filter((found) => !covered.has(found)).map((found) => this.leftover(found)),
    ];
  }

  /** Keeps `fixes` if they pass together. Otherwise it tries the first half, and the next round brings the rest again. */
  private tryOut(fixes: Fix[]): void {
    const { draft } = this;
    const result = attempt(() => {
      const next = draft.with(fixes);
      return (
        flawIn(draft, next, fixes) ??
        (hasEnded(draft.project, next.project, fixes) ? next : "the edit would not end the finding")
      );
    });
    if (result instanceof Draft) {
      this.keep(result, fixes);
    } else if (fixes.length > 1) {
      this.tryOut(fixes.slice(0, fixes.length >> 1));
    } else {
      const flaw =
        result instanceof UserError ? result.message.replace(", so nothing was written", "") : result;
      for (const finding of fixes.flatMap(({ findings }) => findings))
        this.flaws.set(this.keyOf(finding), flaw);
    }
  }

  private keep(next: Draft, fixes: Fix[]): void {
    const { draft } = this;
    const original = ({ file, line }: Location): Location => ({
      file,
      line: draft.originalLine({ file, line }),
    });
    this.made.push(...fixes.map((fix) => ({ fix, original })));
    this.draft = next;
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
function hasEnded(before: Project, after: Project, fixes: Fix[]): boolean {
  const open = (project: Project): number =>
    audit(project).findings.filter(({ rule }) => isFixable(rule)).length;
  return open(after) <= open(before) - Math.max(1, fixes.flatMap(({ findings }) => findings).length);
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
