import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { getOrCreate } from "./collections";
import { withShortRunFlags } from "./engine";
import { hash } from "./hash";
import { BUILD } from "./package";
import { watchingReads, type Tree } from "./tree";

const KEPT_MS = 30 * 24 * 60 * 60 * 1000;
const CACHE_FILE = /^[0-9a-f]{32}\.\w+\.cache(\.\d+-\w+)?$/;

let isPruned = false;
/** A tree never changes, so a result that many files ask for is confirmed once. */
const validByTree = new WeakMap<Tree, WeakSet<Derived<unknown>>>();
/** The hashes of the files that were confirmed by their stamps, and so never read. */
const hashesByTree = new WeakMap<Tree, Map<string, string | null>>();

/** A file that a result was computed from. While it has this stamp, it need not be read to know its hash. */
type Input = [file: string, hash: string | null, stamp: string | null];

/** A result, and what it was computed from. */
export interface Derived<T> {
  value: T;
  inputs: Input[];
}

/**
 * Named JSON values, kept in memory and, when the cache has an identity, on disk.
 * What cannot be read back whole is computed again, so no state of the disk changes a result.
 */
export class Cache {
  private readonly memory = new Map<string, { key: string; value: unknown }>();

  /** @param fallback is read from but never written to, so that a what-if leaves it as it was. */
  constructor(
    private readonly identity?: string,
    private readonly fallback?: Cache,
  ) {}

  get(name: string, key: string): unknown {
    const held = this.memory.get(name);
    if (held?.key === key) return held.value;
    const value = this.fallback ? this.fallback.get(name, key) : this.load(name, key);
    if (value !== undefined) this.memory.set(name, { key, value });
    return value;
  }

  set(name: string, key: string, value: unknown): void {
    this.memory.set(name, { key, value });
    this.store(name, key, value);
  }

  /** Calls `compute` unless `key` and every file that it read last time are unchanged, and the value still `holds`. */
  derive<T>(
    name: string,
    key: string,
    tree: Tree,
    compute: (tree: Tree) => T,
    holds: (value: T) => boolean = () => true,
  ): Derived<T> {
    const cached = this.get(name, key) as Derived<T> | undefined;
    const valid = getOrCreate(validByTree, tree, () => new WeakSet<Derived<unknown>>());
    if (cached && valid.has(cached)) return cached;
    const inputs = cached && holds(cached.value) && confirmed(cached.inputs, tree);
    if (cached && inputs) {
      // A checkout gives unchanged files new stamps.
      const renewed = inputs === cached.inputs ? cached : { ...cached, inputs };
      if (renewed !== cached) this.set(name, key, renewed);
      valid.add(renewed);
      return renewed;
    }

    const read = new Set<string>();
    // Bound, since an analysis may keep this tree, and a closure would keep all that `compute` holds.
    const watched = watchingReads(tree, read.add.bind(read));
    const value = withShortRunFlags(() => compute(watched));
    const derived: Derived<T> = {
      value,
      inputs: [...read].map((file) => inputOf(file, tree)),
    };
    this.set(name, key, derived);
    valid.add(derived);
    return derived;
  }

  private fileOf(name: string): string | undefined {
    return this.identity === undefined
      ? undefined
      : path.join(cacheFolder(), `${hash(this.identity)}.${name}.cache`);
  }

  private load(name: string, key: string): unknown {
    try {
      const file = this.fileOf(name);
      // Making the error for a missing file takes longer than asking.
      if (!file || !fs.existsSync(file)) return undefined;
      const stored = fs.readFileSync(file, "utf8");
      const json = stored.slice(stored.indexOf("\n") + 1);
      return stored.startsWith(seal(key, json)) ? JSON.parse(json) : undefined;
    } catch {
      return undefined;
    }
  }

  private store(name: string, key: string, value: unknown): void {
    try {
      const file = this.fileOf(name);
      if (!file) return;
      const json = JSON.stringify(value);
      const draft = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}`;
      fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
      if (!isPruned && !fs.existsSync(file)) prune(path.dirname(file));
      try {
        fs.writeFileSync(draft, `${seal(key, json)}\n${json}`);
        fs.renameSync(draft, file);
      } catch {
        fs.rmSync(draft, { force: true });
      }
    } catch {
      // A cache that cannot be written costs only time.
    }
  }
}

/** Whether `file` holds `text` in `tree`. A file that is known to be unchanged is not read for that. */
export function isSaved(tree: Tree, file: string, text: string): boolean {
  const hashes = hashesByTree.get(tree);
  if (hashes?.has(file) && hashes.get(file) === hash(text)) return true;
  // Once the file is read, comparing each later keystroke is quicker than hashing it.
  hashes?.delete(file);
  return tree.read(file)?.text === text;
}

function inputOf(file: string, tree: Tree): Input {
  return [file, tree.read(file)?.hash ?? null, tree.stamp?.(file) ?? null];
}

/** `inputs` if `tree` still holds them: the same array, unless there are new stamps. */
function confirmed(inputs: Input[], tree: Tree): Input[] | undefined {
  const hashes = getOrCreate(hashesByTree, tree, () => new Map<string, string | null>());
  let renewed = inputs;
  for (const [index, [file, known, stamp]] of inputs.entries()) {
    if (stamp !== null && stamp === tree.stamp?.(file)) {
      hashes.set(file, known);
      continue;
    }
    const now = inputOf(file, tree);
    if (now[1] !== known) return undefined;
    if (now[2] === null) continue;
    if (renewed === inputs) renewed = [...inputs];
    renewed[index] = now;
  }
  return renewed;
}

function seal(key: string, json: string): string {
  return hash(`${BUILD}\n${key}\n${json}`);
}

function cacheFolder(): string {
  const { CARE_RIGHTS_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (CARE_RIGHTS_CACHE_DIR) return CARE_RIGHTS_CACHE_DIR;
  return path.join(
    [XDG_CACHE_HOME, LOCALAPPDATA].find(Boolean) ?? path.join(os.homedir(), ".cache"),
    "care-rights",
  );
}

function prune(folder: string): void {
  isPruned = true;
  for (const name of fs.readdirSync(folder).filter((name) => CACHE_FILE.test(name))) {
    const file = path.join(folder, name);
    const written = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - written > KEPT_MS) fs.rmSync(file, { force: true });
  }
}
