import type { Project } from "../project/project";
import { wordsIn } from "../syntax/names";
import { isUnusedName, numbered } from "./right-names";

/** The right that an edit checks, and what a migration must first do for it. */
export interface NeededRight {
  name: string;
  /** Set where the right is not declared yet. */
  description: string | undefined;
  /** The roles that lack their grant. */
  missingRoles: string[];
}

/** Hands out the rights of one batch of edits, so that no two places get the same one by chance. */
export class NewRights {
  private readonly claimed = new Set<string>();

  constructor(private readonly project: Project) {}

  /** A right for just `roles`. A declared one will do if they are its holders and nothing else checks it. */
  claim(wanted: string, description: string, roles: string[]): NeededRight {
    const { project, claimed } = this;
    const lookup = project.lookup();
    const isFree = (name: string): boolean =>
      !claimed.has(name) &&
      (!lookup.right(name) || admitsJust(project, name, roles)) &&
      isUnusedName(project, name);
    const name = numbered(wanted, isFree);
    claimed.add(name);
    return rightFor(project, name, roles, description);
  }
}

/** `name` as it is, but declared, and granted to `roles` if no role holds it. */
export function rightFor(
  project: Project,
  name: string,
  roles: string[],
  description = describe(name),
): NeededRight {
  const lookup = project.lookup();
  return {
    name,
    description: lookup.right(name) ? undefined : description,
    missingRoles: lookup.holdersOf(name).length > 0 ? [] : roles,
  };
}

/** The roles that a right for admins alone is granted to. */
export function adminsOf(project: Project): string[] {
  const admin = project.adminRole();
  return admin === undefined ? [] : [admin];
}

/** "close all studies (studies)" for `frontend.dashboard.studies.closeAllStudies` */
function describe(name: string): string {
  const [action = "", area] = name.split(/[.:/]/).map(wordsIn).reverse();
  return area ? `${action} (${area})` : action || name;
}

/** Whether those who pass a check of `name` are `roles`. Admins pass in any case. */
export function admitsJust(project: Project, name: string, roles: string[]): boolean {
  const others = (names: string[]): string =>
    JSON.stringify(names.filter((role) => role !== project.adminRole()).sort());
  return others(project.lookup().holdersOf(name)) === others(roles);
}

/** A sentence with a leading space that names the `add` command which `right` needs, or nothing. */
export function addAdvice({ name, description, missingRoles }: NeededRight): string {
  if (description === undefined && missingRoles.length === 0) return "";
  const words = [
    name,
    ...(description === undefined ? [] : ["--description", description]),
    "--roles",
    missingRoles.join(","),
  ];
  return ` Then run \`care-rights-audit add ${words.map(forShell).join(" ")}\`.`;
}

function forShell(word: string): string {
  if (/^[\w.,:-]+$/.test(word)) return word;
  return /^[\w.,: -]+$/.test(word) ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
