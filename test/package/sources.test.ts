import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, inject, test } from "vitest";
import { commit, git, node } from "../support/project";
import { copyOf, read, REPOSITORY, scratchFolder, write } from "../support/scratch";
import { npm } from "./npm";

/** Runs commands that need each of the dependencies, from the install in `tools`. */
function expectWorking(tools) {
  const cwd = copyOf("clean-app", { "backend/typed.ts": "export const rights: string[] = [];" });
  const run = (...args) =>
    spawnSync(path.join(tools, "node_modules/.bin/care-rights-audit"), args, { cwd, encoding: "utf8" });
  expect(run()).toMatchObject({ status: 0, stdout: expect.stringContaining("No findings") });
  const right = "backend.socket.review.archive.all";
  expect(
    run("add", right, "--description", "archive", "--roles", "teacher", "--in-place", "--dry-run"),
  ).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(right),
  });
}

test("installed from git, the command runs in a repository with no ESLint and no package.json", () => {
  const files = git(REPOSITORY, "ls-files", "--cached", "--others", "--exclude-standard").trim().split("\n");
  const source = commit(
    scratchFolder(),
    Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(REPOSITORY, file))])),
  );
  const tools = write(scratchFolder(), { "package.json": "{}" });
  npm(tools, "install", "--legacy-peer-deps", `git+${pathToFileURL(source).href}`);
  expectWorking(tools);
});

test("beside TypeScript 7, which typescript-eslint cannot use, TypeScript is still read", () => {
  const tools = write(scratchFolder(), { "package.json": "{}" });
  npm(tools, "install", "--save-dev", "typescript@7");
  npm(tools, "install", "--save-dev", inject("tarball"));
  const cwd = copyOf("clean-app", {
    "backend/typed.ts": 'export const may = (s: Socket) => !s.hasAccess("x.y");',
  });
  const command = path.join(tools, "node_modules/.bin/care-rights-audit");
  const { stdout } = spawnSync(command, ["--format", "json"], { cwd, encoding: "utf8" });
  expect(JSON.parse(stdout).findings.map(({ rule }) => rule)).toContain("await-access-check");
});

test("installed by pnpm, the command runs and the plugin has its named exports", async () => {
  const tools = write(scratchFolder(), { "package.json": "{}" });
  // Later versions need a newer Node. Without hoisting, an undeclared import fails.
  const add = ["add", "--save-dev", "--config.hoist=false", inject("tarball")];
  npm(tools, "exec", "--yes", "--", "pnpm@10", ...add);
  expectWorking(tools);
  const program = `import plugin, { configs, meta, rules } from "eslint-plugin-care-rights";
    console.log(configs === plugin.configs, rules === plugin.rules, meta.version);`;
  const { version } = JSON.parse(read(REPOSITORY, "package.json"));
  expect(await node(["--input-type=module", "--eval", program], { cwd: tools })).toMatchObject({
    stdout: `true true ${version}\n`,
  });
});
