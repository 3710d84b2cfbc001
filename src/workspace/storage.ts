import fs from "node:fs";
import path from "node:path";
import { UserError } from "./errors";
import { filesInCheckout, listingInputs } from "./git";
import { formatLimit, LIMITS } from "./limits";

export interface Entry {
  name: string;
  isFolder: boolean;
  isLink: boolean;
}

/** Where a project's bytes come from. Paths are relative to the root, with `/`. */
export interface Storage {
  /** Set for a folder on disk. */
  readonly root?: string;
  /** Changes when the file or folder does. `undefined` means that it is too soon to tell. */
  stamp(path: string): string | undefined;
  /** `undefined` where there is no such folder. Throws where it cannot be read. */
  entries(folder: string): Entry[] | undefined;
  /** `undefined` where there is no such file. Throws where it cannot be read. */
  bytes(file: string): Buffer | undefined;
  realPath(path: string): string;
  /** The paths from `folder` of the files that git does not ignore. `undefined` without a repository. */
  gitFiles(folder: string): string[] | undefined;
  /** The files of git's own that decide that. */
  gitInputs(folder: string): string[];
}

/** File clocks tick coarsely, so a second write this soon may leave the stamp as it was. */
const CLOCK_TICK_MS = 50;
const COARSE_CLOCK_TICK_MS = 2000;

export function toPosix(file: string): string {
  return file.replaceAll(path.sep, "/");
}

export function checkSize(bytes: number): void {
  if (bytes > LIMITS.readBytes) {
    throw new UserError(`it is larger than the limit of ${formatLimit(LIMITS.readBytes)} bytes`);
  }
}

export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOTDIR" || code === "ELOOP" || code === "ENAMETOOLONG") return undefined;
    throw error;
  }
}

export function diskStorage(root: string): Storage {
  // Normalising each path would cost half as much again as its stat.
  const absolute = (file: string): string =>
    path.isAbsolute(file) || file.includes("..") ? path.resolve(root, file) : root + path.sep + file;
  return {
    root,
    stamp(file) {
      let stats;
      try {
        stats = statOf(absolute(file));
      } catch {
        return "inaccessible";
      }
      if (!stats) return "missing";
      const tick = stats.ctimeMs % 1000 === 0 ? COARSE_CLOCK_TICK_MS : CLOCK_TICK_MS;
      if (Math.abs(Date.now() - stats.ctimeMs) < tick) return undefined;
      // The change time moves even when a checkout restores an older modification time.
      return `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
    },
    entries(folder) {
      if (!statOf(absolute(folder))?.isDirectory()) return undefined;
      return fs.readdirSync(absolute(folder), { withFileTypes: true }).map((entry) => {
        const isLink = entry.isSymbolicLink();
        const target = isLink ? statOf(path.join(absolute(folder), entry.name)) : entry;
        return { name: entry.name, isFolder: target?.isDirectory() ?? false, isLink };
      });
    },
    bytes(file) {
      const stats = statOf(absolute(file));
      if (!stats?.isFile()) return undefined;
      checkSize(stats.size);
      return fs.readFileSync(absolute(file));
    },
    realPath(file) {
      try {
        const real = fs.realpathSync.native(absolute(file));
        return toPosix(path.relative(fs.realpathSync.native(root), real)) || ".";
      } catch {
        return file;
      }
    },
    gitFiles: (folder) => filesInCheckout(path.resolve(root, folder)),
    gitInputs: (folder) => listingInputs(path.resolve(root, folder)),
  };
}
