import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { comparable, lintAll } from "../support/eslint";
import {
  auditOf,
  brief,
  commandJson,
  commit,
  configFile,
  declaring,
  HELD,
  MIGRATIONS,
  project,
  UNDECLARED,
} from "../support/project";
import { copyOf, filesIn, fixture, scratchFolder, write } from "../support/scratch";

const SAMPLE = fixture("sample-app");
const UNKNOWN = `export default "${UNDECLARED}";`;
const essence = (report) => [comparable(report), brief(report), report.rights];
const isScript = (file) => file.endsWith(".js");

test.each([
  ["a byte order mark", (text) => `\uFEFF${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["a shebang", (text) => text.replace(/^"use strict";/, "#!/usr/bin/env node")],
  ["Latin-1 comments", (text, file) => Buffer.from(isScript(file) ? `${text}// Prüfung\n` : text, "latin1")],
  ["UTF-16 LE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16 BE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
])("files with %s give the same result", async (name, save) => {
  const files = Object.entries(filesIn(SAMPLE)).map(([file, bytes]) => [file, save(String(bytes), file)]);
  const root = write(scratchFolder(), Object.fromEntries(files));
  expect(essence(auditOf(root))).toEqual(essence(auditOf(SAMPLE)));
  // ESLint itself reads no UTF-16.
  if (!name.startsWith("UTF-16")) expect(await lintAll(root)).toEqual(comparable(auditOf(SAMPLE)));
});

test("spaces, brackets and accents in the path change nothing", async () => {
  const root = write(path.join(scratchFolder(), "Mes études [2] (copy)"), filesIn(SAMPLE));
  expect(essence(auditOf(root))).toEqual(essence(auditOf(SAMPLE)));
  expect(await lintAll(root)).toEqual(comparable(auditOf(SAMPLE)));
});

test("links to the root, to folders and in circles change nothing", async () => {
  const [root, outside] = [copyOf("sample-app"), scratchFolder()];
  fs.renameSync(path.join(root, "frontend"), path.join(outside, "frontend"));
  fs.symlinkSync(path.join(outside, "frontend"), path.join(root, "frontend"));
  fs.symlinkSync("..", path.join(root, "backend/up"));
  fs.symlinkSync("webserver", path.join(root, "backend/again"));
  fs.symlinkSync(root, path.join(outside, "link"));
  expect(essence(auditOf(path.join(outside, "link")))).toEqual(essence(auditOf(SAMPLE)));
});

test("the config may have comments and backslashes", () => {
  const config = `// ours\n{ "migrations": "backend\\\\db\\\\migrations\\\\", /* old */ "ignore": ["old\\\\code"], }`;
  const root = project({ "care-rights.config.json": config, "old/code/a.js": UNKNOWN, "a.js": UNKNOWN });
  expect(brief(auditOf(root))).toEqual(["a.js:1 no-unknown-right"]);
});

test("UTF-16 without a byte order mark is refused by name", () => {
  const { findings } = auditOf(project({ "a.js": Buffer.from(UNKNOWN, "utf16le") }));
  expect(findings[0]).toMatchObject({ rule: "parse-error", message: expect.stringContaining("UTF-16") });
});

test("migrations are the files that sequelize-cli runs, in its order", () => {
  const ignored = Object.fromEntries(
    ["2.d.ts", "2.mjs", "2.js.bak", "sub/2.js"].map((name) => [
      `${MIGRATIONS}/${name}`,
      declaring({ [HELD]: [] }),
    ]),
  );
  const report = auditOf(
    project({
      ...ignored,
      [`${MIGRATIONS}/Z.cts`]: `export default { up: (q: QueryInterface) => q.bulkInsert("user_right", [{ name: "${UNDECLARED}" as const }]) };`,
      [`${MIGRATIONS}/a.cjs`]: `const roleRights = [{ role: "user", userRightName: "${UNDECLARED}" }];`,
      ...configFile({}),
    }),
  );
  expect([brief(report), report.read.migrations]).toEqual([[], 3]);
  expect(report.rights.find(({ name }) => name === UNDECLARED).roles).toEqual(["user"]);
});

const noted = ({ notes }) => notes.flatMap(({ file }) => file ?? []);

test("a file among the migrations that never runs is named, unless a migration loads it", () => {
  const skipped = ["2.JS", "2.mjs", "2.mts", "3-grant", "old/2.js"].map((name) => `${MIGRATIONS}/${name}`);
  const root = project({
    ...Object.fromEntries(skipped.map((file) => [file, "export function up() {}"])),
    [`${MIGRATIONS}/4.js`]: 'const userRights = require("./data/rights");',
    [`${MIGRATIONS}/data/rights.js`]: "exports.up = 1; module.exports = [];",
    [`${MIGRATIONS}/data/colours.js`]: "module.exports = [];",
    [`${MIGRATIONS}/README.md`]: "",
  });
  expect(noted(auditOf(root))).toEqual(skipped);
  expect(noted(auditOf(write(root, { [skipped[0]]: null })))).toEqual(skipped.slice(1));
});

test.each([
  ["frontend", { migrations: "../backend/db/migrations" }, ["../backend/a.js", "a.js"]],
  ["backend", { migrations: "db/migrations" }, ["../frontend/a.js", "a.js"]],
])("a config in %s hides nothing, wherever the audit starts", async (half, config, fromHalf) => {
  const misplaced = `${half}/care-rights.config.json`;
  const root = commit(
    project({ "backend/a.js": UNKNOWN, "frontend/a.js": UNKNOWN, [misplaced]: JSON.stringify(config) }),
  );
  const faults = (files) => files.map((file) => `${file}:1 no-unknown-right`);
  expect([brief(auditOf(root)), noted(auditOf(root))]).toEqual([
    faults(["backend/a.js", "frontend/a.js"]),
    [misplaced],
  ]);
  expect(brief(auditOf(path.join(root, half)))).toEqual(faults(fromHalf));
  expect((await commandJson(path.join(root, half), ["diff", "HEAD"])).findings).toEqual({
    added: [],
    removed: [],
  });
});

test("code beside migrations that belong to no known project is not searched, and the report says so", () => {
  const top = write(scratchFolder(), {
    "server/db/1.js": declaring({ [HELD]: [] }),
    "server/a.js": UNKNOWN,
    "client/care-rights.config.json": '{ "migrations": "../server/db" }',
  });
  const report = auditOf(path.join(top, "client"));
  expect([brief(report), noted(report)]).toEqual([[], ["care-rights.config.json"]]);
});

test("a project within the project is skipped by name", () => {
  const report = auditOf(project({ [`demo/${MIGRATIONS}/1.js`]: "", "demo/a.js": UNKNOWN }));
  expect([brief(report), noted(report)]).toEqual([[], ["demo"]]);
});

test("the report says where CARE's roles and tables are assumed", () => {
  const assumed = (root) => auditOf(root).notes.filter(({ message }) => message.includes("assumed"));
  expect(assumed(project())).toMatchObject(
    [/admin, .*teacher/, /user_right/].map((part) => ({ message: expect.stringMatching(part) })),
  );
  expect(assumed(fixture("clean-app"))).toEqual([]);
});
