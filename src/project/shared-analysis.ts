/**
 * One analysis of a saved file serves all results that need it. Each cached result must still know what it rests on,
 * so all that the analysis looks up outside its file, earlier or later, is looked up through each of its readers.
 * It also lets the audit analyse files while it waits for the catalogue.
 */
import type { SourceFile } from "../checks/source-file";
import type { Parsed } from "../syntax/outline";
import { getOrCreate } from "../workspace/collections";
import { watchingReads, type Tree } from "../workspace/tree";
import type { Project } from "./project";

/** The ways out of a file. */
export interface Reader {
  tree: Tree;
  isRight: (text: string) => boolean;
}

/** It may outlive its file's turn, so it holds nothing of the file, such as the tree that ESLint has parsed. */
export function readerOf(project: Project, tree: Tree, path: string): Reader {
  return { tree, isRight: (text) => project.isRight(text, path) };
}

/** It lasts as long as the syntax tree, and the state of the project. */
const analyses = new WeakMap<Parsed, WeakMap<Project["digest"], SharedAnalysis>>();

export function sharedAnalysis(
  project: Project,
  parsed: Parsed,
  reader: Reader,
  analyse: (reader: Reader) => SourceFile,
): SourceFile {
  const byProject = getOrCreate(analyses, parsed, () => new WeakMap<Project["digest"], SharedAnalysis>());
  return getOrCreate(byProject, project.digest, () => new SharedAnalysis(reader, analyse)).for(reader);
}

class SharedAnalysis {
  private readonly source: SourceFile;
  private readonly readers = new Map<Tree, Reader>();
  private readonly files = new Set<string>();
  private readonly answers = new Map<string, boolean>();

  constructor(first: Reader, analyse: (reader: Reader) => SourceFile) {
    const noteFile = (file: string): void => {
      if (!this.files.has(file)) for (const { tree } of this.readers.values()) tree.read(file);
      this.files.add(file);
    };
    const isRight = (text: string): boolean =>
      getOrCreate(this.answers, text, () => {
        for (const reader of this.readers.values()) reader.isRight(text);
        return first.isRight(text);
      });
    this.source = analyse({ tree: watchingReads(first.tree, noteFile), isRight });
  }

  for(reader: Reader): SourceFile {
    if (this.readers.has(reader.tree)) return this.source;
    this.readers.set(reader.tree, reader);
    for (const file of this.files) reader.tree.read(file);
    for (const text of this.answers.keys()) reader.isRight(text);
    return this.source;
  }
}
