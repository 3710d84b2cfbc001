import path from "node:path";
import { parseForESLint } from "@typescript-eslint/parser";
import { expect, test } from "vitest";
import { Outline } from "../../src/syntax/outline";
import { parseSource } from "../../src/syntax/parse";
import { nodesIn } from "../../src/syntax/nodes";
import { contentOf } from "../../src/workspace/tree";
import { filesIn, REPOSITORY } from "../support/scratch";

const describeUse = (use, declared, isWrite, init) =>
  `${use.name}@${use.range[0]} is declared at ${declared.range[0]}${isWrite ? ", written" : ""}${init ? " first" : ""}`;

/** Each use of a variable as a value, by our scopes and by those of typescript-eslint. */
function usesIn(text) {
  const { ast, scopeManager } = parseForESLint(text, { range: true, sourceType: "module", filePath: "a.ts" });
  const outline = new Outline({ ast });
  const own = outline.scopes.variables.flatMap((variable) =>
    variable.references.map(({ identifier, isWrite, init }) => {
      expect(outline.variableOf(identifier)).toBe(variable);
      return describeUse(identifier, variable.defs[0].name, isWrite, init);
    }),
  );
  const isInType = (node) =>
    /^TS(?!As|NonNull|Satisfies|Enum|Instantiation|ParameterProp)/.test(node.parent.type);
  const expected = scopeManager.scopes
    .flatMap(({ references }) => references)
    .filter(({ identifier, resolved }) => resolved?.defs.length && !isInType(identifier))
    .map((use) => {
      const value = use.resolved.defs.find(
        ({ type, node }) => type !== "Type" && node.type !== "TSDeclareFunction",
      );
      return value && describeUse(use.identifier, value.name, use.isWrite(), use.init);
    });
  return [own.sort(), [...new Set(expected.filter(Boolean))].sort()];
}

test.each([
  "var a = 1; function f() { a; { var a = 2; } let b; { let b; b; } b; } a;",
  "f(); function f(f) { f; } const g = function g() { g; }; g;",
  "let a, b; ({ a, c: [b = a], ...a } = b); a++; b += 1; for (a of b); for ([a] in b);",
  "for (const a of []) a; for (let a = 0; ; ) a; switch (1) { case 1: let a; a; }",
  "const a = 1; try {} catch ({ a }) { a; } a: for (;;) { a.a[a]; ({ a: 1, [a]: a, a() {} }); break a; }",
  "class A extends B { static a = A; [c] = 1; static { var c; c; } } const c = class C { m() { C; } };",
  'import a, { b as c, d } from "m"; import * as e from "n"; export { a, c as b }; export { d } from "o"; export default e;',
  "const a = 1; const f = (b = a, { c = b }, ...d) => [a, b, c, d]; const g = (e) => e;",
  "enum E { A = 1 } class K { constructor(private p: E = E.A) { p as K; } } namespace N { var q; q!; } N;",
])("the variables of %s are those of typescript-eslint", (text) => {
  const [own, expected] = usesIn(text);
  expect(own).not.toEqual([]);
  expect(own).toEqual(expected);
});

test("so are those of this project's simulation", () => {
  const files = Object.entries(filesIn(path.join(REPOSITORY, process.env.SCOPES_FOLDER ?? "src/simulation")));
  expect(files.length).toBeGreaterThan(20);
  for (const [file, bytes] of files.filter(([name]) => /\.[cm]?[jt]s$/.test(name))) {
    const [own, expected] = usesIn(String(bytes));
    expect(own, file).toEqual(expected);
  }
}, 120_000);

test.each([
  ["<script setup>", 2],
  ["<script>", 1],
])("with %s, a variable has %i uses, since only then the template sees it", (tag, count) => {
  const text = `<template><a :b="may" /><i v-for="may in 3">{{ may }}</i></template>${tag}const may = 1;</script>`;
  const outline = new Outline(parseSource("A.vue", contentOf(text)));
  expect(outline.usesOf(outline.program.body[0].declarations[0].id)).toHaveLength(count);
});

test("`arguments` belongs to the nearest function that is no arrow", () => {
  const outline = new Outline(
    parseSource("a.js", contentOf("function a() { function b() { () => arguments; } }")),
  );
  const functions = nodesIn(outline.program).filter(({ type }) => type === "FunctionDeclaration");
  expect(functions.map((fn) => outline.scopes.readsArguments(fn))).toEqual([false, true]);
});
