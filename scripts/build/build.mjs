import fs from "node:fs";
import path from "node:path";
import { build as esbuild } from "esbuild";
import { BUNDLE, COMMON, digestOf, DIST, filesBelow, MANIFEST, read } from "./layout.mjs";
import { licencesOf } from "./licences.mjs";
import { buildVendor, useVendor } from "./vendor.mjs";

const SOURCE_FOLDERS = ["src", "rules"];

/** Node looks for these assignments to learn what an ES module can import by name. A small file keeps that quick. */
const INDEX = `"use strict";
const plugin = require("./plugin.js");
exports.meta = plugin.meta;
exports.rules = plugin.rules;
exports.configs = plugin.configs;
module.exports = plugin;
`;

const CLI = `#!/usr/bin/env node
"use strict";
if (process.env.CARE_RIGHTS_DEBUG) process.setSourceMapsEnabled(true);
require("./command.js");
`;

/** Reading the command's code is a large part of a warm audit. The plugin stays readable, for ESLint's stack traces. */
const MINIFIED = { minify: true, lineLimit: 500, sourcemap: true, sourcesContent: false };

/**
 * The replay is two fifths of the plugin's code, and a warm cache spares reading it.
 * It has its own copy of the modules that it imports, so it must share no class or state with its caller.
 */
const REPLAY_APART = {
  name: "replay-apart",
  setup(build) {
    build.onResolve({ filter: /\/replay$/ }, () => ({ path: "./replay.js", external: true }));
  },
};

/** Brings the JavaScript in `dist` up to date. It checks no types. */
export async function build() {
  const files = SOURCE_FOLDERS.flatMap(filesBelow).filter((file) => file.endsWith(".ts"));
  const sources = files.map(read);
  const vendor = await buildVendor(sources);
  const { name, version } = MANIFEST;
  const sourceHash = digestOf([vendor.digest, sources]);
  const options = {
    ...COMMON,
    define: { __PACKAGE__: JSON.stringify({ name, version, sourceHash }) },
    write: false,
  };
  const results = await Promise.all([
    buildBundles(options, { plugin: "src/index.ts", worker: "src/catalogue/worker.ts" }, REPLAY_APART),
    buildBundles(options, { replay: "src/catalogue/replay.ts" }),
    buildBundles({ ...options, ...MINIFIED }, { command: "src/cli/main.ts" }),
  ]);

  const outputs = new Map(
    results.flatMap(({ outputFiles }) => outputFiles).map((file) => [file.path, toAscii(file.text)]),
  );
  const licences = licencesOf([
    ...vendor.inputs,
    ...results.flatMap(({ metafile }) => Object.keys(metafile.inputs)),
  ]);
  outputs.set(path.join(BUNDLE, "index.js"), INDEX);
  outputs.set(path.join(BUNDLE, "cli.js"), CLI);
  outputs.set(path.join(BUNDLE, "THIRD-PARTY-LICENSES.txt"), licences);
  for (const [file, text] of outputs) writeIfChanged(file, text);
}

function buildBundles(options, entryPoints, ...plugins) {
  return esbuild({
    ...options,
    entryPoints,
    outdir: BUNDLE,
    // jsonc-parser's CommonJS form hides its imports from a bundler.
    mainFields: ["module", "main"],
    plugins: [useVendor(BUNDLE), ...plugins],
  });
}

/**
 * esbuild leaves other characters in regular expressions and tagged templates.
 * One of them makes V8 hold the whole file in two bytes a character, and load it a third more slowly.
 */
function toAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Tests that are running meanwhile keep finding whole files. */
function writeIfChanged(file, text) {
  if (fs.existsSync(file) && read(file) === text) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const draft = path.join(DIST, `draft-${process.pid}`);
  fs.writeFileSync(draft, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  fs.renameSync(draft, file);
}
