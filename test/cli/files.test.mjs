import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { comparable, lintAll } from "../support/eslint.mjs";
import {
  auditOf,
  brief,
  configFile,
  declaring,
  HELD,
  MIGRATIONS,
  project,
  UNDECLARED,
} from "../support/project.mjs";
import { copyOf, filesIn, fixture, scratchFolder, write } from "../support/scratch.mjs";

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
