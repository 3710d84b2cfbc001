import { formatLimit, LIMITS, oversize } from "../workspace/limits";
import { Unreadable } from "./outline";

const TOKEN = /"[^"\n]{0,300}"|'[^'\n]{0,300}'|\w+|\S/g;
const TEMPLATE_EXPRESSION = /\{\{|\s(?:v-|[:@#])[^\s=<>]{1,100}\s*=/g;

/** Throws `Unreadable` where parsing and following `text` would take too long. The counts are rough, and cheap. */
export function checkSourceSize(file: string, text: string): void {
  const tooLarge = oversize(text);
  if (tooLarge) throw new Unreadable(tooLarge);
  checkCount(text, TOKEN, LIMITS.sourceTokens, "tokens");
  // The Vue parser's time grows with the square of this.
  if (file.endsWith(".vue"))
    checkCount(text, TEMPLATE_EXPRESSION, LIMITS.templateExpressions, "template expressions");
}

function checkCount(text: string, pattern: RegExp, limit: number, noun: string): void {
  if (text.length > limit && (text.match(pattern)?.length ?? 0) > limit)
    throw new Unreadable(`it has more than the limit of ${formatLimit(limit)} ${noun}`);
}
