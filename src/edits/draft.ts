import type { Location } from "../audit/types";
import type { Project } from "../project/project";
import type { NeededRight } from "../suggestions/needed-right";
import type { Edit } from "../syntax/edit";
import { groupBy, uniqueBy } from "../workspace/collections";
import { splitLines } from "../workspace/place";
import { textIn } from "../workspace/tree";
import { newName, type Additions, type Renaming } from "./additions";
import { editedFile, preview, type FileChange } from "./changes";
import { migrationPath, newMigration } from "./migration/new-migration";

export type FileEdit = Edit & { file: string };

/** Edits that belong together, and what they need of the new migration. */
export interface Step {
  edits: FileEdit[];
  right?: NeededRight;
  renaming?: Renaming;
}

/** After `line` of `file`, an edit has added so many lines. */
type Shift = Location & { added: number };

interface State {
  /** The project with `files` and `migration` written. */
  project: Project;
  files: ReadonlyMap<string, FileChange>;
  migration: FileChange | undefined;
  additions: Required<Additions>;
  /** Those of each batch of steps, the latest batch first. */
  shifts: Shift[][];
}

/** A project with edits that are not written yet. However many are added, they share one new migration. */
export class Draft {
  private constructor(
    readonly original: Project,
    private readonly migrationFile: string,
    private readonly state: State,
  ) {}

  /** `topic` goes into the name of the migration. */
  static of(project: Project, topic: string): Draft {
    const additions = { rights: [], grants: [], renamed: [] };
    const state = { project, files: new Map(), migration: undefined, additions, shifts: [] };
    return new Draft(project, migrationPath(project, topic), state);
  }

  get project(): Project {
    return this.state.project;
  }

  get additions(): Required<Additions> {
    return this.state.additions;
  }

  get migration(): FileChange | undefined {
    return this.state.migration;
  }

  get changes(): FileChange[] {
    const { files, migration } = this.state;
    return [
      ...[...files.keys()].sort().flatMap((file) => files.get(file) ?? []),
      ...(migration ? [migration] : []),
    ];
  }

  /** The next draft. The edits of `steps` must not overlap. Throws a `UserError` where the migration would not work. */
  with(steps: Step[]): Draft {
    const { original, migrationFile, state } = this;
    const edits = steps.flatMap((step) => step.edits);
    const changed = [...groupBy(edits, ({ file }) => file)].map(([file, inFile]) => ({
      ...editedFile(state.project, file, inFile),
      before: (state.files.get(file) ?? editedFile(original, file, [])).before,
    }));
    const additions = merged(state.additions, steps);
    const withFiles = (...more: FileChange[]): Project => preview(state.project, [...changed, ...more]);
    const { change, after } =
      JSON.stringify(additions) === JSON.stringify(state.additions)
        ? { change: state.migration, after: withFiles() }
        : newMigration(original, migrationFile, additions, withFiles);
    return new Draft(original, migrationFile, {
      project: after,
      files: new Map([...state.files, ...changed.map((file) => [file.file, file] as const)]),
      migration: change,
      additions,
      shifts: [edits.flatMap((edit) => shiftBy(state.project, edit)), ...state.shifts],
    });
  }

  /** Where a line of this draft is in the original. */
  originalLine({ file, line }: Location): number {
    return this.state.shifts.reduce(
      (later, batch) =>
        batch
          .filter((shift) => shift.file === file)
          .sort((a, b) => a.line - b.line)
          .reduce((at, shift) => (at > shift.line ? Math.max(shift.line, at - shift.added) : at), later),
      line,
    );
  }
}

function merged(earlier: Required<Additions>, steps: Step[]): Required<Additions> {
  const renamed = [...earlier.renamed, ...steps.flatMap(({ renaming }) => renaming ?? [])];
  const needed = steps.flatMap(({ right }) => right ?? []);
  const rights = needed.flatMap(({ name, description }) =>
    description === undefined ? [] : { name, description },
  );
  const grants = needed.flatMap(({ name, missingRoles }) =>
    missingRoles.map((role) => ({ role, right: name })),
  );
  return {
    rights: uniqueBy([...earlier.rights, ...rights], ({ name }) => name),
    grants: uniqueBy(
      [...earlier.grants, ...grants].map(({ role, right }) => ({ role, right: newName({ renamed }, right) })),
      ({ role, right }) => `${role}\0${right}`,
    ),
    renamed,
  };
}

function shiftBy({ tree }: Project, { file, range, text }: FileEdit): Shift[] {
  const old = textIn(tree, file);
  const added = splitLines(text).length - splitLines(old.slice(...range)).length;
  return added === 0 ? [] : [{ file, line: splitLines(old.slice(0, range[0])).length, added }];
}
