import ignore, { type Ignore } from "ignore";
import {
  OUTPUT_FOLDER,
  SKIPPED_FILE,
  SKIPPED_FOLDER,
  TEST_FILE,
  TEST_FOLDER,
} from "../conventions/source-files";
import { getOrCreate, once } from "./collections";
import { CONFIG_FILE, type Config } from "./config";
import { attempt, UserError } from "./errors";
import { isOtherProject, isTop, outerFolder } from "./extent";
import { migrationFolders } from "./migrations";
import type { Entry } from "./storage";
import { textIn, type Tree } from "./tree";

const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx|vue)$/;

/** The path of a folder ends in `/`. */
type PathTest = (path: string) => boolean;

/** Something that a reader of the report would otherwise take for granted. */
export interface Note {
  file?: string;
  line?: number;
  message: string;
}

export interface Survey {
  /** The application's source files: no migrations, tests, build output or ignored files. */
  files: string[];
  /** What was left out against expectation. */
  notes: Note[];
}

/** What decides, within one folder, whether git ignores a path. */
interface Ignores {
  /** From each `.gitignore` on the way. */
  rules: PathTest[];
  /** Git's own word, where there is a repository. */
  isListed?: PathTest | undefined;
}

const rulesByConfig = new WeakMap<Config, Ignore>();

function compile(patterns: string | string[]): Ignore {
  return ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
}

export function isSourceFile(file: string): boolean {
  return SOURCE_FILE.test(file);
}

/** Tests a path against the config's `ignore` patterns. */
export function ignoredByConfig(config: Config): PathTest {
  if (config.ignore.length === 0) return () => false;
  const rules = getOrCreate(rulesByConfig, config, () => compile(config.ignore));
  return (path) => path !== "" && rules.ignores(path);
}

/** The source files that a survey leaves out because they are tests, or lie among them. */
export function listTests(tree: Tree, config: Config): string[] {
  return surveySources(tree, config, { withTests: true }).files.filter(
    (file) => TEST_FILE.test(file) || file.split("/").some((part) => TEST_FOLDER.test(part)),
  );
}

export function surveySources(tree: Tree, config: Config, { withTests = false } = {}): Survey {
  const walk = new Walk(tree, config, withTests);
  walk.start(".");
  const outer = outerFolder(tree, config);
  if (outer !== "." && isTop(tree, outer)) walk.start(outer);
  else if (outer !== ".") {
    const message = `The migrations lie outside this config's folder, and the code beside them was not read. Move the config up to ${outer}/.`;
    walk.notes.push({ file: CONFIG_FILE, message });
  }
  return { files: walk.files.sort(), notes: walk.notes };
}

class Walk {
  readonly files: string[] = [];
  readonly notes: Note[] = [];
  private readonly taken: Set<string>;
  private readonly isConfiguredOut: PathTest;
  private links: { path: string; isFolder: boolean; rules: PathTest[] }[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly config: Config,
    private readonly withTests: boolean,
  ) {
    this.taken = new Set(migrationFolders(config).flatMap((folder) => [folder, tree.realPath(folder)]));
    this.isConfiguredOut = ignoredByConfig(config);
  }

  start(folder: string): void {
    this.links = [];
    this.taken.add(folder);
    this.list(folder, folder, { rules: [], isListed: this.listedByGit(folder) });
    // Links go last, so that a file with two paths is known by its real one. Git does not look behind them.
    for (const { path, isFolder, rules } of this.links)
      this.visit(path, this.tree.realPath(path), isFolder, { rules });
  }

  private visit(path: string, real: string, isFolder: boolean, ignores: Ignores): void {
    if (this.taken.has(real)) return;
    this.taken.add(real);
    if (!isFolder) this.files.push(path);
    else if (isOtherProject(this.tree, path, this.config))
      this.notes.push({
        file: path,
        message: "This is another project, with its own migrations. It was not read.",
      });
    else {
      const isRepository = this.tree.entries(path)?.some(({ name }) => name === ".git");
      this.list(path, real, isRepository ? { rules: [], isListed: this.listedByGit(path) } : ignores);
    }
  }

  private list(folder: string, real: string, inherited: Ignores): void {
    const { tree } = this;
    const entries = tree.entries(folder) ?? [];
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    const own = has(".gitignore") ? [rulesOf(tree, folder)] : [];
    const ignores = { ...inherited, rules: [...inherited.rules, ...own] };
    if (folder !== "." && has(CONFIG_FILE)) {
      const message = "This config applies only to runs that start in its folder. Keep one, in the root.";
      this.notes.push({ file: childOf(folder, CONFIG_FILE), message });
    }
    const isPackageTop = !folder.replace(/^(\.\.\/)+/, "").includes("/") || has("package.json");
    for (const entry of entries) {
      const path = childOf(folder, entry.name);
      if (!this.withTests && (entry.isFolder ? TEST_FOLDER : TEST_FILE).test(entry.name)) continue;
      if (isSkipped(entry, isPackageTop) || this.isIgnored(path, entry, ignores)) continue;
      const { isFolder, isLink } = entry;
      // From above, the way leads back into the root.
      const realPath = real.endsWith("..") ? tree.realPath(path) : childOf(real, entry.name);
      if (isLink) this.links.push({ path, isFolder, rules: ignores.rules });
      else this.visit(path, realPath, isFolder, ignores);
    }
  }

  private isIgnored(path: string, { isFolder, isLink }: Entry, { rules, isListed }: Ignores): boolean {
    const spelt = isFolder ? `${path}/` : path;
    if (this.isConfiguredOut(spelt)) return true;
    if (isListed?.(path)) return false;
    if (isListed && (isLink || !isFolder)) return true;
    // A folder that git does not list may only be empty. It is walked, so that the editor notices its first file.
    return rules.some((matches) => matches(spelt));
  }

  /** Whether git lists a path below `folder`, or something in it. */
  private listedByGit(folder: string): PathTest | undefined {
    const files = attempt(() => this.tree.gitFiles?.(folder));
    if (files instanceof UserError) {
      const message = `Only .gitignore decided which files were skipped, so tracked ones may be missing. ${files.message}`;
      this.notes.push({ message });
    }
    if (!Array.isArray(files)) return undefined;
    const listed = withFolders(files);
    const folded = once(() => new Set([...listed].map(fold)));
    return (path) => listed.has(within(folder, path)) || folded().has(fold(within(folder, path)));
  }
}

function withFolders(files: string[]): Set<string> {
  const paths = new Set<string>();
  for (const file of files) {
    for (
      let end = file.length;
      end > 0 && !paths.has(file.slice(0, end));
      end = file.lastIndexOf("/", end - 1)
    )
      paths.add(file.slice(0, end));
  }
  return paths;
}

/** On macOS and Windows, git may spell a name otherwise than the disk does. */
function fold(path: string): string {
  return path.normalize().toLowerCase();
}

/** `posix.join` would normalise each path, which takes a good part of a warm audit. */
function childOf(folder: string, name: string): string {
  return folder === "." ? name : `${folder}/${name}`;
}

function within(folder: string, path: string): string {
  return folder === "." ? path : path.slice(folder.length + 1);
}

function isSkipped({ name, isFolder }: Entry, atPackageTop: boolean): boolean {
  if (isFolder) return SKIPPED_FOLDER.test(name) || (atPackageTop && OUTPUT_FOLDER.test(name));
  return !SOURCE_FILE.test(name) || SKIPPED_FILE.test(name);
}

function rulesOf(tree: Tree, folder: string): PathTest {
  const text = textIn(tree, childOf(folder, ".gitignore"));
  const rules = once(() => compile(text));
  return (path) => rules().ignores(within(folder, path));
}
