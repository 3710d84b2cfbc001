import type { Lookup } from "../catalogue/lookup";
import type { Gap, Subject } from "../catalogue/types";
import { listEvents, unfollowedFrontend } from "../endpoints/events/inventory";
import type { Project } from "../project/project";
import { once } from "../workspace/collections";
import type { RuleName } from "../workspace/config";
import type { AuditReport } from "./types";

// A finding that is missing from a report is fixed only if its rule could see all that it rests on.
// For example, a migration that may add a page limits `no-unguarded-event`, but not `await-access-check`.

type Ground = Subject | "other sources" | "frontend";

const CATALOGUE: Ground[] = ["roles", "rights", "grants", "pages"];

/** What each rule rests on, besides the file that it reports in. */
const GROUNDS: Record<RuleName, Ground[]> = {
  "no-unknown-right": ["rights", "other sources"],
  "await-access-check": ["other sources"],
  "exact-right-match": ["other sources"],
  "right-name-format": ["rights", "other sources"],
  "valid-rights-migration": CATALOGUE,
  "role-policy": ["roles", "rights", "grants"],
  "no-unguarded-event": [...CATALOGUE, "other sources", "frontend"],
  "require-owner-check": ["roles", "grants", "other sources"],
  "no-unguarded-route": ["other sources"],
  "no-refused-event": [...CATALOGUE, "other sources", "frontend"],
  "no-ineffective-guard": ["other sources"],
  "prefer-has-access": ["other sources"],
  "no-role-check": ["roles", "other sources"],
  "no-ungranted-right": ["rights", "grants", "other sources"],
  "no-opaque-migration": [],
  "nav-has-right": ["pages", "rights", "grants"],
  "policy-has-right": ["roles", "rights"],
  "no-unused-right": ["rights", "pages", "other sources"],
  "parse-error": [],
};

const RULE_NAMES = Object.keys(GROUNDS) as RuleName[];

/** The rules that may miss a finding because of `gap`. */
export function rulesLimitedBy(lookup: Lookup, gap: Gap): RuleName[] {
  const isAffected = (ground: Ground): boolean =>
    ground !== "other sources" && ground !== "frontend" && lookup.gapsAffecting(ground).includes(gap);
  return RULE_NAMES.filter((rule) => GROUNDS[rule].some(isAffected));
}

interface Accepted {
  rule: string;
  file: string;
  subject: string;
}

/** Tests whether `report` would still have a finding that it lacks, if that were not fixed. */
export function wasJudged(project: Project, report: AuditReport): (finding: Accepted) => boolean {
  const unread = new Set(report.findings.flatMap(({ rule, file }) => (rule === "parse-error" ? file : [])));
  const limited = new Set(report.gaps.flatMap(({ limits }) => limits));
  const hasUnreadSource = once(() => project.sources().some((file) => unread.has(file)));
  const events = once(() => listEvents(project).events);

  return ({ rule: name, file, subject }) => {
    const rule = RULE_NAMES.find((known) => known === name);
    // A rule of a later release, which this one cannot run.
    if (!rule || unread.has(file) || project.config.rules[rule] === "off") return false;
    if (!project.tree.read(file) && unread.size === 0) return true;

    const grounds = GROUNDS[rule];
    if (rule === "no-unguarded-event" || rule === "require-owner-check") {
      const handled = events().filter(({ event }) => event === subject);
      if (handled.some(({ protection }) => protection === "unknown")) return false;
      const isGuarded = handled.length > 0 && handled.every(({ protection }) => protection === "guarded");
      if (isGuarded && rule === "no-unguarded-event" && project.lookup().isCertain("grants")) return true;
    }
    return !(
      limited.has(rule) ||
      (grounds.includes("other sources") && hasUnreadSource()) ||
      (grounds.includes("frontend") && unfollowedFrontend(project).length > 0)
    );
  };
}
