// Admins pass every check, so a right that only they are granted changes nobody's access.
import type { AuditReport, Finding } from "../../audit/types";
import { misspellingsOf } from "../../names/nearest";
import { formatPattern } from "../../names/pattern";
import { nameViolation } from "../../names/schema";
import { didYouMeanRight } from "../../plugin/wording";
import type { Project } from "../../project/project";
import { savedFile } from "../../project/project-file";
import { rightFor } from "../../suggestions/needed-right";
import { rightsMeantBy } from "../../suggestions/respelling";
import { groupBy } from "../../workspace/collections";
import { isAt, leave, type Left, type Proposal, type Proposer } from "./proposal";

const BY_HAND = "Declare or grant it with `care-rights-audit add`, or correct the code.";

/** For `no-unknown-right` and `no-ungranted-right`. */
export const declareRights: Proposer = (project, findings, report) =>
  [...groupBy(findings, ({ subject }) => subject)].map(([name, group]) =>
    group.some((finding) => namesOneRight(project, finding))
      ? (doubtAbout(project, name, group, report) ?? declare(project, name, group))
      : leave(group, "it does not name one right that could be declared", "Do what its message says."),
  );

/** For `nav-has-right`. */
export const declarePageRights: Proposer = (project, findings) =>
  findings.map((finding) => {
    const { subject: path } = finding;
    const name = project.pageRight(path);
    const proposal = doubtAbout(project, name, [finding]) ?? declare(project, name, [finding]);
    if (!("right" in proposal) || proposal.right?.description === undefined) return proposal;
    return { ...proposal, right: { ...proposal.right, description: `open the ${path} dashboard` } };
  });

/** Why the undeclared `name` is not for `fix` to declare. `report` has the other undeclared names. */
export function doubtAbout(
  project: Project,
  name: string,
  findings: Finding[],
  report?: AuditReport,
): Left | undefined {
  const lookup = project.lookup();
  if (lookup.right(name)) return undefined;
  const offer = didYouMeanRight(project, rightsMeantBy(project, name));
  if (offer !== undefined)
    return leave(findings, "it is likely a misspelling, and correcting it may give access", offer);
  if (lookup.retired(name)) return leave(findings, "a migration has removed this right", BY_HAND);
  const whole = nameViolation(name, project.config) === undefined ? undefined : rightAround(project, name);
  if (whole !== undefined)
    return leave(findings, `it may be short for "${whole}", and correcting it may give access`, BY_HAND);
  const unknown = report?.findings.flatMap(({ rule, subject }) =>
    rule === "no-unknown-right" ? subject : [],
  );
  const [twin] = misspellingsOf(name, unknown ?? []);
  if (twin === undefined) return undefined;
  return leave(
    findings,
    `it or "${twin}" is likely a misspelling`,
    "Make them agree, or declare each with `care-rights-audit add`.",
  );
}

/** A declared right that is `name` with more parts, as `backend.socket.tag.list.all` is for `tag.list`. */
function rightAround(project: Project, name: string): string | undefined {
  const names = name.includes(".") ? project.lookup().catalogue.rights.map((right) => right.name) : [];
  return names.find((declared) => `.${declared}.`.includes(`.${name}.`));
}

function declare(project: Project, name: string, findings: Finding[]): Proposal {
  const admin = project.adminRole();
  if (admin === undefined)
    return leave(findings, "the app has no admin role, so any grant would give access", BY_HAND);
  if (!project.lookup().right(name) && nameViolation(name, project.config) !== undefined)
    return leave(findings, "its name breaks the schema", "Rename it first.");
  const right = rightFor(project, name, [admin]);
  const action =
    right.description === undefined ? `grant "${name}" to ${admin}` : `declare "${name}" for ${admin}`;
  return { findings, action, edits: [], right };
}

/** The same rules also report patterns, wrong arguments and misspelt getters. */
function namesOneRight(project: Project, finding: Finding): boolean {
  return savedFile(project, finding.file)
    .ownReferences()
    .some(
      ({ node, pattern }) =>
        isAt(finding, node) && pattern.length === 1 && formatPattern(pattern) === finding.subject,
    );
}
