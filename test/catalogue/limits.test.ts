import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { Modules } from "../../src/values/modules";
import { openProject } from "../../src/project/open";
import { auditOf, brief, commandJson, HELD, migration, MIGRATIONS, project } from "../support/project";
import { scratchFolder } from "../support/scratch";

const FILE = `${MIGRATIONS}/2.js`;
const declare = (name) => `await q.bulkInsert("user_right", [{ name: ${name} }]);`;

/** The audit of a project with `files`, by a process with a small heap. */
const auditInSmallHeap = (files) =>
  commandJson(project(files), [], { NODE_OPTIONS: "--max-old-space-size=400" });

const UNCLOSED = 'Array.from({ length: 300 }, (_, i) => `$a${i}$ `).join("")';
const MANY_UNCLOSED = `Array.from({ length: 200 }, (_, i) => tags.replaceAll("a", "a" + i + "_")).join("")`;

const RUNAWAYS = [
  [
    "SQL with quotes that are never closed",
    `const tags = ${UNCLOSED}; await q.sequelize.query("DELETE FROM user_right " + ${MANY_UNCLOSED});`,
  ],
  [
    "a block with quotes that are never closed",
    `const tags = ${UNCLOSED}; await q.sequelize.query("DO $$ DELETE FROM user_right " + ${MANY_UNCLOSED} + "$$");`,
  ],
  ["an endless loop", "while (true) {}"],
  ["an endless loop that catches errors", "for (;;) try { for (;;) {} } catch {}"],
  ["endless inserts", `for (let i = 0; ; i++) ${declare('"frontend.a.b.c" + i')}`],
  ["endless updates", 'for (;;) await q.bulkUpdate("user_right", { description: "x" }, {});'],
  ["endless tables", 'for (let i = 0; ; i++) await q.createTable("t" + i, { a: Sequelize.STRING });'],
  ["endless transactions", "for (;;) await q.sequelize.transaction();"],
  ["endless calls of unknown code", "for (;;) if (process.env.X) q.other();"],
  ["runaway recursion", "const f = () => f() + f(); f();"],
  ["an exploding string", 'let s = "x"; for (;;) s += s;'],
  ["a repeated string", '"x".repeat(2 ** 29);'],
  ["an exploding array", "let a = [1]; for (;;) a = [...a, ...a];"],
  [
    "a huge array",
    `await q.bulkInsert("user_right", Array.from({ length: 2 ** 31 }).map((_, name) => ({ name })));`,
  ],
  ["exploding JSON", `let a = [1]; for (let i = 0; i < 60; i++) a = [a, a]; ${declare("JSON.stringify(a)")}`],
  ["a backtracking expression", `if (/(a+)+$/.test("a".repeat(60) + "!")) ${declare('"x"')}`],
  [
    "an exploding join",
    `await q.sequelize.query("DELETE FROM user_right WHERE EXISTS (SELECT 1 FROM ${Array.from({ length: 20 }, (_, i) => `user_role r${i}`).join(", ")})");`,
  ],
  ["deep nesting", `${"[".repeat(50_000)}${"]".repeat(50_000)};`],
  ["a huge file", "1;\n".repeat(400_000)],
];

describe("in a migration", () => {
  test.each(RUNAWAYS)("%s ends with a finding there", async (_, body) => {
    const { complete, findings } = await auditInSmallHeap({ [FILE]: migration(body) });
    expect(complete).toBe(false);
    expect(
      findings.filter(({ file, rule }) => file === FILE && /no-opaque|parse-error/.test(rule)),
    ).toHaveLength(1);
  });
});

test("a migration that builds and grants 5,000 rights is within the limits", () => {
  const report = auditOf(
    project({
      [FILE]: migration(`const names = Array.from({ length: 5000 }, (_, i) => \`frontend.a.b.c\${i}\`);
 const [roles] = await q.sequelize.query("SELECT * FROM user_role");
 await q.bulkInsert("user_right", names.map((name) => ({ name, description: name, createdAt: new Date() })));
 await q.bulkInsert("role_right_matching", names.map((name) => ({ userRoleId: roles.find((role) => role.name === "mentor").id, userRightName: name })));`),
    }),
  );
  expect([report.complete, report.rights.filter(({ roles }) => roles.includes("mentor")).length]).toEqual([
    true,
    5001,
  ]);
});

test("so is one that sends a thousand queries", () => {
  const insert =
    "INSERT INTO user_right (name) SELECT :name WHERE NOT EXISTS (SELECT 1 FROM user_right WHERE name = :name)";
  const report = auditOf(
    project({
      [FILE]: migration(
        `for (let i = 0; i < 1000; i++) await q.sequelize.query("${insert}", { replacements: { name: "a" + i } });`,
      ),
    }),
  );
  expect([report.complete, report.rights.length]).toEqual([true, 1004]);
});

test.each([
  ["is deeply nested", "<a>".repeat(20_000), /nested/],
  ["has very many directives", '<a v-if="b" />'.repeat(4000), /3,000 template expressions/],
  ["has very many mustaches", "{{ b }}".repeat(4000), /3,000 template expressions/],
])("a template that %s ends with a finding there", (_, markup, cause) => {
  const report = auditOf(project({ "A.vue": `<template><p v-if="isAdmin" />${markup}</template>` }));
  expect(brief(report)).toEqual(["A.vue:1 parse-error"]);
  expect(report.findings[0].message).toMatch(cause);
});

test("a require cycle gives what Node gives", () => {
  const root = project({
    [FILE]: migration(declare('require("../a").name')),
    "backend/db/a.js": 'exports.start = "frontend.a"; exports.name = require("./b").name;',
    "backend/db/b.js": 'exports.name = require("./a").start + ".b.c";',
  });
  expect(auditOf(root).rights.map(({ name }) => name)).toContain("frontend.a.b.c");
});

const HEAVY_SOURCES = [
  ["deep nesting", `hasAccess(${"[".repeat(50_000)}${"]".repeat(50_000)});`],
  ["a long chain", `hasAccess("a"${' + "a"'.repeat(20_000)});`],
  ["a huge file", `hasAccess("${HELD}");\n`.repeat(40_000)],
  ["dense code", `isAdmin();${"a(b);".repeat(100_000)}`],
];

describe("in a source file", () => {
  test.each(HEAVY_SOURCES)("%s ends with a finding there", async (_, text) => {
    expect(brief(await auditInSmallHeap({ "a.js": text }))).toEqual(["a.js:1 parse-error"]);
  });
});

test("constants that double or go in circles end as unknown values", () => {
  const doubling = Array.from(
    { length: 60 },
    (_, i) => `const s${i + 1} = flag ? s${i} + s${i} : s${i} + "x";`,
  ).join("");
  const report = auditOf(
    project({
      "a.js": 'import { B } from "./b"; export const A = B; export default () => hasAccess(A);',
      "b.js": 'import { A } from "./a"; export const B = A;',
      "c.js": `const s0 = "a"; ${doubling} export default () => hasAccess(s60);`,
    }),
  );
  expect(new Set([...report.unknownReferences, ...report.findings].map(({ file }) => file))).toEqual(
    new Set(["a.js", "c.js", `${MIGRATIONS}/1-rights.js`]),
  );
});

test.each([
  ["fs", 'require("fs").writeFileSync(MARKER, "");'],
  ["the main module", 'process.mainModule.require("fs").writeFileSync(MARKER, "");'],
  [
    "a string's constructor",
    '"".constructor.constructor("m", "process.getBuiltinModule(`fs`).writeFileSync(m, ``)")(MARKER);',
  ],
  [
    "a method's constructor",
    'q.bulkInsert.constructor("m", "process.getBuiltinModule(`fs`).writeFileSync(m, ``)")(MARKER);',
  ],
  ["eval", 'eval("process.getBuiltinModule(`fs`).writeFileSync(MARKER, ``)");'],
  [
    "prototypes",
    "({}).__proto__.polluted = 1; Object.prototype.polluted = 1; [].constructor.prototype.polluted = 1;",
  ],
  [
    "a parsed __proto__",
    'Object.assign({}, JSON.parse(`{ "__proto__": { "polluted": 1 } }`)); process.exit(3);',
  ],
])("a migration does not reach the host through %s", (_, body) => {
  const marker = path.join(scratchFolder(), "marker");
  const report = auditOf(project({ [FILE]: migration(body, `const MARKER = ${JSON.stringify(marker)};`) }));
  expect(report.read.migrations).toBe(2);
  expect([fs.existsSync(marker), [].polluted]).toEqual([false, undefined]);
});

test("a module of constants does not wear out with use", () => {
  const names = JSON.stringify(Array.from({ length: 5000 }, (_, i) => `frontend.a.b.c${i}`));
  const { tree } = openProject(project({ "names.js": `export const NAMES = ${names};` }));
  const modules = new Modules(tree, {});
  const counts = Array.from(
    { length: 450 },
    () => modules.importerFor("a.js")("./names", ["NAMES", "*"]).length,
  );
  expect(new Set(counts)).toEqual(new Set([5000]));
});
