// Finds the routes that change a record for anybody, beside routes that check a right:
//
//   router.put("/:id", permit("note:edit"), update);
//   router.delete("/:id", remove);    // unguarded, unless `remove` or what it calls could keep a user out
import { derivedFrom } from "../../project/derived";
import { Functions } from "../../project/functions";
import type { Project } from "../../project/project";
import type { ProjectFile } from "../../project/project-file";
import { isSaved } from "../../workspace/cache";
import { getOrCreate, uniqueBy } from "../../workspace/collections";
import type { Place } from "../../workspace/place";
import type { Note } from "../../workspace/sources";
import { Judge, linksIn, mayGuard, type KnownSigns } from "./judge";
import { sharedDepth, takesId } from "./paths";
import { Routes, type Route } from "./routes";
import { mayWriteById, routerFiles, textOf } from "./search";
import type { Sign } from "./signs";

/** Plain JSON. */
export interface UnguardedRoute {
  method: string;
  path: string;
  /** Without the paths of the routers around it. */
  ownPath: string;
  place: Place;
  /** The nearest route of its router that checks a right. */
  sibling: { method: string; path: string; right: string | undefined };
  /** Code that was not followed, and that may hold its guard. */
  unfollowed?: Sign | undefined;
}

const WRITES = /^(POST|PUT|PATCH|DELETE)$/;

const betweenKeystrokes = new WeakMap<Project, Map<string, KnownSigns>>();

/** Throws `Unreadable`, and a `UserError` where there is no catalogue. */
export function unguardedRoutesIn(file: ProjectFile): UnguardedRoute[] {
  const { project, path, text } = file;
  if (!mayWriteById(project, path, text)) return [];
  const found =
    isSaved(project.tree, path, text) && project.sources().includes(path)
      ? allUnguardedRoutes(project)
      : findInEdited(file);
  return found.filter(({ place, unfollowed }) => place.file === path && !unfollowed);
}

/** Those of the saved files, and the routes that only code which was not followed could guard. */
export function allUnguardedRoutes(project: Project): UnguardedRoute[] {
  return derivedFrom(project, "unguarded_routes", "", (tracked) => {
    const files = routerFiles(tracked).filter((file) => mayWriteById(tracked, file, textOf(tracked, file)));
    return files.length > 0 ? findIn(tracked, new Judge(new Functions(tracked)), files) : [];
  });
}

/** Where a missing guard may go unnoticed. */
export function routeGaps(project: Project): Note[] {
  if (project.config.rules["no-unguarded-route"] === "off") return [];
  const places = allUnguardedRoutes(project).flatMap(({ unfollowed }) => unfollowed ?? []);
  return uniqueBy(places, ({ file, line }) => `${file}:${line}`).map(({ file, line }) => ({
    file,
    line,
    message:
      "A route without a guard may go unnoticed, because this middleware or handler cannot be followed.",
  }));
}

/** A keystroke leaves the controllers as they are, unless they call back into the edited file. */
function findInEdited(file: ProjectFile): UnguardedRoute[] {
  const { project, path } = file;
  const functions = new Functions(project, file.source() ?? file.analyse());
  const byFile = getOrCreate(betweenKeystrokes, project, () => new Map<string, KnownSigns>());
  const found = findIn(
    project,
    new Judge(
      functions,
      getOrCreate(byFile, path, (): KnownSigns => new Map()),
    ),
    [path],
  );
  if (functions.hasReturnedToOpenFile) byFile.delete(path);
  return found;
}

function findIn(project: Project, judge: Judge, files: string[]): UnguardedRoute[] {
  const routes = new Routes(judge.functions, [...new Set([...routerFiles(project), ...files])]);

  const found = files
    .flatMap((file) => routes.in(file))
    .filter(({ method, path }) => WRITES.test(method) && takesId(path))
    .flatMap((route) => examine(judge, routes, route) ?? []);
  // One finding is enough for a router that is mounted twice.
  const judgedFirst = found.toSorted(
    (a, b) => Number(a.unfollowed !== undefined) - Number(b.unfollowed !== undefined),
  );
  return uniqueBy(judgedFirst, ({ place }) => JSON.stringify(place));
}

function examine(judge: Judge, routes: Routes, route: Route): UnguardedRoute | undefined {
  const { method, path, ownPath, place, call } = route;
  const isSeen = ({ kind }: Sign): boolean => kind !== "unfollowed";
  // Most routes end here, at their first middleware.
  if (
    judge.firstLink(
      route,
      (link) => (link.isHandler && link.isRetired === true) || (!link.isLogin && link.signs.some(isSeen)),
    )
  )
    return undefined;

  const siblings = routes.of(route.router).flatMap((other) => {
    const check =
      other.call === call ? undefined : judge.firstLink(other, (link) => link.isCertain && !!link.rights);
    return check ? { ...other, right: check.rights?.[0] } : [];
  });
  const nearness = (other: Route): number =>
    sharedDepth(other.path, path) + (WRITES.test(other.method) ? 0.5 : 0);
  const [sibling] = siblings.toSorted((a, b) => nearness(b) - nearness(a));
  const shared = linksIn(siblings);
  const signs = [...judge.linksOf(route)].flatMap((link) => (mayGuard(link, shared) ? link.signs : []));
  if (!sibling || signs.some(isSeen)) return undefined;
  return {
    method,
    path,
    ownPath,
    place,
    sibling: { method: sibling.method, path: sibling.path, right: sibling.right },
    unfollowed: signs[0],
  };
}
