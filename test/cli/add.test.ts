import path from "node:path";
import { expect, test } from "vitest";
import { planAdd } from "../../src/edits/add";
import { openProject } from "../../src/project/open";
import { stateOf, usePostgres } from "../support/postgres";
import {
  auditOf,
  brief,
  catalogueOf,
  command,
  commandJson,
  configFile,
  migration,
  MIGRATIONS,
  project,
} from "../support/project";
import { copyOf, filesIn, fixture, read } from "../support/scratch";

const postgres = usePostgres();

const NEW = "frontend.dashboard.reviews.share";
const AWKWARD = 'it\'s "shared" `now` ${x} $1 \\ :name\nsecond line */ ü';
const adding = (right, roles, ...flags) => [
  "add",
  right,
  "--description",
  AWKWARD,
  "--roles",
  roles,
  ...flags,
];

test.each([
  ["a right with its grants", NEW, "teacher,guest", ["guest", "teacher"]],
  [
    "only the grant that is missing",
    "frontend.dashboard.reviews.view",
    "user,student",
    ["guest", "student", "user"],
  ],
  ["a right without a grant", NEW, "", []],
])("the migration for %s runs up and down on PostgreSQL as predicted", async (_, right, roles, holders) => {
  const root = copyOf("clean-app");
  const before = stateOf(catalogueOf(root));
  const { files } = await commandJson(root, adding(right, roles));
  const report = auditOf(root);
  expect(brief(report)).toEqual([]);
  expect(report.rights.find(({ name }) => name === right)).toMatchObject({
    roles: holders,
    ...(right === NEW && { description: AWKWARD }),
  });
  expect(await postgres.migrate(root)).toBeUndefined();
  expect(await postgres.state()).toEqual(stateOf(catalogueOf(root)));
  await postgres.run(path.join(root, files[0]), "down");
  expect(await postgres.state()).toEqual(before);
});

test("the migration runs where the database has the right, a grant and a revoked grant already", async () => {
  const root = copyOf("clean-app");
  await postgres.migrate(root);
  await postgres.rows(`
    INSERT INTO user_right (name, description, "createdAt", "updatedAt") VALUES ('${NEW}', 'share', now(), now());
    INSERT INTO role_right_matching ("userRoleId", "userRightName", deleted, "createdAt", "updatedAt")
    SELECT id, '${NEW}', name = 'guest', '2001-01-01', now() FROM user_role WHERE name IN ('teacher', 'guest')`);
  const request = ["add", NEW, "--description", "share", "--roles", "teacher,guest,mentor"];
  const file = path.join(root, (await commandJson(root, request)).files[0]);
  await postgres.run(file, "up");
  await postgres.run(file, "up");
  expect(await postgres.state()).toEqual(stateOf(catalogueOf(root)));
  expect(
    await postgres.rows(`SELECT 1 FROM role_right_matching WHERE "createdAt" < '2002-01-01'`),
  ).toHaveLength(1);
});

test("an app without a table of rights is told to write the migration by hand", () => {
  const root = project(configFile({ tables: { rights: null } }));
  expect(() => planAdd(openProject(root), { name: NEW, roles: [], inPlace: false })).toThrow(/by hand/);
});

test("--in-place appends to the arrays, and warns", async () => {
  const root = copyOf("clean-app");
  const names = Object.keys(filesIn(root));
  expect(await command(root, adding(NEW, "mentor", "--in-place"))).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("already run"),
  });
  expect(Object.keys(filesIn(root))).toEqual(names);
  await postgres.migrate(root);
  const state = await postgres.state();
  expect(state.rights).toContain(`${NEW} ${AWKWARD}`);
  expect(state.grants).toContain(`mentor ${NEW}`);
});

test("--in-place keeps quotes, indentation and line ends", async () => {
  const file = `${MIGRATIONS}/2.js`;
  const text = (...names) =>
    `const userRights = [\r\n${names.map((name) => `\t{ name: '${name}', description: 'd' }`).join(",\r\n")}\r\n];\r\n`;
  const root = project({ [file]: text("frontend.a.b.c") });
  await command(root, ["add", NEW, "--description", "d", "--in-place"]);
  expect(read(root, file)).toBe(text("frontend.a.b.c", NEW));
});

test("new migrations sort after all others, and a repeat does nothing", async () => {
  const root = copyOf("clean-app", { [`${MIGRATIONS}/29991231235959-future.js`]: migration("") });
  for (const role of ["teacher", "guest"]) {
    const { files } = await commandJson(root, adding(NEW, role));
    expect(catalogueOf(root).migrations.at(-1).file).toBe(files[0]);
  }
  const before = filesIn(root);
  expect(await command(root, adding(NEW, "guest,teacher"))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("nothing to do"),
  });
  expect(filesIn(root)).toEqual(before);
});

test("a dry run prints the diff, warns of a slip and writes nothing", async () => {
  const root = copyOf("clean-app");
  const before = filesIn(root);
  expect(await command(root, adding("frontend.dashboard.reviews.veiw", "guest", "--dry-run"))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("+const userRights"),
    stderr: expect.stringMatching(/almost this name.*reviews\.view"/),
  });
  expect(filesIn(root)).toEqual(before);
});

test.each([
  [
    "a name that breaks the schema",
    { name: "fronted.dashboard.reviews.share" },
    /Did you mean "frontend\.dashboard/,
  ],
  [
    "a name without its first part",
    { name: "dashboard.reviews.view" },
    /"frontend\.dashboard\.reviews\.view"/,
  ],
  ["a name with a space at its end", { name: `${NEW} ` }, /space/],
  ["an existing name that breaks the schema", { name: "users.invite" }, /allowedNames/],
  ["an unknown role", { roles: ["guest", "techer"] }, /"techer".*"teacher"/],
  ["a new right without a description", { description: undefined }, /--description/],
  ["a description that is too long", { description: "d".repeat(513) }, /512/],
])("%s is refused", (_, request, cause) => {
  const usual = { name: NEW, description: "share", roles: ["guest"], inPlace: false };
  const app = fixture(request.name === "users.invite" ? "sample-app" : "clean-app");
  expect(() => planAdd(openProject(app), { ...usual, ...request })).toThrow(cause);
});

test("an incomplete catalogue writes nothing", async () => {
  const opaque = migration('await q.bulkInsert("user_right", [{ name: process.env.RIGHT }]);');
  const root = copyOf("clean-app", { [`${MIGRATIONS}/20260101000000-opaque.js`]: opaque });
  const before = filesIn(root);
  expect(await command(root, adding(NEW, "guest"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/incomplete.*opaque/),
  });
  expect(filesIn(root)).toEqual(before);
});
