import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { ESLint } from "eslint";
import { median } from "./median.mjs";
import parseOnly from "./parse-only.config.mjs";
import recommended from "./recommended.config.mjs";

/** Longer than the plugin trusts its last look at the disk, as a pause in typing is. */
const PAUSE_MS = 600;
const WARM_UP = 15;
const ROUNDS = 15;

/** The milliseconds that the plugin adds to linting `file` in a running process. It edits `migration`. */
export async function editorCosts(root, file, migration) {
  const filePath = path.join(root, file);
  const text = fs.readFileSync(filePath, "utf8");
  const [plain, withPlugin] = [parseOnly, recommended].map(
    (overrideConfig) => new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig }),
  );
  let keystrokes = 0;
  const time = async (eslint, pause, isTyping) => {
    await setTimeout(pause);
    const start = performance.now();
    await eslint.lintText(isTyping ? text + "\n".repeat(++keystrokes) : text, { filePath });
    return performance.now() - start;
  };
  const added = async ({ rounds = ROUNDS, pause = 0, isTyping, prepare }) => {
    const differences = [];
    for (let round = 0; round < rounds; round++) {
      prepare?.();
      differences.push((await time(withPlugin, pause, isTyping)) - (await time(plain, pause, isTyping)));
    }
    return median(differences);
  };
  await added({ rounds: WARM_UP, isTyping: true });
  const prepare = () => fs.appendFileSync(path.join(root, migration), "\n");
  return {
    "Linting again": await added({}),
    "Linting again after a pause": await added({ pause: PAUSE_MS }),
    "Linting again after a keystroke": await added({ isTyping: true }),
    "Linting again after a migration changed": await added({ pause: PAUSE_MS, prepare }),
  };
}
