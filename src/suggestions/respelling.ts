import { likelyMeant } from "../mistakes/no-unknown-right/likely-meant";
import { repairs } from "../names/schema";
import type { Project } from "../project/project";
import { hasPage } from "./right-names";

/** The declared rights that the undeclared `name` is a misspelt or malformed spelling of. */
export function rightsMeantBy(project: Project, name: string): string[] {
  const lookup = project.lookupIfAny();
  if (!lookup || lookup.right(name)) return [];
  const repaired = repairs(name, project.config.schema).filter((repair) => lookup.right(repair));
  // The pages `tag` and `tags` each need their own right.
  return [...new Set([...repaired, ...likelyMeant(lookup, name)])].filter(
    (other) => !(hasPage(project, name) && hasPage(project, other)),
  );
}
