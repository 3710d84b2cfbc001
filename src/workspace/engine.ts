/** The values that V8 has by default, and those for code that runs only briefly. */
const FLAGS = {
  usual: "--interrupt-budget=67584 --no-always-sparkplug",
  // The first makes the optimiser wait longer. The second skips the interpreter, which saves a cold audit another 3%.
  shortRun: "--interrupt-budget=1500000 --always-sparkplug",
};

/** The V8 of Node 20, unless the user has set those flags. Later versions have a cheaper optimiser, and other flags. */
const IS_TUNABLE =
  process.versions.v8.startsWith("11.3.") &&
  !process.execArgv.some((flag) => /^--(interrupt.budget|.*sparkplug)/.test(flag));

let isTuned = false;

/**
 * Runs `analyse` with V8 tuned for a short run. Node 20 otherwise spends so much time on code that is never run again
 * that a cold audit takes half as long again. The flags are put back, since the process may be ESLint's.
 */
export function withShortRunFlags<T>(analyse: () => T): T {
  const { isMainThread } = require("node:worker_threads") as typeof import("node:worker_threads");
  // The flags hold for all threads, so only one may set them.
  if (!IS_TUNABLE || isTuned || !isMainThread) return analyse();
  setTuned(true);
  try {
    return analyse();
  } finally {
    setTuned(false);
  }
}

function setTuned(value: boolean): void {
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  setFlagsFromString(value ? FLAGS.shortRun : FLAGS.usual);
  isTuned = value;
}
