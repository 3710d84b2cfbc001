import { ts } from "ts-morph";
import { isStackOverflow } from "../../workspace/errors";
import { oversize } from "../../workspace/limits";
import type { Content } from "../../workspace/tree";

export type Parsed = { source: ts.SourceFile } | { error: string; line?: number; column?: number };

/** Keeps a running editor from parsing every migration again when one changes. */
const parsedByContent = new WeakMap<Content, Parsed>();

export function parseModule(file: string, content: Content | undefined): Parsed {
  if (content?.text === undefined) return { error: content?.error ?? "it is a link to nothing" };
  const parsed = parsedByContent.get(content) ?? parseText(file, content.text);
  parsedByContent.set(content, parsed);
  return parsed;
}

function parseText(file: string, text: string): Parsed {
  // Long strings, such as a dump of SQL, cost the parser little.
  const tooLarge =
    oversize(text) &&
    oversize(text.replace(/"[^"\n]{999}[^"\n]*"|'[^'\n]{999}[^'\n]*'|`[^`$]{999}[^`$]*`/g, ""));
  if (tooLarge) return { error: tooLarge };
  let source;
  try {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    source = ts.createSourceFile(file, text, options, true);
  } catch (error) {
    if (isStackOverflow(error)) return { error: "it is nested too deeply" };
    throw error;
  }
  // The public route to syntax errors needs a whole program, which costs more than the replay.
  const { parseDiagnostics } = source as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] };
  const [first] = parseDiagnostics;
  if (!first) return { source };
  const { line, character } = source.getLineAndCharacterOfPosition(first.start);
  const message = ts.flattenDiagnosticMessageText(first.messageText, " ").replace(/\.$/, "");
  return { error: message, line: line + 1, column: character + 1 };
}

/** Something to point at in a file that cannot be parsed. */
export function emptySource(file: string): ts.SourceFile {
  return ts.createSourceFile(file, "", ts.ScriptTarget.Latest);
}
