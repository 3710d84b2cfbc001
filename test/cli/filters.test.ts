import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { brief, command, commandJson, commit, HELD, project, UNDECLARED, UNHELD } from "../support/project";
import { filesIn, read, scratchFolder, write } from "../support/scratch";

const FILES = {
  "lib/may.js": `export const may = () => hasAccess("${HELD}");`,
  "web/a.js": 'import { may } from "../lib/may";\nif (may()) run();',
  "web/b.js": `hasAccess("${UNDECLARED}").then(run);`,
  "c.js": `hasAccess("${UNHELD}").then(run);`,
  "README.md": "",
};
const [A, B, C] = [
  "web/a.js:2 await-access-check",
  "web/b.js:1 no-unknown-right",
  "c.js:1 no-ungranted-right",
];
const root = project(FILES);

test.each([
  ["--quiet", ["--quiet"], [A, B], 1],
  ["--rule of a warning", ["--rule", "no-ungranted-right"], [C], 0],
  [
    "--rule twice, once as ESLint names it",
    ["--rule", "no-ungranted-right", "--rule", "care-rights/no-unknown-right"],
    [C, B],
    1,
  ],
  ["--quiet with --fail-on warning", ["--quiet", "--fail-on", "warning", "c.js"], [], 0],
  ["a file whose check is defined elsewhere", ["web/a.js"], [A], 1],
  ["a folder and a file", ["audit", "web/", "./c.js"], [C, A, B], 1],
  ["a file that is no source", ["README.md"], [], 0],
  ["a lone folder, which limits nothing", ["web"], [C, A, B], 1],
])("what is shown decides the exit code: %s", async (_, args, findings, status) => {
  const report = await commandJson(root, args);
  expect([brief(report), report.status]).toEqual([findings, status]);
});

test("a file names its project from elsewhere, through a link too, and beside a file of no project", async () => {
  const elsewhere = write(scratchFolder(), { "README.md": "" });
  fs.symlinkSync(root, path.join(elsewhere, "link"));
  for (const args of [
    ["README.md", path.join(root, "web/b.js")],
    ["--root", root, "link/web/b.js"],
  ])
    expect(brief(await commandJson(elsewhere, args))).toEqual([B]);
});

test.each([
  ["a misspelt rule", ["--rule", "no-unknown-rights"], /Did you mean "no-unknown-right"/],
  ["a missing file", ["c.js", "web/none.js"], /web\/none\.js does not exist/],
  ["files of two projects", ["c.js", path.join(project(FILES), "c.js")], /two projects/],
])("%s exits 2", async (_, args, cause) => {
  expect(await command(root, args)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});

test("the text says how many findings the filters leave out, and has no table", async () => {
  const { stdout } = await command(root, ["--quiet"]);
  expect(stdout).toMatch(/^2 errors\n[^]*\(3 left out by the filters\)/);
});

test("diff takes the filters too", async () => {
  const changed = write(commit(project()), FILES);
  const { status, findings } = await commandJson(changed, ["diff", "HEAD", "--rule", "no-ungranted-right"]);
  expect([status, brief({ findings: findings.added })]).toEqual([0, [C]]);
});

test("--output takes the format from the extension, if the command has it and --format is not given", async () => {
  const out = scratchFolder();
  const runs = [
    ["a.HTML"],
    ["b.sarif.json"],
    ["c.md"],
    ["d.json", "--format", "gitlab"],
    ["e.html", "show", "guest"],
  ];
  await Promise.all(
    runs.map(([name, ...args]) => command(root, [...args, "--output", path.join(out, name)])),
  );
  expect(Object.keys(filesIn(out)).map((name) => read(out, name))).toEqual(
    [/^<!doctype/, /sarif-schema/, /^## Rights/, /^\[/, /^guest\n/].map((start) =>
      expect.stringMatching(start),
    ),
  );
});
