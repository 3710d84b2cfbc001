// Puts the registrations of all files together into routes, each with its full path and all that runs before it.
//
//   app.use("/api", login, notes);
//   notes.use(permit("notes"));
//   notes.delete("/:id", remove);    // DELETE /api/:id: login, permit("notes"), remove
import { placeOf } from "../../syntax/locations";
import { isFunction, type Call, type Node } from "../../syntax/nodes";
import { asUnreadable } from "../../syntax/failure";
import type { SourceFile } from "../../checks/source-file";
import type { Functions } from "../../project/functions";
import { getOrCreate, groupBy, uniqueBy } from "../../workspace/collections";
import type { Place } from "../../workspace/place";
import { linksOf, type RouteLink } from "./links";
import { precedes, sharesMiddleware } from "./order";
import { covers, joinPaths, parametersOf, pathBelow, pathsOf } from "./paths";
import { mountsOfReturned, registrationsIn, type Registration } from "./registrations";
import type { Router } from "./routers";

/** A link that is not `certain` may or may not run, since its path or its order is not known. */
export type ChainLink = RouteLink & { isCertain: boolean };

/** One way from the app to a router. */
interface Way {
  path: string;
  middleware: ChainLink[];
  /** Whether it starts at an app. If not, the path may lack its start. */
  isMounted: boolean;
}

export interface Route extends Way {
  /** In upper case. */
  method: string;
  /** As it is registered, without the paths of the routers around it. */
  ownPath: string;
  router: Router;
  /** Its own middleware, and last its handler. */
  own: RouteLink[];
  source: SourceFile;
  call: Call;
  place: Place;
}

const NO_ROUTE = /^(use|param|prefix)$/;
/** A router that is mounted in more ways than this is listed for the first of them. */
const MAX_WAYS = 20;

export class Routes {
  private readonly all: Registration[];
  private readonly byRouter: Map<string, Registration[]>;
  private readonly byChild: Map<string | undefined, Registration[]>;
  private readonly links = new Map<Registration, RouteLink[]>();

  constructor(
    private readonly functions: Functions,
    files: string[],
  ) {
    const written = files.flatMap((file) => registrationsIn(functions, file));
    const routers = written.flatMap(({ router, child }) =>
      typeof child === "object" ? [router, child] : router,
    );
    this.all = [...uniqueBy(routers.flatMap(mountsOfReturned), ({ router }) => router.key), ...written];
    this.byRouter = groupBy(this.all, ({ router }) => router.key);
    this.byChild = groupBy(this.all, ({ child }) => (typeof child === "object" ? child.key : child));
  }

  /** The routes that are registered in `file`. One whose router is mounted twice is there twice. */
  in(file: string): Route[] {
    return this.all.filter(({ source }) => source.file === file).flatMap((entry) => this.routesOf(entry));
  }

  /** All routes of `router`, in whichever file. */
  of(router: Router): Route[] {
    return this.on(router).flatMap((entry) => this.routesOf(entry));
  }

  private on({ key }: Router): Registration[] {
    return this.byRouter.get(key) ?? [];
  }

  private routesOf(entry: Registration): Route[] {
    const { router, method, path: ownPath, source, call } = entry;
    if (NO_ROUTE.test(method) || call.type !== "CallExpression") return [];
    const own = this.linksIn(entry);
    return this.waysTo(entry, ownPath, method, [], MAX_WAYS).map((way) => ({
      ...way,
      method: method.toUpperCase(),
      ownPath,
      router,
      own,
      source,
      call,
      place: placeOf(source.file, ...headOf(call)),
    }));
  }

  /** The ways on which a request for `path`, inside the router of `entry`, gets to `entry`. */
  private waysTo(
    entry: Registration,
    path: string,
    method: string,
    passed: Registration[],
    most: number,
  ): Way[] {
    const { router } = entry;
    const middleware = this.on(router).flatMap((other) => {
      const isEarlier = other !== entry && (other.method === "param" || precedes(other, entry));
      return linksIf(isEarlier, () => this.middlewareIn(other, path, method, new Set()));
    });
    const outer = joinPaths(this.prefixOf(router), path);
    const mounts = (this.byChild.get(router.key) ?? []).filter((mount) => !passed.includes(mount));
    if (mounts.length === 0) {
      const isMounted = router.kind === "app";
      const possible = isMounted ? [] : this.possibleMiddleware();
      return [{ path: outer, middleware: [...possible, ...middleware], isMounted }];
    }
    const ways: Way[] = [];
    for (const mount of mounts) {
      if (ways.length >= most) break;
      const above = this.waysTo(
        mount,
        joinPaths(mount.path, outer),
        method,
        [...passed, mount],
        most - ways.length,
      );
      const below = [...this.chainOf(mount), ...middleware];
      ways.push(...above.map((way) => ({ ...way, middleware: [...way.middleware, ...below] })));
    }
    return ways;
  }

  /** What `entry` runs for a request that it passes on to a later route. */
  private middlewareIn(entry: Registration, path: string, method: string, entered: Set<string>): ChainLink[] {
    const { child } = entry;
    if (entry.method === "param") return parametersOf(path).includes(entry.path) ? this.chainOf(entry) : [];
    if (entry.method !== "use") {
      const isHit = (entry.method === "all" || entry.method === method) && covers(entry.path, path, true);
      // Whether an earlier handler of the same method passes the request on is not worked out.
      return linksIf(isHit && entry.method !== "all" ? undefined : isHit, () => this.chainOf(entry));
    }
    return linksIf(child !== "unknown" && covers(entry.path, path), () => {
      if (typeof child !== "object" || !sharesMiddleware(entry, child) || entered.has(child.key))
        return this.chainOf(entry);
      entered.add(child.key);
      const inner = this.on(child).filter((other) => other.method === "use");
      const rest = pathBelow(entry.path, path);
      return [
        ...this.chainOf(entry),
        ...inner.flatMap((other) => this.middlewareIn(other, rest, method, entered)),
      ];
    });
  }

  /** What may run before a router whose mount was not found: the middleware of apps, and of mounts in loops. */
  private possibleMiddleware(): ChainLink[] {
    const open = new Set(this.byChild.get("unknown")?.map(({ router }) => router.key));
    return this.all
      .filter(({ method, router }) => method === "use" && (router.kind === "app" || open.has(router.key)))
      .filter(({ child }) => typeof child !== "object")
      .flatMap((entry) => linksIf(undefined, () => this.chainOf(entry)));
  }

  private prefixOf(router: Router): string {
    const { framework, made } = router;
    const [options] = framework === "koa" && made ? made.node.arguments : [];
    const [given = ""] =
      made && options?.type === "ObjectExpression" ? pathsOf(made.source, options, ["prefix"]) : [];
    return this.on(router).findLast(({ method }) => method === "prefix")?.path ?? given;
  }

  private linksIn(entry: Registration): RouteLink[] {
    const { source, handlers, method, call } = entry;
    return getOrCreate(this.links, entry, (): RouteLink[] => {
      try {
        const links = handlers.flatMap((node) => linksOf(this.functions, source, node));
        return links.filter((link) => method !== "use" || !handlesErrors(link));
      } catch (error) {
        this.functions.unread.set(source.file, asUnreadable(error).message);
        return [{ kind: "unknown", source, node: call }];
      }
    });
  }

  private chainOf(entry: Registration): ChainLink[] {
    return this.linksIn(entry).map((link) => ({ ...link, isCertain: true }));
  }
}

/** `delete("/:id"` of a route's call, which may be one of a long chain. */
function headOf({ callee, arguments: [first, second] }: Call): [first: Node, last: Node] {
  const name = callee.type === "MemberExpression" ? callee.property : callee;
  return [name, first && second ? first : name];
}

/** `links`, unless `runs` is false. They are not certain unless it is true. */
function linksIf(runs: boolean | undefined, links: () => ChainLink[]): ChainLink[] {
  if (runs === false) return [];
  return runs ? links() : links().map((link) => ({ ...link, isCertain: false }));
}

/** Express calls middleware that has four parameters for errors only. */
function handlesErrors({ node }: RouteLink): boolean {
  return isFunction(node) && node.params.length === 4;
}
