import { spawnSync } from "node:child_process";
import { posix } from "node:path";
import { getOrCreate, once } from "./collections";
import { UserError } from "./errors";
import { LIMITS } from "./limits";
import { isSourceFile } from "./sources";
import { checkSize, type Entry, type Storage } from "./storage";

interface Blob {
  id: string;
  size: number;
  isLink: boolean;
}

const MAX_LINK_HOPS = 20;

/** The files of a commit, read from git's object store. The checkout is not touched. */
export function gitStorage(root: string, revision: string): Storage {
  const { blobs, folders } = listCommit(root, resolveCommit(root, revision));
  // One process for all that an audit will ask for.
  const contents = once(() =>
    readBlobs(
      root,
      [...blobs]
        .filter(([file, { size }]) => isSourceFile(file) && size <= LIMITS.readBytes)
        .map(([, blob]) => blob),
    ),
  );
  const contentOf = (blob: Blob): Buffer | undefined =>
    getOrCreate(contents(), blob.id, () => readBlobs(root, [blob]).get(blob.id));

  function realPath(file: string, hops = 0): string {
    let real = ".";
    for (const part of file.split("/")) {
      const folder = real;
      real = posix.join(folder, part);
      const blob = blobs.get(real);
      if (blob?.isLink && hops < MAX_LINK_HOPS) {
        real = realPath(posix.join(folder, String(contentOf(blob))), hops + 1);
      }
    }
    return real;
  }

  return {
    stamp: () => revision,
    realPath,
    entries(folder) {
      const names = folders.get(realPath(folder));
      if (!names) return undefined;
      return [...names].map((name): Entry => {
        const file = posix.join(realPath(folder), name);
        return { name, isFolder: folders.has(realPath(file)), isLink: blobs.get(file)?.isLink ?? false };
      });
    },
    bytes(file) {
      const blob = blobs.get(realPath(file));
      if (!blob) return undefined;
      checkSize(blob.size);
      return contentOf(blob);
    },
  };
}

function resolveCommit(root: string, revision: string): string {
  const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`];
  const fallback = `git does not know the revision "${revision}". In a shallow clone, fetch it first.`;
  return git(root, args, { fallback }).toString().trim();
}

function listCommit(
  root: string,
  commit: string,
): { blobs: Map<string, Blob>; folders: Map<string, Set<string>> } {
  const blobs = new Map<string, Blob>();
  const folders = new Map<string, Set<string>>();
  for (const record of git(root, ["ls-tree", "-r", "-l", "-z", commit]).toString().split("\0")) {
    const [, mode, id, size, file] = /^(\d+) blob (\w+) +(\S+)\t(.*)$/s.exec(record) ?? [];
    if (!id || !file) continue;
    blobs.set(file, { id, size: Number(size), isLink: mode === "120000" });
    for (let child = file; child !== "."; child = posix.dirname(child)) {
      getOrCreate(folders, posix.dirname(child), () => new Set<string>()).add(posix.basename(child));
    }
  }
  return { blobs, folders };
}

function readBlobs(root: string, blobs: Blob[]): Map<string, Buffer | undefined> {
  const output = git(root, ["cat-file", "--batch"], { input: blobs.map(({ id }) => `${id}\n`).join("") });
  const contents = new Map<string, Buffer>();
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
  return contents;
}

function git(root: string, args: string[], options: { input?: string; fallback?: string } = {}): Buffer {
  const result = spawnSync("git", args, { cwd: root, input: options.input, maxBuffer: Infinity });
  if (result.error) throw new UserError(`Cannot run git: ${result.error.message}`);
  if (result.status === 0) return result.stdout;
  const complaint = result.stderr.toString().trim();
  throw new UserError(
    complaint === "" && options.fallback ? options.fallback : `git failed in ${root}: ${complaint}`,
  );
}
