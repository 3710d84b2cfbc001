/** Bounds on the work that one file can cause. docs/limits.md explains each. */
export const LIMITS = {
  parsedCharacters: 1_000_000,
  readBytes: 16_000_000,
  sourceTokens: 120_000,
  templateExpressions: 3_000,
  steps: 1_200_000,
  stepsAside: 300_000,
  rowsAside: 5_000,
  failuresTried: 16,
  stepsPerCharacter: 3,
  callDepth: 150,
  stringLength: 4_000_000,
  sqlTokens: 200_000,
  syntaxDepth: 1_000,
  flowSteps: 2_000_000,
} as const;

/** What counts as more than one step of a migration, so that steps measure time and memory alike. */
export const COSTS = {
  round: 10,
  call: 4,
  object: 5,
  regExp: 20,
  row: 30,
  exception: 60,
  jsonText: 80,
  query: 220,
  unknownCall: 150,
} as const;

export function formatLimit(limit: number): string {
  return String(limit).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Why `text` is not parsed, if it is over the limit. */
export function oversize(text: string): string | undefined {
  if (text.length <= LIMITS.parsedCharacters) return undefined;
  return `it is larger than the limit of ${formatLimit(LIMITS.parsedCharacters)} characters`;
}
