// Renames a malformed right in the database and at every reference, or nowhere.
import type { AuditReport, Finding } from "../../audit/types";
import { matchesGlob } from "../../names/pattern";
import type { Project } from "../../project/project";
import { savedFile } from "../../project/project-file";
import { suppressedAmong } from "../../project/suppressions";
import { viewFiles } from "../../project/view-files";
import { adminsOf, rightFor } from "../../suggestions/needed-right";
import { hasPage } from "../../suggestions/right-names";
import { mentions } from "../../suggestions/text";
import { lineOf, placeOf } from "../../syntax/locations";
import { stringValue } from "../../syntax/nodes";
import { groupBy } from "../../workspace/collections";
import { CONFIG_FILE } from "../../workspace/config";
import { formatPlace } from "../../workspace/place";
import { textIn } from "../../workspace/tree";
import type { Renaming } from "../additions";
import { betterName } from "./better-name";
import { doubtAbout } from "./declarations";
import { looseUses, otherMentions, respellings, usesOf, type Use } from "./old-name";
import { leave, type Proposal, type Proposer } from "./proposal";

const BY_HAND = `Rename it by hand, or list it under "allowedNames" in ${CONFIG_FILE}.`;

/** For `right-name-format`. Throws a `UserError` where a file that may have to change cannot be read. */
export const renameRights: Proposer = (project, findings, report) => {
  const claimed = new Set<string>();
  return [...groupBy(findings, ({ subject }) => subject)].map(([name, group]) =>
    rename(project, name, group, report, claimed),
  );
};

function rename(
  project: Project,
  from: string,
  findings: Finding[],
  report: AuditReport,
  claimed: Set<string>,
): Proposal {
  const [isDeclared, admins] = [project.lookup().right(from) !== undefined, adminsOf(project)];
  const doubt = doubtAbout(project, from, findings, report);
  if (doubt) return doubt;
  if (!isDeclared && admins.length === 0) return leave(findings, "no migration declares it", BY_HAND);

  const uses = usesOf(project, from, report);
  const to = betterName(
    project,
    from,
    uses.map(({ file }) => file.path),
    claimed,
  );
  if (typeof to !== "string") return leave(findings, to.obstacle, BY_HAND);
  const renaming = { from, to };
  const obstacle = obstacleTo(project, renaming, uses) ?? inexactComparison(project, renaming, report);
  const edits = obstacle === undefined ? respellings(project, uses, renaming) : { obstacle };
  if ("obstacle" in edits) return leave(findings, edits.obstacle, BY_HAND);

  claimed.add(to);
  return {
    findings,
    action: `rename "${from}" to "${to}"`,
    edits,
    ...(isDeclared ? { renaming } : { right: rightFor(project, to, admins) }),
    warnings: [...otherMentions(project, from, edits), ...looseUses(from, uses)],
  };
}

function obstacleTo(project: Project, { from, to }: Renaming, uses: Use[]): string | undefined {
  const lookup = project.lookup();
  const places = [
    ...(lookup.right(from)?.spellings ?? []),
    ...uses.map(({ file, reference }) => placeOf(file.path, reference.node)),
  ];
  const [disabled] = suppressedAmong(project.tree, "right-name-format", places, (place) => place);
  if (disabled) return `an eslint-disable comment keeps the name at ${formatPlace(disabled)}`;
  if (hasPage(project, from)) return "a page's path gives it this name";
  const view = viewFiles(project).find((file) => mentions(textIn(project.tree, file), from));
  if (view !== undefined) return `the name stands in ${view}, which is not parsed`;
  // Some apps look a right up by the address of the request, or by another name that is made at run time.
  if (uses.length === 0 && project.config.preset !== "care")
    return "no check of it is known, so its name may be looked up at run time";
  const glob = Object.values(project.config.rolePolicy)
    .flatMap((policy) => [...policy.forbid, ...policy.require])
    .find((pattern) => matchesGlob(pattern, from) && !matchesGlob(pattern, to));
  return glob === undefined ? undefined : `"${glob}" in the role policy would no longer cover it`;
}

/** `right.startsWith("tag.")` lets in the holders of `tag.merge`, and would no longer. */
function inexactComparison(
  project: Project,
  { from, to }: Renaming,
  { findings }: AuditReport,
): string | undefined {
  const isPart = (text = ""): boolean => /\w/.test(text) && (from.includes(text) || to.includes(text));
  const comparison = findings
    .filter(({ rule }) => rule === "exact-right-match")
    .find(({ file, line }) =>
      savedFile(project, file)
        .source()
        ?.outline.strings.some((node) => lineOf(node) === line && isPart(stringValue(node))),
    );
  return (
    comparison &&
    `a part of the name is compared at ${formatPlace(comparison)}, so renaming it may change access`
  );
}
