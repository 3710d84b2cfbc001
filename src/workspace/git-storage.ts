import fs from "node:fs";
import path, { posix } from "node:path";
import { getOrCreate, groupBy, once } from "./collections";
import { attempt, UserError } from "./errors";
import { git, resolveCommit } from "./git";
import { LIMITS } from "./limits";
import { isSourceFile } from "./sources";
import { checkSize, type Entry, type Storage } from "./storage";

interface Blob {
  id: string;
  size: number;
  isLink: boolean;
  /** A folder on disk from which git finds it. A submodule has objects of its own. */
  repository: string;
}

export interface CommitStorage extends Storage {
  /** The submodules that are checked out here, but lack the commit that is recorded for them. */
  missingSubmodules: string[];
}

const MAX_LINK_HOPS = 20;

/** The files of a commit, read from git's object store. The checkout is not touched. */
export function gitStorage(root: string, revision: string): CommitStorage {
  const commit = resolveCommit(root, revision);
  const prefix = git(root, ["rev-parse", "--show-prefix"]).toString().replace(/\n$/, "");
  const fromTop = (file: string): string => posix.join(prefix, file).replace(/\/$/, "");
  const fromRoot = (file: string): string => posix.relative(`/${prefix}`, `/${file}`) || ".";
  const { blobs, folders, missing } = new Listing(path.resolve(fs.realpathSync(root), fromRoot(".")), commit);
  // One process for all that an audit will ask for.
  const contents = once(() =>
    readBlobs(
      [...blobs]
        .filter(
          ([file, { size }]) => file.startsWith(prefix) && isSourceFile(file) && size <= LIMITS.readBytes,
        )
        .map(([, blob]) => blob),
    ),
  );
  const contentOf = (blob: Blob): Buffer | undefined =>
    getOrCreate(contents(), blob.id, () => readBlobs([blob]).get(blob.id));

  function resolve(file: string, hops = 0): string {
    let real = ".";
    for (const part of file.split("/")) {
      const folder = real;
      real = posix.join(folder, part);
      const blob = blobs.get(real);
      if (blob?.isLink && hops < MAX_LINK_HOPS) {
        real = resolve(posix.join(folder, String(contentOf(blob))), hops + 1);
      }
    }
    return real;
  }

  return {
    missingSubmodules: missing.map(fromRoot),
    stamp: () => revision,
    realPath: (file) => fromRoot(resolve(fromTop(file))),
    entries(folder) {
      const real = resolve(fromTop(folder));
      const names = folders.get(real);
      if (!names) return undefined;
      return [...names].map((name): Entry => {
        const file = posix.join(real, name);
        return { name, isFolder: folders.has(resolve(file)), isLink: blobs.get(file)?.isLink ?? false };
      });
    },
    bytes(file) {
      const blob = blobs.get(resolve(fromTop(file)));
      if (!blob) return undefined;
      checkSize(blob.size);
      return contentOf(blob);
    },
    gitFiles(folder) {
      const start = fromTop(folder) === "." ? "" : `${fromTop(folder)}/`;
      return [...blobs.keys()]
        .filter((file) => file.startsWith(start))
        .map((file) => file.slice(start.length));
    },
    gitInputs: () => [],
  };
}

/** All of a commit, by the paths from the top of its repository. */
class Listing {
  readonly blobs = new Map<string, Blob>();
  readonly folders = new Map<string, Set<string>>();
  readonly missing: string[] = [];

  constructor(
    private readonly top: string,
    commit: string,
  ) {
    this.add(".", commit);
  }

  private add(folder: string, commit: string): void {
    const repository = path.join(this.top, folder);
    const records = git(repository, ["ls-tree", "--full-tree", "-r", "-l", "-z", commit]);
    for (const record of records.toString().split("\0")) {
      const [, mode, type, id, size, name] = /^(\d+) (\w+) (\w+) +(\S+)\t(.*)$/s.exec(record) ?? [];
      if (!id || !name) continue;
      const file = posix.join(folder, name);
      if (type === "commit") this.addSubmodule(file, id);
      else this.addFile(file, { id, size: Number(size), isLink: mode === "120000", repository });
    }
  }

  private addSubmodule(folder: string, commit: string): void {
    if (!fs.existsSync(path.join(this.top, folder, ".git"))) return;
    const failure = attempt(() => {
      this.add(folder, commit);
    });
    if (failure instanceof UserError) this.missing.push(folder);
  }

  private addFile(file: string, blob: Blob): void {
    this.blobs.set(file, blob);
    for (let child = file; child !== "."; child = posix.dirname(child)) {
      getOrCreate(this.folders, posix.dirname(child), () => new Set<string>()).add(posix.basename(child));
    }
  }
}

function readBlobs(wanted: Blob[]): Map<string, Buffer | undefined> {
  const contents = new Map<string, Buffer>();
  for (const [repository, blobs] of groupBy(wanted, (blob) => blob.repository)) {
    const output = git(repository, ["cat-file", "--batch"], {
      input: blobs.map(({ id }) => `${id}\n`).join(""),
    });
    let offset = 0;
    for (const { id, size } of blobs) {
      const start = output.indexOf("\n", offset) + 1;
      if (output.toString("latin1", offset, start).endsWith(" missing\n")) {
        offset = start;
      } else {
        contents.set(id, output.subarray(start, start + size));
        offset = start + size + 1;
      }
    }
  }
  return contents;
}
