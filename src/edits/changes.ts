import type { Edit } from "../syntax/edit";
import type { Project } from "../project/project";
import { savedFile } from "../project/project-file";
import { asUnreadable } from "../syntax/failure";
import { templateProblem } from "../syntax/template";
import { encode } from "../workspace/encoding";
import { UserError } from "../workspace/errors";
import { hash } from "../workspace/hash";
import { formatPlace } from "../workspace/place";
import { contentOf, type Content } from "../workspace/tree";

/** A file's next text. `before` is absent for a new file. */
export interface FileChange {
  file: string;
  before: (Content & { text: string }) | undefined;
  text: string;
}

export function newFile(file: string, text: string): FileChange {
  return { file, before: undefined, text };
}

/** `edits` must not overlap. */
export function editedFile({ tree }: Project, file: string, edits: Edit[]): FileChange {
  const before = tree.read(file);
  if (before?.text === undefined)
    throw new UserError(`Cannot read ${file}: ${before?.error ?? "it does not exist"}.`);
  if (hash(encode(before.text, before.encoding)) !== before.hash) {
    throw new UserError(
      `${file} has bytes that are not valid in its encoding, and editing it would lose them.`,
    );
  }
  const text = edits
    .toSorted((a, b) => b.range[0] - a.range[0])
    .reduce(
      (edited, { range, text: inserted }) => edited.slice(0, range[0]) + inserted + edited.slice(range[1]),
      before.text,
    );
  return { file, before, text };
}

/** The project as it would be with `changes` written. */
export function preview(project: Project, changes: FileChange[]): Project {
  return project.with(new Map(changes.map(({ file, text }) => [file, contentOf(text)])));
}

export function requireComplete(project: Project): void {
  const [gap] = project.lookup().catalogue.gaps;
  if (gap) {
    throw new UserError(
      `The catalogue is incomplete, so nothing was done. ${formatPlace(gap.place)}: ${gap.reason}`,
    );
  }
}

/** Why a file cannot be read in full, if it cannot. */
export function problemIn(project: Project, file: string): string | undefined {
  try {
    return (
      project.tree.read(file)?.error ?? templateProblem(savedFile(project, file).analyse().parsed)?.message
    );
  } catch (error) {
    return asUnreadable(error).message;
  }
}

/** Throws where one of `files` could be parsed `before`, and cannot `after`. */
export function requireParsable(before: Project, after: Project, files: string[]): void {
  for (const file of files.filter((path) => before.sources().includes(path))) {
    const problem = problemIn(after, file);
    if (problem !== undefined && problemIn(before, file) === undefined)
      throw new UserError(`The edit would break ${file}, so nothing was written: ${problem}.`);
  }
}
