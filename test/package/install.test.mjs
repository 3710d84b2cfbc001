import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { commit, declaring, git, MIGRATIONS, node } from "../support/project.mjs";
import { copyOf, fixture, read, REPOSITORY, scratchFolder, write } from "../support/scratch.mjs";

const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--no-audit", "--no-fund"], { cwd, encoding: "utf8", stdio: "pipe" });

/** The configs are those of the manual, so that they are known to work. */
function snippet(file) {
  const blocks = read(REPOSITORY, "docs/adoption.md").split("```");
  return blocks.find((block) => block.includes(`// frontend/${file}\n`)).replace(/^\w+/, "");
}

let tarball;

beforeAll(() => {
  const folder = scratchFolder();
  npm(REPOSITORY, "pack", "--pack-destination", folder);
  tarball = path.join(folder, fs.readdirSync(folder)[0]);
});

describe.each([
  { eslint: "8.57", vue: "9", configs: [".eslintrc.js"] },
  { eslint: "9", vue: "9", configs: ["eslint.config.mjs", "eslint.config.cjs"] },
  { eslint: "9", vue: "10", configs: ["eslint.config.mjs", "eslint.config.ts"] },
  { eslint: "10", vue: "10", configs: ["eslint.config.mjs", "eslint.config.cjs", "eslint.config.ts"] },
])("ESLint $eslint with eslint-plugin-vue $vue", ({ eslint, vue, configs }) => {
  let root, cwd;
  const run = (bin, ...args) => node([path.join(cwd, "node_modules", bin), ...args], { cwd });

  beforeAll(() => {
    root = copyOf("sample-app", { "frontend/package.json": "{}" });
    cwd = path.join(root, "frontend");
    npm(
      cwd,
      "install",
      "--save-dev",
      tarball,
      `eslint@${eslint}`,
      `eslint-plugin-vue@${vue}`,
      `vue-eslint-parser@${vue}`,
      "jiti",
    );
  });

  test.each(configs)("%s", async (file) => {
    const cjs =
      'module.exports = [...require("eslint-plugin-vue").configs["flat/essential"], require("eslint-plugin-care-rights").configs.recommended];';
    const text = file.endsWith(".cjs") ? cjs : snippet(file.replace(".ts", ".mjs"));
    const migration = `${MIGRATIONS}/3.js`;
    write(root, {
      ...Object.fromEntries(configs.map((name) => [`frontend/${name}`, null])),
      [`frontend/${file}`]: text,
      [migration]: null,
    });
    const rules = async () => {
      const { stdout, stderr } = await run(
        "eslint/bin/eslint.js",
        "--cache",
        "--format",
        "json",
        "src/components/dashboard/Reviews.vue",
      );
      expect(stderr).toBe("");
      return JSON.parse(stdout)[0].messages.map(({ ruleId }) => ruleId);
    };
    const always = ["vue/multi-word-component-names", "care-rights/exact-right-match"];
    expect(new Set(await rules())).toEqual(new Set([...always, "care-rights/no-unknown-right"]));
    write(root, { [migration]: declaring({ "frontend.dashboard.reviews.exprot": ["user"] }) });
    expect(new Set(await rules())).toEqual(new Set(always));
    if (file.endsWith(".ts")) {
      const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext"];
      expect(await run("typescript/bin/tsc", ...flags, file)).toMatchObject({ status: 0, stdout: "" });
    }
  });

  test("the audit honours comments through this ESLint", async () => {
    write(root, { "backend/a.ts": 'hasAccess("x.y"); // eslint-disable-line' });
    const { stdout } = await run(".bin/care-rights-audit", "--format", "json");
    expect(JSON.parse(stdout).suppressed).toBe(3);
  });
});

test("installed from git, the audit runs in a repository with no ESLint and no package.json", async () => {
  const files = git(REPOSITORY, "ls-files", "--cached", "--others", "--exclude-standard").trim().split("\n");
  const source = commit(
    scratchFolder(),
    Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(REPOSITORY, file))])),
  );
  const tools = write(scratchFolder(), { "package.json": "{}" });
  npm(tools, "install", "--legacy-peer-deps", `git+${pathToFileURL(source).href}`);
  const result = await node([path.join(tools, "node_modules/.bin/care-rights-audit")], {
    cwd: fixture("clean-app"),
  });
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("No findings") });
});
