import { RULES } from "../../rules";
import type { Rule, WholeProject } from "../plugin/rule";
import type { Project } from "../project/project";
import { savedFile, type ProjectFile } from "../project/project-file";
import { UsedRights } from "../project/used-rights";
import { asUnreadable } from "../syntax/failure";
import { templateProblem } from "../syntax/template";
import type { RuleName } from "../workspace/config";
import { pointAt, type Place } from "../workspace/place";
import { ignoredByConfig } from "../workspace/sources";
import { draft, draftsOf, withHolders } from "./findings";
import type { Draft } from "./types";
import { Usage } from "./usage";

const rulesNamed = (...names: RuleName[]): Rule[] => RULES.filter(({ name }) => names.includes(name));

/** They go after the others, so that the second thread has time to summarise the frontend. */
const NEED_FRONTEND = rulesNamed(
  "no-unguarded-event",
  "require-owner-check",
  "no-refused-event",
  "prefer-has-access",
);
/** It must wait until every reference is known. */
const NEED_ALL_FILES = rulesNamed("no-unused-right");
const NEED_ONE_FILE = RULES.filter((rule) => !NEED_FRONTEND.includes(rule) && !NEED_ALL_FILES.includes(rule));
/** What no migration has is reported in the last one, even if that cannot be read. */
const ABOUT_POLICY = rulesNamed("role-policy", "policy-has-right");

/** Files wait for `NEED_FRONTEND` with their analyses in memory, so only this much text about rights may wait. */
const WAITING_CHARACTERS = 600_000;

/** Runs every rule on every file of a project. A step that fails leaves a finding on its file, and all else goes on. */
export class FilePass {
  readonly drafts: Draft[] = [];
  /** The `parse-error` findings. A file may have several. */
  readonly unread: Draft[] = [];
  readonly usage: Usage;
  readonly used: UsedRights;
  /** How many files have to do with rights. */
  relevant = 0;
  private readonly whole: WholeProject = { isUsed: (right) => this.used.isUsed(right) };

  constructor(private readonly project: Project) {
    this.usage = new Usage(project);
    this.used = new UsedRights(project);
  }

  run(): this {
    const { project } = this;
    const lookup = project.lookup();
    const unreadable = lookup.catalogue.gaps.filter(({ kind }) => kind === "unreadable");
    for (const { place, reason } of unreadable) this.reportUnread(place, reason);
    const unreadMigrations = new Set(unreadable.map(({ place }) => place.file));
    const isIgnored = ignoredByConfig(project.config);
    const catalogueFiles = [...lookup.files].filter(
      (path) => !path.endsWith(".json") && !isIgnored(path) && !unreadMigrations.has(path),
    );

    for (const files of this.visitInBatches([...new Set([...project.sources(), ...catalogueFiles])]))
      for (const file of files) this.judge(file, NEED_FRONTEND);
    for (const path of catalogueFiles) this.judge(savedFile(project, path), NEED_ALL_FILES);
    for (const path of unreadMigrations) this.judge(savedFile(project, path), ABOUT_POLICY);
    return this;
  }

  private *visitInBatches(paths: string[]): Generator<ProjectFile[]> {
    let [batch, characters] = [[] as ProjectFile[], 0];
    for (const path of paths) {
      const file = this.visit(path);
      if (!file) continue;
      batch.push(file);
      if (this.attempt(file, file.isRelevant)) characters += file.text.length;
      if (characters < WAITING_CHARACTERS) continue;
      yield batch;
      [batch, characters] = [[], 0];
    }
    yield batch;
  }

  /** Does all that needs only the file at `path`, and gives the file if it can be read. */
  private visit(path: string): ProjectFile | undefined {
    this.project.progress("Checking files");
    const error = this.project.tree.read(path)?.error;
    if (error !== undefined) {
      this.reportUnread(pointAt(path), error);
      return undefined;
    }
    const file = savedFile(this.project, path);
    this.judge(file, NEED_ONE_FILE);
    this.attempt(file, () => {
      this.usage.add(file);
    });
    this.attempt(file, () => {
      if (!file.isRelevant()) return;
      this.relevant++;
      this.used.add(file);
      const source = file.source();
      const problem = source && templateProblem(source.parsed);
      if (problem) throw problem;
    });
    return file;
  }

  private judge(file: ProjectFile, rules: Rule[]): void {
    const found = rules.flatMap((rule) => this.attempt(file, () => draftsOf(rule, file, this.whole)) ?? []);
    for (const held of this.attempt(file, () => withHolders(file, found)) ?? found) this.drafts.push(held);
  }

  private attempt<T>({ path }: ProjectFile, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      const { line, column, message } = asUnreadable(error);
      this.reportUnread(pointAt(path, line, column), message);
      return undefined;
    }
  }

  private reportUnread(at: Place, reason: string): void {
    const message = `This file was not read in full: ${reason}. Faults in its rights go unnoticed until it can be.`;
    this.unread.push(...draft(this.project, "parse-error", at, "unreadable", message));
  }
}
