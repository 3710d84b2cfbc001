import { posix } from "node:path";
import { NAMESPACE, PACKAGE_NAME } from "../workspace/package";
import type { Tree } from "../workspace/tree";
import { memberAt, readJson } from "./settings";

/** How to turn the rules on in the ESLint config that a package has. */
export interface EslintSetup {
  file: string;
  exists: boolean;
  lines: string[];
}

export function eslintSetup(tree: Tree, home: string): EslintSetup {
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

  const configs = `[${flat === undefined ? "" : "/* yours */ "}careRights.configs.recommended];`;
  const isCommonJs = flat !== undefined && (tree.read(flat)?.text ?? "").includes("module.exports");
  return {
    file: flat ?? posix.join(home, "eslint.config.mjs"),
    exists: flat !== undefined,
    lines: isCommonJs
      ? [`const careRights = require("${PACKAGE_NAME}");`, `module.exports = ${configs}`]
      : [`import careRights from "${PACKAGE_NAME}";`, `export default ${configs}`],
  };
}
