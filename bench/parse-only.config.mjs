import vueParser from "vue-eslint-parser";

export default [
  { linterOptions: { reportUnusedDisableDirectives: "off" } },
  { files: ["**/*.vue"], languageOptions: { parser: vueParser } },
];
