import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";
import { COMMON, DIST, digestOf, filesBelow, read, ROOT, specifierOf, VENDOR } from "./layout.mjs";

/** An installed copy would take the app's TypeScript, which may be too new for it. A bundled one takes ours. */
const TYPESCRIPT_PARSER = "@typescript-eslint/parser";
/** Large libraries, each in a file of its own that is read only when it is required. Small ones are inlined. */
const LIBRARIES = ["eslint-scope", "espree", "meriyah", "pg", "vue-eslint-parser", TYPESCRIPT_PARSER];
/** Under ESLint these are mostly loaded already, and sharing them saves 5 to 10% of a cold run. */
const SHARED = ["eslint-scope", "espree", "vue-eslint-parser"];
/** Stands for ts-morph in the files that import only its `ts`. */
const SYNTAX = "ts-morph-syntax";
const RECORD = path.join(DIST, "vendor.json");

const require = createRequire(import.meta.url);
const flat = (name) => name.replace("@", "").replace("/", "-");
const fileOf = (name) => path.join(VENDOR, `${flat(name)}.js`);
const importsOnlySyntax = (text) => /^import \{ ts \} from "ts-morph"/m.test(text);

/** A plugin that points imports at the vendor files. `folder` is where the importer's output goes. */
export function useVendor(folder) {
  return {
    name: "vendor",
    setup(build) {
      const filter = new RegExp(`^(${["ts-morph", ...LIBRARIES].join("|")})$`);
      build.onResolve({ filter }, ({ path: name, importer, kind }) => {
        if (kind === "entry-point" || (name === "ts-morph" && !importsOnlySyntax(read(importer)))) return;
        const file = fileOf(name === "ts-morph" ? SYNTAX : name);
        return { path: specifierOf(file, folder), external: true };
      });
    },
  };
}

/** Builds the vendor files unless they are up to date. Gives their digest and the files that went into them. */
export async function buildVendor(sources) {
  const names = syntaxNames(sources.filter(importsOnlySyntax).join("\n"));
  const digest = digestOf([names, ...["package-lock.json", ...filesBelow("scripts/build")].map(read)]);
  const isWhole = [RECORD, ...[SYNTAX, ...LIBRARIES].map(fileOf)].every((file) => fs.existsSync(file));
  const earlier = isWhole ? JSON.parse(read(RECORD)) : undefined;
  if (earlier?.digest === digest) return earlier;

  for (const stale of [RECORD, VENDOR]) fs.rmSync(stale, { recursive: true, force: true });
  const record = { digest, inputs: (await Promise.all([buildLibraries(), buildSyntax(names)])).flat() };
  fs.writeFileSync(RECORD, JSON.stringify(record));
  return record;
}

/** The members of `ts` that `text` uses, as `ts.name` or as `const { name } = ts`. */
function syntaxNames(text) {
  const uses = text.match(/(?<=\bts\.)\w+|(?<=\{)[\w\s,:]+(?=\} = ts\b)/g);
  return [...new Set(uses.join().match(/\w+/g))].sort();
}

/** A plugin that gives vue-eslint-parser `contents` in the place of the module that `filter` matches. */
function standIn(name, filter, contents) {
  return {
    name,
    setup(build) {
      build.onResolve({ filter }, ({ importer }) =>
        importer.includes("vue-eslint-parser") ? { path: name, namespace: name } : undefined,
      );
      build.onLoad({ filter: /./, namespace: name }, () => ({ contents }));
    },
  };
}

/** vue-eslint-parser prefers the espree and eslint-scope of the working directory: the analysed project's code. */
const noProjectModules = standIn(
  "no-project-modules",
  /^(node:)?module$/,
  'export function createRequire() { throw new Error("Only the bundled parsers are used."); }',
);

/** Even when it is off, vue-eslint-parser's logger takes its time for each character of a file. */
const noLogger = standIn("no-logger", /^debug$/, "export default () => () => {};");

const OUTPUT = { ...COMMON, minify: true };

async function buildLibraries() {
  const { metafile } = await build({
    ...OUTPUT,
    entryPoints: Object.fromEntries(
      LIBRARIES.map((name) => [
        SHARED.includes(name) ? `${name}.bundled` : flat(name),
        require.resolve(name),
      ]),
    ),
    outdir: VENDOR,
    external: [...COMMON.external.filter((name) => name !== TYPESCRIPT_PARSER), "pg-native"],
    plugins: [useVendor(VENDOR), noProjectModules, noLogger],
  });
  fs.writeFileSync(fileOf("loaded-copy"), read("scripts/build/loaded-copy.cjs"));
  for (const name of SHARED) fs.writeFileSync(fileOf(name), sharing(name));
  return Object.keys(metafile.inputs);
}

/** A module that gives the loaded copy of `name`, or else the bundled one. */
function sharing(name) {
  const manifest = require.resolve(`${name}/package.json`);
  const main = specifierOf(require.resolve(name), path.dirname(manifest)).slice("./".length);
  const wanted = JSON.stringify([name, main, require(manifest).version]).slice(1, -1);
  return `module.exports = require("./loaded-copy.js")(${wanted}) ?? require("./${name}.bundled.js");\n`;
}

async function buildSyntax(names) {
  const { compilerSubset } = await import("./compiler-subset.mjs");
  const common = createRequire(require.resolve("ts-morph")).resolve("@ts-morph/common");
  const compiler = path.join(path.dirname(common), "typescript.js");
  await build({
    ...OUTPUT,
    stdin: { contents: compilerSubset(read(compiler), names), resolveDir: ROOT },
    outfile: fileOf(SYNTAX),
  });
  // That file is TypeScript's, and so is its licence.
  return [compiler, require.resolve("typescript")];
}
