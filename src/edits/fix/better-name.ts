import { FRONTEND_FILE } from "../../conventions/new-code";
import { repairs } from "../../names/schema";
import type { Project } from "../../project/project";
import { opensPage } from "../../suggestions/buttons";
import { isUnspoken, namingAt, numbered, partFrom, type Obstacle } from "../../suggestions/right-names";
import type { Use } from "./renamings";

/**
 * A valid name for the malformed `name`. `Frontend.dashboard.tags.edit` is only respelt. `tag.merge` is named after
 * the place that checks it, as `frontend.dashboard.tags.tagMerge`.
 */
export function betterName(
  project: Project,
  name: string,
  uses: Use[],
  claimed: Set<string>,
): string | Obstacle {
  const { schema, preset } = project.config;
  const isFree = (candidate: string): boolean =>
    !claimed.has(candidate) &&
    !project.lookup().right(candidate) &&
    !opensPage(project, candidate) &&
    isUnspoken(project, candidate);
  const parts = partsOf(name);
  const repaired = repairs(name, schema);
  const respelt = repaired.find((candidate) => partsOf(candidate).length === parts.length);
  if (respelt !== undefined && !isFree(respelt))
    return {
      obstacle: `its correct spelling "${respelt}" has a meaning already, so renaming it may give access`,
    };

  const wanted = respelt ?? (preset === "care" ? nameByPlace(parts, uses) : undefined) ?? repaired.at(-1);
  return wanted === undefined ? { obstacle: "no valid name suggests itself" } : numbered(wanted, isFree);
}

function nameByPlace(parts: string[], uses: Use[]): string | undefined {
  const isInFrontend = ({ file }: Use): number => Number(FRONTEND_FILE.test(file.path));
  for (const { file, reference } of uses.toSorted((a, b) => isInFrontend(b) - isInFrontend(a))) {
    const [check] = reference.checkedAt;
    const probe = check && namingAt(file, check, "x");
    if (!probe || "obstacle" in probe) continue;
    const prefix = probe.name.toLowerCase().split(".").slice(0, -1);
    const rest = parts.filter(
      (part, index) => index === parts.length - 1 || !prefix.includes(part.toLowerCase()),
    );
    const naming = namingAt(file, check, partFrom(rest.join(" ")));
    if ("name" in naming) return naming.name;
  }
  return undefined;
}

function partsOf(name: string): string[] {
  return name.split(/[./:]+/).filter(Boolean);
}
