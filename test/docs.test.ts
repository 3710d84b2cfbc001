import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { DEFAULT_CONFIG, RULE_LEVELS } from "../src/workspace/config";
import { lintAll } from "./support/eslint";
import { auditOf, command, node, project } from "./support/project";
import { filesIn, fixture, read, REPOSITORY } from "./support/scratch";

const AUDIT_ONLY = ["no-unused-right", "parse-error"];

/** The code blocks below `heading`. The first line of each is a comment with its path. */
function examples(rule, heading) {
  const [, below = ""] = read(REPOSITORY, `docs/rules/${rule}.md`).split(`## ${heading}\n`);
  const [section] = below.split("\n## ");
  return [...section.matchAll(/```\w+\n(\S+ (\S+)[^]*?)```/g)].map(([, code, file]) => [file, code]);
}

/** The rules that report in `files`. Any small project has unused rights, so those count only for their own rule. */
function rulesReporting(rule, files) {
  const { findings } = auditOf(project(files));
  return findings
    .filter(
      (finding) => finding.file in files && (finding.rule === rule || finding.rule !== "no-unused-right"),
    )
    .map((finding) => finding.rule);
}

describe.each(Object.keys(RULE_LEVELS))("docs/rules/%s.md", (rule) => {
  test("each wrong example is reported by this rule alone", async () => {
    const blocks = examples(rule, "Wrong");
    const configs = blocks.filter(([file]) => file.endsWith(".json"));
    expect(blocks.length).toBeGreaterThan(configs.length);
    for (const block of blocks.filter((candidate) => !configs.includes(candidate))) {
      const files = Object.fromEntries([...examples(rule, "Given"), ...configs, block]);
      expect(rulesReporting(rule, files)).toEqual([rule]);
      if (!AUDIT_ONLY.includes(rule))
        expect(await lintAll(project(files))).toEqual([expect.stringContaining(` ${rule} `)]);
    }
  });

  test("the right examples draw no finding", () => {
    const blocks = examples(rule, "Right");
    expect(blocks).not.toEqual([]);
    expect(rulesReporting(rule, Object.fromEntries([...examples(rule, "Given"), ...blocks]))).toEqual([]);
  });

  test("the README lists it", () => {
    expect(read(REPOSITORY, "README.md")).toContain(`(docs/rules/${rule}.md)`);
  });
});

/** A page without its code blocks. */
const proseOf = (page) => read(REPOSITORY, page).replace(/^ *```[^]*?^ *```/gm, "");

/** The anchors that GitHub gives the headings of a page. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

/** The links from a page into the repository. What stands in backticks is code, however it looks. */
function linksOf(page) {
  const text = proseOf(page).replace(/(`+).*?\1/g, "");
  return [...text.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, link, anchor]) => ({
    page,
    target: link === "" ? page : path.join(path.dirname(page), link),
    anchor,
  }));
}

const exists = (file) => fs.existsSync(path.join(REPOSITORY, file));

test("every link in the docs leads to a file, and to a heading where it names one", () => {
  const manual = Object.keys(filesIn(path.join(REPOSITORY, "docs"))).map((file) => `docs/${file}`);
  const links = ["README.md", "CONTRIBUTING.md", ...manual]
    .filter((page) => page.endsWith(".md"))
    .flatMap(linksOf);
  expect(links.length).toBeGreaterThan(100);
  expect(
    links.filter(({ target, anchor }) => !exists(target) || (anchor && !anchorsOf(target).includes(anchor))),
  ).toEqual([]);
});

test("the architecture names every folder of the source, and only files that exist", () => {
  const named = [...proseOf("docs/architecture.md").matchAll(/`([\w/-]+(?:\/|\.ts))`/g)].map(
    ([, file]) => file,
  );
  const folders = fs
    .readdirSync(path.join(REPOSITORY, "src"), { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? `${entry.name}/` : []));
  expect(named).toEqual(expect.arrayContaining(folders));
  expect(named.filter((file) => !exists(file) && !exists(`src/${file}`))).toEqual([]);
});

test("the README and the architecture show what the audit of the sample app prints", async () => {
  const shown = /```text\n([^]*?)```/.exec(read(REPOSITORY, "README.md"))[1].trim().split("\n\n");
  const { stdout } = await command(fixture("sample-app"));
  expect(shown).toHaveLength(2);
  for (const finding of shown) expect(stdout).toContain(finding);
  expect(stdout).toContain(/^> (.*)/m.exec(read(REPOSITORY, "docs/architecture.md"))[1]);
});

test("the manual names every key of the config", () => {
  const page = read(REPOSITORY, "docs/configuration.md");
  expect(Object.keys(DEFAULT_CONFIG).filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});

test("config.schema.json is what `npm run schema` writes", async () => {
  const { stdout } = await node([path.join(REPOSITORY, "scripts/config-schema.mjs")]);
  expect(read(REPOSITORY, "config.schema.json")).toBe(stdout);
});
