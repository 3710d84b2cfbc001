import { expect, onTestFinished, test, vi } from "vitest";
import { awaitAccessCheck } from "../../rules/await-access-check";
import { audit } from "../../src/audit/audit";
import { openProject } from "../../src/project/open";
import { lintText, ruleOf } from "../support/eslint";
import { auditOf, brief, HELD, MIGRATIONS, project, UNDECLARED } from "../support/project";

test.each([
  ["a syntax error", "backend/a.js", `\nhasAccess("${HELD}"`, /Unexpected token/],
  ["a TypeScript syntax error", "backend/a.ts", `\nhasAccess("${HELD}": );`, /expected/],
  [
    "a Pug template",
    "frontend/A.vue",
    '\n<template lang="pug">\na(v-if="isAdmin")\n</template>',
    /written in pug/,
  ],
  [
    "a template in another file",
    "frontend/A.vue",
    '\n<template src="./a.html" /><script>isAdmin;</script>',
    /another file/,
  ],
  ["a broken expression", "frontend/A.vue", '<template>\n<a v-if="isAdmin &&" /></template>', /syntax error/],
  ["a broken migration", `${MIGRATIONS}/2.js`, "\nconst = 1;", /expected/],
])("names %s, and audits the other files", (_, file, text, cause) => {
  const report = auditOf(project({ [file]: text, "z.js": `export default "${UNDECLARED}";` }));
  expect(brief(report).filter((line) => !line.includes("no-opaque"))).toEqual([
    `${file}:2 parse-error`,
    "z.js:1 no-unknown-right",
  ]);
  expect(report.findings.find(({ rule }) => rule === "parse-error").message).toMatch(cause);
  expect(report.complete).toBe(!file.startsWith(MIGRATIONS));
});

test("a broken file that has nothing to do with rights is no finding", () => {
  expect(brief(auditOf(project({ "backend/a.js": "const = 1;" })))).toEqual([]);
});

test("a rule that fails on one file leaves a finding there, and all else is still judged", async () => {
  const check = vi.spyOn(awaitAccessCheck, "check").mockImplementation(({ path }) => {
    if (path === "a.js") throw new TypeError("a bug");
    return [];
  });
  onTestFinished(() => check.mockRestore());
  const code = `\nhasAccess("${UNDECLARED}").then(run);`;
  const root = project({ "a.js": code, "z.js": code });

  const report = audit(openProject(root));
  expect(brief(report)).toEqual(["a.js:1 parse-error", "a.js:2 no-unknown-right", "z.js:2 no-unknown-right"]);
  expect(report.findings[0].message).toContain("a bug");
  expect((await lintText(root, "a.js", code)).map((found) => [ruleOf(found), found.messageId])).toEqual([
    ["await-access-check", "unreadable"],
    ["no-unknown-right", expect.any(String)],
  ]);
});
