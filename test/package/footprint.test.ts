import path from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { usePostgres } from "../support/postgres";
import { node } from "../support/project";
import { copyOf, filesIn, read, write } from "../support/scratch";
import { npm } from "./npm";

const NAME = "eslint-plugin-care-rights";
/** Libraries that this package uses too. CARE's frontend has locked the lowest version of each range. */
const SHIPPED = { acorn: "^8.14.0", debug: "~4.3.7", diff: "^5.2.0", minimatch: "^3.1.2", pg: "^8.13.1" };

const postgres = usePostgres();
let root, cwd, before, after, output;

beforeAll(() => {
  root = copyOf("clean-app");
  cwd = path.join(root, "frontend");
  const locked = () => Object.entries(JSON.parse(read(cwd, "package-lock.json")).packages).slice(1);
  const declare = (spell) => {
    const ranges = Object.entries(SHIPPED).map(([name, range]) => [name, spell(range)]);
    const manifest = { dependencies: Object.fromEntries(ranges), devDependencies: { eslint: "^8.57.0" } };
    write(cwd, { "package.json": JSON.stringify(manifest) });
  };
  declare((range) => range.slice(1));
  npm(cwd, "install");
  // With open ranges, npm is free to move what the lockfile holds.
  declare((range) => range);
  before = new Map(locked());
  output = npm(cwd, "install", "--save-dev", inject("tarball"));
  after = new Map(locked());
});

test("no package that the app ships is moved or added", () => {
  const shipped = (lock) =>
    [...lock].filter(([, { dev }]) => !dev).map(([folder, { version }]) => `${folder} ${version}`);
  expect(shipped(before)).toContain("node_modules/pg 8.13.1");
  expect(shipped(after)).toEqual(shipped(before));
});

test("npm has no warning about it", () => {
  expect(output).toMatch(/added \d+ packages/);
  expect(output).not.toContain(NAME);
  expect(after.get(`node_modules/${NAME}`).hasInstallScript).toBeUndefined();
});

test("it brings only ts-morph, typescript-eslint and their peers, and weighs under 5 MB itself", () => {
  expect(Object.keys(after.get(`node_modules/${NAME}`).dependencies)).toEqual([
    "@typescript-eslint/parser",
    "@typescript-eslint/utils",
    "eslint",
    "ts-morph",
    "typescript",
  ]);
  const own = Object.entries(filesIn(path.join(cwd, "node_modules", NAME))).filter(
    ([file]) => !file.startsWith("node_modules/"),
  );
  expect(own.reduce((sum, [, bytes]) => sum + bytes.length, 0)).toBeLessThan(5e6);
});

test("the licences of the bundled libraries come with it", () => {
  const licences = read(cwd, `node_modules/${NAME}/dist/bundle/THIRD-PARTY-LICENSES.txt`);
  for (const name of ["acorn", "commander", "pg-protocol", "typescript", "vue-eslint-parser"]) {
    expect(licences).toMatch(new RegExp(`^${name} [\\d.]+ \\(.+\\)\\n\\n.{3}`, "m"));
  }
});

test("db works at once, and with none of the app's pg", async () => {
  write(cwd, { "node_modules/pg": null });
  await postgres.migrate(root);
  const args = [
    path.join(cwd, "node_modules/.bin/care-rights-audit"),
    "db",
    postgres.url,
    "--format",
    "json",
  ];
  const { status, stdout, stderr } = await node(args, { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(JSON.parse(stdout).drift).toBe(false);
});
