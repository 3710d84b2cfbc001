import { Project } from "../project/project";
import { withoutSuppressed } from "../project/suppressions";
import { viewFiles } from "../project/view-files";
import { readsEverything } from "../syntax/mentions";
import { uniqueBy } from "../workspace/collections";
import { isSeeder } from "../workspace/migrations";
import { heldAs } from "./access";
import { FilePass } from "./file-pass";
import { finish } from "./findings";
import { rulesLimitedBy } from "./limited-rules";
import { projectNotes, skippedMigrations } from "./notes";
import { workWithoutCatalogue } from "./preparation";
import { locationOf, type AuditReport, type RightEntry } from "./types";
import type { Usage } from "./usage";

/** Runs every rule on every file. Throws a `UserError` where the project has no migrations. */
export function audit(project: Project): AuditReport {
  const { config, cache } = project;
  const key = JSON.stringify([
    config,
    project.migrations(),
    project.sources(),
    viewFiles(project),
    readsEverything(),
  ]);
  if (cache.get("audit", key) === undefined) project.startBackground();
  const { value } = cache.derive("audit", key, project.tree, (tree) => examine(project.through(tree)));
  // The cache knows nothing of files that were not read.
  return { ...value, notes: [...value.notes, ...project.survey().notes, ...skippedMigrations(project)] };
}

function examine(project: Project): AuditReport {
  const { tree, config } = project;
  project.warmUp(workWithoutCatalogue(project));
  const lookup = project.lookup();
  const { gaps, pages, migrations } = lookup.catalogue;
  const { drafts, unread, usage, used, relevant } = new FilePass(project).run();
  const seeders = migrations.filter(({ file }) => isSeeder(file, config)).length;
  const shown = withoutSuppressed(tree, drafts);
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
    unknownReferences: usage.unknown,
    findings: finish(tree, [...shown, ...uniqueBy(unread, ({ file }) => file)]),
    suppressed: drafts.length - shown.length,
    read: { migrations: migrations.length - seeders, seeders, sources: project.sources().length, relevant },
  };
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
