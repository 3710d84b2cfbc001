import type { AuditReport, Finding, Location } from "../../audit/types";
import type { Project } from "../../project/project";
import { locOf } from "../../syntax/locations";
import type { Node } from "../../syntax/nodes";
import type { Step } from "../draft";

/** A check that gets its `await`. */
export interface Awaited extends Location {
  /** A sentence that says whom it then refuses. */
  effect: string;
  /** The roles that can fail it, and the events whose handlers reach it. */
  roles: string[];
  events: string[];
}

/** A step that ends some findings. */
export interface Fix extends Step {
  findings: Finding[];
  /** What it does, as in `check "a.b.c.d"`. */
  action: string;
  /** Set for a new guard: its event, and the roles that it serves. */
  guard?: { event: string; roles: string[] };
  awaited?: Awaited;
  warnings?: string[];
}

/** Findings that `fix` leaves. */
export interface Left {
  findings: Finding[];
  /** Both are sentences. */
  reason: string;
  next: string;
  /** `--tighten` would fix them. */
  needsTighten?: true;
}

export type Proposal = Fix | Left;

/** What to do about `findings`, which are all of one rule. `report` is the audit of `project` that has them. */
export type Proposer = (project: Project, findings: Finding[], report: AuditReport) => Proposal[];

/** Leaves `findings`, where `clause` says why. */
export function leave(findings: Finding[], clause: string, next: string): Left {
  return {
    findings,
    reason: `${clause.charAt(0).toUpperCase()}${clause.slice(1).replace(/\.$/, "")}.`,
    next,
  };
}

export function isAt({ line, column }: Finding, node: Node): boolean {
  const { start } = locOf(node);
  return start.line === line && start.column + 1 === column;
}
