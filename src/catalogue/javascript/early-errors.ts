import { parse } from "meriyah";
import { ts } from "ts-morph";
import { isAmbient } from "./declarations";
import type { Format } from "./module-system";
import { errorAt, type ParseError } from "./parse";

// TypeScript's parser accepts much that Node refuses before it runs a line: `(a) => { const a = 1; }`, `x = { a = 1 }`,
// types in a .js file. So a JavaScript parser reads each file too.

/** Node puts CommonJS into a function, whose parameters the file must not declare again. */
const WRAPPER = "(function (exports, require, module, __filename, __dirname) {";

/** What no compiler accepts. Its other complaints may be about syntax that one does. */
const ALWAYS_WRONG = /is declared twice$|^await stands/;

interface Typed {
  type?: ts.Node;
  questionToken?: ts.Node;
  typeArguments?: ts.NodeArray<ts.Node>;
  typeParameters?: ts.NodeArray<ts.Node>;
}

const found = new WeakMap<ts.SourceFile, Partial<Record<Format, ParseError | null>>>();

export function earlyError(source: ts.SourceFile, format: Format): ParseError | undefined {
  const known = found.get(source) ?? {};
  if (known[format] === undefined)
    found.set(source, Object.assign(known, { [format]: search(source, format) }));
  return known[format] ?? undefined;
}

function search(source: ts.SourceFile, format: Format): ParseError | null {
  const text = format === "compiled" ? withoutTypes(source) : source.text;
  const isModule = format === "module" || ts.isExternalModule(source);
  const error = syntaxError(source, text, isModule, format === "commonjs" ? WRAPPER : "");
  if (!error || format === "compiled") return error && ALWAYS_WRONG.test(error.error) ? error : null;
  const hasTypes = withoutTypes(source) !== text;
  return hasTypes
    ? { ...error, error: "it has types, which Node does not read in a JavaScript file" }
    : error;
}

function syntaxError(
  source: ts.SourceFile,
  text: string,
  isModule: boolean,
  wrapper: string,
): ParseError | null {
  // Node 20 still takes `assert` for the `with` of an import.
  const code = text.replace(/^#!/, "//").replace(/(?<=["'] *)assert(?= *\{)/g, "with  ");
  try {
    const sourceType = isModule ? "module" : "commonjs";
    parse(wrapper ? `${wrapper}${code}\n})` : code, { sourceType, lexical: true, webcompat: true });
    return null;
  } catch (error) {
    if (!(error instanceof SyntaxError)) return null;
    const { start, description } = error as SyntaxError & { start: number; description: string };
    const at = Math.min(Math.max(0, start - wrapper.length), text.length);
    const isAwait =
      /\bawait\s*$/.test(text.slice(Math.max(0, at - 20), at)) || /\bawait\b/i.test(description);
    const message = description.replace(/^Duplicate binding '(.*)'$/, "$1 is declared twice");
    return errorAt(source, at, isAwait ? "await stands outside an async function" : message);
  }
}

function isForCompiler(node: ts.Node): boolean {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node))
    return /\btype +[\w{*]/.test(node.getText());
  const { InterfaceDeclaration, TypeAliasDeclaration, EnumDeclaration, ImportEqualsDeclaration } =
    ts.SyntaxKind;
  return (
    [InterfaceDeclaration, TypeAliasDeclaration, EnumDeclaration, ImportEqualsDeclaration].includes(
      node.kind,
    ) || isAmbient(node)
  );
}

/** The text with spaces in the place of the usual syntax of types. */
function withoutTypes(source: ts.SourceFile): string {
  const ranges: [start: number, end: number][] = [];
  function visit(node: ts.Node): void {
    if (isForCompiler(node)) {
      ranges.push([node.getStart(), node.end]);
      return;
    }
    const { type, typeArguments, typeParameters, questionToken } = node as Typed;
    const types = typeArguments ?? typeParameters;
    if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isNonNullExpression(node))
      ranges.push([node.expression.end, node.end]);
    else if (type) ranges.push([questionToken?.pos ?? type.pos - 1, type.end]);
    if (types) ranges.push([types.pos - 1, source.text.indexOf(">", types.end) + 1]);
    node.forEachChild(visit);
  }
  visit(source);
  let text = "";
  for (const [start, end] of ranges.sort(([a], [b]) => a - b))
    text = (text + source.text.slice(text.length, start)).padEnd(end);
  return text + source.text.slice(text.length);
}
