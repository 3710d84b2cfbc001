import type { Node } from "../../syntax/nodes";
import type { Functions } from "../../project/functions";
import { getOrCreate, groupBy } from "../../workspace/collections";
import { keyOf } from "./links";
import type { ChainLink, Route } from "./routes";
import { signsOf, type Signs } from "./signs";

export type JudgedLink = ChainLink & Signs & { isHandler: boolean };

/** The signs of each link, by the members of the request that were loaded before it. */
export type KnownSigns = Map<string, WeakMap<Node, Signs>>;

/** Looks at each link once, since many routes share their middleware. */
export class Judge {
  constructor(
    readonly functions: Functions,
    private readonly known: KnownSigns = new Map(),
  ) {}

  /** The links of `route` in their order. Each is looked at only when it is asked for. */
  *linksOf(route: Route): Generator<JudgedLink> {
    const { framework } = route.router;
    const chain = chainOf(route);
    let loaded: string[] = [];
    for (const link of chain) {
      const known = getOrCreate(this.known, loaded.join(), () => new WeakMap<Node, Signs>());
      const signs = getOrCreate(known, link.node, () => signsOf(this.functions, { framework, loaded }, link));
      yield { ...link, ...signs, isHandler: link === chain.at(-1) };
      if (link.isCertain) loaded = [...loaded, ...(signs.loads ?? [])];
    }
  }

  firstLink(route: Route, isWanted: (link: JudgedLink) => boolean): JudgedLink | undefined {
    for (const link of this.linksOf(route)) if (isWanted(link)) return link;
    return undefined;
  }
}

/** The keys of all links that `routes` have. */
export function linksIn(routes: Route[]): Set<string> {
  return new Set(routes.flatMap(chainOf).map(keyOf));
}

/** The keys of the links that a router runs for its routes, or that several of `routes` have. */
export function sharedLinks(routes: Route[]): Set<string> {
  const own = groupBy(
    routes.flatMap((route) => route.own),
    keyOf,
  );
  const repeated = [...own].flatMap(([key, links]) => (links.length > 1 ? key : []));
  return new Set([...repeated, ...routes.flatMap(({ middleware }) => middleware.map(keyOf))]);
}

/** Whether something in `link` speaks for a guard. A login among the `shared` links does not. */
export function mayGuard(link: JudgedLink, shared: Set<string>): boolean {
  return link.signs.length > 0 && (link.isHandler || !link.isLogin || !shared.has(keyOf(link)));
}

function chainOf({ middleware, own }: Route): ChainLink[] {
  return [...middleware, ...own.map((link) => ({ ...link, isCertain: true }))];
}
