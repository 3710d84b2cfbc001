import { enclosingFunction } from "../../syntax/nodes";
import type { Registration } from "./registrations";
import type { Router } from "./routers";

/** Whether `first` is registered before `second`, or `undefined` where the source does not tell. */
export function precedes(first: Registration, second: Registration): boolean | undefined {
  if (first.call === first.router.made?.node) return true;
  const home = first.router.made?.source;
  const [early, late] = [enclosingFunction(first.call), enclosingFunction(second.call)];
  if (first.source === second.source)
    return early === late ? first.call.range[1] < second.call.range[1] : undefined;
  // A module has run to its end before another one can use its router.
  if (first.source === home && !early) return true;
  return second.source === home && !late ? false : undefined;
}

/** Whether the middleware of `child` also runs for the routes that come after its mount, as it does in Express. */
export function sharesMiddleware(mount: Registration, child: Router): boolean {
  return child.framework === "express" || child.kind === "named" || child.key === mount.router.returned?.key;
}
