import path from "node:path";
import { Cache } from "../workspace/cache";
import { CONFIG_FILE, DEFAULT_MIGRATIONS } from "../workspace/config";
import { UserError } from "../workspace/errors";
import { gitStorage } from "../workspace/git-storage";
import { loadConfig } from "../workspace/load-config";
import { findRoot, noRootMessage } from "../workspace/root";
import { diskStorage, statOf } from "../workspace/storage";
import { Snapshot } from "../workspace/tree";
import { Project, type Progress } from "./project";

/** The root of the project that `folder` is, or is inside of. */
export function resolveRoot(folder: string): string {
  const start = path.resolve(folder);
  const stats = statOf(start);
  if (!stats?.isDirectory()) throw new UserError(`${start} ${stats ? "is not a folder" : "does not exist"}.`);
  const root = findRoot(start);
  if (root === undefined) throw new UserError(noRootMessage(start));
  return root;
}

/** The cache that the editor and the command share. */
export function cacheOf(root: string, settings?: object): Cache {
  return new Cache(JSON.stringify([root, settings]));
}

export function openProject(root: string, progress?: Progress): Project {
  const tree = new Snapshot(diskStorage(root));
  return new Project(tree, loadConfig(root, tree), cacheOf(root), progress);
}

export interface Revision {
  project: Project;
  /** Submodules whose files at that commit are not on this machine. */
  missingSubmodules: string[];
}

/** The project as a commit has it. */
export function openRevision(root: string, revision: string, progress?: Progress): Revision {
  const storage = gitStorage(root, revision);
  const tree = new Snapshot(storage);
  // A commit from before the config is read with today's, unless it has CARE's layout and so needs none.
  const describesItself = tree.read(CONFIG_FILE) ?? tree.entries(DEFAULT_MIGRATIONS);
  const config = loadConfig(root, describesItself ? tree : new Snapshot(diskStorage(root)));
  return {
    project: new Project(
      tree,
      { ...config, isForHistory: true },
      new Cache(undefined, cacheOf(root)),
      progress,
    ),
    missingSubmodules: storage.missingSubmodules,
  };
}
