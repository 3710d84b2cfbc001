import type { TSESTree } from "@typescript-eslint/utils";
import type { Linter, Rule } from "eslint";
import { locOf } from "../syntax/locations";
import type { Parsed } from "../syntax/outline";
import { parseSource } from "../syntax/parse";
import { fragmentOf, type Fragment } from "../syntax/template";
import { groupBy } from "../workspace/collections";
import { NAMESPACE } from "../workspace/package";
import type { Place } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import { asUnreadable } from "../syntax/failure";

type Comment = Pick<TSESTree.Comment, "value" | "range" | "loc"> & { type: string };

type Candidate = Place & { rule: string; severity: "error" | "warning" };

const DIRECTIVE = /eslint-disable|eslint\s[^]{0,1000}?care-rights\//;

/** The findings that no `eslint-disable` comment hides. ESLint itself reads the comments. */
export function withoutSuppressed<T extends Candidate>(tree: Tree, findings: T[]): T[] {
  return [...groupBy(findings, ({ file }) => file)].flatMap(([file, inFile]) => {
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

/** Those of `items` for which a comment would hide a finding of `rule`. */
export function suppressedAmong<T>(tree: Tree, rule: string, items: T[], placeOf: (item: T) => Place): T[] {
  const findings = items.map((item) => ({ ...placeOf(item), rule, severity: "warning" as const, item }));
  const shown = new Set(withoutSuppressed(tree, findings).map(({ item }) => item));
  return items.filter((item) => !shown.has(item));
}

/** As in eslint-plugin-vue, an HTML comment holds until the end of the block that it is in or before. */
function applyHtmlComments<T extends Candidate>(
  text: string,
  { comments, children }: Fragment,
  findings: T[],
): T[] {
  const ends = children.filter(({ type }) => type === "VElement").map((block) => locOf(block).end);
  const blockAt = (line: number, column: number): number =>
    ends.findIndex((end) => line < end.line || (line === end.line && column < end.column));
  const directives = comments.filter(({ value }) => /^\s*eslint-(dis|en)able/.test(value));
  return [...groupBy(findings, ({ line, column }) => blockAt(line, column - 1))].flatMap(
    ([block, inBlock]) => {
      const own = directives.filter(({ loc: { start } }) => blockAt(start.line, start.column) === block);
      return applyComments(
        text,
        own.map((comment) => ({ ...comment, type: "Block" })),
        inBlock,
      );
    },
  );
}

/** Lints an empty program that has only `comments`, with rules that report `findings`. */
function applyComments<T extends Candidate>(text: string, comments: Comment[], findings: T[]): T[] {
  if (!comments.some(({ value }) => DIRECTIVE.test(value))) return findings;
  const rules = Object.fromEntries(findings.map(({ rule }) => [rule, reporting(findings, rule)]));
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
      findings.map(({ rule, severity }) => [`${NAMESPACE}/${rule}`, severity === "error" ? "error" : "warn"]),
    ),
  };
  const eslint = require("eslint") as typeof import("eslint");
  return new eslint.Linter({ configType: "flat" })
    .verify(text, [config])
    .flatMap(({ ruleId, message, severity }) => {
      const kept = ruleId?.startsWith(`${NAMESPACE}/`) ? findings[Number(message)] : undefined;
      return kept ? [{ ...kept, severity: severity === 2 ? "error" : "warning" }] : [];
    });
}

function reporting(findings: Candidate[], name: string): Rule.RuleModule {
  return {
    create: (context) => ({
      Program() {
        for (const [index, { rule, line, column }] of findings.entries()) {
          if (rule === name) context.report({ loc: { line, column: column - 1 }, message: String(index) });
        }
      },
    }),
  };
}
