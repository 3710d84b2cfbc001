import path from "node:path";
import { setTimeout } from "node:timers/promises";
import typescriptParser from "@typescript-eslint/parser";
import { ESLint } from "eslint";
import vueParser from "vue-eslint-parser";
import plugin from "../../src";

const PARSERS = [
  { files: ["**/*.vue"], languageOptions: { parser: vueParser } },
  { files: ["**/*.ts"], languageOptions: { parser: typescriptParser } },
];

function eslintIn(cwd, configs = PARSERS) {
  return new ESLint({
    cwd,
    overrideConfigFile: true,
    overrideConfig: [
      plugin.configs.recommended,
      { linterOptions: { reportUnusedDisableDirectives: "off" } },
      ...configs,
    ],
  });
}

/** The messages for `text` as the content of `file`, as an editor asks for them. */
export async function lintText(root, file, text, configs = PARSERS) {
  const [{ messages }] = await eslintIn(root, configs).lintText(text, { filePath: path.join(root, file) });
  return messages;
}

export const ruleOf = ({ ruleId }) => ruleId?.replace("care-rights/", "");

/** The time within which a change on disk must take effect. */
export const aSecond = () => setTimeout(1000);

const line = (file, rule, finding) => `${file}:${finding.line}:${finding.column} ${rule} ${finding.message}`;

/** ESLint's findings below `cwd`, in the form of `comparable`. */
export async function lintAll(root, cwd = root) {
  const results = await eslintIn(cwd).lintFiles(["."]);
  return results
    .flatMap(({ filePath, messages }) =>
      messages
        .filter(({ messageId, fatal }) => messageId !== "unreadable" && !fatal)
        .map((message) =>
          line(path.relative(root, filePath).replaceAll(path.sep, "/"), ruleOf(message), message),
        ),
    )
    .sort();
}

/** The findings of an audit that ESLint has too. */
export function comparable({ findings }) {
  return findings
    .filter(({ rule }) => rule !== "no-unused-right" && rule !== "parse-error")
    .map((finding) => line(finding.file, finding.rule, finding))
    .sort();
}
