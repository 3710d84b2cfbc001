import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { LiveProject } from "../../src/project/live-project";
import { auditOf, command, commandJson, commit, git, project, UNDECLARED } from "../support/project";
import { filesIn, scratchFolder, write } from "../support/scratch";

const FAULT = `export default "${UNDECLARED}";`;
const faulty = ({ findings }) =>
  findings.filter(({ subject }) => subject === UNDECLARED).map(({ file }) => file);

function linkedWorktree(root) {
  const linked = path.join(scratchFolder(), "linked");
  git(root, "worktree", "add", linked);
  return linked;
}

function withSubmodule() {
  const root = commit(project());
  git(
    root,
    "-c",
    "protocol.file.allow=always",
    "submodule",
    "add",
    commit(scratchFolder(), { "a.js": FAULT }),
    "lib",
  );
  return commit(root);
}

test("a tracked file is read although .gitignore matches it or its folder", async () => {
  const root = commit(project({ "made.js": FAULT, "made/deep/é.js": FAULT }));
  write(root, { ".gitignore": "made*", "made/new.js": FAULT, "made-too.js": FAULT, "fresh/new.js": FAULT });
  expect(faulty(auditOf(root))).toEqual(["fresh/new.js", "made.js", "made/deep/é.js"]);
  write(root, { fresh: null });
  expect((await commandJson(commit(root), ["diff", "HEAD"])).findings).toEqual({ added: [], removed: [] });
});

test("a .gitignore above the root, core.excludesFile and the main repository's info/exclude all hold", () => {
  const top = scratchFolder();
  write(path.join(top, "app"), filesIn(project()));
  commit(top, { ".gitignore": "above.js" });
  git(top, "config", "core.excludesFile", path.join(write(scratchFolder(), { ignore: "mine.js" }), "ignore"));
  const root = path.join(linkedWorktree(write(top, { ".git/info/exclude": "draft.js" })), "app");
  write(root, { "above.js": FAULT, "mine.js": FAULT, "draft.js": FAULT, "a.js": FAULT });
  expect(faulty(auditOf(root))).toEqual(["a.js"]);
});

test("a project that the repository around it ignores is read all the same", () => {
  const top = commit(scratchFolder(), { ".gitignore": "work/" });
  expect(faulty(auditOf(write(path.join(top, "work/app"), filesIn(project({ "a.js": FAULT })))))).toEqual([
    "a.js",
  ]);
});

test("a link to a root below the top of its repository leads git to that repository", async () => {
  const [top, link] = [scratchFolder(), path.join(scratchFolder(), "link")];
  fs.symlinkSync(write(path.join(top, "apps/care"), filesIn(project())), link);
  write(commit(top, { ".gitignore": "b.js" }), { "apps/care/a.js": FAULT, "apps/care/b.js": FAULT });
  const { findings } = await commandJson(top, ["diff", "HEAD", "--root", link]);
  expect(faulty({ findings: findings.added })).toEqual(["a.js"]);
});

test("where git fails, .gitignore decides and the report says so", () => {
  const report = auditOf(
    project({ ".git": "gitdir: nowhere", ".gitignore": "b.js", "a.js": FAULT, "b.js": FAULT }),
  );
  expect(faulty(report)).toEqual(["a.js"]);
  expect(report.notes).toContainEqual({ message: expect.stringContaining("tracked ones may be missing") });
});

test("listing the files runs no program that the repository names", () => {
  const root = commit(project());
  git(root, "config", "core.fsmonitor", "touch ran");
  auditOf(root);
  expect(fs.existsSync(path.join(root, "ran"))).toBe(false);
});

test("the editor notices a file in an empty folder, git add --force and info/exclude", async () => {
  const root = commit(project({ ".gitignore": "made.js", "made.js": "" }));
  fs.mkdirSync(path.join(root, "empty/too"), { recursive: true });
  const live = new LiveProject(root, undefined);
  const sourcesAfter = async (change) => {
    change();
    // A stamp that is younger than this is never trusted.
    await setTimeout(100);
    live.look();
    return live.current().sources();
  };
  expect(await sourcesAfter(() => {})).toEqual([]);
  expect(await sourcesAfter(() => write(root, { "empty/too/a.js": "" }))).toEqual(["empty/too/a.js"]);
  expect(await sourcesAfter(() => git(root, "add", "--force", "made.js"))).toEqual([
    "empty/too/a.js",
    "made.js",
  ]);
  expect(await sourcesAfter(() => write(root, { ".git/info/exclude": "a.js" }))).toEqual(["made.js"]);
});

test("a submodule is read on both sides of diff, each at its own commit", async () => {
  const root = withSubmodule();
  expect(faulty(auditOf(root))).toEqual(["lib/a.js"]);
  commit(path.join(root, "lib"), { "b.js": FAULT });
  expect(faulty({ findings: (await commandJson(root, ["diff", "HEAD"])).findings.added })).toEqual([
    "lib/b.js",
  ]);
  expect(await commandJson(commit(root), ["diff", "HEAD^", "HEAD"])).toMatchObject({
    status: 1,
    findings: { added: [{ file: "lib/b.js" }] },
  });
});

test("a submodule whose commit has not been fetched is left out of diff, which says so", async () => {
  const root = withSubmodule();
  git(root, "update-index", "--cacheinfo", `160000,${"1".repeat(40)},lib`);
  git(root, "commit", "--message", "Point elsewhere");
  expect(await commandJson(root, ["diff", "HEAD"])).toMatchObject({ status: 0, notes: [{ file: "lib" }] });
});

test("a hook in a linked worktree may start the command in a folder below the top", async () => {
  const linked = linkedWorktree(commit(project({ "web/a.js": FAULT })));
  const GIT_DIR = git(linked, "rev-parse", "--absolute-git-dir").trim();
  const diff = () =>
    command(path.join(linked, "web"), ["diff", "HEAD"], { GIT_DIR, GIT_INDEX_FILE: `${GIT_DIR}/index` });
  expect((await diff()).status).toBe(0);
  write(linked, { "web/b.js": FAULT });
  expect((await diff()).status).toBe(1);
});
