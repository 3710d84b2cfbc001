import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { aSecond, lintText, ruleOf } from "../support/eslint";
import { configFile, declaring, HELD, MIGRATIONS, node, project, UNDECLARED } from "../support/project";
import { REPOSITORY, write } from "../support/scratch";

const NEW = `${MIGRATIONS}/2.js`;
const CHECK = `socket.hasAccess("${UNDECLARED}").then(run);`;
const granted = declaring({ [UNDECLARED]: ["user"] });
const rulesFor = async (root, text, file = "backend/a.js") => (await lintText(root, file, text)).map(ruleOf);

test.each([
  {
    name: "a migration",
    code: CHECK,
    steps: [
      [{}, ["no-unknown-right"]],
      [{ [NEW]: declaring({ [UNDECLARED]: [] }) }, ["no-ungranted-right"]],
      [{ [NEW]: granted }, []],
      [{ [NEW]: null }, ["no-unknown-right"]],
    ],
  },
  {
    name: "a helper of a migration",
    code: CHECK,
    steps: [
      [
        { [NEW]: 'const userRights = require("../names.json");', "backend/db/names.json": "[]" },
        ["no-unknown-right"],
      ],
      [{ "backend/db/names.json": `[{ "name": "${UNDECLARED}" }]` }, ["no-ungranted-right"]],
    ],
  },
  {
    name: "a constant",
    code: 'import { RIGHT } from "./rights"; socket.hasAccess(RIGHT).then(run);',
    steps: [
      [{}, []],
      [{ "backend/rights.js": `export const RIGHT = "${UNDECLARED}";` }, ["no-unknown-right"]],
      [{ "backend/rights.js": `export const RIGHT = "${HELD}";` }, []],
    ],
  },
  {
    name: "a wrapper",
    code: "if (socket.mayEdit()) run();",
    steps: [
      [{}, []],
      [
        { "backend/new/B.js": `class B { mayEdit() { return this.hasAccess("${HELD}"); } }` },
        ["await-access-check"],
      ],
      [{ "backend/new": null }, []],
    ],
  },
  {
    name: "the config",
    code: CHECK,
    steps: [
      [{}, ["no-unknown-right"]],
      [configFile({ ignore: ["a.js"] }), []],
    ],
  },
])("a change to $name takes effect within a second", async ({ code, steps }) => {
  const root = project();
  for (const [index, [files, expected]] of steps.entries()) {
    write(root, files);
    if (index > 0) await aSecond();
    expect(await rulesFor(root, code), `step ${index}`).toEqual(expected);
  }
});

test("an older file of the same size takes effect", async () => {
  const root = project({ [NEW]: granted });
  const backdate = () => fs.utimesSync(path.join(root, NEW), 1000, 1000);
  backdate();
  await aSecond();
  expect(await rulesFor(root, CHECK)).toEqual([]);
  write(root, { [NEW]: granted.replaceAll("rename", "remove") });
  backdate();
  await aSecond();
  expect(await rulesFor(root, CHECK)).toEqual(["no-unknown-right"]);
});

test("a migration is judged by its unsaved text, and other files by the saved one", async () => {
  const root = project({ [NEW]: granted });
  expect(await rulesFor(root, declaring({ [HELD]: [] }), NEW)).toEqual(["valid-rights-migration"]);
  expect(await rulesFor(root, CHECK)).toEqual([]);
  expect(await rulesFor(root, granted, NEW)).toEqual([]);
});

test("two projects in one process stay apart", async () => {
  const [first, second] = [project({ [NEW]: granted }), project()];
  expect([await rulesFor(first, CHECK), await rulesFor(second, CHECK), await rulesFor(first, CHECK)]).toEqual(
    [[], ["no-unknown-right"], []],
  );
});

test("eslint --cache notices changes in other files", async () => {
  const root = project({
    "frontend/eslint.config.cjs": `module.exports = [require(${JSON.stringify(REPOSITORY)}).configs.recommended];`,
    "frontend/a.js": 'import { RIGHT } from "./rights.js"; socket.hasAccess(RIGHT).then(run);',
    "frontend/rights.js": 'export const RIGHT = "frontend.a.b.c";',
  });
  const eslint = path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js");
  const status = async () =>
    (await node([eslint, "--cache", "a.js"], { cwd: path.join(root, "frontend") })).status;
  expect(await status()).toBe(1);
  write(root, { [NEW]: declaring({ "frontend.a.b.c": ["user"] }) });
  expect(await status()).toBe(0);
  write(root, { "frontend/rights.js": 'export const RIGHT = "frontend.a.b.d";' });
  expect(await status()).toBe(1);
});

test("a migration that is a link is judged at its target too", async () => {
  const root = project({ "shared/2.js": granted });
  fs.symlinkSync(path.join(root, "shared/2.js"), path.join(root, NEW));
  expect(await rulesFor(root, declaring({ [HELD]: [] }), "shared/2.js")).toEqual(["valid-rights-migration"]);
});
