import { ts } from "ts-morph";
import { isStackOverflow } from "../../workspace/errors";
import { oversize } from "../../workspace/limits";
import type { Content } from "../../workspace/tree";

/** Only a syntax error has a place. */
export interface ParseError {
  error: string;
  line?: number;
  column?: number;
}

export type Parsed = { source: ts.SourceFile } | ParseError;

/** TypeScript's complaints about `01`, `08` and `"\1"`, which Node takes outside strict mode. */
const LEGACY_OCTALS = [1121, 1487, 1488, 1489];

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|`[^`$]*`/g;

/** Keeps a running editor from parsing every migration again when one changes. */
const parsedByContent = new WeakMap<Content, Parsed>();

export function parseModule(file: string, content: Content | undefined): Parsed {
  if (content?.text === undefined) return { error: content?.error ?? "it is a link to nothing" };
  const parsed = parsedByContent.get(content) ?? parseText(file, content.text);
  parsedByContent.set(content, parsed);
  return parsed;
}

function parseText(file: string, text: string): Parsed {
  // Strings, such as a dump of SQL, cost the parser little.
  const tooLarge = oversize(text) && oversize(text.replace(STRING, "0"));
  if (tooLarge) return { error: tooLarge };
  let source;
  try {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    source = ts.createSourceFile(file, text, options);
    linkChildren(source);
  } catch (error) {
    if (isStackOverflow(error)) return { error: "it is nested too deeply" };
    throw error;
  }
  // The public route to syntax errors needs a whole program, which costs more than the replay.
  const { parseDiagnostics } = source as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] };
  const first = parseDiagnostics.find(({ code }) => !LEGACY_OCTALS.includes(code) || file.endsWith("ts"));
  return first
    ? errorAt(source, first.start, ts.flattenDiagnosticMessageText(first.messageText, " "))
    : { source };
}

/** TypeScript can do this too, and takes longer. */
function linkChildren(parent: ts.Node): void {
  parent.forEachChild((child) => {
    (child as { parent: ts.Node }).parent = parent;
    linkChildren(child);
  });
}

export function errorAt(source: ts.SourceFile, offset: number, message: string): ParseError {
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { error: message.replace(/\.$/, ""), line: line + 1, column: character + 1 };
}

/** Something to point at in a file that cannot be parsed. */
export function emptySource(file: string): ts.SourceFile {
  return ts.createSourceFile(file, "", ts.ScriptTarget.Latest);
}
