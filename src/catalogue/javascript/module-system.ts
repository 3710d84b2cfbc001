import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Tree } from "../../workspace/tree";

const COMPILER_CONFIGS = [
  ".babelrc",
  ".babelrc.js",
  ".babelrc.json",
  "babel.config.js",
  "babel.config.cjs",
  "babel.config.json",
];

/** Whether Node loads `source` as an ES module. `undefined` where a compiler lets it be written either way. */
export function isEsModule(tree: Tree, source: ts.SourceFile): boolean | undefined {
  const { fileName } = source;
  if (!/\.[cm]?js$/.test(fileName)) return undefined;
  let folder = fileName;
  const read = (name: string): string | undefined => tree.read(posix.join(folder, name))?.text;
  do folder = posix.dirname(folder);
  while (read("package.json") === undefined && !/^\.{0,2}$/.test(posix.basename(folder)));

  const manifest = read("package.json") ?? "";
  const type =
    /\.([cm])js$/.exec(fileName)?.[1] ??
    /"type"\s*:\s*"(?:(m)odule|(c)ommonjs)"/.exec(manifest)?.slice(1).join("");
  if (type !== "m" && !ts.isExternalModule(source)) return false;
  const isCompiled = /babel[/-](register|node)|ts-node|"(tsx|esm)"|(esbuild|swc.*)[/-]register/.test(
    manifest,
  );
  return isCompiled || COMPILER_CONFIGS.some(read) ? undefined : type !== "c";
}
