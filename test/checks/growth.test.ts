import { expect, test } from "vitest";
import { auditOf, project } from "../support/project";

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const handler = (body) =>
  `exports.run = async (s, d) => { ${body} if (!(await s.hasAccess(r))) throw new Error("No"); };`;

// Each of these takes minutes where the work grows with the square of the input, and then the test times out.
test.each([
  [
    "conditions that each lengthen a name",
    handler(`let r = "a"; ${times(1500, (i) => `if (d.a${i}) r = r + ".p${i}";`)}`),
  ],
  [
    "two names that lengthen each other",
    handler(
      `let r = "a", q = "b"; ${times(1000, (i) => `if (d.a${i}) r = q + ".p${i}"; else q = r + d.x;`)}`,
    ),
  ],
  [
    "a field that is lengthened",
    `class A extends Socket { run(d) { ${times(1500, (i) => `if (d.a${i}) this.r = this.r + ".p${i}";`)} return this.hasAccess(this.r); } }`,
  ],
  [
    "helpers that each call the last one twice",
    `const n0 = (a) => "x." + a; ${times(500, (i) => `const n${i + 1} = (a) => n${i}(a) + n${i}(a + "b");`)}
    exports.may = (s, a) => s.hasAccess(n500(a));`,
  ],
])("the audit gets through %s", (_, code) => {
  const { findings } = auditOf(project({ "backend/long.js": code }));
  expect(findings.filter(({ rule }) => rule === "parse-error")).toEqual([]);
});

test.each([
  ["a long comment", `<!--${"- ".repeat(200_000 / 4)}-->`],
  ["long blanks in a tag", `<b${" ".repeat(200_000)}a${" ".repeat(200_000)}/>`],
  ["long blanks in a loop", `<b v-for="a${" ".repeat(200_000)}in b" @click="a${" ".repeat(200_000)}()" />`],
  ["blank lines after an inner template", `<template v-if="a"></template>${"\n".repeat(200_000)}<b />`],
])("the check of a component with %s is read", (_, markup) => {
  const check = `<i v-if="$store.getters['auth/isAdmin']" @click="$socket.emit('go')" />`;
  const text = `<template>${markup}${check}\n</template>\n<script>export default {};</script>`;
  const { findings } = auditOf(project({ "frontend/src/Long.vue": text }));
  expect(findings.filter(({ file }) => file.endsWith(".vue")).map(({ rule }) => rule)).toEqual([
    "prefer-has-access",
  ]);
});

test("a check that is handed on through 1,500 files is found at the end", () => {
  const files = Array.from({ length: 1500 }, (_, i) => [
    `backend/w${i + 1}.js`,
    `const { w${i} } = require("./w${i}"); exports.w${i + 1} = (s, r) => w${i}(s, r);`,
  ]);
  const start = process.cpuUsage();
  const { findings } = auditOf(
    project({
      ...Object.fromEntries(files),
      "backend/w0.js": "exports.w0 = (s, r) => s.hasAccess(r);",
      "backend/use.js":
        'const { w1500 } = require("./w1500"); exports.run = (s) => { if (w1500(s, right)) go(); };',
    }),
  );
  expect(findings.map(({ rule, file }) => `${rule} ${file}`)).toContain("await-access-check backend/use.js");
  expect(process.cpuUsage(start).user / 1e6).toBeLessThan(10);
});

test("a file with too many names to put together is reported as not read", () => {
  const steps = times(1500, (i) => `const r${i + 1} = d.a${i} ? r${i} + ".p" : r${i}; s.hasAccess(r${i});`);
  const { findings } = auditOf(project({ "backend/long.js": `const r0 = d.first; ${steps}` }));
  expect(findings.find(({ rule }) => rule === "parse-error").message).toContain("steps");
});
