import path from "node:path";
import { pathToFileURL } from "node:url";
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";
import { Unreadable, type Parsed } from "../checks/syntax/outline";
import { templateProblem } from "../checks/syntax/template";
import { locate } from "../project/locate";
import { asUnreadable, ProjectFile } from "../project/project-file";
import { getOrCreate } from "../workspace/collections";
import { attempt, UserError } from "../workspace/errors";
import { NAMESPACE, PACKAGE_ROOT } from "../workspace/package";
import { pointAt, type Place } from "../workspace/place";
import { isBelowMigrations, ignoredByConfig } from "../workspace/sources";
import { runRule, type PlacedReport, type Rule } from "./rule";

type Context = Readonly<TSESLint.RuleContext<string, []>>;

/** The messages that any rule may have to give. */
const SETUP_MESSAGES = {
  setup: "Rights were not checked. {{reason}}",
  unreadable: "Rights were not checked in all of this file: {{reason}}.",
};

const createRule = RuleCreator(
  (name) => pathToFileURL(path.join(PACKAGE_ROOT, "docs/rules", `${name}.md`)).href,
);

/** The rules share one analysis of each file, and say only once what is wrong with the setup. */
const runs = new WeakMap<object, { file: ProjectFile | UserError | undefined; said: Set<string> }>();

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
    create: (context) => ({
      "Program:exit"() {
        for (const { at, messageId, data = {}, suggest = [] } of reportsOf(rule, context)) {
          context.report({
            loc: locationOf(at),
            messageId,
            data,
            suggest: suggest.map(({ edits, ...text }) => ({
              ...text,
              fix: (fixer) => edits.map((edit) => fixer.replaceTextRange(edit.range, edit.text)),
            })),
          });
        }
      },
    }),
  });
}

function locationOf({ line, column, endLine, endColumn }: Place): TSESTree.SourceLocation {
  return { start: { line, column: column - 1 }, end: { line: endLine, column: endColumn - 1 } };
}

function reportsOf(rule: Rule, context: Context): PlacedReport[] {
  // A rule context lasts for one pass over one file, and the contexts of that pass share their prototype.
  const pass = Object.getPrototypeOf(context) as object;
  const { file, said } = getOrCreate(runs, pass === Object.prototype ? context : pass, () => ({
    file: attempt(() => open(context)),
    said: new Set<string>(),
  }));
  const sayOnce = (error: UserError | Unreadable): PlacedReport[] => {
    if (said.has(error.message)) return [];
    said.add(error.message);
    const { line, column } = error instanceof Unreadable ? error : { line: 1, column: 1 };
    const at = pointAt(context.filename, line, column);
    const messageId = error instanceof Unreadable ? "unreadable" : "setup";
    return [{ at, subject: messageId, messageId, data: { reason: error.message } }];
  };
  if (!file) return [];
  if (file instanceof UserError) return sayOnce(file);
  try {
    const unread = unreadPart(context);
    return [...runRule(rule, file), ...(unread && matters(file) ? sayOnce(unread) : [])];
  } catch (error) {
    const cause = error instanceof UserError ? error : asUnreadable(error);
    return matters(file) ? sayOnce(cause) : [];
  }
}

/** Whether the file's author must hear that it was not checked. */
function matters(file: ProjectFile): boolean {
  return attempt(() => file.isRelevant()) !== false || isBelowMigrations(file.path, file.project.config);
}

function open({ filename, sourceCode, settings }: Context): ProjectFile | undefined {
  const { project, path: relative } = locate(filename, sourceCode.text, settings[NAMESPACE]);
  if (ignoredByConfig(project.config)(relative)) return undefined;
  return new ProjectFile(project, relative, sourceCode.text, () => parsedOf(sourceCode));
}

function unreadPart({ filename, sourceCode }: Context): Unreadable | undefined {
  const hasVueParser = "defineTemplateBodyVisitor" in (sourceCode.parserServices ?? {});
  return filename.endsWith(".vue") && !hasVueParser
    ? new Unreadable("its template was not parsed. Set vue-eslint-parser as the parser for .vue files")
    : templateProblem(parsedOf(sourceCode));
}

function parsedOf({ ast, scopeManager, parserServices }: Context["sourceCode"]): Parsed {
  return { ast, scopeManager, services: parserServices };
}
