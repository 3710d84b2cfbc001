import { expect, test } from "vitest";
import { shapeOf } from "../../src/audit/identity/file-shape";
import { openProject } from "../../src/project/open";
import { project } from "../support/project";

const CODE = `async function save(data, { force = false } = {}, ...more) {
  label: for (const [key] of data.rows) switch (key) { case 1: break label; default: tag\`a\${key}b\`; }
  try { await this.run?.(new Map(), (a) => ({ a, [a]: a ? 1 : -1 })); } catch (error) { throw error; }
  do { data.count++; } while (class extends Base { static x = 1; get y() { return 2; } });
}`;

const FILES = {
  "backend/a.js": `${CODE}\nsave(...all);`,
  "backend/a.ts": `${CODE}\nconst typed = (a: string): number => a.length as number;`,
  "frontend/A.vue": `<template><p v-if="a">{{ b }}</p></template>\n<script>\n${CODE}\nexport default {};\n</script>`,
};

// Released baselines hold such digests. A parser that orders a node's fields otherwise would change them.
test("the digests by which a baseline knows code are those of format 2", () => {
  const opened = openProject(project(FILES));
  const digests = Object.keys(FILES).map((file) =>
    [...shapeOf(opened, file).holders.values()].map(({ body }) => body).join(" "),
  );
  expect(digests).toEqual([
    "52b76374 31dd94c6 1db0eca7 a2142447",
    "bd3d6cb9 176ec0df 1db0eca7 a2142447 30b3b844",
    "0fa3e132 31dd94c6 1db0eca7 a2142447 bfbaa5ff",
  ]);
});
