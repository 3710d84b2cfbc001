import path from "node:path";
import { pathToFileURL } from "node:url";
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";
import { PACKAGE_ROOT } from "../workspace/package";
import type { Place } from "../workspace/place";
import { joinPass, SETUP_MESSAGES } from "./pass";
import type { PlacedReport, Rule } from "./rule";

const createRule = RuleCreator(
  (name) => pathToFileURL(path.join(PACKAGE_ROOT, "docs/rules", `${name}.md`)).href,
);

export function toEslintRule(rule: Rule): TSESLint.RuleModule<string> {
  const { name, type, description, hasSuggestions = false, messages } = rule;
  return createRule<[], string>({
    name,
    meta: {
      type,
      docs: { description },
      hasSuggestions,
      messages: { ...messages, ...SETUP_MESSAGES },
      schema: [],
    },
    create(context) {
      const reports = joinPass(rule, context);
      return {
        "Program:exit"() {
          for (const report of reports()) context.report(toDescriptor(report));
        },
      };
    },
  });
}

function toDescriptor({
  at,
  messageId,
  data = {},
  suggest = [],
}: PlacedReport): TSESLint.ReportDescriptor<string> {
  return {
    loc: locationOf(at),
    messageId,
    data,
    suggest: suggest.map(({ edits, ...text }) => ({
      ...text,
      fix: (fixer) => edits.map((edit) => fixer.replaceTextRange(edit.range, edit.text)),
    })),
  };
}

function locationOf({ line, column, endLine, endColumn }: Place): TSESTree.SourceLocation {
  return { start: { line, column: column - 1 }, end: { line: endLine, column: endColumn - 1 } };
}
