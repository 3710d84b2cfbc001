import { expect, test } from "vitest";
import {
  brief,
  command,
  commandJson,
  migration,
  MIGRATIONS,
  project,
  UNDECLARED,
  UNHELD,
} from "../support/project";
import { copyOf, read, write } from "../support/scratch";

const FILE = "care-rights-baseline.json";
const check = (then) => `hasAccess("${UNDECLARED}").then(${then});\n`;

async function accepted(files = { "a.js": check("first") }) {
  const root = project(files);
  expect(await command(root, ["baseline"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(FILE),
  });
  return root;
}

test("known findings are counted and fail nothing, wherever they move", async () => {
  const root = write(await accepted(), { "a.js": `\n\nif (ready) {\n  ${check("renamed")}}` });
  expect(await commandJson(root, ["--fail-on", "warning"])).toMatchObject({
    status: 0,
    findings: [],
    baseline: { known: 5, stale: [] },
  });
  expect(brief(await commandJson(root, ["--no-baseline"]))).toEqual(["a.js:4 no-unknown-right"]);
});

test("one more finding of a kind is new, and it is the new line that is shown", async () => {
  const report = await commandJson(write(await accepted(), { "a.js": check("second") + check("first") }));
  expect([report.status, brief(report)]).toEqual([1, ["a.js:1 no-unknown-right"]]);
});

test("entries that no longer apply are named, and --prune drops them without accepting anything", async () => {
  const root = write(await accepted({ "a.js": check("first") + check("second") }), {
    "a.js": check("second"),
    "b.js": check("third"),
  });
  expect((await commandJson(root)).baseline.stale).toMatchObject([
    { file: "a.js", subject: UNDECLARED, count: 1 },
  ]);
  expect((await command(root)).stdout).toMatch(/no longer appl[^]*a\.js[^]*baseline --prune/);
  expect(await commandJson(root, ["baseline", "--prune"])).toMatchObject({
    accepted: 0,
    dropped: 1,
    refused: 1,
  });
  const report = await commandJson(root);
  expect([brief(report), report.baseline.stale]).toEqual([["b.js:1 no-unknown-right"], []]);
});

test("--prune follows a renamed file, and keeps the entries of a file that cannot be read", async () => {
  const root = await accepted({ "a.js": check("first"), "b.js": check("second") });
  await command(write(root, { "a.js": "hasAccess(", "b.js": null, "c.js": check("second") }), [
    "baseline",
    "--prune",
  ]);
  const { findings } = JSON.parse(read(root, FILE));
  expect(findings.filter(({ subject }) => subject === UNDECLARED).map(({ file }) => file)).toEqual([
    "a.js",
    "c.js",
  ]);
});

test("--prune writes nothing without a sound baseline", async () => {
  const damaged = project({ [FILE]: "<<<<<<< HEAD" });
  for (const root of [project(), damaged])
    expect(await command(root, ["baseline", "--prune"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(FILE),
    });
  expect(read(damaged, FILE)).toBe("<<<<<<< HEAD");
});

test("baseline --rule accepts that rule's findings, and keeps what was known", async () => {
  const root = write(await accepted(), { "b.js": `${check("second")}hasAccess("${UNHELD}").then(run);` });
  await command(root, ["baseline", "--rule", "no-ungranted-right"]);
  expect(brief(await commandJson(root))).toEqual(["b.js:1 no-unknown-right"]);
});

test("filters make no entry stale", async () => {
  const root = await accepted({ "a.js": check("first"), "b.js": check("second") });
  for (const filter of [["--quiet"], ["--rule", "no-unused-right"], ["a.js"]])
    expect((await commandJson(root, filter)).baseline).toMatchObject({ known: 6, stale: [] });
});

test("a file that was not read cannot be accepted", async () => {
  expect(brief(await commandJson(await accepted({ "a.js": "hasAccess(" })))).toEqual(["a.js:1 parse-error"]);
});

test("a baseline of format 1, as release 0.1.0 wrote it, works whole, and --prune carries it over", async () => {
  const root = copyOf("baseline-format-1");
  const stored = read(root, FILE);
  const { formatVersion, findings } = JSON.parse(stored);
  const known = findings.reduce((sum, { count }) => sum + count, 0);
  const whole = { status: 0, findings: [], baseline: { known, stale: [] } };
  expect([formatVersion, known]).toEqual([1, 12]);
  expect(await commandJson(root)).toMatchObject(whole);
  expect(read(root, FILE)).toBe(stored);
  await command(root, ["baseline", "--prune"]);
  expect(JSON.parse(read(root, FILE)).formatVersion).toBe(2);
  expect(await commandJson(root)).toMatchObject(whole);
});

test("a baseline of a later format is neither used nor overwritten", async () => {
  const stored = '{ "formatVersion": 3, "entries": {} }';
  const root = project({ [FILE]: stored });
  for (const args of [[], ["baseline"]])
    expect(await command(root, args)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/version 3/),
    });
  expect(read(root, FILE)).toBe(stored);
});

test("a damaged or missing baseline is an error", async () => {
  expect(await command(project({ [FILE]: "<<<<<<< HEAD" }))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(FILE),
  });
  expect(await command(project(), ["--baseline", "none.json"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("none.json"),
  });
});

test("a gap names the rules that it limits, and --prune drops only what the other rules have judged", async () => {
  const root = write(await accepted({ "a.js": `if (hasAccess("${UNDECLARED}")) run();` }), {
    "a.js": "",
    [`${MIGRATIONS}/2.js`]: migration('await q.bulkInsert("user_right", [{ name: process.env.RIGHT }]);'),
  });
  const [{ limits }] = (await commandJson(root)).gaps;
  expect([limits.includes("no-unknown-right"), limits.includes("await-access-check")]).toEqual([true, false]);
  expect((await command(root)).stdout).toMatch(/That limits no-unknown-right, /);
  expect((await command(root, ["baseline", "--prune"])).stdout).toMatch(/1 dropped[^]*keeps 1 finding/);
  const { findings } = JSON.parse(read(root, FILE));
  expect(findings.filter(({ file }) => file === "a.js")).toMatchObject([{ rule: "no-unknown-right" }]);
});
