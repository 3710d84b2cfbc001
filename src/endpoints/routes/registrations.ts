import { MOUNT_PACKAGE, ROUTER_NAME } from "../../conventions/routes";
import {
  calleeName,
  nameOf,
  receiverOf,
  unwrap,
  type Call,
  type Invocation,
  type Node,
} from "../../syntax/nodes";
import type { SourceFile } from "../../checks/source-file";
import type { Functions } from "../../project/functions";
import { asUnreadable } from "../../syntax/failure";
import { isPath, pathsOf } from "./paths";
import { namedRouter, targetOf, type Router, type Target } from "./routers";
import { argumentListsOf, loopAround } from "./tables";

/** One call that adds a route, middleware or another router to `router`. */
export interface Registration {
  router: Router;
  /** In lower case: a method of HTTP, `all`, `use`, `param` or `prefix`. */
  method: string;
  /** For `param`, the name of the parameter. */
  path: string;
  /** Its middleware and handler, as they are written. */
  handlers: Node[];
  /** The router that it mounts, or `unknown` for one that a loop picks. */
  child?: Router | "unknown" | undefined;
  source: SourceFile;
  call: Invocation;
}

type Part = Pick<Registration, "path" | "handlers" | "child">;

const METHOD = /^(get|post|put|patch|delete|del|options|head|all|use|param|prefix)$/;

export function registrationsIn(functions: Functions, file: string): Registration[] {
  const source = functions.sourceOf(file);
  try {
    return source ? findRegistrations(functions, source) : [];
  } catch (error) {
    functions.unread.set(file, asUnreadable(error).message);
    return [];
  }
}

function findRegistrations(functions: Functions, source: SourceFile): Registration[] {
  const registrations = source.outline.calls.flatMap((call) => {
    const [name = "", receiver] = [calleeName(call), receiverOf(call)];
    if (!receiver || !METHOD.test(name)) return handedOver(functions, source, call);
    const target = call.arguments.length > 0 ? targetOf(functions, source, receiver) : undefined;
    if (!target) return [];
    return argumentListsOf(source, call).flatMap((given) => {
      const parts =
        name === "use"
          ? usesIn(functions, source, mountedBy(functions, source, given) ?? given)
          : routesIn(source, given, name, target);
      return parts.map((part) => ({
        ...part,
        router: target.router,
        method: name === "del" ? "delete" : name,
        source,
        call,
      }));
    });
  });
  // In a chain, the inner call comes first.
  return registrations.sort((a, b) => a.call.range[1] - b.call.range[1]);
}

function routesIn(source: SourceFile, given: Node[], method: string, { router, route }: Target): Part[] {
  const [first, second] = given;
  // A route of Koa may have a name before its path.
  const isNamed =
    router.framework === "koa" && second !== undefined && /^(Template)?Literal$/.test(second.type);
  const handlers = given.slice(route ? 0 : isNamed ? 2 : 1);
  const written = route?.node ?? (isNamed ? second : first);
  if (!written || (handlers.length === 0 && method !== "prefix")) return [];
  return pathsOf(route?.source ?? source, written)
    .filter((path) => router.kind !== "named" || method === "param" || isRouteLike(path, handlers))
    .map((path) => ({ path, handlers }));
}

/** Tells `app.post("/notes", handler)` from a client's `app.post("/notes", { text })`. */
function isRouteLike(path: string, handlers: Node[]): boolean {
  return /^[/*]/.test(path) && !/^(ObjectExpression|Literal)$/.test(handlers.at(-1)?.type ?? "");
}

function usesIn(functions: Functions, source: SourceFile, given: Node[]): Part[] {
  const [first, ...others] = given;
  const hasPath = first !== undefined && others.length > 0 && isPath(functions, source, first);
  const written = (hasPath ? others : given).flatMap((node): Node[] =>
    node.type === "ArrayExpression" ? node.elements.filter((element) => element !== null) : [node],
  );
  // `use(path, a, child, b)` is `use(path, a, child)` and then `use(path, b)`.
  const parts: Omit<Part, "path">[] = [];
  let handlers: Node[] = [];
  for (const node of written) {
    const child = childAt(functions, source, node, node === written.at(-1));
    if (child) parts.push({ handlers, child });
    handlers = child ? [] : [...handlers, node];
  }
  if (handlers.length > 0) parts.push({ handlers });
  return (hasPath ? pathsOf(source, first) : [""]).flatMap((path) =>
    parts.map((part) => ({ path, ...part })),
  );
}

/** The arguments of `mount` in Koa's `app.use(mount(path, child))`. */
function mountedBy(functions: Functions, source: SourceFile, [first]: Node[]): Node[] | undefined {
  if (first?.type !== "CallExpression" || !source.text.includes(MOUNT_PACKAGE)) return undefined;
  const callee = functions.resolve(source, first.callee);
  return callee.kind === "package" && callee.specifier === MOUNT_PACKAGE ? first.arguments : undefined;
}

function childAt(
  functions: Functions,
  source: SourceFile,
  node: Node,
  isLast: boolean,
): Registration["child"] {
  const router = targetOf(functions, source, node)?.router;
  if (router) return router.kind === "named" ? "unknown" : router;
  const isPicked = isLast && loopAround(node) !== undefined;
  return isPicked && functions.resolve(source, node).kind !== "function" ? "unknown" : undefined;
}

/** `addNotes(app)` counts as mounting the parameter of `addNotes` on `app`. */
function handedOver(functions: Functions, source: SourceFile, call: Call): Registration[] {
  return call.arguments.flatMap((argument, index) => {
    const bare = unwrap(argument);
    if (!ROUTER_NAME.test(nameOf(bare) ?? "")) return [];
    const [router, callee] = [
      targetOf(functions, source, bare)?.router,
      functions.resolve(source, call.callee),
    ];
    const parameter = callee.kind === "function" ? callee.fn.params[index] : undefined;
    if (!router || !parameter || callee.kind !== "function") return [];
    const child = namedRouter(callee.source, parameter, []);
    return { router, method: "use", path: "", handlers: [], child, source, call };
  });
}

/** `const router = makeRouter()` counts as mounting what `makeRouter` returns on a new router. */
export function mountsOfReturned(router: Router): Registration[] {
  const { made, returned: child } = router;
  if (!made || !child) return [];
  const mount = {
    router,
    method: "use",
    path: "",
    handlers: [],
    child,
    source: made.source,
    call: made.node,
  };
  return [mount, ...mountsOfReturned(child)];
}
