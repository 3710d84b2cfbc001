import { posix } from "node:path";
import { matchesPattern, type Pattern } from "../names/pattern";
import type { Project } from "../project/project";
import { getOrCreate } from "../workspace/collections";
import { isRelative, resolveModule } from "../workspace/resolve-module";
import { isSourceFile } from "../workspace/sources";
import { summaryOf, type Summary } from "./files/summary";

/** A place from which the frontend cannot be followed. */
export interface Unfollowed {
  file: string;
  line: number;
  reason: string;
}

export interface Module extends Summary {
  file: string;
  /** The files that it can load, or uses without an import. */
  loads: string[];
}

/** Such a specifier is no package's name. */
const ALIAS = /^[@~#$]\/|^[~#$]\w/;
const ASSET = /\.(?!vue$|[cm]?[jt]sx?$)\w+$|\?/;

/** The frontend's files, summarised as they are asked for, and the imports between them. */
export class Modules {
  readonly unfollowed: Unfollowed[] = [];
  private readonly modules = new Map<string, Module>();
  private readonly resolved = new Map<string, string[] | undefined>();

  constructor(private readonly project: Project) {}

  get(file: string): Module {
    return getOrCreate(this.modules, file, () => {
      const summary = summaryOf(this.project, file);
      const { problem, imports, emits, markup } = summary;
      // A file of mere data, such as an embedded font, leads nowhere.
      const mayLead =
        imports.length + emits.length + markup.length > 0 || this.project.tree.read(file)?.text === undefined;
      if (problem && mayLead) this.unfollowed.push({ file, ...problem });
      for (const { specifier, line } of problem ? [] : imports) {
        const reason = this.doubtAbout(file, specifier);
        if (reason !== undefined) this.unfollowed.push({ file, line, reason });
      }
      const loads = imports.flatMap(({ specifier }) => this.resolve(file, specifier));
      return { ...summary, file, loads: [...new Set(loads)] };
    });
  }

  /** `files` and all that they load, as far as `isFollowed`. */
  closure(files: string[], isFollowed: (file: string) => boolean = () => true): Module[] {
    const found = new Set(files);
    for (const file of found) for (const loaded of this.get(file).loads.filter(isFollowed)) found.add(loaded);
    return [...found].sort().map((file) => this.get(file));
  }

  /** The files that `specifier` can name. Where it cannot be resolved, any file of that name will do. */
  resolve(importer: string, specifier: Pattern): string[] {
    const exact = this.exactly(importer, specifier);
    if (exact) return exact.filter(isSourceFile);
    const name = posix.parse(specifier.at(-1) ?? "").name;
    const side = `${importer.split("/", 1)[0] ?? ""}/`;
    return this.project
      .sources()
      .filter(
        (file) =>
          file.startsWith(side) &&
          (specifier.length > 1 ? file.endsWith(".vue") : posix.parse(file).name === name),
      );
  }

  /** The path with holes that `specifier` stands for. */
  pathOf(importer: string, [start = "", ...others]: Pattern): Pattern | undefined {
    const [alias, folder] =
      Object.entries(this.project.config.aliases).find(([prefix]) => start.startsWith(`${prefix}/`)) ?? [];
    if (isRelative(start)) return [posix.join(posix.dirname(importer), `${start}_`).slice(0, -1), ...others];
    if (start.startsWith("/") && others.length > 0)
      return [this.rootOf(importer, start) + start.slice(1), ...others];
    return alias === undefined ? undefined : [`${folder ?? ""}${start.slice(alias.length)}`, ...others];
  }

  /** The bundler's root, for a glob such as `/src/*.vue`: the nearest folder above `importer` that has that path. */
  private rootOf(importer: string, start: string): string {
    const folders = [...importer.matchAll(/^|\//g)].map(({ 0: slash, index }) =>
      importer.slice(0, index + slash.length),
    );
    const has = (folder: string): boolean =>
      this.project.sources().some((file) => file.startsWith(folder + start.slice(1)));
    return folders.findLast(has) ?? "";
  }

  /** `undefined` where it may name a file of the project, but does not say which. */
  private exactly(importer: string, specifier: Pattern): string[] | undefined {
    const key = [importer, ...specifier].join("\n");
    return getOrCreate(this.resolved, key, () => this.lookUp(importer, specifier));
  }

  private lookUp(importer: string, specifier: Pattern): string[] | undefined {
    const [name = ""] = specifier;
    const { tree, config } = this.project;
    if (ASSET.test(specifier.at(-1) ?? "") && (specifier.length > 1 || !isRelative(name))) return [];
    if (specifier.length === 1) {
      const file = resolveModule(tree, importer, name, config.aliases);
      if (file !== undefined) return [file];
      return (isRelative(name) || ALIAS.test(name) || name.endsWith(".vue")) && !ASSET.test(name)
        ? undefined
        : [];
    }
    const path = this.pathOf(importer, specifier);
    if (!path) return name === "" || ALIAS.test(name) ? undefined : [];
    return this.project
      .sources()
      .filter((file) =>
        [file, file.replace(/\.\w+$/, "")].some((spelling) => matchesPattern(path, spelling, 0)),
      );
  }

  private doubtAbout(importer: string, specifier: Pattern): string | undefined {
    if (this.exactly(importer, specifier)) return undefined;
    return specifier.length > 1
      ? "the path of an import is not known"
      : `the import "${specifier.join("")}" names no file`;
  }
}

/** Whether `module` names a member or export of another file, in its script or its template. */
export function mayTake({ taken, freeCalls, words, markup }: Module, name: string): boolean {
  return (
    taken.includes("*") ||
    taken.includes(name) ||
    freeCalls.includes(name) ||
    markup.includes(name) ||
    words.some(([word]) => word === name)
  );
}
