import fc from "fast-check";
import { expect, test } from "vitest";
import vueParser from "vue-eslint-parser";
import { locateIn } from "../../src/syntax/locations";
import { parsePlainMarkup } from "../../src/syntax/plain-template/markup";
import { comparable } from "../support/trees";

const OPTIONS = { ecmaVersion: "latest", sourceType: "module", filePath: "A.vue" };

/** Whether `markup` is taken as plain. If so, its tree must be the one that ESLint gets. */
function isPlain(markup) {
  const text = `<template>${markup}</template>`;
  const fragment = parsePlainMarkup(text);
  if (!fragment) return false;
  locateIn(text, fragment);
  const expected = vueParser.parseForESLint(text, OPTIONS).ast.templateBody;
  expect(
    expected.errors.filter(({ code }) => code === undefined || code.startsWith("eof-")),
    markup,
  ).toEqual([]);
  expect(comparable(fragment.children, fragment), markup).toEqual(comparable(expected.parent.children));
  return true;
}

const PLAIN_ATTRIBUTES = [
  'class="a b"',
  "title='x > y'",
  "disabled",
  'v-if="a && !b.c"',
  'v-else-if="(a)"',
  "v-else",
  ':showAll="{ a, b: c, [d]: 1 }"',
  'v-bind:x.prop="`a${b}`"',
  'v-bind="props"',
  'v-on="listeners"',
  'v-model.trim="a.b"',
  'v-can:edit.own="right"',
  '@click="save"',
  '@click.stop="a.save"',
  '@update:value="a = $event; b(a)"',
  '@click="(a, { b }) => c(a, b, d, $event)"',
  '@click="a?.b"',
  '@click="if (a) return; b()"',
  "@click.prevent",
  'v-for="a in list"',
  'v-for="(a, b) of c.all"',
  'v-for="{ a, c: [b] } in 3"',
  '#row="{ a, b }"',
  'v-slot="a"',
  "#[a]",
  ':rows="a.filter((b) => b !== c)"',
];
const OTHER_ATTRIBUTES = [
  "a=b",
  ":a",
  ".a='b'",
  'v-if=""',
  'v-if="a &&"',
  'v-if="a &amp;&amp; b"',
  'v-if="a) + (b"',
  'v-if="a); (b"',
  ':a="b | c"',
  ':a="b, c"',
  ':a="b // c"',
  ':a="...b"',
  ':a="function (b) { return b }"',
  '@click="handlers[name]"',
  '@click="const a = 1; b(a)"',
  '@click="a }); (function () { b"',
  '@click=""',
  'v-for="a"',
  'v-for="a in a.all"',
  'v-for="(a = b) in c"',
  '#a="b) => (c"',
  ':[a.b]="c"',
  "v-pre",
  'slot-scope="a"',
  'v-on:="a"',
  'a="b"c="d"',
];
const PLAIN_CONTENT = [
  "text &amp; more",
  "\n  ",
  "{{ a }} and {{ b(c) }}",
  "<!-- <b> -->",
  "<br>",
  "<Row />",
];
const OTHER_CONTENT = [
  "{{ a",
  "{{ a | b }}",
  "{{ a < b }}",
  "{{}}",
  "a < b",
  "</b>",
  "<li>",
  "<!-->",
  "\r\n",
  "<hr></hr>",
];

test.each([...PLAIN_ATTRIBUTES.map((attribute) => `<b ${attribute}>{{ a + b }}</b>`), ...PLAIN_CONTENT])(
  "%j is plain",
  (markup) => expect(isPlain(markup)).toBe(true),
);

test.each([
  ...OTHER_ATTRIBUTES.map((attribute) => `<b ${attribute} />`),
  ...OTHER_CONTENT,
  "<p><div></div></p>",
  "<textarea><b /></textarea>",
  "<!-- eslint-disable -->",
])("%j is left to vue-eslint-parser", (markup) => expect(isPlain(markup)).toBe(false));

test("whatever is taken as plain has the tree that ESLint gets", () => {
  const mostly = (usual, others) =>
    fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 30 }, fc.constantFrom(...others));
  const tag = fc.constantFrom(
    ..."div p P span li td tr template Row my-row input Input svg g option textarea".split(" "),
  );
  const attributes = fc.array(mostly(PLAIN_ATTRIBUTES, OTHER_ATTRIBUTES), { maxLength: 3 });
  const { markup } = fc.letrec((tie) => ({
    markup: fc
      .array(fc.oneof({ maxDepth: 4 }, mostly(PLAIN_CONTENT, OTHER_CONTENT), tie("element")), {
        maxLength: 3,
      })
      .map((parts) => parts.join("")),
    element: fc
      .tuple(tag, attributes, tie("markup"))
      .map(
        ([name, all, content]) => `<${[name, ...all].join(" ")}${content ? `>${content}</${name}>` : " />"}`,
      ),
  }));
  // A sign that is dropped or put in makes the markup that nobody has thought of.
  const damage = fc.option(fc.tuple(fc.nat(), fc.constantFrom("", ...`<>/"'{}()=:.[ -`)), { freq: 2 });
  const samples = fc.sample(fc.tuple(markup, damage), {
    seed: 1,
    numRuns: Number(process.env.PROPERTY_RUNS ?? 1500),
  });
  const plain = samples.filter(([whole, change]) => {
    const at = change ? change[0] % (whole.length + 1) : 0;
    return isPlain(change ? whole.slice(0, at) + change[1] + whole.slice(at + (change[1] ? 0 : 1)) : whole);
  });
  expect(plain.length).toBeGreaterThan(samples.length / 3);
}, 600_000);
