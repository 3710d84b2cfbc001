import fs from "node:fs";
import path from "node:path";
import { build as esbuild } from "esbuild";
import { BUNDLE, COMMON, digestOf, DIST, filesBelow, MANIFEST, read } from "./layout.mjs";
import { licencesOf } from "./licences.mjs";
import { withoutLeadingSpreads } from "./object-spread.mjs";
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

/** For size, not speed: it takes 1 MB off the package. Names stay, for stack traces. */
const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 500 };

/** Brings the JavaScript in `dist` up to date. It checks no types. */
export async function build() {
  const files = SOURCE_FOLDERS.flatMap(filesBelow).filter((file) => file.endsWith(".ts"));
  const sources = files.map(read);
  const vendor = await buildVendor(sources);
  const { name, version } = MANIFEST;
  const sourceHash = digestOf([vendor.digest, sources]);
  const results = await Promise.all([
    bundle({ plugin: "src/index.ts" }, { name, version, sourceHash, isPlugin: true }),
    bundle({ cli: "src/cli/main.ts", worker: "src/worker.ts" }, { name, version, sourceHash }),
  ]);

  for (const file of results.flatMap(({ outputFiles }) => outputFiles))
    writeIfChanged(file.path, withoutLeadingSpreads(file.text));
  writeIfChanged(path.join(BUNDLE, "index.js"), INDEX);
  const licences = licencesOf([
    ...vendor.inputs,
    ...results.flatMap(({ metafile }) => Object.keys(metafile.inputs)),
  ]);
  writeIfChanged(path.join(BUNDLE, "THIRD-PARTY-LICENSES.txt"), licences);
}

function bundle(entryPoints, facts) {
  return esbuild({
    ...COMMON,
    entryPoints,
    outdir: BUNDLE,
    define: { __PACKAGE__: JSON.stringify(facts) },
    // jsonc-parser's CommonJS form hides its imports from a bundler.
    mainFields: ["module", "main"],
    ...COMPACT,
    plugins: [useVendor(BUNDLE)],
    write: false,
  });
}

/** Tests that are running meanwhile keep finding whole files. */
function writeIfChanged(file, text) {
  if (fs.existsSync(file) && read(file) === text) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const draft = path.join(DIST, `draft-${process.pid}`);
  fs.writeFileSync(draft, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  fs.renameSync(draft, file);
}
