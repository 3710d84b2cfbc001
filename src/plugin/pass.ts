import type { TSESLint } from "@typescript-eslint/utils";
import { readsEverything } from "../syntax/mentions";
import { Unreadable, type Parsed } from "../syntax/outline";
import { isMisparsedByEslint } from "../syntax/parse";
import { templateProblem } from "../syntax/template";
import { locate } from "../project/locate";
import { ProjectFile } from "../project/project-file";
import { asUnreadable } from "../syntax/failure";
import { suppressedAmong } from "../project/suppressions";
import { isSaved } from "../workspace/cache";
import { once } from "../workspace/collections";
import { attempt, UserError } from "../workspace/errors";
import { hash } from "../workspace/hash";
import { isBelowMigrations } from "../workspace/migrations";
import { NAMESPACE } from "../workspace/package";
import { pointAt } from "../workspace/place";
import { ignoredByConfig } from "../workspace/sources";
import { contentOf, withChanges } from "../workspace/tree";
import { runRule, type PlacedReport, type Rule } from "./rule";

export type Context = Readonly<TSESLint.RuleContext<string, []>>;

/** The messages that any rule may have to give. */
export const SETUP_MESSAGES = {
  setup: "Rights were not checked. {{reason}}",
  unreadable: "Rights were not checked in all of this file: {{reason}}.",
};

/** ESLint creates all rules of a pass before it runs any, so one slot is enough to bring them together. */
let starting: Pass | undefined;

/** Adds `rule` to ESLint's pass over the file of `context`. The result gives its reports once that has begun. */
export function joinPass(rule: Rule, context: Context): () => PlacedReport[] {
  const pass = starting?.context.sourceCode === context.sourceCode ? starting : new Pass(context);
  const index = pass.rules.push(rule) - 1;
  starting = pass;
  return () => {
    starting = undefined;
    return pass.reports()[index] ?? [];
  };
}

/** The rules that are on for one file. They share its analysis, and say only once what is wrong with the setup. */
class Pass {
  readonly rules: Rule[] = [];
  private readonly said = new Set<string>();

  constructor(readonly context: Context) {}

  /** For each rule in turn. */
  readonly reports = once((): PlacedReport[][] => {
    const reports = attempt(() => this.runOrRecall());
    return reports instanceof UserError ? [this.sayOnce(reports)] : reports;
  });

  private runOrRecall(): PlacedReport[][] {
    const { filename, sourceCode, settings } = this.context;
    const { text } = sourceCode;
    const { project, path } = locate(filename, text, settings[NAMESPACE]);
    if (ignoredByConfig(project.config)(path)) return [];
    // Not a field: ESLint keeps a pass alive for a while, and the analysis of the tree would stay with it.
    const parsed = {
      ast: sourceCode.ast,
      services: sourceCode.parserServices,
    };
    const file = new ProjectFile(project, path, text, () => parsed);
    const unread = this.unreadPart(parsed);
    if (attempt(file.isRelevant) !== true || !isSaved(project.tree, path, text))
      return this.run(file, unread);

    const names = this.rules.map(({ name }) => name);
    const facts = this.rules.map((rule) => outsideFactsOf(rule, file));
    const key = JSON.stringify([
      hash(text),
      names,
      facts,
      unread?.message,
      project.digest(),
      readsEverything(),
    ]);
    return project.cache.derive(`lint_${hash(path)}`, key, project.tree, (tree) =>
      this.run(new ProjectFile(project, path, text, () => parsed, tree), unread),
    ).value;
  }

  private run(file: ProjectFile, unread: Unreadable | undefined): PlacedReport[][] {
    // Whether the file's author must hear that it was not checked.
    const matters = attempt(file.isRelevant) !== false || isBelowMigrations(file.path, file.project.config);
    return this.rules.map((rule) => {
      try {
        return [...reportsOf(rule, file), ...(unread && matters ? this.sayOnce(unread) : [])];
      } catch (error) {
        if (error instanceof UserError) return matters ? this.sayOnce(error) : [];
        return this.sayOnce(asUnreadable(error));
      }
    });
  }

  private unreadPart(parsed: Parsed): Unreadable | undefined {
    const { filename, sourceCode } = this.context;
    const hasVueParser = "defineTemplateBodyVisitor" in (sourceCode.parserServices ?? {});
    return filename.endsWith(".vue") && !hasVueParser
      ? new Unreadable("its template was not parsed. Set vue-eslint-parser as the parser for .vue files")
      : templateProblem(parsed);
  }

  private sayOnce(error: UserError | Unreadable): PlacedReport[] {
    if (this.said.has(error.message)) return [];
    this.said.add(error.message);
    const { line, column } = error instanceof Unreadable ? error : { line: 1, column: 1 };
    const at = pointAt(this.context.filename, line, column);
    const messageId = error instanceof Unreadable ? "unreadable" : "setup";
    return [{ at, subject: messageId, messageId, data: { reason: error.message } }];
  }
}

/** ESLint applies the disabling comments itself, unless it has them on the wrong lines. */
function reportsOf(rule: Rule, file: ProjectFile): PlacedReport[] {
  const { project, path, text } = file;
  const reports = runRule(rule, file);
  if (!isMisparsedByEslint(path, text)) return reports;
  const tree = withChanges(project.tree, new Map([[path, contentOf(text)]]));
  const hidden = suppressedAmong(tree, rule.name, reports, ({ at }) => at);
  return reports.filter((report) => !hidden.includes(report));
}

/** A failure is a fact too, and running the rule reports it. */
export function outsideFactsOf(rule: Rule, file: ProjectFile): unknown[] {
  try {
    return rule.outsideFacts?.(file) ?? [];
  } catch (error) {
    return [(error instanceof UserError ? error : asUnreadable(error)).message];
  }
}
