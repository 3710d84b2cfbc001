import type { TSESTree } from "@typescript-eslint/utils";
import type { Linter, Rule } from "eslint";
import type { Parsed } from "../checks/syntax/outline";
import { parseSource } from "../checks/syntax/parse";
import { fragmentOf, type Fragment } from "../checks/syntax/template";
import { asUnreadable } from "../project/project-file";
import { groupBy } from "../workspace/collections";
import { NAMESPACE } from "../workspace/package";
import type { Tree } from "../workspace/tree";
import type { Draft } from "./types";

type Comment = Pick<TSESTree.Comment, "value" | "range" | "loc"> & { type: string };

const DIRECTIVE = /eslint-disable|eslint\s[^]{0,1000}?care-rights\//;

/** The findings that no `eslint-disable` comment hides. ESLint itself reads the comments. */
export function withoutSuppressed(tree: Tree, drafts: Draft[]): Draft[] {
  return [...groupBy(drafts, ({ file }) => file)].flatMap(([file, inFile]) => {
    const content = tree.read(file);
    if (content?.text === undefined || !DIRECTIVE.test(content.text)) return inFile;
    let parsed: Parsed;
    try {
      parsed = parseSource(file, content);
    } catch (error) {
      asUnreadable(error);
      return inFile; // Comments that cannot be found hide nothing.
    }
    const left = applyComments(content.text, parsed.ast.comments ?? [], inFile);
    const fragment = fragmentOf(parsed);
    return fragment ? applyHtmlComments(content.text, fragment, left) : left;
  });
}

/** As in eslint-plugin-vue, an HTML comment holds until the end of the block that it is in or before. */
function applyHtmlComments(text: string, { comments, children }: Fragment, drafts: Draft[]): Draft[] {
  const ends = children.filter(({ type }) => type === "VElement").map(({ loc }) => loc.end);
  const blockAt = (line: number, column: number): number =>
    ends.findIndex((end) => line < end.line || (line === end.line && column < end.column));
  const directives = comments.filter(({ value }) => /^\s*eslint-(dis|en)able/.test(value));
  return [...groupBy(drafts, ({ line, column }) => blockAt(line, column - 1))].flatMap(([block, inBlock]) => {
    const own = directives.filter(({ loc: { start } }) => blockAt(start.line, start.column) === block);
    return applyComments(
      text,
      own.map((comment) => ({ ...comment, type: "Block" })),
      inBlock,
    );
  });
}

/** Lints an empty program that has only `comments`, with rules that report `drafts`. */
function applyComments(text: string, comments: Comment[], drafts: Draft[]): Draft[] {
  if (!comments.some(({ value }) => DIRECTIVE.test(value))) return drafts;
  const rules = Object.fromEntries(drafts.map(({ rule }) => [rule, reporting(drafts, rule)]));
  const origin = { line: 1, column: 0 };
  const program = {
    type: "Program",
    sourceType: "module",
    body: [],
    tokens: [],
    comments,
    range: [0, 0],
    loc: { start: origin, end: origin },
  };
  const config: Linter.Config = {
    plugins: { [NAMESPACE]: { rules } },
    languageOptions: { parser: { parse: () => program } },
    linterOptions: { reportUnusedDisableDirectives: false },
    rules: Object.fromEntries(
      drafts.map(({ rule, severity }) => [`${NAMESPACE}/${rule}`, severity === "error" ? "error" : "warn"]),
    ),
  };
  const eslint = require("eslint") as typeof import("eslint");
  return new eslint.Linter({ configType: "flat" })
    .verify(text, [config])
    .flatMap(({ ruleId, message, severity }) => {
      const kept = ruleId?.startsWith(`${NAMESPACE}/`) ? drafts[Number(message)] : undefined;
      return kept ? [{ ...kept, severity: severity === 2 ? "error" : "warning" }] : [];
    });
}

function reporting(drafts: Draft[], name: string): Rule.RuleModule {
  return {
    create: (context) => ({
      Program() {
        for (const [index, { rule, line, column }] of drafts.entries()) {
          if (rule === name) context.report({ loc: { line, column: column - 1 }, message: String(index) });
        }
      },
    }),
  };
}
