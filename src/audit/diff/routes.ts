import type { HttpRoute } from "../../endpoints/routes/inventory";
import type { Protection } from "../../endpoints/protection";
import type { Change } from "../access";
import { locationOf, type Location } from "../types";
import { compareProtections, STRENGTH } from "./protections";

interface ProtectionChange {
  /** The method and the path. */
  route: string;
  before: Protection;
  after: Protection;
}

export interface RouteDifference extends Change<string> {
  changed: ProtectionChange[];
  /** Those of `changed` that are known to protect less than before. */
  lostGuards: (ProtectionChange & Location)[];
}

export function compareRoutes(base: HttpRoute[], head: HttpRoute[]): RouteDifference {
  const { added, removed, changed } = compareProtections(base, head, keyOf);
  const describe = ({ before, after }: (typeof changed)[number]): ProtectionChange => ({
    route: nameOf(after),
    before: before.protection,
    after: after.protection,
  });
  return {
    added: added.map(nameOf),
    removed: removed.map(nameOf),
    changed: changed.map(describe),
    lostGuards: changed
      .filter(({ before, after }) => isLoss(before, after))
      .map((change) => ({ ...describe(change), ...locationOf(change.after) })),
  };
}

function isLoss(before: HttpRoute, after: HttpRoute): boolean {
  // A protection that is not known may still rest on a 403, or on a query that is limited to the caller.
  const isFollowed = ({ sign }: HttpRoute): boolean => sign?.kind !== "unfollowed";
  if (before.protection === "unknown") return after.protection === "none" && isFollowed(before);
  if (after.protection === "unknown")
    return isFollowed(after) && before.checks.length > 0 && after.checks.length === 0;
  return STRENGTH[after.protection] < STRENGTH[before.protection];
}

function nameOf({ method, path }: HttpRoute): string {
  return `${method} ${path}`;
}

/** A parameter may be renamed. Without its mount, a path tells routes apart only within a file. */
function keyOf(route: HttpRoute): string {
  return `${nameOf(route).replace(/:\w+/g, ":")} ${route.mounted ? "" : route.file}`;
}
