import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { attempt, UserError } from "./errors";

/** Git sets these for its hooks. They hold only for the folder that the hook starts in. */
const LOCATING_VARIABLE = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX)$/;

/** The nearest folder at or above `folder` that is the top of a checkout. */
function checkoutAround(folder: string): string | undefined {
  return foldersUpFrom(folder).find((candidate) => fs.existsSync(path.join(candidate, ".git")));
}

/** As git sees them, which is without links. */
function foldersUpFrom(folder: string): string[] {
  const folders: string[] = [];
  let next = fs.existsSync(folder) ? fs.realpathSync(folder) : folder;
  for (; next !== folders.at(-1); next = path.dirname(next)) folders.push(next);
  return folders;
}

/** Runs git in `folder`. `fallback` is the message for a failure that git does not explain. */
export function git(
  folder: string,
  args: string[],
  options: { input?: string; fallback?: string } = {},
): Buffer {
  const findsItsWay = checkoutAround(folder) !== undefined;
  const variables = Object.entries(process.env);
  // A repository's own config may name a program as its fsmonitor.
  const result = spawnSync("git", ["-c", "core.fsmonitor=", ...args], {
    cwd: folder,
    env: Object.fromEntries(variables.filter(([name]) => !(findsItsWay && LOCATING_VARIABLE.test(name)))),
    input: options.input,
    maxBuffer: Infinity,
  });
  if (result.error) throw new UserError(`Cannot run git: ${result.error.message}`);
  if (result.status === 0) return result.stdout;
  const complaint = result.stderr.toString().trim().replace(/\s+/g, " ");
  throw new UserError(
    complaint === "" && options.fallback ? options.fallback : `git failed in ${folder}: ${complaint}`,
  );
}

export function resolveCommit(folder: string, revision: string): string {
  const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`];
  const fallback = `git does not know the revision "${revision}". In a shallow clone, fetch it first.`;
  return git(folder, args, { fallback }).toString().trim();
}

export function mergeBase(folder: string, one: string, other: string): string {
  const commits = [one, other].map((revision) => resolveCommit(folder, revision));
  const fallback = `"${one}" and "${other}" have no commit in common. In a shallow clone, fetch the whole history first.`;
  return git(folder, ["merge-base", ...commits], { fallback })
    .toString()
    .trim();
}

/** The commit that `folder` has checked out. */
export interface Checkout {
  commit: string;
  /** The day of the commit, as 2025-12-31. */
  date: string;
  /** Whether files below the folder are known to differ from it. */
  isModified: boolean;
}

export function checkoutOf(folder: string): Checkout | undefined {
  const checkout = attempt(() => {
    const head = git(folder, ["log", "-1", "--no-show-signature", "--format=%h %cs"]);
    const [commit = "", date = ""] = head.toString().trim().split(" ");
    // `git status` would run a filter program that the repository's own config names.
    const hasFilter = /^(local|worktree)\tfilter\./m.test(
      git(folder, ["config", "--list", "--show-scope"]).toString(),
    );
    const status = ["--no-optional-locks", "status", "--porcelain", "-uno", "--ignore-submodules=dirty", "."];
    return { commit, date, isModified: !hasFilter && git(folder, status).length > 0 };
  });
  return checkout instanceof UserError ? undefined : checkout;
}

/** The files below `folder` that are tracked, or that `git add` would take. `undefined` outside a checkout. */
export function filesInCheckout(folder: string): string[] | undefined {
  if (checkoutAround(folder) === undefined) return undefined;
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--exclude=node_modules"];
  const files = git(folder, args).toString().split("\0").filter(Boolean);
  // A repository that ignores the whole folder has no say in it.
  return files.length > 0 ? files : undefined;
}

/** The files, apart from each `.gitignore`, whose change may change `filesInCheckout`. */
export function listingInputs(folder: string): string[] {
  const top = checkoutAround(folder);
  if (top === undefined) return [];
  const own = follow(path.join(top, ".git"), top) ?? path.join(top, ".git");
  const shared = follow(path.join(own, "commondir"), own) ?? own;
  const settings = process.env.XDG_CONFIG_HOME ?? path.join(os.homedir(), ".config");
  const above = foldersUpFrom(folder)
    .slice(1)
    .filter((ancestor) => ancestor.startsWith(top))
    .map((ancestor) => path.join(ancestor, ".gitignore"));
  return [
    path.join(own, "index"),
    path.join(shared, "info/exclude"),
    path.join(settings, "git/ignore"),
    ...above,
  ];
}

/** A linked worktree and a submodule name their git folders in small files. */
function follow(pointer: string, base: string): string | undefined {
  try {
    return path.resolve(base, fs.readFileSync(pointer, "utf8").replace("gitdir:", "").trim());
  } catch {
    return undefined;
  }
}
