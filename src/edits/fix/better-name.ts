import { FRONTEND_FILE, NAME_STARTS, WIDEST_LEVEL } from "../../conventions/new-code";
import { fitsSchema, repairs } from "../../names/schema";
import type { Project } from "../../project/project";
import { opensPage } from "../../suggestions/buttons";
import { frontendArea, isUnusedName, numbered, partFrom, type Obstacle } from "../../suggestions/right-names";

/**
 * A valid name for the malformed `name`, which `files` refer to. `Frontend.dashboard.tags.edit` is only respelt.
 * `tag.merge` becomes `frontend.dashboard.tags.tagMerge` if the page `tags` checks it, and else `backend.socket.tag.merge.all`.
 */
export function betterName(
  project: Project,
  name: string,
  files: string[],
  claimed: Set<string>,
): string | Obstacle {
  const { schema, preset } = project.config;
  const isFree = (candidate: string): boolean =>
    !claimed.has(candidate) && !project.lookup().right(candidate) && isUnusedName(project, candidate);
  const repaired = repairs(name, schema);
  const respelt = repaired.find((candidate) => partsOf(candidate).length === partsOf(name).length);
  if (respelt !== undefined) {
    return isFree(respelt)
      ? respelt
      : {
          obstacle: `its correct spelling "${respelt}" has a meaning already, so renaming it may give access`,
        };
  }
  const wanted = [...(preset === "care" ? [careName(project, name, files)] : []), ...repaired].find(
    (candidate) => fitsSchema(candidate, schema),
  );
  if (wanted === undefined) return { obstacle: "no valid name suggests itself" };
  return numbered(wanted, (candidate) => isFree(candidate) && !opensPage(project, candidate));
}

function careName(project: Project, name: string, files: string[]): string {
  const parts = partsOf(name);
  /** The parts that `start` does not say already, and in any case the last. */
  const beyond = (start: string[]): string[] =>
    parts.filter(
      (part, index) =>
        index === parts.length - 1 || !start.some((said) => said.toLowerCase() === part.toLowerCase()),
    );
  const component = files.find((file) => FRONTEND_FILE.test(file));
  if (component !== undefined || parts[0]?.toLowerCase() === NAME_STARTS.frontend[0]) {
    const area =
      component === undefined
        ? [...NAME_STARTS.page, ...beyond(NAME_STARTS.page).slice(0, 1)]
        : frontendArea(project, component);
    return [...area, partFrom(beyond([...area, ...NAME_STARTS.socket]).join(" "))].join(".");
  }
  const [socket = "", ...rest] = beyond(NAME_STARTS.socket).map(partFrom);
  const level = rest.length > 1 ? rest.pop() : WIDEST_LEVEL;
  return [...NAME_STARTS.socket, socket, partFrom(rest.join(" ")) || socket, level].join(".");
}

function partsOf(name: string): string[] {
  return name.split(/[./:]+/).filter(Boolean);
}
