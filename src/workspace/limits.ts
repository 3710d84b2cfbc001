/** Bounds on the work that one file can cause. docs/limits.md explains each. */
export const LIMITS = {
  parsedCharacters: 1_000_000,
  readBytes: 16_000_000,
  steps: 2_000_000,
  callDepth: 150,
  stringLength: 1_000_000,
  sqlLength: 60_000,
  syntaxDepth: 1_000,
  flowSteps: 2_000_000,
} as const;

export function formatLimit(limit: number): string {
  return String(limit).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Why `text` is not parsed, if it is over the limit. */
export function oversize(text: string): string | undefined {
  if (text.length <= LIMITS.parsedCharacters) return undefined;
  return `it is larger than the limit of ${formatLimit(LIMITS.parsedCharacters)} characters`;
}
