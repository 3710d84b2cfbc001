// Renames a malformed right in the database and at every reference, or nowhere.
import type { AuditReport, Finding } from "../../audit/types";
import type { Reference } from "../../checks/references";
import { CODE_OR_DATA_FILE } from "../../conventions/new-code";
import { formatPattern, matchesGlob, matchesPattern } from "../../names/pattern";
import type { Project } from "../../project/project";
import { savedFile, type ProjectFile } from "../../project/project-file";
import { suppressedAmong } from "../../project/suppressions";
import { viewFiles } from "../../project/view-files";
import { rightFor } from "../../suggestions/needed-right";
import { mentions, type Obstacle } from "../../suggestions/right-names";
import { placeOf } from "../../syntax/nodes";
import { purposeOf } from "../../syntax/purpose";
import { groupBy, sortedUnique, uniqueBy } from "../../workspace/collections";
import { CONFIG_FILE } from "../../workspace/config";
import { UserError } from "../../workspace/errors";
import { isBelowMigrations } from "../../workspace/migrations";
import { formatPlace, splitLines } from "../../workspace/place";
import { problemIn } from "../changes";
import type { FileEdit } from "../draft";
import { betterName } from "./better-name";
import { doubtAbout } from "./declarations";
import { leave, type Proposal, type Proposer } from "./proposal";

const BY_HAND = `Rename it by hand, or list it under "allowedNames" in ${CONFIG_FILE}.`;

interface Use {
  file: ProjectFile;
  reference: Reference;
}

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
  const [isDeclared, admin] = [project.lookup().right(from) !== undefined, project.adminRole()];
  const unknown = report.findings
    .filter(({ rule }) => rule === "no-unknown-right")
    .map(({ subject }) => subject);
  const doubt = doubtAbout(project, from, findings, unknown);
  if (doubt) return doubt;
  if (!isDeclared && admin === undefined) return leave(findings, "no migration declares it", BY_HAND);

  const uses = usesOf(project, from, report);
  const to = betterName(
    project,
    from,
    uses.map(({ file }) => file.path),
    claimed,
  );
  if (typeof to !== "string") return leave(findings, to.obstacle, BY_HAND);
  const results = uses.map((use) => respelling(use, from, to));
  const obstacle =
    obstacleTo(project, from, to, uses) ?? results.find((result) => "obstacle" in result)?.obstacle;
  if (obstacle !== undefined) return leave(findings, obstacle, BY_HAND);

  claimed.add(to);
  const edits = uniqueBy(
    results.flatMap((result) => ("obstacle" in result ? [] : result)),
    ({ file, range }) => `${file} ${range[0]}`,
  );
  return {
    findings,
    action: `rename "${from}" to "${to}"`,
    edits,
    ...(isDeclared ? { renaming: { from, to } } : { right: rightFor(project, to, [admin ?? []].flat()) }),
    warnings: [...otherMentions(project, from, edits), ...looseUses(from, uses)],
  };
}

/** Every reference that can mean `name`. */
function usesOf(project: Project, name: string, { rights, findings }: AuditReport): Use[] {
  // The first part with its separator also finds a name that is put together.
  const start = /^\w*\W/.exec(name)?.[0] ?? name;
  const referring = new Set([
    ...(rights.find((right) => right.name === name)?.references ?? []).map(({ file }) => file),
    ...findings.filter(({ subject }) => subject === name).map(({ file }) => file),
  ]);
  const unparsed = new Set(findings.filter(({ rule }) => rule === "parse-error").map(({ file }) => file));
  return project.sources().flatMap((path) => {
    const text = project.tree.read(path)?.text;
    const mayRefer =
      text === undefined ||
      referring.has(path) ||
      text.includes(name) ||
      (unparsed.has(path) && ['"', "'", "`"].some((quote) => text.includes(quote + start)));
    if (!mayRefer) return [];
    const problem = problemIn(project, path);
    if (problem !== undefined)
      throw new UserError(
        `Renaming "${name}" may have to change ${path}, which cannot be read: ${problem}. Nothing was done.`,
      );
    const file = savedFile(project, path);
    return file
      .references()
      .known.flatMap((reference) => (matchesPattern(reference.pattern, name) ? { file, reference } : []));
  });
}

function obstacleTo(project: Project, from: string, to: string, uses: Use[]): string | undefined {
  const lookup = project.lookup();
  const places = [
    ...(lookup.right(from)?.spellings ?? []),
    ...uses.map(({ file, reference }) => placeOf(file.path, reference.node)),
  ];
  const [disabled] = suppressedAmong(project.tree, "right-name-format", places, (place) => place);
  if (disabled) return `an eslint-disable comment keeps the name at ${formatPlace(disabled)}`;
  if (lookup.catalogue.pages.some(({ path }) => project.pageRight(path) === from))
    return "a page's path gives it this name";
  const view = viewFiles(project).find((file) => mentions(project.tree.read(file)?.text ?? "", from));
  if (view !== undefined) return `${view} has the name, and is not parsed`;
  // Some apps look a right up by the address of the request, or by another name that is made at run time.
  if (uses.length === 0 && project.config.preset !== "care")
    return "no check of it is known, so its name may be looked up at run time";
  const glob = Object.values(project.config.rolePolicy)
    .flatMap((policy) => [...policy.forbid, ...policy.require])
    .find((pattern) => matchesGlob(pattern, from) && !matchesGlob(pattern, to));
  return glob === undefined ? undefined : `"${glob}" in the role policy would no longer cover it`;
}

/** The edit of the literal behind `use`, which may be a constant in another file. */
function respelling({ file, reference }: Use, from: string, to: string): FileEdit | Obstacle {
  const { pattern, node, importedFrom } = reference;
  const { tree } = file.project;
  const home = importedFrom?.file ?? file.path;
  const text = tree.read(home)?.text ?? "";
  const at = formatPlace(importedFrom ?? placeOf(home, node));
  if (file.project.lookup().files.has(home))
    return { obstacle: `an old migration reads the name from ${at}` };

  const [start, end] = importedFrom ? rangeOfLine(text, importedFrom.line) : node.range;
  const literals = ['"', "'", "`"].map((quote) => text.slice(start, end).lastIndexOf(quote + from + quote));
  const offset = Math.max(...literals);
  const isWhole = offset >= 0 && (importedFrom !== undefined || end - start === from.length + 2);
  if (formatPattern(pattern) !== from || !isWhole) return { obstacle: `the name is put together at ${at}` };
  return { file: home, range: [start + offset + 1, start + offset + 1 + from.length], text: to };
}

function rangeOfLine(text: string, line: number): [number, number] {
  const found = [...text.matchAll(/(?<=^|\n|\r(?!\n)|[\u2028\u2029]).*/g)][line - 1];
  return found ? [found.index, found.index + found[0].length] : [0, 0];
}

/** A string with the old name may depend on it, although it is no reference or its file is not audited. */
function otherMentions(project: Project, name: string, edits: FileEdit[]): string[] {
  const unread = (project.tree.gitFiles?.(".") ?? []).filter(
    (file) => CODE_OR_DATA_FILE.test(file) && !isBelowMigrations(file, project.config),
  );
  const places = sortedUnique([...project.sources(), ...unread]).flatMap((file) => {
    const text = project.tree.read(file)?.text ?? "";
    if (!mentions(text, name)) return [];
    const edited = edits
      .filter((edit) => edit.file === file)
      .map(({ range }) => splitLines(text.slice(0, range[0])).length);
    return splitLines(text).flatMap((line, index) =>
      ['"', "'", "`"].some((quote) => line.includes(quote + name + quote)) && !edited.includes(index + 1)
        ? formatPlace({ file, line: index + 1 })
        : [],
    );
  });
  return places.length === 0
    ? []
    : [
        `"${name}" also stands at ${places.join(", ")}, where it was not taken for a right. See whether it must change too.`,
      ];
}

/** A string that is handed to some function counts as a reference, but may only share the right's spelling. */
function looseUses(name: string, uses: Use[]): string[] {
  const places = uses.flatMap(({ file, reference: { node, checkedAt } }) => {
    const outline = checkedAt.length === 0 ? file.source()?.outline : undefined;
    return outline && purposeOf(outline, node) === "handed" ? formatPlace(placeOf(file.path, node)) : [];
  });
  return places.length === 0
    ? []
    : [
        `"${name}" is also renamed at ${places.join(", ")}, where no known check gets it. See whether it means the right there.`,
      ];
}
