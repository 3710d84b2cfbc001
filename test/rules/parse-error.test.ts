import { expect, test } from "vitest";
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
