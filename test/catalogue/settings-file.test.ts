import { expect, test } from "vitest";
import { exportedPaths } from "../../src/catalogue/settings-file";
import { contentOf } from "../../src/workspace/tree";

const treeOf = (files) => ({
  read: (file) => (file in files ? contentOf(files[file]) : undefined),
  realPath: (file) => file,
  entries: () => undefined,
});

const PATH = `const path = require("path"); require("dotenv").config();`;

test.each([
  [`module.exports = { at: "./db/" };`, ["api/db"]],
  [`${PATH} module.exports = { at: path.resolve("src", "db") };`, ["api/src/db"]],
  [`${PATH} exports.at = path.join(process.cwd(), "..", "db");`, ["db"]],
  ["module.exports = { at: `${__dirname}/db` };", ["api/db"]],
  [`export default { at: require("./folders").db };`, ["api/store"]],
  [`module.exports = { at: process.env.AT || "db" };`, ["api/db"]],
  [
    `const base = process.env.CI ? "dist" : "src"; module.exports = { at: base + "/db" };`,
    ["api/dist/db", "api/src/db"],
  ],
  [`if (process.env.CI) exports.at = "a"; else if (process.env.X) exports.at = "b";`, ["api/a", "api/b"]],
  [`module.exports = { at: process.env.AT };`, []],
  [`module.exports = {`, []],
  [`for (;;);`, []],
  [`module.exports = { other: "db" };`, undefined],
])("%s", (text, paths) => {
  const tree = treeOf({ "api/.sequelizerc": text, "api/folders.js": `exports.db = "store";` });
  expect(exportedPaths(tree, "api/.sequelizerc", "at")).toEqual(paths);
});

test("paths start at the working directory", () => {
  const tree = treeOf({ "config/cli.js": `module.exports = { at: require("path").resolve("db") };` });
  expect(exportedPaths(tree, "config/cli.js", "at", ".")).toEqual(["db"]);
});

test("reads a JSON file", () => {
  expect(exportedPaths(treeOf({ "cli.json": `{ "at": "db" }` }), "cli.json", "at")).toEqual(["db"]);
});
