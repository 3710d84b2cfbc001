import type { Found } from "../simulation/value";
import type { Setting } from "../simulation/walk";
import { toOwner, type Callee } from "../values/callees";
import { moduleName } from "../checks/inference/resolver";
import { enclosingClass, functionName } from "../syntax/names";
import { keyName, type FunctionNode } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import type { Project } from "./project";
import { asUnreadable, savedFile } from "./project-file";
import { getOrCreate, groupBy, once } from "../workspace/collections";
import { hasCheck, mayCheck } from "./has-check";

/** How many parents of a class are searched for a method. */
const MAX_ANCESTORS = 10;

type Filter = (file: string) => boolean;

/** What holds while no saved file changes, so that a keystroke has no other file analysed again. */
interface Shared {
  sources: Map<string, SourceFile>;
  homes: () => Map<string, { file: string }[]>;
}

const sharedByProject = new WeakMap<Project, Shared>();

/** Finds the function behind a call, in whichever file it is. */
export class Functions {
  /** The files that were needed and could not be read, each with the reason. */
  readonly unread = new Map<string, string>();
  /** Whether another file has been found to call into the open one, which the open one's text does not show. */
  hasReturnedToOpenFile = false;
  private readonly sources = new Map<string, SourceFile | undefined>();

  private readonly wanted = new Map<Callee, Found | undefined>();
  private readonly worthwhile = new Map<Callee, Found | undefined>();
  private readonly shared: Shared;

  /** A walk reads another file only if it must, or if that has both the function and a check. */
  readonly setting: Setting = {
    mentionsCheck: (text) => mayCheck(this.project, text),
    find: (from, callee, isWanted) =>
      getOrCreate(isWanted ? this.wanted : this.worthwhile, callee, () =>
        this.find(from, callee, (file) => {
          const text = this.project.tree.read(file)?.text ?? "";
          const mayHaveIt = callee.module !== undefined || text.includes(callee.name);
          return isWanted
            ? mayHaveIt || text.includes(" extends ")
            : mayHaveIt && hasCheck(this.project, file);
        }),
      ),
  };

  /** `open` is a file that may not be saved. */
  constructor(
    private readonly project: Project,
    private readonly open?: SourceFile,
  ) {
    this.shared = getOrCreate(sharedByProject, project, () => ({
      sources: new Map(),
      homes: once(() => homesIn(project)),
    }));
    if (open) this.sources.set(open.file, open);
  }

  sourceOf(path: string): SourceFile | undefined {
    return getOrCreate(this.sources, path, () => {
      try {
        return getOrCreate(this.shared.sources, path, () => savedFile(this.project, path).analyse());
      } catch (error) {
        this.unread.set(path, asUnreadable(error).message);
        return undefined;
      }
    });
  }

  find(from: SourceFile, callee: Callee, isWorthReading: Filter = () => true): Found | undefined {
    const { name, start, module, hints = [] } = callee;
    if (start !== undefined) return startingAt(from, start);
    const isInferred = from.checkOf(callee) !== undefined && !from.seedOf(callee);
    const searched: string[] = [];
    const isSearched: Filter = (file) => {
      searched.push(file);
      return isWorthReading(file);
    };
    const found =
      this.imported(from, callee, isSearched) ??
      (isInferred ? this.onlyDefinition(callee) : undefined) ??
      (module === undefined ? this.hinted(from.file, name, hints, MAX_ANCESTORS, isSearched) : undefined);
    if (this.open && from !== this.open && [found?.source.file, ...searched].includes(this.open.file))
      this.hasReturnedToOpenFile = true;
    return found;
  }

  /** A function that is imported, or inherited from a class that is. */
  private imported({ file, modules }: SourceFile, callee: Callee, isWorthReading: Filter): Found | undefined {
    const specifier = callee.module ?? callee.from;
    const home = specifier === undefined ? undefined : modules.resolve(file, specifier);
    const found = home !== undefined && isWorthReading(home) ? modules.functionOf(file, callee) : undefined;
    const source = found && this.sourceOf(found.file);
    return source && startingAt(source, found.fn.range[0]);
  }

  /** A check that is reached without an import, as a store's getter is. */
  private onlyDefinition({ name, isRead }: Callee): Found | undefined {
    const [file, other] = new Set(
      this.project
        .definitions()
        .get(name)
        ?.map((definition) => definition.file),
    );
    const source = file === undefined || other !== undefined ? undefined : this.sourceOf(file);
    // A getter that takes arguments is two functions of one name.
    const fn = source?.outline.functions.filter((found) => functionName(found) === name).at(isRead ? 0 : -1);
    return source && fn && { source, fn };
  }

  private sourceIf(file: string, isWorthReading: Filter): SourceFile | undefined {
    return isWorthReading(file) ? this.sourceOf(file) : undefined;
  }

  private hinted(
    caller: string,
    name: string,
    hints: string[],
    ancestors: number,
    isWorthReading: Filter,
  ): Found | undefined {
    // `this.models.user` is the `user` in `models/`, not the socket of that name.
    const fit = (file: string): number =>
      file.split("/").filter((part) => hints.includes(toOwner(part))).length;
    const side = caller.split("/", 1)[0];
    for (const hint of hints) {
      const files = (this.shared.homes().get(hint) ?? [])
        .map(({ file }) => file)
        .filter((file) => file.split("/", 1)[0] === side || !caller.includes("/"));
      const best = Math.max(...files.map(fit));
      for (const file of files.filter((candidate) => fit(candidate) === best)) {
        const source = this.sourceIf(file, isWorthReading);
        const fn = source && named(source, name);
        if (source && fn) return { source, fn };
        const inherited =
          source &&
          ancestors > 0 &&
          this.hinted(file, name, parentsIn(source), ancestors - 1, isWorthReading);
        if (inherited) return inherited;
      }
    }
    return undefined;
  }
}

/** The files that a word may stand for: those of that name, and those with a class of that name. */
function homesIn(project: Project): Map<string, { file: string }[]> {
  const named = project.sources().flatMap((file) => {
    const text = file.endsWith(".vue") ? "" : (project.tree.read(file)?.text ?? "");
    const classes = [...text.matchAll(/\bclass\s(\w+)/g)].map(([, name = ""]) => name);
    return [...new Set([moduleName(file), ...classes].map(toOwner))].map((owner) => ({ owner, file }));
  });
  return groupBy(named, ({ owner }) => owner);
}

function startingAt(source: SourceFile, start: number): Found | undefined {
  const fn = source.outline.functions.find(({ range }) => range[0] === start);
  return fn && { source, fn };
}

function named({ outline }: SourceFile, name: string): FunctionNode | undefined {
  return outline.functions.find((fn) => functionName(fn) === name);
}

function parentsIn({ outline }: SourceFile): string[] {
  const parents = new Set(outline.functions.map((fn) => enclosingClass(fn)?.superClass));
  return [...parents]
    .flatMap((parent) => (parent?.type === "Identifier" ? [toOwner(parent.name)] : []))
    .slice(0, 1);
}

/** Whether `fn` is a method of the class that registers events for its subclasses. */
export function isInBaseClass(fn: FunctionNode, registrar: string): boolean {
  return enclosingClass(fn)?.body.body.some((member) => keyName(member) === registrar) ?? false;
}
