import { posix } from "node:path";
import { compareText, getOrCreate } from "./collections";
import { decode, type Encoding } from "./encoding";
import { messageOf, UserError } from "./errors";
import { hash } from "./hash";
import type { Entry, Storage } from "./storage";

export type Content =
  | { hash: string; text: string; encoding: Encoding; error?: undefined }
  | { hash: string; text?: undefined; error: string };

/** A project's files. Paths are relative to the root, with `/`. */
export interface Tree {
  /** The folder, if the tree is what the disk holds there. */
  readonly root?: string | undefined;
  read(file: string): Content | undefined;
  /** Sorted by name. `undefined` where there is no such folder. */
  entries(folder: string): Entry[] | undefined;
  realPath(path: string): string;
  /** The paths from `folder` of the files that git does not ignore. Throws a `UserError` where git fails. */
  gitFiles?(folder: string): string[] | undefined;
  /** On disk: a stamp that comes again only while the file is unchanged. The file is not read for it. */
  stamp?(file: string): string | undefined;
}

interface Seen<T> {
  stamp: string | undefined;
  value: T;
}

/** A tree that reads each path once, so that one analysis sees one state of the project. */
export class Snapshot implements Tree {
  private readonly files = new Map<string, Seen<Content | undefined>>();
  private readonly folders = new Map<string, Seen<Entry[] | undefined>>();
  private readonly realPaths = new Map<string, string>();
  private readonly listings = new Map<string, string[] | undefined>();
  /** Of the files that matter although they were not read. */
  private readonly stamps = new Map<string, Seen<undefined>>();

  constructor(private readonly storage: Storage) {}

  get root(): string | undefined {
    return this.storage.root;
  }

  read(file: string): Content | undefined {
    return getOrCreate(this.files, file, () => ({ stamp: this.storage.stamp(file), value: this.load(file) }))
      .value;
  }

  entries(folder: string): Entry[] | undefined {
    return getOrCreate(this.folders, folder, () => ({
      stamp: this.storage.stamp(folder),
      value: this.list(folder),
    })).value;
  }

  realPath(path: string): string {
    return getOrCreate(this.realPaths, path, () => this.storage.realPath(path));
  }

  gitFiles(folder: string): string[] | undefined {
    return getOrCreate(this.listings, folder, () => {
      for (const file of this.storage.gitInputs(folder)) this.watch(file);
      return this.storage.gitFiles(folder);
    });
  }

  stamp(file: string): string | undefined {
    if (this.root === undefined) return undefined;
    const seen = this.files.get(file);
    if (!seen) return this.watch(file);
    // What kept a file from being read may pass without a change to the file.
    return seen.value?.text === undefined ? undefined : seen.stamp;
  }

  /** Itself while all that it has seen is unchanged, otherwise a successor that keeps the unchanged part. */
  refreshed(): Snapshot {
    const changed = new Set<Seen<unknown>>();
    const now = new Map<string, string | undefined>();
    for (const seenByPath of [this.files, this.folders, this.stamps]) {
      for (const [path, seen] of seenByPath) {
        const stamp = getOrCreate(now, path, () => this.storage.stamp(path));
        if (stamp === undefined || stamp !== seen.stamp) changed.add(seen);
      }
    }
    if (changed.size === 0) return this;
    const next = new Snapshot(this.storage);
    const keepUnchanged = <T>(from: Map<string, Seen<T>>, to: Map<string, Seen<T>>): void => {
      for (const [path, seen] of from) if (!changed.has(seen)) to.set(path, seen);
    };
    keepUnchanged(this.files, next.files);
    keepUnchanged(this.folders, next.folders);
    keepUnchanged(this.stamps, next.stamps);
    return next;
  }

  private watch(file: string): string | undefined {
    return getOrCreate(this.stamps, file, () => ({ stamp: this.storage.stamp(file), value: undefined }))
      .stamp;
  }

  private load(file: string): Content | undefined {
    try {
      const bytes = this.storage.bytes(file);
      return bytes && { hash: hash(bytes), ...decode(bytes) };
    } catch (error) {
      return { hash: hash(messageOf(error)), error: messageOf(error) };
    }
  }

  private list(folder: string): Entry[] | undefined {
    try {
      return this.storage.entries(folder)?.sort((a, b) => compareText(a.name, b.name));
    } catch (error) {
      throw new UserError(`Cannot list the folder ${folder}: ${messageOf(error)}`);
    }
  }
}

export function contentOf(text: string): Content {
  return { hash: hash(text), text, encoding: "utf8" };
}

/** `tree`, which tells of each file that is read. It gives no stamps, so that a cached result reads its files too. */
export function watchingReads(tree: Tree, onRead: (file: string) => void): Tree {
  return {
    root: tree.root,
    entries: (folder) => tree.entries(folder),
    realPath: (file) => tree.realPath(file),
    gitFiles: (folder) => tree.gitFiles?.(folder),
    read(file) {
      onRead(file);
      return tree.read(file);
    },
  };
}

/** `tree` as it would be after writing `changes`, where `undefined` deletes a file. */
export function withChanges(tree: Tree, changes: ReadonlyMap<string, Content | undefined>): Tree {
  return {
    read: (file) => (changes.has(file) ? changes.get(file) : tree.read(file)),
    realPath: (path) => tree.realPath(path),
    gitFiles(folder) {
      const files = tree.gitFiles?.(folder);
      return files && [...files, ...[...changes.keys()].map((file) => posix.relative(folder, file))];
    },
    entries(folder) {
      const changed = [...changes].filter(([file]) => posix.dirname(file) === folder);
      if (changed.length === 0) return tree.entries(folder);
      const entries = new Map(tree.entries(folder)?.map((entry) => [entry.name, entry]));
      for (const [file, content] of changed) {
        const name = posix.basename(file);
        if (content) entries.set(name, { name, isFolder: false, isLink: false });
        else entries.delete(name);
      }
      return [...entries.values()].sort((a, b) => compareText(a.name, b.name));
    },
  };
}

/** Empty for a file that is missing or cannot be read. */
export function textIn(tree: Tree, file: string): string {
  return tree.read(file)?.text ?? "";
}

/** The text of a file that must be readable if it exists. */
export function readText(tree: Tree, file: string): string | undefined {
  const content = tree.read(file);
  if (content?.error !== undefined) throw new UserError(`Cannot read ${file}: ${content.error}.`);
  return content?.text;
}
