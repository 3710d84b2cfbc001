import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { command, commandJson, node, PUBLISHED_COMMAND } from "../support/project";
import { copyOf, filesIn, fixture, scratchFolder, write } from "../support/scratch";

const SAMPLE = fixture("sample-app");
const auditWith = (folder, env) =>
  command(SAMPLE, ["--format", "json"], { CARE_RIGHTS_CACHE_DIR: folder, ...env });

test.each([
  ["cut short", (text) => text.slice(0, text.length / 2)],
  ["changed", (text) => text.replaceAll("teacher", "preacher")],
  ["empty", () => ""],
])("a cache that is %s changes no result", async (_, damage) => {
  const folder = scratchFolder();
  const expected = await auditWith(folder);
  const files = Object.entries(filesIn(folder));
  expect(files).not.toEqual([]);
  write(folder, Object.fromEntries(files.map(([file, bytes]) => [file, damage(String(bytes))])));
  expect(await auditWith(folder)).toEqual(expected);
});

test("a cache that cannot be written, or that several runs write at once, changes no result", async () => {
  const [shared, blocked] = [scratchFolder(), path.join(scratchFolder(), "file")];
  fs.writeFileSync(blocked, "");
  const [first, ...others] = await Promise.all(
    [shared, shared, shared, blocked].map((folder) => auditWith(folder)),
  );
  expect([...others, await auditWith(shared)]).toEqual([first, first, first, first]);
});

test("skipping files that mention no right changes no result", async () => {
  expect(await auditWith(scratchFolder(), { CARE_RIGHTS_READ_ALL: "1" })).toEqual(
    await auditWith(scratchFolder()),
  );
});

test("replaying in a second thread changes no result", async () => {
  const padding = Object.fromEntries(
    Array.from({ length: 100 }, (_, index) => [`backend/pad${index}.js`, ""]),
  );
  const { findings, rights } = await commandJson(copyOf("sample-app", padding));
  expect(await commandJson(SAMPLE)).toMatchObject({ findings, rights });
});

test("a warm audit loads no parser", async () => {
  const probe = write(scratchFolder(), {
    "probe.cjs": 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));',
  });
  const options = { env: { ...process.env, CARE_RIGHTS_CACHE_DIR: scratchFolder() } };
  const loaded = async () =>
    (await node(["--require", path.join(probe, "probe.cjs"), PUBLISHED_COMMAND, SAMPLE], options)).stderr;
  expect(await loaded()).toContain("ts-morph");
  expect(await loaded()).not.toMatch(/bundle.vendor|node_modules/);
});
