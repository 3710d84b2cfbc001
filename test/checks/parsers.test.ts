import { expect, test } from "vitest";
import vueParser from "vue-eslint-parser";
import { lineOf } from "../../src/syntax/locations";
import { nodesIn } from "../../src/syntax/nodes";
import { parseSource } from "../../src/syntax/parse";
import { parseScript } from "../../src/syntax/parse-script";
import { contentOf } from "../../src/workspace/tree";
import { comparable } from "../support/trees";

const TEMPLATE = '<template>\n  <!-- é -->\n  <template v-if="a">{{ b }}</template>\n</template>\n';
const CODE = "\n// note\nexport default { data: () => ({ a: `x\ny` }) };\n";
const SCRIPT = `<script>${CODE}</script>\n`;

const OPTIONS = { ecmaVersion: "latest", sourceType: "module", ecmaFeatures: { jsx: true }, comment: true };

test.each([
  ["a script after its template", TEMPLATE + SCRIPT],
  ["a script before its template", SCRIPT + TEMPLATE],
  ["no template", SCRIPT],
  ["an indented end of its template", "<template>\n  <p />\n  </template>\n" + SCRIPT],
  ["no script", TEMPLATE],
  ["an empty script", `${TEMPLATE}<script></script>`],
  ["a script on the template's line", "<template><p /></template><script>a();</script>"],
  ["a script with setup", `${TEMPLATE}<script setup>\nconst a = await b();\n</script>`],
  ["two scripts", `${TEMPLATE + SCRIPT}<script setup>const b = 1;</script>`],
  ["styles around the script", `${TEMPLATE}<style>a {}</style>${SCRIPT}<style>b {}</style>`],
  ["Windows line ends", (TEMPLATE + SCRIPT).replaceAll("\n", "\r\n")],
  ["a line separator in the script", `${TEMPLATE}<script>a("\u2028");\nb();</script>`],
  ["characters of two code units", `<template>🙂</template><script>a("🙂", b);</script>`],
  [
    "each kind of expression in its template",
    `<template><p v-for="({ a, b = 1 }, i) of c.d" v-if="(e) &amp;&amp; !f?.[\`g\${h}\`]" :i="{ j, k: /l/.test(m) }"
      @n="o = 1; p($event) /* q */" @r="s" @t="(u) => v" #w="{ x }" :[y]="z" :same v-model="a.b">{{ a | b(1) }}</p>
      <b v-for="n in 3" :key="n" @click="async () => { await a(); }" v-slot="a, b">{{ 'é' + /* c */ d }}</b></template>${SCRIPT}`,
  ],
  ["a broken expression", `<template><p v-if="a &&" :b="c, d" v-for="e" /></template>${SCRIPT}`],
  ["JSX", `${TEMPLATE}<script>export default () => <a>b</a>;</script>`],
  ["a script in a comment", `${TEMPLATE}<!-- <script>a();</script> -->`],
  ["a script in an attribute", '<template><p title="<script>a();</script>" /></template>'],
  ["a script inside a custom block", `${TEMPLATE}<docs><script>a();</script></docs>`],
  ["a script that ends in capitals", `${TEMPLATE}<script>a();</SCRIPT><docs>/</script>/</docs>`],
  ["a script in a comment after a whole template", `<!--\n${TEMPLATE + SCRIPT}-->`],
  ["a template that is not closed", `<template><p>${SCRIPT}`],
])("a component with %s has the tree that ESLint gets", (_, text) => {
  const expected = vueParser.parseForESLint(text, { ...OPTIONS, filePath: "A.vue" });
  expect(comparable(parseSource("A.vue", contentOf(text)).ast)).toEqual(comparable(expected.ast));
  const script = parseScript("A.vue", contentOf(text));
  const lines = (program) =>
    program.body
      .flatMap(nodesIn)
      .map((node) => `${node.type} ${lineOf(node, program)}`)
      .sort();
  expect(lines(script)).toEqual(lines(expected.ast));
});

test("a syntax error in a script is placed in the component", () => {
  expect(() => parseSource("A.vue", contentOf(`${TEMPLATE}<script>\na b\n</script>`))).toThrow(
    expect.objectContaining({ line: 6 }),
  );
});

test("JavaScript may have JSX", () => {
  expect(parseSource("a.js", contentOf("<a />;")).ast.body[0].expression.type).toBe("JSXElement");
});
