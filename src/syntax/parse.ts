import { isStackOverflow, messageOf } from "../workspace/errors";
import type { Content } from "../workspace/tree";
import { LONE_CR, parserFor, SYNTAX } from "./parsers";
import { checkSourceSize } from "./size";
import { Unreadable, type Parsed } from "./outline";

/** Trees are kept for this much text, so that an audit of CARE parses hardly a file twice. */
const KEPT_CHARACTERS = 800_000;

/** Long enough for ESLint to get from its first file to the others that need them. An editor then gets the memory back. */
const KEPT_MS = 10_000;

const kept = new Map<string, Parsed>();
let keptCharacters = 0;

/** Whether the tree that ESLint gets for this text has nodes and comments on the wrong lines. */
export function isMisparsedByEslint(file: string, text: string): boolean {
  return file.endsWith(".vue") && text.includes("\r") && text.search(LONE_CR) >= 0;
}

/** Parses a source file without ESLint. Throws `Unreadable`. */
export function parseSource(file: string, content: Content): Parsed {
  if (content.text === undefined) throw new Unreadable(content.error);
  const key = keyOf(file, content);
  const known = kept.get(key);
  if (known) return known;
  const parsed = parseText(file, content.text);
  // The first trees stay. Files come round in the same order, so replacing the oldest would never give a hit.
  if (keptCharacters + content.text.length > KEPT_CHARACTERS) return parsed;
  if (kept.size === 0) setTimeout(forgetTrees, KEPT_MS).unref();
  kept.set(key, parsed);
  keptCharacters += content.text.length;
  return parsed;
}

/** Slower, for the digests in a baseline: they depend on the order of each node's fields. Throws `Unreadable`. */
export function parseExactly(file: string, content: Content): Parsed {
  if (content.text === undefined) throw new Unreadable(content.error);
  return parseText(file, content.text, true);
}

/** The tree, with all that has been worked out on it, if that is at hand without parsing. */
export function keptTree(file: string, content: Content): Parsed | undefined {
  return kept.get(keyOf(file, content));
}

function keyOf(file: string, { hash }: Content): string {
  return `${hash} ${file}`;
}

function forgetTrees(): void {
  kept.clear();
  keptCharacters = 0;
}

function parseText(file: string, text: string, exact = false): Parsed {
  checkSourceSize(file, text);
  const failures: Unreadable[] = [];
  const isModule = /\.(m[jt]s|c?tsx?|vue)$/.test(file);
  for (const sourceType of isModule ? (["module"] as const) : (["module", "commonjs"] as const)) {
    try {
      const options = {
        ...SYNTAX,
        sourceType,
        exact,
        filePath: file,
        ecmaFeatures: { jsx: !/\.[cm]?ts$/.test(file) },
      };
      const { ast, services } = parserFor(file).parseForESLint(text.replace(/^#!/, "//"), options);
      return { ast, services };
    } catch (error) {
      failures.push(toUnreadable(error));
    }
  }
  // The attempt that got furthest had the right idea of the file.
  throw failures.reduce((a, b) => (b.line > a.line ? b : a));
}

function toUnreadable(error: unknown): Unreadable {
  if (error instanceof Unreadable) return error;
  if (isStackOverflow(error)) return new Unreadable("it is nested too deeply");
  const { lineNumber, column } = error as { lineNumber?: number; column?: number };
  return new Unreadable(messageOf(error).replace(/\.$/, ""), lineNumber, Math.max(1, column ?? 1));
}
