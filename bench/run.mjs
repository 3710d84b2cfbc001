import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { editorCosts } from "./editor.mjs";
import { generate } from "./generate.mjs";
import { median } from "./median.mjs";

// Usage: npm run bench -- [ROOT] [--scale N] [--runs N]

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { scale: { type: "string", default: "1" }, runs: { type: "string", default: "5" } },
});
const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "care-rights-bench-")));
const [root, cache] = [path.join(scratch, "project"), path.join(scratch, "cache")];
process.env.CARE_RIGHTS_CACHE_DIR = cache;
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

// It works on a copy, because it edits a migration.
if (positionals[0])
  fs.cpSync(positionals[0], root, {
    recursive: true,
    filter: (file) => !/^(node_modules|\.git)$/.test(path.basename(file)),
  });
else generate(root, Number(values.scale));

const audit = [here("../dist/src/cli/main.js"), "--format", "json", "--no-baseline"];
const eslint = (config) => [
  here("../node_modules/eslint/bin/eslint.js"),
  "--config",
  here(config),
  "--format",
  "json",
  "backend",
  "frontend/src",
];
const WORK = [
  { name: "ESLint with no rule (baseline)", args: eslint("parse-only.config.mjs") },
  { name: "ESLint with one rule that does nothing", args: eslint("idle-rule.config.mjs") },
  { name: "Audit, empty cache", args: audit, isCold: true },
  { name: "Audit, nothing changed", args: audit },
  { name: "ESLint with recommended, empty cache", args: eslint("recommended.config.mjs"), isCold: true },
  { name: "ESLint with recommended, warm cache", args: eslint("recommended.config.mjs") },
];

function measure({ args, isCold }) {
  if (isCold) fs.rmSync(cache, { recursive: true, force: true });
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--require", here("peak-memory.cjs"), ...args],
    { cwd: root, encoding: "utf8", maxBuffer: 2 ** 30 },
  );
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(/^peak (\d+)$/m.exec(stderr)[1]) / 1024,
    stdout,
  };
}

const rounds = Array.from({ length: Number(values.runs) }, () => WORK.map(measure));
const { read, rights, findings } = JSON.parse(rounds[0][WORK.findIndex(({ args }) => args === audit)].stdout);
console.log(
  `${read.migrations} migrations, ${read.sources} source files, ${rights.length} rights, ${findings.length} findings`,
);
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}, ${rounds.length} runs`,
);
const rowOf = (index) => ({
  seconds: Number(median(rounds.map((round) => round[index].seconds)).toFixed(2)),
  ratio: Number(median(rounds.map((round) => round[index].seconds / round[0].seconds)).toFixed(2)),
  "peak MB": Math.round(Math.max(...rounds.map((round) => round[index].megabytes))),
});
console.table(Object.fromEntries(WORK.map(({ name }, index) => [name, rowOf(index)])));

// The open file is the largest that refers to a right.
const sizeOf = (file) => fs.statSync(path.join(root, file)).size;
const [file] = rights
  .flatMap(({ references }) => references.map((use) => use.file))
  .sort((a, b) => sizeOf(b) - sizeOf(a));
console.log(`In a running process, with ${file} open:`);
for (const [name, milliseconds] of Object.entries(
  await editorCosts(root, file, rights[0].declaredAt.migration),
)) {
  console.log(`  ${name}: ${milliseconds.toFixed(1)} ms added`);
}
