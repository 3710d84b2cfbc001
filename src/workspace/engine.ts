/** How much bytecode a function runs before V8 optimises it. */
const INTERRUPT_BUDGET = { usual: 67_584, raised: 1_500_000 };

/** The V8 of Node 20. Later versions have a cheaper optimiser, and other flags. */
const IS_EAGER =
  process.versions.v8.startsWith("11.3.") &&
  !process.execArgv.some((flag) => /^--interrupt.budget/.test(flag));

let isRaised = false;

/**
 * Runs `analyse` with an optimiser that waits longer. Node 20 otherwise spends so much time on code that is never run
 * again that a cold audit takes half as long again. The flag is put back, since the process may be ESLint's.
 */
export function withPatientOptimiser<T>(analyse: () => T): T {
  const { isMainThread } = require("node:worker_threads") as typeof import("node:worker_threads");
  // The flag holds for all threads, so only one may set it.
  if (!IS_EAGER || isRaised || !isMainThread) return analyse();
  setRaised(true);
  try {
    return analyse();
  } finally {
    setRaised(false);
  }
}

function setRaised(value: boolean): void {
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  setFlagsFromString(`--interrupt-budget=${value ? INTERRUPT_BUDGET.raised : INTERRUPT_BUDGET.usual}`);
  isRaised = value;
}
