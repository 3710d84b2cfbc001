import { ts } from "ts-morph";
import { isStackOverflow } from "../../workspace/errors";
import { oversize } from "../../workspace/limits";
import type { Content } from "../../workspace/tree";

export type Parsed = { source: ts.SourceFile } | { error: string; line?: number; column?: number };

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
  let source, early;
  try {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    source = ts.createSourceFile(file, text, options);
    early = earlyError(source);
  } catch (error) {
    if (isStackOverflow(error)) return { error: "it is nested too deeply" };
    throw error;
  }
  // The public route to syntax errors needs a whole program, which costs more than the replay.
  const { parseDiagnostics } = source as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] };
  const [first] = parseDiagnostics;
  const { start, messageText } = first ?? early ?? {};
  if (start === undefined) return { source };
  const { line, character } = source.getLineAndCharacterOfPosition(start);
  const message = ts.flattenDiagnosticMessageText(messageText, " ").replace(/\.$/, "");
  return { error: message, line: line + 1, column: character + 1 };
}

/** The syntax errors that Node finds, and that TypeScript's parser leaves to its checker. Links each node to its parent on the way. */
function earlyError(node: ts.Node): { start: number; messageText: string } | undefined {
  if (
    ts.isAwaitExpression(node) &&
    !(node.flags & ts.NodeFlags.AwaitContext && ts.findAncestor(node, ts.isFunctionLike))
  )
    return { start: node.getStart(), messageText: "await stands outside an async function" };
  const inner = node.forEachChild((child) => {
    (child as { parent: ts.Node }).parent = node;
    return earlyError(child);
  });
  if (inner ?? !(ts.isBlock(node) || ts.isSourceFile(node))) return inner;
  const names = new Set<string>();
  for (const statement of (node as ts.BlockLike).statements) {
    if (!ts.isVariableStatement(statement) || !(statement.declarationList.flags & ts.NodeFlags.BlockScoped))
      continue;
    for (const name of declaredNames(statement))
      if (names.size === names.add(name).size)
        return { start: statement.getStart(), messageText: `${name} is declared twice` };
  }
  return undefined;
}

export function declaredNames(node: ts.Node): string[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(declaredNames);
  if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node))
    return node.elements.flatMap(declaredNames);
  if (ts.isIdentifier(node)) return [node.text];
  const { name } = node as ts.NamedDeclaration;
  return name ? declaredNames(name) : [];
}

/** Something to point at in a file that cannot be parsed. */
export function emptySource(file: string): ts.SourceFile {
  return ts.createSourceFile(file, "", ts.ScriptTarget.Latest);
}
