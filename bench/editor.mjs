import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { ESLint } from "eslint";
import idle from "./idle-rule.config.mjs";
import { median } from "./median.mjs";
import recommended from "./recommended.config.mjs";

// Plays an editor with one file open, in the working directory. Usage: editor.mjs SCENARIO FILE MIGRATION

/** Longer than the plugin trusts its last look at the disk, as a pause in typing is. */
const PAUSE_MS = 600;
const METHOD_START = /^\s*async \w+\(.*\) \{\r?\n/gm;

const [scenario, filePath, migration] = process.argv.slice(2);
const saved = fs.readFileSync(filePath, "utf8");
const [withIdleRule, withPlugin] = [idle, recommended].map(
  (overrideConfig) => new ESLint({ overrideConfigFile: true, overrideConfig }),
);

async function secondsToLint(eslint, text, pause = 0) {
  await setTimeout(pause);
  const start = performance.now();
  const [{ messages }] = await eslint.lintText(text, { filePath });
  const seconds = (performance.now() - start) / 1000;
  const failure = messages.find(({ fatal, messageId }) => fatal || /^(setup|unreadable)$/.test(messageId));
  if (failure) throw new Error(failure.message);
  return seconds;
}

let keystrokes = 0;

/** The file with one more letter typed into a statement of its middle method. */
function typed() {
  const methods = [...saved.matchAll(METHOD_START)];
  if (methods.length === 0) throw new Error(`${filePath} has no async method to type in.`);
  const { index, 0: start } = methods[methods.length >> 1];
  const at = index + start.length;
  return `${saved.slice(0, at)}const ${"a".repeat(++keystrokes)} = 1;\n${saved.slice(at)}`;
}

/**
 * The two sides take turns, each with the same `count` texts in a row. So each pays for its own garbage, whose
 * collection takes about as long as a lint. With single lints in turn, it may fall to the same side every time.
 */
async function typing({ rounds, count, pause = 0, nextText = typed }) {
  const pairs = [];
  for (let round = 0; round < rounds; round++) {
    const [texts, means] = [Array.from({ length: count }, () => nextText()), new Map()];
    for (const eslint of round % 2 ? [withIdleRule, withPlugin] : [withPlugin, withIdleRule]) {
      let total = 0;
      for (const text of texts) total += await secondsToLint(eslint, text, pause);
      means.set(eslint, total / count);
    }
    pairs.push({ seconds: means.get(withPlugin), ratio: means.get(withPlugin) / means.get(withIdleRule) });
  }
  return {
    seconds: median(pairs.map(({ seconds }) => seconds)),
    ratio: median(pairs.map(({ ratio }) => ratio)),
  };
}

/** The seconds that linting takes after each of `count` changes. They move every row, so the catalogue differs. */
async function changingMigration(count) {
  const original = fs.readFileSync(migration, "utf8");
  const seconds = [];
  await secondsToLint(withPlugin, saved);
  try {
    for (let change = 1; change <= count; change++) {
      fs.writeFileSync(migration, `// ${process.pid}${"\n".repeat(change)}${original}`);
      seconds.push(await secondsToLint(withPlugin, saved, PAUSE_MS));
    }
  } finally {
    // The next process finds the project and its cache as this one did.
    fs.writeFileSync(migration, original);
    await secondsToLint(withPlugin, saved, PAUSE_MS);
  }
  return seconds;
}

const SCENARIOS = {
  async typing() {
    await typing({ rounds: 2, count: 10 });
    return {
      atOnce: await typing({ rounds: 15, count: 10 }),
      afterPause: await typing({ rounds: 3, count: 5, pause: PAUSE_MS }),
      unchanged: await typing({ rounds: 7, count: 10, nextText: () => saved }),
    };
  },
  firstChange: async () => ({ seconds: (await changingMigration(1))[0] }),
  laterChanges: async () => ({ seconds: median((await changingMigration(6)).slice(1)) }),
};

console.log(JSON.stringify(await SCENARIOS[scenario]()));
