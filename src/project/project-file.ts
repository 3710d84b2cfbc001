import { surroundingsOf } from "../checks/build-index";
import { importerFor } from "../checks/constants";
import { readsEverything } from "../checks/mentions";
import { Summaries } from "../checks/summaries";
import { Unreadable, type Parsed } from "../checks/syntax/outline";
import { parseSource } from "../checks/syntax/parse";
import { checkSourceSize } from "../checks/syntax/size";
import { findReferences, type References } from "../checks/usage/references";
import { SourceFile } from "../checks/usage/source-file";
import { areaOf, fitsSchema } from "../names/schema";
import { once } from "../workspace/collections";
import { isStackOverflow } from "../workspace/errors";
import { isBelowMigrations } from "../workspace/migrations";
import { contentOf } from "../workspace/tree";
import type { Project } from "./project";

/** A file of a project, with the text that is being judged, which may not be saved yet. */
export class ProjectFile {
  constructor(
    readonly project: Project,
    readonly path: string,
    readonly text: string,
    private readonly parse: () => Parsed,
    /** Through which it reads the files that it imports. */
    private readonly tree = project.tree,
  ) {}

  /** Whether it is application code that may have to do with rights. */
  readonly isRelevant = once(
    () => !isBelowMigrations(this.path, this.project.config) && this.project.mentionsRights()(this.text),
  );

  /** `undefined` for a file that is not relevant. Throws `Unreadable`. */
  readonly source = once((): SourceFile | undefined => {
    const isRead = readsEverything() ? !isBelowMigrations(this.path, this.project.config) : this.isRelevant();
    return isRead ? this.analyse() : undefined;
  });

  readonly references = once((): References => {
    const source = this.source();
    return source ? findReferences(source, (text) => this.looksLikeRight(text)) : { known: [], unknown: [] };
  });

  /** Throws `Unreadable`. */
  analyse(): SourceFile {
    const { project, path, text, tree } = this;
    checkSourceSize(path, text);
    const importer = importerFor(tree, project.config.aliases, path);
    const surroundings = surroundingsOf(tree, project.config, project.definitions());
    const saved = project.tree.read(path);
    const summary = saved?.text === text ? new Summaries(project.cache).known(path, saved) : undefined;
    return new SourceFile(path, text, this.parse(), surroundings, importer, summary);
  }

  private looksLikeRight(text: string): boolean {
    const lookup = this.project.lookupIfAny();
    // A helper of the migrations names rights in order to declare them.
    if (!lookup || lookup.files.has(this.path)) return false;
    return (
      lookup.right(text) !== undefined ||
      (lookup.areas.has(areaOf(text)) && fitsSchema(text, this.project.config.schema))
    );
  }
}

/** The reason why a file could not be analysed. Any other error is thrown on. */
export function asUnreadable(error: unknown): Unreadable {
  if (error instanceof Unreadable) return error;
  if (isStackOverflow(error)) return new Unreadable("it is nested too deeply");
  throw error;
}

/** A file as the project's tree has it. */
export function savedFile(project: Project, path: string): ProjectFile {
  const content = project.tree.read(path) ?? contentOf("");
  return new ProjectFile(project, path, content.text ?? "", () => parseSource(path, content));
}
