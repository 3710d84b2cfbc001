import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import vueParser from "vue-eslint-parser";

export default defineConfig(
  globalIgnores(["dist", "coverage"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.vue"], languageOptions: { parser: vueParser } },
  // Without eslint-plugin-vue, a use in a template does not count.
  { files: ["fixtures/**/*.vue"], rules: { "no-useless-assignment": "off" } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["{src,rules}/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // Heavy modules are required where they are first needed, and rules cannot await an import.
      "@typescript-eslint/no-require-imports": "off",
      // Node types are compared as strings, since importing their enum would load all of the utils package.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["{src,rules}/**/*.ts"],
    ignores: ["src/syntax/locations.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[property.name='loc']",
          message: "A node may have no loc. Ask syntax/locations.ts.",
        },
      ],
    },
  },
);
