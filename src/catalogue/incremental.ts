import type { Tree } from "../workspace/tree";
import type { Catalogue, Reference } from "./types";

// After a change, only some migrations run again. If one that inserts a right is edited, the one that creates the table of
// rights runs too, and one that fills a table of settings does not. On CARE, 26 of 116 run, in under a third of the time.

const ANSWERS = {
  read: (tree: Tree, path: string) => tree.read(path)?.hash ?? "",
  realPath: (tree: Tree, path: string) => tree.realPath(path),
  entries: (tree: Tree, path: string) => JSON.stringify(tree.entries(path) ?? null),
};

type Input = [question: keyof typeof ANSWERS, path: string, answer: string];

/** What one run of a migration depended on, and what it left behind. Plain JSON. */
export interface RunRecord {
  migration: Catalogue["migrations"][number];
  inputs: Input[];
  /** Parts of the database, as its tracked maps name them. */
  reads: string[];
  writes: string[];
  /** The tables that it has changed, each with its layout if a migration has created it and it is still there. */
  layouts: [table: string, layout: { columns: string[]; foreignKeys: Reference[] } | null][];
  /** It adds to the findings or the assumptions. */
  isNoted: boolean;
}

/** `source`, and all that is asked of it from now on. */
export function recording(source: Tree): { tree: Tree; inputs: Input[] } {
  const [inputs, asked]: [Input[], Set<string>] = [[], new Set()];
  const noted = (question: Input[0], path: string): string => {
    if (!asked.has(`${question} ${path}`)) inputs.push([question, path, ANSWERS[question](source, path)]);
    asked.add(`${question} ${path}`);
    return path;
  };
  const tree: Tree = {
    read: (path) => source.read(noted("read", path)),
    realPath: (path) => source.realPath(noted("realPath", path)),
    entries: (path) => source.entries(noted("entries", path)),
  };
  return { tree, inputs };
}

interface Step {
  file: string;
  /** Its latest, unless it has yet to run as it is now. */
  record: RunRecord | undefined;
  /** Those of every run, earlier ones included. */
  reads: string[];
  writes: string[];
  isChanged: boolean;
  isDue: boolean;
}

/**
 * Chooses the migrations that must run, from the records of an earlier replay.
 *
 * One is left out if its files and all that it reads are as they were, so that it would do the same again, and if
 * neither the catalogue nor a migration that runs reads what it writes.
 */
export class Schedule {
  readonly steps: Step[];
  /** What the migrations that are changed or gone used to write. */
  private readonly outdated: string[];

  constructor(tree: Tree, files: string[], earlier: RunRecord[]) {
    const positions = new Map(earlier.map(({ migration }, at) => [migration.file, at]));
    let last = -1;
    this.steps = files.map((file) => {
      const at = positions.get(file) ?? -1;
      const known = at > last ? earlier[(last = at)] : undefined;
      const isSame = known?.inputs.every(
        ([question, path, answer]) => ANSWERS[question](tree, path) === answer,
      );
      const { reads = [], writes = [], isNoted = false } = known ?? {};
      return {
        file,
        record: isSame ? known : undefined,
        reads,
        writes,
        isChanged: !isSame,
        isDue: isNoted,
      };
    });
    const kept = new Set(this.steps.map(({ record }) => record));
    this.outdated = earlier.flatMap((record) => (kept.has(record) ? [] : record.writes));
  }

  note(step: Step, record: RunRecord): void {
    step.record = record;
    step.reads = step.reads.concat(record.reads);
    step.writes = step.writes.concat(record.writes);
  }

  /** Makes all due that have to be for the parts in `wanted`, as far as is known. False if none was missing. */
  extend(wanted: Iterable<string>): boolean {
    const waiting = this.steps.filter(({ isDue }) => !isDue);
    if (waiting.length === 0) return false;
    const [different, needed] = [new Set(this.outdated), new Set(wanted)];
    for (const step of this.steps) {
      if (!step.isChanged && !step.reads.some((part) => different.has(part))) continue;
      step.isDue = true;
      for (const part of step.writes) different.add(part);
    }
    for (const step of this.steps.toReversed()) {
      step.isDue ||= step.writes.some((part) => needed.has(part));
      if (step.isDue) for (const part of step.reads) needed.add(part);
    }
    return waiting.some(({ isDue }) => isDue);
  }
}
