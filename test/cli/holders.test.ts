import { describe, expect, test } from "vitest";
import { applyBaseline, renew } from "../../src/audit/baseline";
import { audit } from "../../src/audit/audit";
import { difference } from "../../src/audit/diff/difference";
import { openProject } from "../../src/project/open";
import { HELD, project, UNDECLARED } from "../support/project";

// Which findings count as new. The baseline and `diff` must agree on each case.

const DEAD = `if (!this.hasAccess("${HELD}")) throw new Error("no");`;
const LIVE = `if (!(await this.hasAccess("${HELD}"))) throw new Error("no");`;
const [WRONG, RIGHT] = [UNDECLARED, HELD].map((name) => `$store.getters['auth/checkRight']('${name}')`);

const method = (name, guard, work = name.toUpperCase()) => `async ${name}() { ${guard} return "${work}"; }`;
const classOf = (name, ...members) => `class ${name} extends Socket {\n${members.join("\n")}\n}\n`;
const tags = (...members) => classOf("Tags", ...members);
const OTHERS = ["a() {}", "b() {}", "c() {}"];

function added(before, after) {
  const [base, head] = [before, after].map((files) => openProject(project(files)));
  const places = (findings) => findings.map(({ file, line }) => `${file}:${line}`);
  const { baseline } = JSON.parse(JSON.stringify(renew(base, audit(base), undefined, () => true)));
  const byBaseline = places(applyBaseline(head, audit(head), baseline, "").findings);
  expect(places(difference(base, head).findings.added)).toEqual(byBaseline);
  return byBaseline;
}

describe("a fault that is fixed does not excuse a new one in another", () => {
  test.each([
    ["method", (a, b) => `class A { ${method("list", a, "")}\n${method("drop", b, "")} }`],
    ["function", (a, b) => `async function list() { ${a} }\nasync function drop() { ${b} }`],
    ["arrow function", (a, b) => `const list = async () => { ${a} };\nconst drop = async () => { ${b} };`],
    [
      "export",
      (a, b) => `exports.list = async function () { ${a} };\nexports.drop = async function () { ${b} };`,
    ],
    ["class field", (a, b) => `class A { list = async () => { ${a} };\ndrop = async () => { ${b} }; }`],
    [
      "class with the same method",
      (a, b) => `class A { ${method("run", a)} }\nclass B { ${method("run", b)} }`,
    ],
    [
      "object with the same method",
      (a, b) => `export default { list: { ${method("run", a)} },\ndrop: { ${method("run", b)} } };`,
    ],
    [
      "entry of a list",
      (a, b) =>
        `export default [{ event: "list", ${method("run", a)} },\n{ event: "drop", ${method("run", b)} }];`,
    ],
    [
      "inline handler",
      (a, b) =>
        `class A { init() { this.on("list", async () => { ${a} });\nthis.on("drop", async () => { ${b} }); } }`,
    ],
    [
      "wrapped handler of a constant event",
      (a, b) =>
        `function init() { on(E.LIST, logged(async () => { ${a} }));\non(E.DROP, logged(async () => { ${b} })); }`,
    ],
    [
      "nested function",
      (a, b) => `function init() { const list = async () => { ${a} };\nconst drop = async () => { ${b} }; }`,
    ],
  ])("%s", (_, write) => {
    expect(added({ "a.js": write(DEAD, LIVE) }, { "a.js": write(LIVE, DEAD) })).toEqual(["a.js:2"]);
  });

  test.each([
    [
      "computed property",
      (a, b) =>
        `<script>export default { computed: { x() { return this.${a}; },\ny() { return this.${b}; } } };</script>`,
    ],
    [
      "property of data",
      (a, b) => `<script>export default { data() { return { x: this.${a},\ny: this.${b} }; } };</script>`,
    ],
    [
      "variable of script setup",
      (a, b) => `<script setup>const x = computed(() => ${a});\nconst y = ${b};</script>`,
    ],
    ["element", (a, b) => `<template><a v-if="${a}" />\n<button v-if="${b}" /></template>`],
    ["attribute", (a, b) => `<template><a v-if="${a}"\n:disabled="${b}" /></template>`],
  ])("%s", (_, write) => {
    expect(added({ "A.vue": write(WRONG, RIGHT) }, { "A.vue": write(RIGHT, WRONG) })).toEqual(["A.vue:2"]);
  });
});

describe("nothing is new after", () => {
  const before = { "a.js": tags(method("list", DEAD), method("drop", LIVE), ...OTHERS) };
  const text = before["a.js"];
  test.each([
    ["moving the function", { "a.js": tags(...OTHERS, method("drop", LIVE), method("list", DEAD)) }],
    ["editing around the fault", { "a.js": text.replace(DEAD, `try { log(); ${DEAD} } finally {}`) }],
    [
      "wrapping the fault in a callback",
      { "a.js": text.replace(DEAD, `await db.transaction(() => { ${DEAD} });`) },
    ],
    ["renaming the function", { "a.js": text.replace("list()", "listAll()") }],
    [
      "renaming and reformatting the function",
      {
        "a.js": text
          .replace("list() {", "listAll()\n{ // all\n")
          .replaceAll('"', "'")
          .replace(/throw .*?;/, "{\n$&\n}"),
      },
    ],
    ["renaming the class", { "a.js": text.replace("Tags", "Labels") }],
    ["renaming the file", { "lib/b.js": text }],
    [
      "renaming file, class and function",
      { "b.js": text.replace("Tags", "Labels").replace("list()", "all()") },
    ],
    [
      "moving the function to another file",
      { "a.js": tags(method("drop", LIVE), ...OTHERS), "b.js": classOf("B", method("list", DEAD)) },
    ],
  ])("%s", (_, after) => {
    expect(added(before, after)).toEqual([]);
  });

  test("editing a function and renaming its file", () => {
    const write = (work) => tags(`list() {\n${DEAD}\n${work}; }`, ...OTHERS);
    expect(added({ "a.js": write("one()") }, { "b.js": write("other()") })).toEqual([]);
  });

  test("renaming a function that calls itself", () => {
    const write = (name) => `function ${name}(n) { ${DEAD} return ${name}(n - 1); }`;
    expect(added({ "a.js": write("walk") }, { "a.js": write("descend") })).toEqual([]);
  });

  test("renaming a check that is called without await, unlike calling another check", () => {
    const write = (defined, called) => ({
      "a.js": tags(
        ...defined.map((name) => `${name}() { return this.hasAccess("${HELD}"); }`),
        `list() { if (this.${called}()) run(); }`,
      ),
    });
    expect(added(write(["may"], "may"), write(["mayList"], "mayList"))).toEqual([]);
    expect(added(write(["may", "can"], "may"), write(["may", "can"], "can"))).toEqual(["a.js:4"]);
  });

  test("renaming an event", () => {
    const write = (name) => `function init() { on("${name}", () => { ${DEAD} }); }`;
    expect(added({ "a.js": write("list") }, { "a.js": write("listAll") })).toEqual([]);
  });

  test("moving a file whose imports change with it", () => {
    const write = (up) => `const log = require("${up}/log");\nlog("${UNDECLARED}");`;
    expect(added({ "a.js": write(".") }, { "lib/a.js": write("..") })).toEqual([]);
  });

  test("renaming a component and reformatting its template", () => {
    const [before, after] = [
      `<MyButton v-if="${WRONG}">Go</MyButton>`,
      `\n<my-button\n v-if="${WRONG}"\n>\nGo\n</my-button>\n`,
    ];
    expect(
      added({ "A.vue": `<template>${before}</template>` }, { "B.vue": `<template>${after}</template>` }),
    ).toEqual([]);
  });
});

describe("the fault is new in", () => {
  const text = tags(method("list", DEAD), method("drop", LIVE, "LIST"));
  const copied = method("copy", DEAD, "LIST");
  test.each([
    [
      "a copy of the function, and not in the original",
      { "a.js": text.replace("{\n", `{\n${copied}\n`) },
      "a.js:2",
    ],
    ["a copy whose original is fixed", { "a.js": tags(method("list", LIVE), copied) }, "a.js:3"],
    [
      "one of two copies whose original is gone",
      { "a.js": tags(copied, method("again", DEAD, "LIST")) },
      "a.js:3",
    ],
    ["a copy of the file", { "a.js": text, "0.js": text }, "0.js:2"],
    ["a copy of a file that is then fixed", { "a.js": text.replace(DEAD, LIVE), "b.js": text }, "b.js:2"],
    ["one of two copies of a file that is gone", { "b.js": text, "c.js": text }, "c.js:2"],
    [
      "another function that takes the place of a deleted one",
      { "a.js": tags(method("grade", DEAD)) },
      "a.js:2",
    ],
    [
      "an existing function that becomes like a deleted one",
      { "a.js": tags(method("drop", DEAD, "LIST")) },
      "a.js:2",
    ],
    [
      "another file that takes the place of a deleted one",
      { "b.js": classOf("B", method("list", DEAD, "other")) },
      "b.js:2",
    ],
    [
      "a renamed file, where it moved to another function",
      { "b.js": tags(method("list", LIVE), method("drop", DEAD, "LIST")) },
      "b.js:3",
    ],
  ])("%s", (_, after, place) => {
    expect(added({ "a.js": text }, after)).toEqual([place]);
  });
});
