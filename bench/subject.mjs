import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { generate } from "./generate.mjs";

const here = (file) => fileURLToPath(new URL(file, import.meta.url));

/** The entries of the cache that each part of the analysis writes. */
const ENTRIES = {
  catalogue: /\.(catalogue|records)\./,
  checks: /\.(checks|summaries|audit|lint_\w+)\./,
  events: /\.(frontend|offers|(links|gated|sure|owners)_\w+)\./,
};

/** A project to measure on, with a cache of its own. Each method runs one whole process. */
export class Subject {
  #isWarm = false;
  #report;

  /** @param source a folder, which is copied because a migration gets edited, or the scale of a generated project. */
  constructor(folder, source) {
    this.root = path.join(folder, "project");
    this.cache = path.join(folder, "cache");
    const filter = (file) => path.basename(file) !== "node_modules";
    if (typeof source === "number") generate(this.root, source);
    else fs.cpSync(source, this.root, { recursive: true, filter });
  }

  emptyCache() {
    fs.rmSync(this.cache, { recursive: true, force: true });
    this.#isWarm = false;
    return this;
  }

  /** Has the next run do `parts` of the analysis again. */
  forget(...parts) {
    for (const part of parts) {
      const files = fs.readdirSync(this.cache).filter((name) => ENTRIES[part].test(name));
      if (files.length === 0) throw new Error(`The cache has no entry for the ${part}.`);
      for (const name of files) fs.rmSync(path.join(this.cache, name));
    }
    return this;
  }

  /** Leaves the cache as a run of ESLint does. */
  warmCache() {
    if (!this.#isWarm) this.eslint("recommended");
    return this;
  }

  audit() {
    const run = this.#node(here("../dist/bundle/cli.js"), "--format", "json", "--no-baseline");
    this.#report ??= JSON.parse(run.stdout);
    return run;
  }

  /** Makes and verifies the whole plan, and writes nothing, so that the next run finds the same project. */
  fix() {
    return this.#node(
      here("../dist/bundle/cli.js"),
      "fix",
      "--tighten",
      "--fail-on",
      "never",
      "--format",
      "json",
    );
  }

  report() {
    if (!this.#report) this.audit();
    return this.#report;
  }

  /** @param config the name of one of the configs in this folder. */
  eslint(config) {
    this.#isWarm ||= config === "recommended";
    const options = ["--config", here(`${config}.config.mjs`), "--format", "json"];
    return this.#node(here("../node_modules/eslint/bin/eslint.js"), ...options, "backend", "frontend/src");
  }

  /** The figures of a scenario of editor.mjs, with the largest file open that refers to a right. */
  editor(scenario) {
    const { rights } = this.report();
    const sizeOf = (file) => fs.statSync(path.join(this.root, file)).size;
    const files = new Set(rights.flatMap(({ references }) => references.map(({ file }) => file)));
    const [file] = [...files].sort((a, b) => sizeOf(b) - sizeOf(a));
    // The earliest is the worst case, since all that follow it are replayed.
    const [migration] = rights.map(({ declaredAt }) => declaredAt.migration).sort();
    return { file, ...JSON.parse(this.#node(here("editor.mjs"), scenario, file, migration).stdout) };
  }

  #node(...args) {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ["--require", here("usage.cjs"), ...args],
      {
        cwd: this.root,
        env: { ...process.env, CARE_RIGHTS_CACHE_DIR: this.cache },
        encoding: "utf8",
        maxBuffer: 2 ** 30,
      },
    );
    const seconds = (performance.now() - start) / 1000;
    // Findings exit with 1, and so does a crash, which prints no result.
    if ((status !== 0 && status !== 1) || stdout === "") throw new Error(`${args.join(" ")}\n${stderr}`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/^usage (.*)$/m.exec(stderr)[1]);
    return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024, stdout };
  }
}
