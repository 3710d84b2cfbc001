import { audit } from "../../audit/audit";
import { isFiltering } from "../../audit/filter";
import type { Finding, Location } from "../../audit/types";
import { unfollowedFrontend } from "../../endpoints/events/inventory";
import { ABSENT } from "../../workspace/config";
import { attempt, UserError } from "../../workspace/errors";
import { compareLocations, formatPlace } from "../../workspace/place";
import type { Additions } from "../additions";
import { editedFile, preview, type FileChange } from "../changes";
import type { Draft } from "../draft";
import { updateGuide } from "../guide/guide";
import { runningHints } from "../migration/new-migration";
import type { FixRequest, Made } from "./plan";
import type { Awaited, Left } from "./proposal";
import { pairedAccess, type AccessChange } from "./verify";

type Entry = Location & Pick<Finding, "rule" | "severity" | "subject">;

/** With "less", the role is served as far as before, but a check that gets its `await` refuses some of its requests. */
type Loss = Omit<AccessChange, "after"> & { after: AccessChange["after"] | "less" };

/** Lines are those of the unedited files. */
export interface FixPlan extends Required<Additions> {
  losses: Loss[];
  awaited: Awaited[];
  fixed: (Entry & { action: string })[];
  left: (Entry & Omit<Left, "findings"> & { message: string; lineAfter: number })[];
  changes: FileChange[];
  warnings: string[];
}

export function summarise(draft: Draft, { filter }: FixRequest, made: Made[], left: Left[]): FixPlan {
  const { original, migration } = draft;
  const guide = migration || !isFiltering(filter) ? attempt(() => guideChange(draft)) : undefined;
  const entry = ({ rule, severity, subject }: Finding, at: Location): Entry => ({
    rule,
    severity,
    ...at,
    subject,
  });
  return {
    ...draft.additions,
    losses: made.length > 0 ? lossesOf(draft, made) : [],
    awaited: made.flatMap(({ fix: { awaited }, original: at }) =>
      awaited ? { ...awaited, ...at(awaited) } : [],
    ),
    fixed: made
      .flatMap(({ fix, original: at }) =>
        fix.findings.map((found) => ({ ...entry(found, at(found)), action: fix.action })),
      )
      .sort(compareLocations),
    left: left
      .flatMap(({ findings, ...why }) =>
        findings.map((found) => ({
          ...entry(found, { file: found.file, line: draft.originalLine(found) }),
          lineAfter: found.line,
          message: found.message,
          ...why,
        })),
      )
      .sort(compareLocations),
    changes: [...draft.changes, ...(guide && !(guide instanceof UserError) ? [guide] : [])],
    warnings: [
      ...made.flatMap(({ fix }) => fix.warnings ?? []),
      ...doubts(draft, made),
      ...(migration ? runningHints(original, migration.file) : []),
      ...(guide instanceof UserError ? [`The guide was not updated. ${guide.message}`] : []),
    ],
  };
}

function lossesOf({ original, project }: Draft, made: Made[]): Loss[] {
  const checks = made.flatMap(({ fix }) => fix.awaited ?? []);
  return pairedAccess(original, project).flatMap((access): Loss[] => {
    if (access.before !== access.after) return [access];
    const meetsCheck = checks.some(
      ({ events, roles }) => events.includes(access.event) && roles.includes(access.role),
    );
    return meetsCheck && access.after !== "refused" ? [{ ...access, after: "less" }] : [];
  });
}

/** A renamed right keeps its row, with the caption. */
function guideChange({ project, additions }: Draft): FileChange | undefined {
  const { guide } = project.config;
  if (guide === ABSENT || !project.tree.read(guide)) return undefined;
  const unchanged = editedFile(project, guide, []);
  const renamed = additions.renamed.reduce(
    (text, { from, to }) => text.replaceAll(`\`${from}\``, () => `\`${to}\``),
    unchanged.text,
  );
  const { text } = updateGuide(preview(project, [{ ...unchanged, text: renamed }]), guide);
  return text === unchanged.text ? undefined : { ...unchanged, text };
}

/** What was not read, and could make one of the edits wrong. */
function doubts({ original, additions }: Draft, made: Made[]): string[] {
  const [unfollowed] = made.some(({ fix }) => fix.guard) ? unfollowedFrontend(original) : [];
  // Where the checks are defined, they only pass on what their callers name.
  const homes = original.config.checks.flatMap(({ name }) => original.definitions().get(name) ?? []);
  const { unknownReferences = [], findings = [] } = additions.renamed.length > 0 ? audit(original) : {};
  const computed = [
    ...unknownReferences.filter(({ file }) => !homes.some((home) => home.file === file)),
    ...findings.filter(({ rule }) => rule === "exact-right-match"),
  ];
  return [
    unfollowed &&
      `The frontend was not followed at ${formatPlace(unfollowed)}: ${unfollowed.reason}. It may offer a guarded event to more roles.`,
    computed.length > 0 &&
      `The right that is checked at ${computed.map(formatPlace).join(", ")} is not known from the source. If it can be a right that this plan renames, change it too.`,
  ].filter((doubt) => typeof doubt === "string");
}
