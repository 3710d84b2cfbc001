import path from "node:path";
import { expect, test } from "vitest";
import {
  command,
  commandJson,
  commit,
  configFile,
  declaring,
  git,
  HELD,
  migration,
  MIGRATIONS,
  project,
  UNDECLARED,
  UNHELD,
} from "../support/project";
import { GUARD, SOCKET_FILE, socketWith, WORK } from "../support/events";
import { filesIn, read, scratchFolder, write } from "../support/scratch";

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

test("three dots compare from the merge base, check the order against the tip, and two dots compare with the tip", async () => {
  const grant = (role) => `const roleRights = [{ role: "${role}", userRightName: "${UNHELD}" }];`;
  const root = commit(project());
  git(root, "branch", "topic");
  commit(root, { [`${MIGRATIONS}/5.js`]: grant("teacher") });
  git(root, "tag", "v1.0");
  git(root, "checkout", "topic");
  write(commit(root, { [`${MIGRATIONS}/6.js`]: grant("mentor") }), {
    [`${MIGRATIONS}/7.js`]: grant("teacher"),
  });
  const [committed, working, twoDots, plain] = await Promise.all(
    [["v1.0...HEAD"], ["v1.0..."], ["v1.0..HEAD"], ["v1.0", "HEAD"]].map((range) =>
      commandJson(root, ["diff", ...range]),
    ),
  );
  expect(committed).toMatchObject({ status: 0, grants: { added: [{ role: "mentor" }], removed: [] } });
  expect(working).toMatchObject({ status: 1, deployment: { failures: [{ file: `${MIGRATIONS}/7.js` }] } });
  expect(plain.grants.removed).toEqual([{ role: "teacher", right: UNHELD }]);
  expect(twoDots).toEqual(plain);
});

test("a range without a common commit, or with a second revision, exits 2", async () => {
  const root = commit(project());
  git(root, "tag", "first");
  git(root, "checkout", "--orphan", "other");
  commit(root, { "a.js": "" });
  expect((await command(root, ["diff", "first...HEAD"])).stderr).toContain("no commit in common");
  expect((await command(root, ["diff", "first..HEAD", "HEAD"])).stderr).toContain("a range or two revisions");
});

test("a grant to the base role reaches every account, and a grant that it covers changes nothing", async () => {
  const grants = [
    { role: "user", userRightName: HELD },
    { role: "guest", userRightName: "backend.socket.tag.list.me" },
  ];
  const root = write(commit(project()), { [NEW]: `const roleRights = ${JSON.stringify(grants)};` });
  expect((await commandJson(root, ["diff", "HEAD"])).effectiveGrants.added).toEqual(
    ["guest", "mentor", "student", "user"].map((role) => ({ role, right: HELD })),
  );
  expect((await command(root, ["diff", "HEAD"])).stdout).toMatch(/guest +no change[^]*user +every account/);
});

test("a revision from before the config is read with today's", async () => {
  const root = commit(scratchFolder(), { "db/1.js": declaring({ [HELD]: [] }) });
  write(root, { ...configFile({ migrations: "db" }), "db/2.js": declaring({ [UNHELD]: [] }) });
  expect((await commandJson(root, ["diff", "HEAD"])).rights).toEqual({ added: [UNHELD], removed: [] });
});

test("it lists the events that each role gains and loses, also by a grant alone", async () => {
  const orOwner = `const tag = await this.models.tag.getById(data.id); if (tag.userId !== this.userId && !(await this.hasAccess("${HELD}"))) throw new Error("No");`;
  const handlers = { merge: GUARD + WORK, rename: orOwner + WORK, list: WORK };
  const root = write(commit(project({ [SOCKET_FILE]: socketWith(handlers) })), {
    [NEW]: migration(`await q.bulkDelete("role_right_matching", { userRightName: "${HELD}" });`),
    [`${MIGRATIONS}/3.js`]: `const roleRights = ["student", "guest"].map((role) => ({ role, userRightName: "${HELD}" }));`,
  });
  const [{ eventAccess }, text, markdown] = await Promise.all([
    commandJson(root, ["diff", "HEAD"]),
    command(root, ["diff", "HEAD"]),
    command(root, ["diff", "HEAD", "--format", "markdown"]),
  ]);
  expect(eventAccess.removed).toEqual([
    { role: "teacher", event: "merge", before: "full", after: "refused" },
    { role: "teacher", event: "rename", before: "full", after: "own" },
  ]);
  expect(text.stdout).toMatch(
    /Events gained and lost\n {2}guest, student +gain +merge, rename \(others' records\)\n {2}teacher +loses +merge, /,
  );
  expect(markdown.stdout).toMatch(/### Events gained and lost[^]*\| guest, student \| gain \| merge, /);
});
