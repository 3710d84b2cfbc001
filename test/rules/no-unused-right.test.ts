import { expect, test } from "vitest";
import { lintText } from "../support/eslint";
import { auditOf, declaring, HELD, migration, MIGRATIONS, project, UNHELD } from "../support/project";

function unusedIn(files) {
  const all = {
    "backend/list.js": "export const may = (level) => hasAccess(`backend.socket.tag.list.${level}`);",
    ...files,
  };
  return auditOf(project(all))
    .findings.filter(({ rule }) => rule === "no-unused-right")
    .map(({ subject }) => subject);
}

test("a pattern uses each right that it matches, and a bare string uses its right", () => {
  expect(unusedIn({ "frontend/menu.js": `export default ["${HELD}"];` })).toEqual([UNHELD]);
});

test("comments, tests and migrations use nothing", () => {
  const files = {
    "backend/a.js": `// ${HELD}`,
    "backend/a.test.js": `hasAccess("${HELD}");`,
    [`${MIGRATIONS}/2.js`]: migration(`const name = "${HELD}";`),
  };
  expect(unusedIn(files)).toEqual([HELD, UNHELD]);
});

test("a page uses its view right, and a file that cannot be parsed uses what it names", () => {
  const files = {
    [`${MIGRATIONS}/2.js`]: declaring({ "frontend.dashboard.tags.view": ["user"] }),
    [`${MIGRATIONS}/3.js`]: migration('await q.bulkInsert("nav_element", [{ path: "tags" }]);'),
    "backend/broken.js": `hasAccess("${HELD}"`,
  };
  expect(unusedIn(files)).toEqual([UNHELD]);
});

test.each([
  ["next-line comment", (line) => `// eslint-disable-next-line care-rights/no-unused-right\n${line}`],
  ["comment without a rule", (line) => `${line} // eslint-disable-line`],
  [
    "block of comments",
    (line) => `/* eslint-disable care-rights/no-unused-right */\n${line}\n/* eslint-enable */`,
  ],
])("ESLint counts a %s as used for as long as the right is not", async (_, suppress) => {
  const file = `${MIGRATIONS}/1-rights.js`;
  const text = declaring({ [HELD]: ["user"], [UNHELD]: [] }).replace(/^.*"name".*edit.*$/m, suppress);
  const reportUnused = [{ linterOptions: { reportUnusedDisableDirectives: "warn" } }];
  const messagesWith = (files) => lintText(project({ [file]: text, ...files }), file, text, reportUnused);
  expect(await messagesWith({})).toEqual([]);
  expect(await messagesWith({ "a.js": `export default "${HELD}";` })).toMatchObject([
    { message: expect.stringContaining("Unused eslint-disable") },
  ]);
});

test("a gap among the pages hides only the rights that could open one", () => {
  const files = {
    [`${MIGRATIONS}/2.js`]: declaring({ "frontend.dashboard.tags.view": ["user"] }),
    [`${MIGRATIONS}/3.js`]: migration('await q.bulkInsert("nav_element", [{ path: process.env.PAGE }]);'),
  };
  expect(unusedIn(files)).toEqual([HELD, UNHELD]);
});
