import { outcomeOf } from "../../simulation/outcome";
import type { Setting } from "../../simulation/walk";
import { derivedFrom } from "../../project/derived";
import { Functions } from "../../project/functions";
import type { Project } from "../../project/project";
import { asUnreadable } from "../../syntax/failure";
import { comparePlaces } from "../../workspace/place";
import type { Endpoint } from "../endpoint";
import { guardsOf, type Guard } from "../guards";
import { serviceFrom, unknownService, type Service } from "../protection";
import { Judge, mayGuard, sharedLinks, type JudgedLink } from "./judge";
import { Routes, type Route } from "./routes";
import { routerFiles } from "./search";
import type { Sign } from "./signs";
import { allUnguardedRoutes } from "./unguarded";

interface Verdict extends Service {
  checks: Guard[];
  /** Checks that refuse nobody, since they are not awaited or their answer is dropped. */
  ineffective: Guard[];
}

export interface HttpRoute extends Verdict {
  method: string;
  /** With the paths of the routers around it, and `*` for what is not known. */
  path: string;
  file: string;
  line: number;
  /** Whether the way from an app to its router was found. If not, `path` may lack its start. */
  mounted: boolean;
  /** Whether the handler was found. */
  resolved: boolean;
  /** The first thing that speaks for a guard, beside a login. */
  sign: Sign | null;
  /** `no-unguarded-route` reports it. */
  exposed: boolean;
}

/** Plain JSON. */
export interface RouteInventory {
  routes: HttpRoute[];
  /** Files that may hold routes or guards, and could not be read. */
  unread: { file: string; reason: string }[];
  roles: string[];
  complete: boolean;
  /** Why the catalogue is incomplete. */
  gaps: { file: string; line: number; reason: string }[];
}

export function listRoutes(project: Project): RouteInventory {
  return derivedFrom(project, "routes", project.digest(), takeInventory);
}

function takeInventory(project: Project): RouteInventory {
  const { roles, isComplete, catalogue } = project.lookup();
  const [functions, files] = [new Functions(project), routerFiles(project)];
  const [index, judge] = [new Routes(functions, files), new Judge(functions)];
  const all = files.flatMap((file) => index.in(file));
  const shared = sharedLinks(all);
  const routes = all.map((route) => {
    project.progress("Following routes");
    return describe(project, judge, route, shared);
  });
  return {
    routes,
    unread: functions.unreadFiles(),
    roles,
    complete: isComplete,
    gaps: catalogue.gaps.map(({ place: { file, line }, reason }) => ({ file, line, reason })),
  };
}

function describe(project: Project, judge: Judge, route: Route, shared: Set<string>): HttpRoute {
  const { method, path, place } = route;
  const links = [...judge.linksOf(route)];
  const [sign = null] = links.flatMap((link) => (mayGuard(link, shared) ? link.signs : []));
  const deciding = links.filter((link) => link.isHandler || mayGuard(link, shared));
  return {
    method,
    path,
    file: place.file,
    line: place.line,
    mounted: route.isMounted,
    resolved: !links.at(-1)?.isMissing,
    ...(sign ? simulate(project, judge.functions, route, deciding) : servedToAll(project)),
    sign,
    exposed: allUnguardedRoutes(project).some(
      (found) => !found.unfollowed && found.path === path && comparePlaces(found.place, place) === 0,
    ),
  };
}

/** Runs those of the `deciding` links for each role that can be read and certainly run. */
function simulate(project: Project, functions: Functions, route: Route, deciding: JudgedLink[]): Verdict {
  const { method, path, router, source, call } = route;
  const links = deciding.filter(({ kind, isCertain }) => kind === "code" && isCertain);
  const endpoint: Endpoint = { framework: router.framework, name: `${method} ${path}`, links, source, call };
  const unknown = { checks: [], ineffective: [], ...unknownService(project) };
  if (links.length === 0) return unknown;
  // A wrapper such as `asyncHandler` mentions no check, and must be read all the same.
  const setting: Setting = {
    ...functions.setting,
    find: (from, callee, isWanted) =>
      functions.setting.find?.(from, callee, isWanted || links.some((link) => link.source === from)),
  };
  try {
    const service = serviceFrom(project, (user) => outcomeOf(endpoint, user, setting));
    // That everyone is served is certain only where all that spoke for a guard was a right, which everyone holds.
    const isKnown =
      service.protection !== "none" ||
      deciding.every(({ signs, isCertain, rights }) => signs.length === 0 || (isCertain && rights));
    return { ...unknown, ...guardsOf(functions, endpoint), ...(isKnown && service) };
  } catch (error) {
    functions.unread.set(source.file, asUnreadable(error).message);
    return unknown;
  }
}

function servedToAll(project: Project): Verdict {
  const { roles } = project.lookup();
  const access = Object.fromEntries(roles.map((role) => [role, "full"] as const));
  return { checks: [], ineffective: [], protection: "none", servedTo: roles, access };
}
