// Finds the strings that must change when a right is renamed, and says which others have the old name.
import type { AuditReport } from "../../audit/types";
import type { Reference } from "../../checks/references";
import { CODE_OR_DATA_FILE } from "../../conventions/new-code";
import { formatPattern, matchesPattern } from "../../names/pattern";
import { isDistinctive } from "../../names/schema";
import type { Project } from "../../project/project";
import { savedFile, type ProjectFile } from "../../project/project-file";
import type { Obstacle } from "../../suggestions/right-names";
import { quotedAt } from "../../suggestions/text";
import { lineOf, placeOf } from "../../syntax/locations";
import { parentOf, stringValue, type Node } from "../../syntax/nodes";
import { purposeOf } from "../../syntax/purpose";
import type { Constant } from "../../values/strings";
import { sortedUnique, uniqueBy } from "../../workspace/collections";
import { UserError } from "../../workspace/errors";
import { isBelowMigrations } from "../../workspace/migrations";
import { formatPlace, splitLines } from "../../workspace/place";
import { isSourceFile, listTests } from "../../workspace/sources";
import { textIn } from "../../workspace/tree";
import type { Renaming } from "../additions";
import { problemIn } from "../changes";
import type { FileEdit } from "../draft";

export interface Use {
  file: ProjectFile;
  reference: Reference;
}

/** Where the name starts in a file. */
interface Spot {
  file: string;
  offset: number;
}

/** Every reference in the sources that can mean `name`. Throws a `UserError` where a file that may have one cannot be read. */
export function usesOf(project: Project, name: string, { rights, findings }: AuditReport): Use[] {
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
    return usesIn(savedFile(project, path), name);
  });
}

function usesIn(file: ProjectFile, name: string): Use[] {
  return file
    .references()
    .known.flatMap((reference) => (matchesPattern(reference.pattern, name) ? { file, reference } : []));
}

/** The edits of the literals behind `uses`, and of those in tests and types, which would break without them. */
export function respellings(project: Project, uses: Use[], { from, to }: Renaming): FileEdit[] | Obstacle {
  const spots: Spot[] = [];
  for (const use of uses) {
    const found = spotsOf(use, from);
    if ("obstacle" in found) return found;
    spots.push(...found);
  }
  const having = (paths: string[]): ProjectFile[] =>
    paths
      .filter((path) => project.tree.read(path)?.text?.includes(from) && !problemIn(project, path))
      .map((path) => savedFile(project, path));
  const inTests = having(listTests(project.tree, project.config))
    .flatMap((file) => usesIn(file, from))
    .flatMap(({ file, reference }) => literalSpot(file, reference.node, from));
  const inTypes = having(project.sources()).flatMap((file) =>
    file
      .analyse()
      .outline.strings.filter((node) => parentOf(node)?.type === "TSLiteralType")
      .flatMap((node) => literalSpot(file, node, from)),
  );
  return uniqueBy([...spots, ...inTests, ...inTypes], ({ file, offset }) => `${file} ${offset}`).map(
    ({ file, offset }) => ({ file, range: [offset, offset + from.length], text: to }),
  );
}

function spotsOf({ file, reference }: Use, name: string): Spot[] | Obstacle {
  const { pattern, node, importedFrom } = reference;
  const home = importedFrom ?? placeOf(file.path, node);
  if (file.project.lookup().files.has(home.file))
    return { obstacle: `an old migration reads the name from ${formatPlace(home)}` };
  const spots = importedFrom
    ? constantSpots(file.project, importedFrom, name)
    : literalSpot(file, node, name);
  return formatPattern(pattern) === name && spots.length > 0
    ? spots
    : { obstacle: `the name is put together at ${formatPlace(home)}` };
}

/** None unless `node` is just `name` in quotes. */
function literalSpot({ path, text }: ProjectFile, { range: [start, end] }: Node, name: string): Spot[] {
  const isWhole = end - start === name.length + 2 && quotedAt(text.slice(start, end), name).length > 0;
  return isWhole ? [{ file: path, offset: start + 1 }] : [];
}

/** Only the line of a constant is known. That may also have the name as a key, in a comment, or for another purpose. */
function constantSpots(project: Project, { file, line, purpose }: Constant, name: string): Spot[] {
  const home = savedFile(project, file);
  if (!isSourceFile(file)) {
    // A key that looks like a right changes too, as the strings that look it up do.
    return quotedAt(home.text, name)
      .filter((offset) => lineAt(home.text, offset) === line)
      .filter((offset) => isDistinctive(name) || !/^"\s*:/.test(home.text.slice(offset + name.length)))
      .map((offset) => ({ file, offset }));
  }
  const { outline } = home.analyse();
  const isKey = (node: Node): boolean => outline.properties.some(({ key }) => key === node);
  return outline.strings
    .filter((node) => lineOf(node) === line && stringValue(node) === name && !isKey(node))
    .filter((node) => purposeOf(outline, node) === purpose)
    .flatMap((node) => literalSpot(home, node, name));
}

/** A string with the old name may depend on it, although it is no reference or its file is not audited. */
export function otherMentions(project: Project, name: string, edits: FileEdit[]): string[] {
  const { tree, config } = project;
  const unread = (tree.gitFiles?.(".") ?? listTests(tree, config)).filter(
    (file) => CODE_OR_DATA_FILE.test(file) && !isBelowMigrations(file, config),
  );
  const places = sortedUnique([...project.sources(), ...unread]).flatMap((file) => {
    const text = textIn(tree, file);
    return quotedAt(text, name)
      .filter((offset) => !edits.some((edit) => edit.file === file && edit.range[0] === offset))
      .map((offset) => formatPlace({ file, line: lineAt(text, offset) }));
  });
  return places.length === 0
    ? []
    : [
        `"${name}" also stands at ${[...new Set(places)].join(", ")}, where it was not taken for a right. See whether it must change too.`,
      ];
}

/** A string that is handed to some function counts as a reference, but may only share the right's spelling. */
export function looseUses(name: string, uses: Use[]): string[] {
  const places = uses.flatMap(({ file, reference: { node, checkedAt } }) => {
    const outline = checkedAt.length === 0 ? file.source()?.outline : undefined;
    return outline && purposeOf(outline, node) === "handed" ? formatPlace(placeOf(file.path, node)) : [];
  });
  return places.length === 0
    ? []
    : [
        `"${name}" is also renamed at ${[...new Set(places)].join(", ")}, where no known check gets it. See whether it means the right there.`,
      ];
}

function lineAt(text: string, offset: number): number {
  return splitLines(text.slice(0, offset)).length;
}
