import { isStackOverflow, messageOf, UserError } from "../workspace/errors";
import { Unreadable } from "./outline";

/**
 * Why a file could not be analysed. Whatever went wrong concerns that file alone, so that the others are still judged.
 * A `UserError` concerns the whole project, and is thrown on.
 */
export function asUnreadable(error: unknown): Unreadable {
  if (error instanceof Unreadable) return error;
  if (isStackOverflow(error)) return new Unreadable("it is nested too deeply");
  if (error instanceof UserError || process.env.CARE_RIGHTS_DEBUG) throw error;
  return new Unreadable(`its analysis failed unexpectedly (${messageOf(error)})`);
}

/** The result of `analyse`, or nothing where its file cannot be analysed. */
export function unlessUnreadable<T>(analyse: () => T): T | undefined {
  try {
    return analyse();
  } catch (error) {
    asUnreadable(error);
    return undefined;
  }
}
