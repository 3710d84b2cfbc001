import path from "node:path";
import { expect, test } from "vitest";
import {
  command,
  commandJson,
  commit,
  declaring,
  git,
  HELD,
  migration,
  MIGRATIONS,
  project,
  UNDECLARED,
} from "../support/project.mjs";
import { filesIn, read, scratchFolder, write } from "../support/scratch.mjs";

const [FIRST, NEW] = [`${MIGRATIONS}/1-rights.js`, `${MIGRATIONS}/2.js`];
const CHECK = `hasAccess("${UNDECLARED}").then(run);`;

test("a new migration gains and loses, without touching the checkout", async () => {
  const root = commit(commit(project({ "a.js": CHECK })), {
    [NEW]: declaring({ [UNDECLARED]: ["guest"] }),
    [`${MIGRATIONS}/3.js`]: migration(
      `await q.bulkDelete("role_right_matching", { userRightName: "${HELD}" });`,
    ),
  });
  write(root, { "a.js": "hasAccess(" });
  const before = filesIn(root);
  expect(await commandJson(root, ["diff", "HEAD^", "HEAD"])).toMatchObject({
    status: 0,
    rights: { added: [UNDECLARED], removed: [] },
    grants: { added: [{ role: "guest", right: UNDECLARED }], removed: [{ role: "teacher", right: HELD }] },
    editedMigrations: [],
    findings: { added: [], removed: [{ rule: "no-unknown-right" }] },
  });
  expect(filesIn(root)).toEqual(before);
});

test("a new error in the working tree exits 1, and moved code does not", async () => {
  const root = write(commit(project({ "a.js": CHECK })), { "a.js": `\n\n${CHECK}` });
  expect(await commandJson(root, ["diff", "HEAD"])).toMatchObject({
    status: 0,
    findings: { added: [], removed: [] },
  });
  write(root, { "b.js": `export default "${UNDECLARED}";` });
  expect(await commandJson(root, ["diff", "HEAD"])).toMatchObject({
    status: 1,
    findings: { added: [{ file: "b.js" }] },
  });
});

test("an edit of an existing migration counts only where it changes the catalogue", async () => {
  const root = commit(project());
  const text = read(root, FIRST);
  write(root, { [FIRST]: `// A comment\n${text}` });
  expect(await commandJson(root, ["diff", "HEAD"])).toMatchObject({ status: 0, editedMigrations: [] });
  write(root, { [FIRST]: text.replace('"mentor"', '"guest"') });
  expect(await commandJson(root, ["diff", "HEAD"])).toMatchObject({ status: 1, editedMigrations: [FIRST] });
  expect((await command(root, ["diff", "HEAD", "--format", "markdown"])).stdout).toMatch(
    /never runs a migration again[^]*\| lost \| grant .*`mentor`/,
  );
});

test("an edit of a migration's helper counts, in a project below the repository's top", async () => {
  const files = filesIn(
    project({ [NEW]: 'const userRights = require("../names.json");', "backend/db/names.json": "[]" }),
  );
  const top = scratchFolder();
  const root = write(path.join(top, "apps/care"), files);
  commit(top);
  write(root, { "backend/db/names.json": `[{ "name": "${UNDECLARED}" }]` });
  expect(await commandJson(root, ["diff", "HEAD"])).toMatchObject({ status: 1, editedMigrations: [NEW] });
});

test("an unknown revision and a folder outside git exit 2", async () => {
  const root = project();
  expect(
    await command(root, ["diff", "HEAD"], { GIT_CEILING_DIRECTORIES: path.dirname(root) }),
  ).toMatchObject({ status: 2, stderr: expect.stringContaining("git") });
  git(root, "init");
  expect(await command(root, ["diff", "nowhere"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("nowhere"),
  });
});
