import { createRequire } from "node:module";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { command, declaring, MIGRATIONS, project, UNDECLARED } from "../support/project";
import { fixture } from "../support/scratch";

const sarifSchema = createRequire(import.meta.url)(
  "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json",
);

const HOSTILE = "x\n::error::made up\u001b[2J|<img src=x>[a](b) @all {0} 100%";
const output = async (root, format, ...args) => (await command(root, ["--format", format, ...args])).stdout;
const hostile = () =>
  project({
    "a, [b] é.js": `hasAccess(${JSON.stringify(HOSTILE.replace("100%", ""))}).then(run); // \u001b[2J`,
    [`${MIGRATIONS}/2.js`]: declaring({ [HOSTILE]: [] }),
  });

test("sarif is valid, and has what GitHub code scanning needs", async () => {
  const validate = new Ajv({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    unicodeRegExp: false,
  })
    .removeKeyword("id")
    .compile(sarifSchema);
  for (const root of [fixture("sample-app"), hostile()]) {
    const log = JSON.parse(await output(root, "sarif"));
    validate(log);
    expect(validate.errors).toBeNull();
    const [{ tool, results }] = log.runs;
    expect(results.length).toBeGreaterThan(3);
    for (const { ruleId, ruleIndex, locations, partialFingerprints } of results) {
      const text = { text: expect.stringMatching(/\w/) };
      expect(tool.driver.rules[ruleIndex]).toMatchObject({
        id: ruleId,
        shortDescription: text,
        fullDescription: text,
        help: text,
      });
      expect(Object.keys(locations[0].physicalLocation.region)).toEqual([
        "startLine",
        "startColumn",
        "endLine",
        "endColumn",
      ]);
      expect(locations[0].physicalLocation.artifactLocation.uri).toMatch(/^[\w./%-]+$/);
      expect(partialFingerprints).toEqual({ "careRights/v1": expect.stringMatching(/^\w+$/) });
    }
  }
});

test("gitlab has distinct fingerprints that do not move with the code", async () => {
  const twice = `hasAccess("${UNDECLARED}").then(run);\n`.repeat(2);
  const issues = async (text) =>
    JSON.parse(await output(project({ "a.js": text }), "gitlab", "--path-prefix", "app"));
  const [before, after] = [await issues(twice), await issues(`\n${twice}`)];
  expect(before[0]).toMatchObject({
    check_name: "no-unknown-right",
    severity: "major",
    location: { path: "app/a.js", lines: { begin: 1 } },
  });
  expect(new Set(before.map(({ fingerprint }) => fingerprint)).size).toBe(before.length);
  expect(after.map(({ fingerprint }) => fingerprint)).toEqual(before.map(({ fingerprint }) => fingerprint));
});

test("github has one annotation for each finding, the worst first", async () => {
  const root = hostile();
  const annotations = (await output(root, "github")).split("\n").filter((line) => line.startsWith("::"));
  expect(annotations).toHaveLength(JSON.parse(await output(root, "json")).findings.length);
  expect(annotations[0]).toMatch(
    /^::error file=a%2C \[b\] é\.js,line=1,endLine=1,col=11,.*::.*x%0A::error::made up/,
  );
});

test("markdown has no markup from the project", async () => {
  const unescaped = (await output(hostile(), "markdown")).replace(/\\./g, "");
  expect(unescaped).toContain("made up");
  expect(unescaped).not.toMatch(/<img|\[a\]|@all|2J\||^::/m);
});

test.each(["text", "json", "sarif", "gitlab", "github", "markdown", "html"])(
  "%s passes on no control character",
  async (format) => {
    const text = await output(hostile(), format);
    expect(text).toContain("made up");
    expect(text).not.toContain("\u001b");
    expect(text).not.toMatch(/^\s*::error::/m);
  },
);
