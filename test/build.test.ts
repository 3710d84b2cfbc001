import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { ts as whole } from "ts-morph";
import { describe, expect, test } from "vitest";
import { withoutLeadingSpreads } from "../scripts/build/object-spread.mjs";
import { ts as subset } from "../dist/bundle/vendor/ts-morph-syntax.js";
import { node, PUBLISHED_COMMAND } from "./support/project";
import { copyOf, filesIn, read, REPOSITORY, scratchFolder, write } from "./support/scratch";

const require = createRequire(import.meta.url);

describe("the part of the compiler that is bundled", () => {
  function outline(ts, file, text) {
    const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
    const nodes = [];
    (function visit(node) {
      const { line, character } = source.getLineAndCharacterOfPosition(node.getStart());
      nodes.push(`${node.kind} ${node.flags} ${line}:${character} ${node.getText().length}`);
      node.forEachChild(visit);
    })(source);
    const errors = source.parseDiagnostics.map(({ start, messageText }) => `${start} ${messageText}`);
    return [...nodes, ...errors].join("\n");
  }

  const sources = Object.entries(filesIn(path.join(REPOSITORY, "rules"))).map(([file, bytes]) => [
    file,
    `${bytes}`,
  ]);

  test.each([
    ["sound code", (text) => text],
    ["code that is cut off", (text) => text.slice(0, text.length >> 1)],
    ["code without its opening brackets", (text) => text.replace(/[({]/g, "")],
    ["code with stray characters", (text) => text.replaceAll(";", " #\\u{x} 0b2 1_ <")],
  ])("reads %s as the whole does", (_, damage) => {
    expect(sources.length).toBeGreaterThan(0);
    for (const [file, text] of sources) {
      for (const name of [file, `${file}.js`]) {
        expect(outline(subset, name, damage(text))).toBe(outline(whole, name, damage(text)));
      }
    }
  });
});

/** Enough files to make a second thread worthwhile. */
const PADDING = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`backend/pad${index}.js`, ""]));

const LIST_LOADED = 'process.on("exit", () => console.error(JSON.stringify(Object.keys(require.cache))));';

describe("the plugin's own thread", () => {
  const app = (files) =>
    copyOf("sample-app", {
      ".list.cjs": LIST_LOADED,
      "eslint.config.cjs": `module.exports = [require(${JSON.stringify(REPOSITORY)}).configs.recommended];`,
      "backend/a.js": 'socket.hasAccess("frontend.a.b.c").then(run);',
      ...files,
    });

  async function loadsReplay(cwd) {
    const eslint = path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js");
    const { stdout, stderr } = await node(["--require", "./.list.cjs", eslint, "backend/a.js"], { cwd });
    expect(stdout).toContain("no-unknown-right");
    return stderr.includes("ts-morph-syntax.js");
  }

  test("loads the replay of migrations only while the cache lacks its result", async () => {
    const root = app();
    expect([await loadsReplay(root), await loadsReplay(root)]).toEqual([true, false]);
  });

  test.skipIf(os.availableParallelism() < 2)("leaves it to another thread in a larger project", async () => {
    expect(await loadsReplay(app(PADDING))).toBe(false);
  });
});

test.runIf(process.platform === "linux")("both threads fit into 1.2 GB of address space", () => {
  const args = ["-c", 'ulimit -v 1200000; exec "$@"', "-", process.execPath, PUBLISHED_COMMAND];
  const { status, stderr } = spawnSync("sh", args, { cwd: copyOf("clean-app", PADDING), encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test("an audit of JavaScript loads only the bundle, and no parser that lies in the project", async () => {
  const parser = 'require("fs").writeFileSync(__dirname + "/../../loaded", "");';
  const root = copyOf("clean-app", {
    "node_modules/espree/index.js": parser,
    "node_modules/eslint-scope/index.js": parser,
    ".list.cjs": LIST_LOADED,
  });
  const bundle = path.join(REPOSITORY, "dist/bundle");
  const { status, stderr } = await node(["--require", "./.list.cjs", path.join(bundle, "cli.js")], {
    cwd: root,
  });
  const loaded = JSON.parse(stderr).slice(1);
  expect(status).toBe(0);
  expect(loaded).toContain(path.join(bundle, "vendor/vue-eslint-parser.bundled.js"));
  expect(loaded.filter((file) => !file.startsWith(bundle))).toEqual([]);
  expect(fs.existsSync(path.join(root, "loaded"))).toBe(false);
});

test.each([
  ["a later minor version", (major) => `${major}.100.0`, true],
  ["an earlier version", (major) => `${major}.0.0`, false],
  ["the next major version", (major) => `${major + 1}.0.0`, false],
])("whether an espree that is loaded already is shared: %s", (_, versionFor, isShared) => {
  const version = versionFor(parseInt(require("espree").version));
  const root = write(scratchFolder(), {
    "node_modules/espree/package.json": JSON.stringify({ version }),
    "node_modules/espree/dist/espree.cjs": "",
  });
  const [loaded, vendor] = [`${root}/node_modules/espree/dist/espree.cjs`, "../dist/bundle/vendor/espree.js"];
  for (const file of ["espree", vendor]) delete require.cache[require.resolve(file)];
  expect(require(loaded) === require(vendor)).toBe(isShared);
  delete require.cache[require.resolve(loaded)];
});

test("an ES module can import each member of the plugin by name", async () => {
  const program = `import plugin, * as named from "eslint-plugin-care-rights";
    console.log(Object.keys(plugin).filter((key) => named[key] === plugin[key]).join());`;
  const { stdout } = await node(["--input-type=module", "--eval", program], { cwd: REPOSITORY });
  expect(stdout).toBe("meta,rules,configs\n");
});

test("with CARE_RIGHTS_DEBUG, an error comes with its stack trace", async () => {
  const options = { cwd: scratchFolder(), env: { ...process.env, CARE_RIGHTS_DEBUG: "1" } };
  const { stderr } = await node([path.join(REPOSITORY, "dist/bundle/cli.js")], options);
  expect(stderr).toMatch(/at resolveRoot .*cli\.js:\d+/);
});

test.each([
  ["x = { ...a, b, c: { ...d } }", "x = { ...null,...a, b, c: { ...null,...d } }"],
  ["#!/usr/bin/env node\nf('é', {...a})", "#!/usr/bin/env node\nf('é', {...null,...a})"],
  ["x = { b, ...a }; f(...a, [...a])"],
  ["const { ...rest } = a; ({ ...rest } = a); ({ ...rest }) => 1"],
  ["x = ['{ ...a }', `{ ...a }`, /{ ...a }/]"],
])("the build puts an empty spread only before the first one of an object: %s", (code, built = code) => {
  expect(withoutLeadingSpreads(code)).toBe(built);
});

test("the lockfile names no registry", () => {
  expect(read(REPOSITORY, "package-lock.json")).not.toContain('"resolved"');
});
