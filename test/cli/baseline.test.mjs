import { expect, test } from "vitest";
import { brief, command, commandJson, project, UNDECLARED } from "../support/project.mjs";
import { read, write } from "../support/scratch.mjs";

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

test("entries that no longer apply are named", async () => {
  const root = write(await accepted({ "a.js": check("first") + check("second") }), {
    "a.js": check("second"),
  });
  expect(await commandJson(root)).toMatchObject({
    status: 0,
    baseline: { stale: [{ file: "a.js", subject: UNDECLARED, count: 1 }] },
  });
  expect((await command(root)).stdout).toMatch(/no longer appl[^]*a\.js/);
});

test("a file that was not read cannot be accepted", async () => {
  expect(brief(await commandJson(await accepted({ "a.js": "hasAccess(" })))).toEqual(["a.js:1 parse-error"]);
});

test("format version 1 keeps opening", async () => {
  const stored = `{ "formatVersion": 1, "findings": [{ "rule": "no-unknown-right", "file": "a.js", "subject": "${UNDECLARED}", "count": 1, "code": ["00000000"] }] }`;
  expect(await commandJson(project({ "a.js": check("first"), [FILE]: stored }))).toMatchObject({
    status: 0,
    baseline: { known: 1 },
  });
});

test("a baseline of a later format is neither used nor overwritten", async () => {
  const stored = '{ "formatVersion": 2, "entries": {} }';
  const root = project({ [FILE]: stored });
  for (const args of [[], ["baseline"]])
    expect(await command(root, args)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/version 2/),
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
