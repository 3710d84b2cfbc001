import { posix } from "node:path";
import { NAMESPACE, PACKAGE_NAME } from "../workspace/package";
import type { Tree } from "../workspace/tree";
import { memberAt, readJson } from "../workspace/manifest";

/** How to turn the rules on in the ESLint config that a package has. */
export interface EslintSetup {
  file: string;
  exists: boolean;
  lines: string[];
}

export function eslintSetup(tree: Tree, home: string, sources: string[]): EslintSetup {
  const files = [home, "."].flatMap((folder) =>
    (tree.entries(folder) ?? []).map(({ name }) => posix.join(folder, name)),
  );
  const flat = files.find((file) => /^eslint\.config\.[cm]?[jt]s$/.test(posix.basename(file)));
  const legacy =
    files.find((file) => posix.basename(file).startsWith(".eslintrc")) ??
    files.find(
      (file) => posix.basename(file) === "package.json" && memberAt(readJson(tree, file), "eslintConfig"),
    );
  if (flat === undefined && legacy !== undefined)
    return {
      file: legacy,
      exists: true,
      lines: [`"extends": [/* yours */ "plugin:${NAMESPACE}/legacy-recommended"]`],
    };

  const [importing, recommended] = [
    `import careRights from "${PACKAGE_NAME}";`,
    "careRights.configs.recommended",
  ];
  if (flat !== undefined) {
    const lines = tree.read(flat)?.text?.includes("module.exports")
      ? [`const careRights = require("${PACKAGE_NAME}");`, `module.exports = [/* yours */ ${recommended}];`]
      : [importing, `export default [/* yours */ ${recommended}];`];
    return { file: flat, exists: true, lines };
  }
  // By itself, ESLint passes over TypeScript files.
  const lines = sources.some((file) => file.endsWith(".ts"))
    ? [
        importing,
        'import parser from "@typescript-eslint/parser";',
        `export default [{ files: ["**/*.ts"], languageOptions: { parser } }, ${recommended}];`,
      ]
    : [importing, `export default [${recommended}];`];
  return { file: posix.join(home, "eslint.config.mjs"), exists: false, lines };
}
