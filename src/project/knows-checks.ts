import { asUnreadable } from "../syntax/failure";
import { hasCareTables } from "../workspace/config";
import type { Project } from "./project";
import { savedFile } from "./project-file";

/** Whether the code calls any known check of a right. CARE's are taken for granted. */
export function knowsChecks(project: Project): boolean {
  const { config, cache } = project;
  if (hasCareTables(config)) return true;
  const key = JSON.stringify([config, project.migrations(), project.sources()]);
  return cache.derive("knows-checks", key, project.tree, (tree) => {
    const watched = project.through(tree);
    return project.sources().some((path) => checksRight(watched, path));
  }).value;
}

function checksRight(project: Project, path: string): boolean {
  try {
    const { known, unknown } = savedFile(project, path).references();
    return unknown.length > 0 || known.some(({ checkedAt }) => checkedAt.length > 0);
  } catch (error) {
    asUnreadable(error);
    return false;
  }
}
