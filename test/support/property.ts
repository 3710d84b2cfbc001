/** Options for fast-check. `PROPERTY_RUNS` and `PROPERTY_SEED` make a run longer or different. */
export function runs(numRuns) {
  return {
    numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
    seed: Number(process.env.PROPERTY_SEED ?? 1),
  };
}

export const timeout = process.env.PROPERTY_RUNS ? 0 : 120_000;
