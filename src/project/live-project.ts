import { posix } from "node:path";
import { isSaved, type Cache } from "../workspace/cache";
import { memoised } from "../workspace/collections";
import { attempt, UserError } from "../workspace/errors";
import { loadConfig } from "../workspace/load-config";
import { isMigration, migrationFolders } from "../workspace/migrations";
import { diskStorage } from "../workspace/storage";
import { contentOf, Snapshot } from "../workspace/tree";
import { cacheOf } from "./open";
import { Project } from "./project";

/** How long a look at the disk is trusted. */
export const FRESH_MS = 500;
/** While files are linted back to back, looking at the disk may take one part in this many of the time. */
const BATCH_SHARE = 50;

/** A project on disk that follows changes to its files. It watches nothing: it looks when it is asked. */
export class LiveProject {
  private readonly cache: Cache;
  private snapshot: Snapshot;
  private project: Project | UserError | undefined;
  private unsaved: { base: Project; path: string; text: string; project: Project } | undefined;
  private lookedAt = performance.now();
  private lookTook = 0;
  private askedAt = 0;

  constructor(
    private readonly root: string,
    private readonly settings: object | undefined,
  ) {
    this.cache = cacheOf(root, settings);
    this.snapshot = new Snapshot(diskStorage(root));
  }

  /** Throws a `UserError` where the config is wrong. */
  current(): Project {
    const now = performance.now();
    const isBatch = now - this.askedAt < FRESH_MS;
    if (now - this.lookedAt >= Math.max(FRESH_MS, isBatch ? this.lookTook * BATCH_SHARE : 0)) this.look();
    this.askedAt = performance.now();
    this.project ??= attempt(
      () => new Project(this.snapshot, loadConfig(this.root, this.snapshot, this.settings), this.cache),
    );
    if (this.project instanceof UserError) throw this.project;
    this.project.warmUp();
    return this.project;
  }

  /** Looks at the disk now. */
  look(): void {
    this.lookedAt = performance.now();
    const next = this.snapshot.refreshed();
    if (next !== this.snapshot) [this.snapshot, this.project] = [next, undefined];
    this.lookTook = performance.now() - this.lookedAt;
  }

  /** The project as it is if `file` holds `text`, and the path by which it knows that file. */
  withText(file: string, text: string): { project: Project; path: string } {
    const base = this.current();
    const path = migrationPath(base, file);
    const shapesCatalogue = isMigration(path, base.config) || base.lookupIfAny()?.files.has(path);
    if (!shapesCatalogue || isSaved(base.tree, path, text)) return { project: base, path };
    if (this.unsaved?.base !== base || this.unsaved.path !== path || this.unsaved.text !== text) {
      this.unsaved = { base, path, text, project: base.with(new Map([[path, contentOf(text)]])) };
    }
    return { project: this.unsaved.project, path };
  }
}

/** A migration that is opened through a link, or at the target of one, is known by its path in the config. */
function migrationPath(project: Project, file: string): string {
  const { tree, config } = project;
  if (isMigration(file, config)) return file;
  const realFolder = tree.realPath(posix.dirname(file));
  const folder = migrationFolders(config).find((candidate) => tree.realPath(candidate) === realFolder);
  if (folder !== undefined) return posix.join(folder, posix.basename(file));
  const links = linkedMigrations(project);
  return (links.size > 0 ? links.get(tree.realPath(file)) : undefined) ?? file;
}

/** The migrations that are links, by their targets. */
const linkedMigrations = memoised(({ tree, config }: Project): Map<string, string> => {
  const links = migrationFolders(config).flatMap((folder) =>
    (tree.entries(folder) ?? []).filter(({ isLink }) => isLink).map(({ name }) => posix.join(folder, name)),
  );
  return new Map(links.map((link) => [tree.realPath(link), link]));
});
