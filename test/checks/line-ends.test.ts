import { expect, test } from "vitest";
import { lintText } from "../support/eslint";
import { auditOf, brief, project, UNDECLARED } from "../support/project";

const FILE = "frontend/A.vue";
const LINES = [
  "<template>",
  "",
  `  <a right="${UNDECLARED}" />`,
  "</template>",
  "<script>",
  "// eslint-disable-next-line care-rights/no-unknown-right",
  `export const first = "${UNDECLARED}";`,
  `export const second = "${UNDECLARED}";`,
  "</script>",
];

test.each([
  ["CR", "\r"],
  ["CRLF", "\r\n"],
])("a component with %s line ends has its findings and comments on their lines", async (_, end) => {
  const text = LINES.join(end);
  const root = project({ [FILE]: text });
  expect(brief(auditOf(root))).toEqual([3, 8].map((line) => `${FILE}:${line} no-unknown-right`));
  const inEditor = async (shown) => (await lintText(root, FILE, shown)).map(({ line }) => line);
  expect(await inEditor(text)).toEqual([3, 8]);
  expect(await inEditor(text.replace("eslint-disable", ""))).toEqual([3, 7, 8]);
});
