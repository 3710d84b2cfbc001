import { escapeCharacter } from "./terminal";

/** JSON that is also safe to print: `JSON.stringify` leaves some control characters as they are. */
export function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escapeCharacter)}\n`;
}
