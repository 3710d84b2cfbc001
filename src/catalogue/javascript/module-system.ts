import { posix } from "node:path";
import { ts } from "ts-morph";
import { COMPILER_CONFIGS, COMPILER_PACKAGE } from "../../conventions/migrations";
import { resolveModule } from "../../workspace/resolve-module";
import type { Tree } from "../../workspace/tree";
import { earlyError } from "./early-errors";
import { parseModule, type ParseError } from "./parse";

// How Node finds a file, and as what it loads it.

/** A compiler lets a file be written either way. */
export type Format = "commonjs" | "module" | "compiled";

export interface Module {
  source: ts.SourceFile;
  format: Format;
}

/** @param isCompiled says that a compiler loads every file, whatever the package shows. */
export function readModule(tree: Tree, file: string, isCompiled: boolean): Module | ParseError {
  const parsed = parseModule(file, tree.read(file));
  if ("error" in parsed) return parsed;
  const { source } = parsed;
  let format = isCompiled || /\.([cm]?ts|[jt]sx|json)$/.test(file) ? "compiled" : formatInNode(tree, source);
  const isPlain = format === "commonjs" && !ts.isExternalModule(source) && !earlyError(source, format);
  if (!isPlain && format !== "compiled" && hasCompiler(tree, file)) format = "compiled";
  // The import or export in CommonJS is reported in words of its own.
  const isChecked = !file.endsWith(".json") && !(format === "commonjs" && ts.isExternalModule(source));
  return (isChecked ? earlyError(source, format) : undefined) ?? { source, format };
}

function formatInNode(tree: Tree, source: ts.SourceFile): Format {
  const { fileName } = source;
  if (/\.[cm]js$/.test(fileName)) return fileName.endsWith("mjs") ? "module" : "commonjs";
  const type = /"type"\s*:\s*"(module|commonjs)"/.exec(packageOf(tree, fileName)("package.json") ?? "")?.[1];
  return (type as Format | undefined) ?? (ts.isExternalModule(source) ? "module" : "commonjs");
}

function hasCompiler(tree: Tree, file: string): boolean {
  const read = packageOf(tree, file);
  return COMPILER_PACKAGE.test(read("package.json") ?? "") || COMPILER_CONFIGS.some(read);
}

/** Reads the files beside the package.json that is nearest to `file`. */
function packageOf(tree: Tree, file: string): (name: string) => string | undefined {
  let folder = file;
  const read = (name: string): string | undefined => tree.read(posix.join(folder, name))?.text;
  do folder = posix.dirname(folder);
  while (read("package.json") === undefined && !/^\.{0,2}$/.test(posix.basename(folder)));
  return read;
}

/** The file that `require` loads for a relative path. A compiler adds its own extensions after those of Node. */
export function resolveRequire(
  tree: Tree,
  { source, format }: Module,
  specifier: string,
): string | undefined {
  const importer = source.fileName;
  const asFile = (path: string): string[] => [path, `${path}.js`, `${path}.json`];
  const asIndex = (path: string): string[] => asFile(posix.join(path, "index")).slice(1);
  const exists = (file: string): boolean => !file.includes("node_modules/") && tree.read(file) !== undefined;
  function inFolder(folder: string): string | undefined {
    const main = /"main"\s*:\s*"([^"]+)"/.exec(
      tree.read(posix.join(folder, "package.json"))?.text ?? "",
    )?.[1];
    const mains = main ? [...asFile(posix.join(folder, main)), ...asIndex(posix.join(folder, main))] : [];
    return [...mains, ...asIndex(folder)].find(exists);
  }
  const path = posix.join(posix.dirname(tree.realPath(importer)), specifier);
  const found = /(^|\/)\.{0,2}$/.test(specifier) ? undefined : asFile(path).find(exists);
  if (found) return found;
  const compiled =
    format === "compiled" || hasCompiler(tree, importer)
      ? resolveModule(tree, importer, specifier)
      : undefined;
  return compiled ?? inFolder(path);
}

/**
 * The names that Node finds in the text of CommonJS, and lets an ES module import. They are `exports.a = …`, and the
 * start of `module.exports = { a, b: c }` up to the first value that is not a name.
 */
export function detectedExports(source: ts.SourceFile): string[] {
  const assigned =
    /exports(?:\.(\w+)|\[["'](\w+)["']\])\s*=|defineProperty\(\s*(?:module\.)?exports,\s*["'](\w+)/g;
  const names = [...source.text.matchAll(assigned)].map((match) => match.slice(1).join(""));
  function visit(node: ts.Node): void {
    const isExports = ts.isBinaryExpression(node) && node.left.getText() === "module.exports";
    for (const property of isExports && ts.isObjectLiteralExpression(node.right)
      ? node.right.properties
      : []) {
      const [, key, value] = /^(?:\.{3}|["']?([\w$]+)["']?)(?:\s*:\s*([^]*))?/.exec(property.getText()) ?? [];
      if (key && /^[a-z_$]/i.test(value ?? key)) names.push(key);
      if (!/^(\.{3}|["']?[\w$]+["']?\s*:\s*)?[a-z_$][\w$]*$/i.test(property.getText())) break;
    }
    node.forEachChild(visit);
  }
  visit(source);
  return names;
}
