import path from "node:path";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { declaring, MIGRATIONS, node } from "../support/project";
import { copyOf, read, REPOSITORY, write } from "../support/scratch";
import { npm } from "./npm";

/** The configs are those of the manual, so that they are known to work. */
function snippet(file, folder = "frontend") {
  const blocks = read(REPOSITORY, "docs/adoption.md").split("```");
  return blocks.find((block) => block.includes(`// ${folder}/${file}\n`)).replace(/^\w+/, "");
}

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
      inject("tarball"),
      `eslint@${eslint}`,
      `eslint-plugin-vue@${vue}`,
      `vue-eslint-parser@${vue}`,
      "jiti",
    );
  });

  test.each(configs)("%s gives findings, and --cache follows a new migration", async (file) => {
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
    const audit = async () => JSON.parse((await run(".bin/care-rights-audit", "--format", "json")).stdout);
    const before = await audit();
    write(root, { "backend/a.ts": 'hasAccess("x.y"); // eslint-disable-line' });
    const after = await audit();
    expect(after.suppressed).toBeGreaterThan(before.suppressed);
    expect(after.findings).toEqual(before.findings);
  });
});

test("the manual's set-up for the backend shows its missing guards and the faults in its migrations", async () => {
  const cwd = write(path.join(copyOf("sample-app"), "backend"), {
    "package.json": "{}",
    "eslint.config.cjs": snippet("eslint.config.cjs", "backend"),
  });
  expect(npm(cwd, "install", "--save-dev", "eslint@9", inject("tarball"))).not.toContain("EBADENGINE");
  const { stdout } = await node(["node_modules/eslint/bin/eslint.js"], { cwd });
  expect(stdout).toContain("care-rights/no-unguarded-event");
  expect(stdout).toContain("care-rights/valid-rights-migration");
});
