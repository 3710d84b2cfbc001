import { expect, test } from "vitest";
import { RULE_LEVELS } from "../../src/workspace/config";
import {
  auditOf,
  brief,
  command,
  commandJson,
  configFile,
  HELD,
  MIGRATIONS,
  project,
  UNDECLARED,
  UNHELD,
} from "../support/project";
import { copyOf, filesIn, fixture, read, scratchFolder, write } from "../support/scratch";

const SAMPLE = fixture("sample-app");
const UNKNOWN = `hasAccess("${UNDECLARED}").then(run);`;

test("the sample app has exactly its planted faults, which cover every rule", async () => {
  const planted = Object.entries(filesIn(SAMPLE)).flatMap(([file, bytes]) =>
    [...String(bytes).matchAll(/Planted: ([\w-]+)/g)].map(([, rule]) => `${file} ${rule}`),
  );
  const { status, findings } = await commandJson(SAMPLE);
  // ESLint does not lint the config, so its faults are reported in a migration.
  const plantedIn = ({ file, rule }) => (rule === "policy-has-right" ? "care-rights.config.json" : file);
  expect(findings.map((finding) => `${plantedIn(finding)} ${finding.rule}`).sort()).toEqual(planted.sort());
  // An opaque migration would make the catalogue incomplete, which quiets other rules.
  expect(new Set([...findings.map(({ rule }) => rule), "no-opaque-migration"])).toEqual(
    new Set(Object.keys(RULE_LEVELS)),
  );
  expect(status).toBe(1);
});

test("the clean app has no finding, and the report has the promised fields", async () => {
  const report = await commandJson(scratchFolder(), [fixture("clean-app"), "--fail-on", "warning"]);
  expect(report).toMatchObject({ status: 0, schemaVersion: 1, complete: true, findings: [] });
  expect(report.roles).toEqual(["admin", "guest", "mentor", "student", "teacher", "user"]);
  expect(report.rights.find(({ name }) => name === "backend.socket.review.submit.me")).toMatchObject({
    description: "hand in a review",
    roles: ["student"],
    declaredAt: { file: `${MIGRATIONS}/20250101090200-basic-user_rights.js`, line: 6 },
    references: [{ file: "backend/webserver/sockets/review.js", line: 17 }],
  });
});

test("the text report has the table, errors first, each message once, the counts and the next step", async () => {
  const ungranted = `hasAccess("${UNHELD}").then(run);`;
  const { stdout } = await command(project({ "a.js": ungranted, "b.js": UNKNOWN, "c.js": ungranted }));
  expect(stdout).toMatch(
    /^Right +admin +guest[^]*\nerror {2}No migration.*\n {2}b\.js:1:11\n {2}│ hasAccess[^]*\nwarning /,
  );
  expect(stdout.match(/No role holds.*\n.*\n.*/g)).toEqual([
    expect.stringMatching(/\n {2}a\.js:1:11 .*\n {2}c\.js:1:11 /),
  ]);
  expect(stdout).toMatch(
    /1 +error +no-unknown-right\n +2 +warning +no-ungranted-right\n[^]*Read 1 migration and 3 source files.*\nNext: .*baseline.*\n$/,
  );
  expect(stdout).not.toContain("\u001b");
});

test("--fail-on and the config's levels decide the exit code", async () => {
  const root = project({ "a.js": UNKNOWN });
  const statuses = () =>
    Promise.all(
      ["never", "error", "warning"].map(async (level) => (await command(root, ["--fail-on", level])).status),
    );
  expect(await statuses()).toEqual([0, 1, 1]);
  write(root, configFile({ rules: { "no-unknown-right": "warn" } }));
  expect(await statuses()).toEqual([0, 0, 1]);
});

test("--output writes the result, and the audit leaves the project as it was", async () => {
  const [root, elsewhere] = [project(), scratchFolder()];
  const before = filesIn(root);
  const { stdout } = await command(elsewhere, [
    "--root",
    root,
    "--format",
    "json",
    "--output",
    "out/report.json",
  ]);
  expect([stdout, JSON.parse(read(elsewhere, "out/report.json")).complete]).toEqual(["", true]);
  expect(filesIn(root)).toEqual(before);
});

test("a value that cannot be known is listed and is no finding", () => {
  const report = auditOf(project({ "a.js": "export default () => hasAccess(settings.load().right);" }));
  expect([brief(report), report.unknownReferences]).toEqual([
    [],
    [{ file: "a.js", line: 1, code: "settings.load().right" }],
  ]);
});

test("a right that a framework hands to a guard is listed too, unlike a wrapper's parameter", () => {
  const text =
    "export const may = (right) => hasAccess(right);\nexport const guard = (to) => may(to.meta.right);\nrouter.use((right) => may(right));";
  expect(auditOf(project({ "a.js": text })).unknownReferences.map(({ line }) => line)).toEqual([2, 3]);
});

test("ignored files, packages, build output and tests are skipped", () => {
  const skipped = [
    "made/a.js",
    "old/a.js",
    "web/node_modules/x/a.js",
    "web/dist/a.js",
    "web/build/a.js",
    "a.test.js",
    "web/tests/a.js",
  ];
  const files = Object.fromEntries([...skipped, "web/src/build/a.js"].map((file) => [file, UNKNOWN]));
  const root = project({ ...files, ".gitignore": "made/", ...configFile({ ignore: ["old"] }) });
  expect(brief(auditOf(root))).toEqual(["web/src/build/a.js:1 no-unknown-right"]);
});

test.each([
  [
    "a line comment",
    "a.js",
    `// eslint-disable-next-line care-rights/no-unknown-right -- soon\n${UNKNOWN}\n${UNKNOWN}`,
  ],
  ["a block in TypeScript", "a.ts", `/* eslint-disable */\n${UNKNOWN}\n/* eslint-enable */ ${UNKNOWN}`],
  [
    "a comment that names no rule",
    "a.js",
    `${UNKNOWN} // eslint-disable-line\n// eslint-disable-next-line no-undef\n${UNKNOWN}`,
  ],
  [
    "an HTML comment",
    "A.vue",
    `<template><!-- eslint-disable-next-line care-rights/no-unknown-right -->\n<a b="${UNDECLARED}" />\n<a b="${UNDECLARED}" /></template>`,
  ],
])("eslint-disable holds as %s", (_, file, text) => {
  const report = auditOf(project({ [file]: text }));
  expect([brief(report), report.suppressed]).toEqual([[`${file}:3 no-unknown-right`], 1]);
});

test("the config can describe another layout", () => {
  const root = write(scratchFolder(), {
    ...configFile({
      migrations: "db",
      tables: {
        rights: { table: "permission", name: "code" },
        grants: { table: "allowed", role: "role", right: "code" },
      },
      checks: [{ name: "can", position: 1, async: false }],
      schema: ["app.<thing>"],
    }),
    "db/1.js":
      'exports.up = async (q) => { await q.bulkInsert("user_role", [{ id: 2, name: "reader" }]); await q.bulkInsert("permission", [{ code: "app.read" }]); await q.bulkInsert("allowed", [{ role: 2, code: "app.read" }]); };',
    "a.js": 'if (can(user, "app.read")) run();\nif (can(user, "app.write")) run();',
  });
  expect(brief(auditOf(root))).toEqual(["a.js:2 no-unknown-right"]);
});

test.each([
  ["no migrations folder", () => scratchFolder(), [], /Found no migrations folder/],
  [
    "an empty migrations folder",
    () => project({ [`${MIGRATIONS}/1-rights.js`]: null }),
    [],
    /has no migration/,
  ],
  ["a missing root", project, ["--root", "nowhere"], /nowhere does not exist/],
  ["a wrong key", () => project(configFile({ migration: "db" })), [], /"migration".*"migrations"/],
  [
    "a wrong value",
    () => project(configFile({ rules: { "nav-has-right": "loud" } })),
    [],
    /nav-has-right.*loud/,
  ],
  [
    "broken JSON",
    () => project({ "care-rights.config.json": '{\n"ignore": [' }),
    [],
    /care-rights\.config\.json.*2/,
  ],
  [
    "an admin role that does not exist",
    () => project(configFile({ adminRole: "Admin" })),
    [],
    /"adminRole" is "Admin"/,
  ],
  [
    "a table that no migration names",
    () => copyOf("clean-app", configFile({ tables: { rights: { table: "user_rigth" } } })),
    [],
    /"tables.rights.table" is "user_rigth".*Did you mean "user_right"/,
  ],
  [
    "a column that no migration names",
    () => copyOf("clean-app", configFile({ tables: { grants: { role: "userRoleID" } } })),
    [],
    /"tables.grants.role" is "userRoleID".*Did you mean "userRoleId"/,
  ],
  ["a wrong format", project, ["--format", "xml"], /no format "xml"/],
  ["a wrong command", project, ["event"], /"events"/],
  ["a wrong flag", project, ["--fail"], /unknown option/],
])("%s exits 2 with the cause and no stack", async (_, make, args, cause) => {
  const { status, stdout, stderr } = await command(make(), args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("--help has examples", async () => {
  expect(await command(scratchFolder(), ["--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Examples:"),
  });
});

test("large output arrives whole through a pipe", async () => {
  const { findings } = await commandJson(
    project({ "a.js": `${UNKNOWN}\n`.repeat(3000), "b.js": `"${HELD}"` }),
  );
  expect(findings.filter(({ file }) => file === "a.js")).toHaveLength(3000);
});
