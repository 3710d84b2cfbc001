import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lintText } from "../support/eslint";
import { command, commandJson } from "../support/project";
import { copyOf, filesIn, read, REPOSITORY, scratchFolder, write } from "../support/scratch";
import { ROWS, TABLES } from "../support/usual-app";

const CONFIG = "care-rights.config.json";

test("the steps of docs/other-apps.md lead from init to a finding in the editor", async () => {
  const root = copyOf("workshop-app");
  const page = read(REPOSITORY, "docs/other-apps.md");
  const { status, stdout } = await command(path.join(root, "src"), ["init"]);
  expect(status).toBe(0);
  expect(page).toContain(stdout.slice(0, stdout.indexOf("Wrote")));
  expect(page).toContain(read(root, CONFIG));
  const file = "src/routes/parts.js";
  const messages = await lintText(root, file, read(root, file));
  expect(messages).toMatchObject([
    { ruleId: "care-rights/no-unknown-right", suggestions: [{ desc: 'Replace with "part:order".' }] },
  ]);
  expect(page.replace(/\s+/g, " ")).toContain(messages[0].message.split(" To declare")[0]);
});

test("a config is never overwritten, and --dry-run still shows the new one", async () => {
  const root = copyOf("workshop-app", { [CONFIG]: "{ unfinished" });
  expect(await command(root, ["init"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${CONFIG} exists`),
  });
  expect(await commandJson(root, ["init", "--dry-run"])).toMatchObject({
    written: false,
    counts: { roles: 3, rights: 4, grants: 8 },
  });
  expect(read(root, CONFIG)).toBe("{ unfinished");
});

test("CARE's layout needs no config", async () => {
  const root = copyOf("clean-app", { [CONFIG]: null, "frontend/package.json": "{}" });
  const before = Object.keys(filesIn(root));
  expect(await command(path.join(root, "frontend"), ["init"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("no config is needed"),
  });
  expect(Object.keys(filesIn(root))).toEqual(before);
});

test("another app in CARE's folder gets a config", async () => {
  const root = write(scratchFolder(), {
    "backend/db/migrations/1.js": TABLES,
    "backend/db/seeders/1.js": ROWS,
  });
  expect(await commandJson(REPOSITORY, ["init", root])).toMatchObject({
    written: true,
    counts: { grants: 3 },
  });
});

test("without migrations it exits 2 and writes nothing", async () => {
  const root = write(scratchFolder(), { "package.json": "{}" });
  expect(await command(root, ["init"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no Sequelize migrations"),
  });
  expect(fs.readdirSync(root)).toEqual(["package.json"]);
});
