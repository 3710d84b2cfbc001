/** A failure that the user can fix. It is shown as a message, never with a stack trace. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  // A host with several addresses fails with one error each and no message of its own.
  if (error instanceof AggregateError && error.message === "") return error.errors.map(messageOf).join("; ");
  return error instanceof Error ? error.message : String(error);
}

export function isStackOverflow(error: unknown): boolean {
  return /Maximum call stack|Not enough stack space/.test(messageOf(error));
}

/** The result of `work`, or the `UserError` that it throws. */
export function attempt<T>(work: () => T): T | UserError {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}
