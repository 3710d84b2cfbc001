import type { HttpRoute } from "../../endpoints/routes/inventory";
import type { Protection } from "../../endpoints/protection";
import type { Change } from "../access";
import { locationOf, type Location } from "../types";
import { STRENGTH, weakestByName } from "./events";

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
  const [before, after] = [weakestByName(base, keyOf), weakestByName(head, keyOf)];
  const changes = [...after].flatMap(([key, now]) => {
    const then = before.get(key) ?? now;
    const change = { route: nameOf(now), before: then.protection, after: now.protection };
    return change.before === change.after ? [] : { change, then, now };
  });
  const onlyIn = (routes: typeof before, others: typeof before): string[] =>
    [...routes].flatMap(([key, route]) => (others.has(key) ? [] : nameOf(route)));
  return {
    added: onlyIn(after, before),
    removed: onlyIn(before, after),
    changed: changes.map(({ change }) => change),
    lostGuards: changes
      .filter(({ then, now }) => isLoss(then, now))
      .map(({ change, now }) => ({ ...change, ...locationOf(now) })),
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
