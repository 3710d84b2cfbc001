import type { Node } from "../../syntax/nodes";
import type { Functions } from "../../project/functions";
import { getOrCreate } from "../../workspace/collections";
import { keyOf, type RouteLink } from "./links";
import type { ChainLink, Route } from "./routes";
import { signsOf, type Signs } from "./signs";

/** Looks at each link once, since many routes share their middleware. */
export class Judge {
  private readonly known = new Map<Node, Signs>();

  constructor(readonly functions: Functions) {}

  signsOf({ router }: Route, link: RouteLink): Signs {
    return getOrCreate(this.known, link.node, () => signsOf(this.functions, router.framework, link));
  }

  /** Whether `route` has a sign of a guard, whatever its siblings are. It stops at the first, which is mostly cheap. */
  seemsGuarded(route: Route): boolean {
    return chainOf(route).some((link) => {
      const { all, isLogin } = this.signsOf(route, link);
      return !isLogin && all.some(({ kind }) => kind !== "unfollowed");
    });
  }

  /** The rights that the first link of `route` with a check of a right checks. `undefined` where it has none. */
  rightsOf(route: Route): string[] | undefined {
    for (const link of chainOf(route)) {
      const rights = link.isCertain ? this.signsOf(route, link).rights : undefined;
      if (rights) return rights;
    }
    return undefined;
  }

  /** The links of `route` in which something speaks for a guard. A login that one of `siblings` has too is left out. */
  guardingLinks(route: Route, siblings: Route[]): ChainLink[] {
    const shared = new Set(siblings.flatMap(chainOf).map(keyOf));
    return chainOf(route).filter((link) => {
      const { all, isLogin } = this.signsOf(route, link);
      const isHandler = link.node === route.own.at(-1)?.node;
      return all.length > 0 && (isHandler || !isLogin || !shared.has(keyOf(link)));
    });
  }
}

function chainOf({ middleware, own }: Route): ChainLink[] {
  return [...middleware, ...own.map((link) => ({ ...link, isCertain: true }))];
}
