import { RULES } from "../../rules";
import { registeringFiles } from "../endpoints/events/registrations";
import { readsEverything } from "../syntax/mentions";
import { asUnreadable } from "../syntax/failure";
import { templateProblem } from "../syntax/template";
import type { WholeProject } from "../plugin/rule";
import { Project } from "../project/project";
import { savedFile, type ProjectFile } from "../project/project-file";
import { withoutSuppressed } from "../project/suppressions";
import { UsedRights } from "../project/used-rights";
import { viewFiles } from "../project/view-files";
import { compareText, uniqueBy } from "../workspace/collections";
import { isSeeder } from "../workspace/migrations";
import { pointAt, type Place } from "../workspace/place";
import { ignoredByConfig } from "../workspace/sources";
import { heldAs } from "./access";
import { draft, draftsOf, finish, withHolders } from "./findings";
import { rulesLimitedBy } from "./limited-rules";
import { projectNotes, skippedMigrations } from "./notes";
import { locationOf, type AuditReport, type Draft, type RightEntry } from "./types";
import { Usage } from "./usage";

/** Runs every rule on every file. Throws a `UserError` where the project has no migrations. */
export function audit(project: Project): AuditReport {
  const { config, cache, progress } = project;
  const key = JSON.stringify([
    config,
    project.migrations(),
    project.sources(),
    viewFiles(project),
    readsEverything(),
  ]);
  const { value } = cache.derive("audit", key, project.tree, (tree) =>
    examine(new Project(tree, config, cache, progress)),
  );
  // The cache knows nothing of files that were not read.
  return { ...value, notes: [...value.notes, ...project.survey().notes, ...skippedMigrations(project)] };
}

function examine(project: Project): AuditReport {
  const { tree, config } = project;
  project.warmUp();
  const lookup = project.lookup();
  const { gaps, pages, migrations } = lookup.catalogue;
  const [usage, used] = [new Usage(project), new UsedRights(project)];
  const whole: WholeProject = { isUsed: (right) => used.isUsed(right) };
  const isIgnored = ignoredByConfig(config);
  const unread = gaps.flatMap(({ kind, place, reason }) =>
    kind === "unreadable" ? parseError(project, place, reason) : [],
  );
  const drafts: Draft[][] = [];
  let relevant = 0;

  /** A step that fails leaves a finding on the file, and the other steps go on. */
  const attemptOn = ({ path }: ProjectFile, step: () => void): void => {
    try {
      step();
    } catch (error) {
      const { line, column, message } = asUnreadable(error);
      unread.push(...parseError(project, pointAt(path, line, column), message));
    }
  };
  const judge = (file: ProjectFile, rules: typeof RULES): void => {
    let found: Draft[] = [];
    for (const rule of rules) attemptOn(file, () => (found = found.concat(draftsOf(rule, file, whole))));
    attemptOn(file, () => (found = withHolders(file, found)));
    drafts.push(found);
  };
  const visit = (file: ProjectFile, rules: typeof RULES): void => {
    judge(file, rules);
    attemptOn(file, () => {
      usage.add(file);
    });
    attemptOn(file, () => {
      if (!file.isRelevant()) return;
      relevant++;
      used.add(file);
      const source = file.source();
      const problem = source && templateProblem(source.parsed);
      if (problem) throw problem;
    });
  };

  const unreadMigrations = new Set(
    gaps.filter(({ kind }) => kind === "unreadable").map(({ place }) => place.file),
  );
  const catalogueFiles = [...lookup.files].filter(
    (path) => !path.endsWith(".json") && !isIgnored(path) && !unreadMigrations.has(path),
  );
  // This rule must wait until every reference is known.
  const lateRules = RULES.filter(({ name }) => name === "no-unused-right");
  const earlyRules = RULES.filter((rule) => !lateRules.includes(rule));
  // The files with events need the frontend. They go last, so that the second thread can summarise it meanwhile.
  const withEvents = new Set(registeringFiles(project));
  const others = [...project.sources(), ...catalogueFiles].filter((path) => !withEvents.has(path));
  for (const path of new Set([...others, ...withEvents])) {
    const error = tree.read(path)?.error;
    if (error === undefined) visit(savedFile(project, path), earlyRules);
    else unread.push(...parseError(project, pointAt(path), error));
    project.progress("Checking files");
  }
  for (const path of catalogueFiles) judge(savedFile(project, path), lateRules);
  // What no migration has is reported in the last one, even if that cannot be read. Its own fault is a parse error.
  const policyRules = RULES.filter(({ name }) => name === "role-policy" || name === "policy-has-right");
  for (const path of unreadMigrations) judge(savedFile(project, path), policyRules);

  const seeders = migrations.filter(({ file }) => isSeeder(file, config)).length;
  const shown = withoutSuppressed(tree, drafts.flat());
  return {
    schemaVersion: 1,
    complete: lookup.isComplete,
    gaps: gaps.map((gap) => ({
      ...locationOf(gap.place),
      reason: gap.reason,
      limits: rulesLimitedBy(lookup, gap),
    })),
    notes: projectNotes(project, used),
    ...specialRoles(project),
    roles: lookup.roles,
    rights: rightEntries(project, usage),
    pages: pages.map(({ path, isAdminOnly, place }) => ({
      path,
      right: project.pageRight(path),
      adminOnly: isAdminOnly,
      declaredAt: locationOf(place),
    })),
    unknownReferences: usage.unknown.toSorted((a, b) => compareText(a.file, b.file)),
    findings: finish(tree, [...shown, ...uniqueBy(unread, ({ file }) => file)]),
    suppressed: drafts.flat().length - shown.length,
    read: { migrations: migrations.length - seeders, seeders, sources: project.sources().length, relevant },
  };
}

function parseError(project: Project, at: Place, reason: string): Draft[] {
  const message = `This file was not read in full: ${reason}. Faults in its rights go unnoticed until it can be.`;
  return draft(project, "parse-error", at, "unreadable", message);
}

function specialRoles(project: Project): Pick<AuditReport, "adminRole" | "baseRole"> {
  return { adminRole: project.adminRole() ?? null, baseRole: project.baseRole() ?? null };
}

function rightEntries(project: Project, usage: Usage): RightEntry[] {
  const [lookup, special] = [project.lookup(), specialRoles(project)];
  return lookup.catalogue.rights.map(({ name, description, place, migration }) => ({
    name,
    description,
    roles: lookup.holdersOf(name),
    heldBy: lookup.roles.filter((role) => heldAs(special, { roles: lookup.holdersOf(name) }, role)),
    declaredAt: { ...locationOf(place), migration },
    grants: lookup
      .grantsOf(name)
      .map((grant) => ({ role: grant.role, ...locationOf(grant.place), migration: grant.migration })),
    references: usage.referencesTo(name),
  }));
}
