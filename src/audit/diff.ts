import type { Project } from "../project/project";
import { groupBy } from "../workspace/collections";
import { accessOf, compareAccess, type AccessChange, type Change } from "./access";
import { audit } from "./audit";
import { beyond, codeOf, identityOf } from "./findings";
import type { Finding } from "./types";

export interface Difference extends AccessChange {
  /** Whether both catalogues are. */
  complete: boolean;
  /** Migrations of the base whose change, or deletion, changes the catalogue. */
  editedMigrations: string[];
  findings: Change<Finding>;
}

export function difference(base: Project, head: Project): Difference {
  const [before, after] = [audit(base), audit(head)];
  return {
    complete: before.complete && after.complete,
    ...compareAccess(accessOf(base.lookup().catalogue), accessOf(head.lookup().catalogue)),
    editedMigrations: editedMigrations(base, head),
    findings: {
      added: lacking(before.findings, after.findings),
      removed: lacking(after.findings, before.findings),
    },
  };
}

/** The findings of `others` that `findings` lack. */
function lacking(findings: Finding[], others: Finding[]): Finding[] {
  const codes = [...groupBy(findings, identityOf)].map(
    ([identity, alike]) => [identity, { count: alike.length, codes: alike.map(codeOf) }] as const,
  );
  return beyond(others, new Map(codes));
}

function editedMigrations(base: Project, head: Project): string[] {
  const usesInHead = new Map(head.lookup().catalogue.migrations.map(({ file, uses }) => [file, uses]));
  const differs = (file: string): boolean => base.tree.read(file)?.hash !== head.tree.read(file)?.hash;
  const touched = base
    .lookup()
    .catalogue.migrations.map(({ file, uses }) => ({
      file,
      changed: [file, ...uses, ...(usesInHead.get(file) ?? [])].filter(differs),
    }))
    .filter(({ changed }) => changed.length > 0);
  const matters = (edits: typeof touched): boolean => {
    const files = edits.flatMap(({ changed }) => changed);
    return stateOf(base.with(new Map(files.map((file) => [file, head.tree.read(file)])))) !== stateOf(base);
  };
  if (touched.length === 0 || !matters(touched)) return [];
  const culprits = touched.length === 1 ? touched : touched.filter((edit) => matters([edit]));
  return (culprits.length > 0 ? culprits : touched).map(({ file }) => file);
}

/** The catalogue without its places. */
function stateOf(project: Project): string | undefined {
  const catalogue = project.lookupIfAny()?.catalogue;
  return (
    catalogue &&
    JSON.stringify([
      accessOf(catalogue),
      catalogue.rights.map(({ description }) => description),
      catalogue.pages.map(({ path, isAdminOnly }) => [path, isAdminOnly]),
      catalogue.gaps.length,
    ])
  );
}
