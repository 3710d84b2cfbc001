import { constantKey, surroundingsOf } from "../checks/build-index";
import { NO_SUMMARY } from "../checks/inference/summary";
import type { Constant } from "../values/strings";
import { readsEverything } from "../syntax/mentions";
import { Modules } from "../values/modules";
import { Summaries } from "../checks/summaries";
import { unlessUnreadable } from "../syntax/failure";
import type { Parsed } from "../syntax/outline";
import { isMisparsedByEslint, keptTree, parseSource } from "../syntax/parse";
import { isMereConstant } from "../syntax/purpose";
import { checkSourceSize } from "../syntax/size";
import { mayCompareRoles } from "../mistakes/no-role-check/role-checks";
import { findReferences, searchedPatterns, type Reference, type References } from "../checks/references";
import { SourceFile } from "../checks/source-file";
import type { Pattern } from "../names/pattern";
import { once, own, uniqueBy } from "../workspace/collections";
import { isBelowMigrations } from "../workspace/migrations";
import { contentOf } from "../workspace/tree";
import type { Project } from "./project";
import { readerOf, sharedAnalysis, type Reader } from "./shared-analysis";

/** A file of a project, with the text that is being judged, which may not be saved yet. */
export class ProjectFile {
  constructor(
    readonly project: Project,
    readonly path: string,
    readonly text: string,
    private readonly parse: () => Parsed,
    /** Through which it reads the files that it imports. */
    readonly tree = project.tree,
  ) {}

  /** Whether it is application code that may have to do with rights. */
  readonly isRelevant = once(() => {
    const { project, path, text } = this;
    if (isBelowMigrations(path, project.config)) return false;
    return project.mentionsRights()(text) || this.definesSeed() || this.mayCompareRoles();
  });

  readonly mayCompareRoles = once(() => mayCompareRoles(this.text, this.project.lookupIfAny()?.roles ?? []));

  /** `undefined` for a file that is not relevant. Throws `Unreadable`. */
  readonly source = once((): SourceFile | undefined => {
    if (this.isRelevant()) return this.analyse();
    if (!readsEverything() || isBelowMigrations(this.path, this.project.config)) return undefined;
    return unlessUnreadable(() => this.analyse());
  });

  readonly references = once((): References => {
    const source = this.source();
    if (!source) return { known: [], unknown: [] };
    const isDeclared = (pattern: Pattern): boolean =>
      Boolean(this.project.lookupIfAny()?.matching(pattern).length);
    const { known, unknown } = findReferences(source, this.project.recogniserIn(this.path), isDeclared);
    const searched = searchedPatterns(source).filter(({ pattern }) => isDeclared(pattern));
    return { known: [...known, ...searched], unknown };
  });

  /** The references whose faults are this file's to report, so that one mistake gets one finding. */
  readonly ownReferences = once((): Reference[] => {
    const judged = this.references().known.filter((reference) => !this.isJudgedElsewhere(reference));
    return uniqueBy(judged, (reference) =>
      reference.importedFrom ? constantKey(reference.importedFrom) : reference,
    );
  });

  /** Throws `Unreadable`. */
  analyse(): SourceFile {
    const { project, path, text, tree } = this;
    checkSourceSize(path, text);
    const content = project.tree.read(path);
    const saved = content?.text === text ? content : undefined;
    const parsed =
      (saved && keptTree(path, saved)) ??
      (isMisparsedByEslint(path, text) ? parseSource(path, contentOf(text)) : this.parse());
    const analyse = (reader: Reader): SourceFile => {
      const modules = new Modules(reader.tree, project.config.aliases);
      return new SourceFile(
        path,
        text,
        parsed,
        surroundingsOf(modules, project.config, project.definitions(), project.ancestors()),
        modules,
        reader.isRight,
        this.mayHaveChecks() ? saved && new Summaries(project.cache).known(path, saved) : NO_SUMMARY,
        saved ? undefined : project.memoryOf(path),
      );
    };
    const reader = readerOf(project, tree, path);
    return saved ? sharedAnalysis(project, parsed, reader, analyse) : analyse(reader);
  }

  private mayHaveChecks(): boolean {
    return readsEverything() || this.project.mentionsCheck()(this.text) || this.definesSeed();
  }

  private definesSeed(): boolean {
    return this.project.config.checks.some(({ module }) => module === this.path);
  }

  /** Whether `reference` is a constant that no check in the project gets. */
  isNeverChecked({ pattern, node, checkedAt }: Reference): boolean {
    const outline = checkedAt.length === 0 ? this.source()?.outline : undefined;
    return (
      !!outline &&
      this.importersOf({ pattern, file: this.path }).length === 0 &&
      isMereConstant(outline, node)
    );
  }

  private importersOf(constant: Pick<Constant, "file" | "pattern">): string[] {
    return own(this.project.checkIndex().importers, constantKey(constant)) ?? [];
  }

  /** A constant is judged at its check if one file imports it, and where it is written if several do. */
  private isJudgedElsewhere({ pattern, importedFrom, frame }: Reference): boolean {
    const { project, path } = this;
    // A wrapper that builds no declared name at all is at fault itself.
    if (frame) return !project.lookupIfAny()?.matching(frame).length;
    const importers = this.importersOf(importedFrom ?? { pattern, file: path });
    if (!importedFrom) return importers.length === 1;
    const { file, purpose } = importedFrom;
    if (importers.length < 2 || !purpose || !project.sources().includes(file)) return false;
    return project.recogniserIn(file)(pattern.join(""), () => purpose);
  }
}

/** A file as the project's tree has it. */
export function savedFile(project: Project, path: string): ProjectFile {
  const content = project.tree.read(path) ?? contentOf("");
  return new ProjectFile(project, path, content.text ?? "", () => parseSource(path, content));
}
