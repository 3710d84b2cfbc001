import { once } from "../workspace/collections";

/** How much bytecode a function runs before it is optimised: about ten times the default. */
const INTERRUPT_BUDGET = 600_000;

/**
 * Node 20 optimises so eagerly that a run of one second spends a third of its CPU time compiling code
 * that is never run again. Later versions have a cheaper tier, and other flags.
 * Call this once there is real work: with a changed flag, Node's own modules load more slowly.
 */
export const tuneEngine = once((): void => {
  if (!process.versions.node.startsWith("20.")) return;
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
});
