import type { Found } from "../simulation/value";
import type { Setting } from "../simulation/walk";
import type { SourceFile } from "../checks/source-file";
import { enclosingClass } from "../syntax/names";
import { keyName, type FunctionNode, type Node } from "../syntax/nodes";
import type { Callee } from "../values/callees";
import { Modules } from "../values/modules";
import { Resolver, type FileTest, type Resolution } from "../values/resolver";
import type { Traced } from "../values/trace";
import { compareText, getOrCreate } from "../workspace/collections";
import { isSourceFile } from "../workspace/sources";
import { textIn } from "../workspace/tree";
import { hasCheck, mayCheck } from "./has-check";
import type { Project } from "./project";
import { savedFile } from "./project-file";
import { asUnreadable } from "../syntax/failure";

/** They hold while no saved file changes, so that a keystroke has no other file analysed again. */
const savedByProject = new WeakMap<Project, Map<string, SourceFile>>();

/** The resolver, on the files of one project with their checks. */
export class Functions {
  /** The files that were needed and could not be read, each with the reason. */
  readonly unread = new Map<string, string>();
  /** Whether another file has been found to call into the open one, which the open one's text does not show. */
  hasReturnedToOpenFile = false;
  private readonly sources = new Map<string, SourceFile | undefined>();
  private readonly wanted = new Map<Callee, Found | undefined>();
  private readonly worthwhile = new Map<Callee, Found | undefined>();
  private readonly saved: Map<string, SourceFile>;
  private readonly resolver: Resolver<SourceFile>;

  /** A walk reads another file only if it must, or if that has both the function and a check. */
  readonly setting: Setting = {
    mentionsCheck: (text) => mayCheck(this.project, text),
    isOwnerColumn: (name) => name === this.project.config.owners.column,
    find: (from, callee, isWanted) =>
      getOrCreate(isWanted ? this.wanted : this.worthwhile, callee, () =>
        this.find(
          from,
          callee,
          (file) => isWanted || (this.mayHave(file, callee) && hasCheck(this.project, file)),
        ),
      ),
  };

  /** `open` is a file that may not be saved. */
  constructor(
    private readonly project: Project,
    private readonly open?: SourceFile,
  ) {
    this.saved = getOrCreate(savedByProject, project, () => new Map<string, SourceFile>());
    const modules = new Modules(project.tree, project.config.aliases);
    this.resolver = new Resolver(
      {
        resolve: (importer, specifier) => modules.resolve(importer, specifier),
        open: (file) => (isSourceFile(file) ? this.sourceOf(file) : undefined),
      },
      (owner) => project.homes()(owner),
    );
    if (open) this.sources.set(open.file, open);
  }

  sourceOf(path: string): SourceFile | undefined {
    return getOrCreate(this.sources, path, () => {
      try {
        return getOrCreate(this.saved, path, () => savedFile(this.project, path).analyse());
      } catch (error) {
        this.unread.set(path, asUnreadable(error).message);
        return undefined;
      }
    });
  }

  /** Ask last, since any other question may add to them. */
  unreadFiles(): { file: string; reason: string }[] {
    return [...this.unread]
      .map(([file, reason]) => ({ file, reason }))
      .sort((a, b) => compareText(a.file, b.file));
  }

  /** The function that `expression` stands for, or why that is not known. */
  resolve(from: SourceFile, expression: Node): Resolution<SourceFile> {
    return this.resolver.resolve(from, expression);
  }

  /** All that `node`, with `path` taken from it, can be. */
  valuesOf(from: SourceFile, node: Node, path: string[] = []): Traced<SourceFile>[] {
    return this.resolver.valuesOf(from, node, path);
  }

  find(from: SourceFile, callee: Callee, isWorthReading: FileTest = () => true): Found | undefined {
    const note = (file: string | undefined): void => {
      if (this.open && from !== this.open && file === this.open.file) this.hasReturnedToOpenFile = true;
    };
    const resolved = this.resolver.resolveCallee(from, callee, (file) => {
      note(file);
      return isWorthReading(file);
    });
    const found = resolved.kind === "function" ? resolved : this.onlyDefinition(from, callee);
    note(found?.source.file);
    return found && { source: found.source, fn: found.fn };
  }

  /** A check that is reached without an import, as a store's getter is. */
  private onlyDefinition(from: SourceFile, callee: Callee): Found | undefined {
    if (!from.checkOf(callee) || from.seedOf(callee)) return undefined;
    const definitions = this.project.definitions().get(callee.name) ?? [];
    const [file, other] = new Set(definitions.map((definition) => definition.file));
    return file === undefined || other !== undefined ? undefined : this.resolver.named(file, callee);
  }

  private mayHave(file: string, { name, module }: Callee): boolean {
    return module !== undefined || textIn(this.project.tree, file).includes(name);
  }
}

/** Whether `fn` is a method of the class that registers events for its subclasses. */
export function isInBaseClass(fn: FunctionNode, registrar: string): boolean {
  return enclosingClass(fn)?.body.body.some((member) => keyName(member) === registrar) ?? false;
}
