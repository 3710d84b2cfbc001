/*
 * Finds the promise of a check that is handed to code that takes it for the answer: it is sent, kept as the state
 * of a view, or passed to a function that tests it. It follows the promise into parameters and members, a few deep.
 */
import type { SourceFile } from "../../checks/source-file";
import { MODELS, REGISTRAR } from "../../conventions/care-sockets";
import {
  EXPECTS_PROMISE,
  FLAG_NAME,
  PROMISE_ATTRIBUTE,
  QUERY_FOR_ALL,
  SERIALISING_FUNCTION,
  STORING_FUNCTION,
} from "../../conventions/promises";
import { attributeOf, directiveOf } from "../../syntax/conditions";
import { functionName } from "../../syntax/names";
import {
  calleeName,
  closest,
  enclosingFunction,
  isAssigned,
  keyName,
  unwrap,
  type FunctionNode,
  type Invocation,
  type Node,
} from "../../syntax/nodes";
import { calleeOf, isBuiltIn, type Callee } from "../../values/callees";
import { isComponent } from "../../values/component";
import type { Flow } from "../../values/flow";
import { destinationsOf, readsValue, type Destination } from "../../values/promises";
import { callsOf, intoTarget, type Carried } from "../../values/uses";
import { getOrCreate } from "../../workspace/collections";
import type { Misuse } from "./misuse";

type Use = Pick<Misuse, "kind" | "method" | "test">;

/** A file whose code gets the promise. */
interface Site {
  source: SourceFile;
  file: string;
  flow: Flow;
  /** What becomes of a promise that is put into a parameter or member, by that and by its path there. */
  known: Map<unknown, Map<string, Use | undefined>>;
  /** How many more of these the promise is followed into. */
  hops: number;
}

const MAX_HOPS = 3;
const MAX_MENTIONS = 100;

/** The checks whose promise gets to a place where nobody can await it any more. */
export function findHandedPromises(source: SourceFile): Misuse[] {
  const site: Site = { source, file: source.file, flow: source.flow, known: new Map(), hops: MAX_HOPS };
  return source.checkCalls.flatMap(({ call, callee, check }): Misuse[] => {
    const isPending = check.isAsync && check.answers;
    const use = isPending ? useOf(site, [{ node: call, path: [] }]) : undefined;
    return use ? [{ ...use, node: call, name: callee.name }] : [];
  });
}

function useOf(site: Site, starts: Carried[]): Use | undefined {
  const destinations = destinationsOf(site.flow, starts);
  // Code that also awaits it knows what it has, and tests it only for being there.
  const isKnown = destinations.some((found) => readsValue(found) && found.node.type !== "CallExpression");
  for (const destination of destinations) {
    const use = useAt(site, destination);
    if (use && (use.kind === "sent" || !isKnown)) return use;
  }
  return undefined;
}

/** Follows the promise into `holder`, once for all that lead there. */
function useIn(
  site: Site,
  holder: unknown,
  path: string[],
  find: (next: Site) => Use | undefined,
): Use | undefined {
  if (site.hops === 0) return undefined;
  const byPath = getOrCreate(site.known, holder, () => new Map<string, Use | undefined>());
  return getOrCreate(byPath, JSON.stringify([site.hops, path]), () => find({ ...site, hops: site.hops - 1 }));
}

function useAt(site: Site, destination: Carried & Destination): Use | undefined {
  const { node, path } = destination;
  switch (destination.to) {
    case "tested":
      return { kind: "truthy", test: node };
    case "bound":
      return isBoundAsValue(destination.container) && path.length < 2 ? { kind: "stored" } : undefined;
    case "argument":
      return asArgument(site, destination.call, destination);
    case "assigned":
      return asMember(site, destination.target, path);
    case "returned":
      return path.length > 0 ? asResult(site.flow, destination.fn, path) : undefined;
    default:
      return undefined;
  }
}

function isBoundAsValue(container: Node): boolean {
  return directiveOf(container) !== "on" && !PROMISE_ATTRIBUTE.test(attributeOf(container) ?? "");
}

function asArgument(site: Site, call: Invocation, { node, path }: Carried): Use | undefined {
  const { source, file, flow } = site;
  const method = calleeName(call) ?? "";
  const callee = calleeOf(flow, call.callee);
  const local = flow.functionOf(call.callee);
  const found = local ? { file, flow, fn: local } : callee && source.modules.functionOf(file, callee);
  if (SERIALISING_FUNCTION.test(method) && (!found || method.startsWith("emit")))
    return { kind: "sent", method };
  if (STORING_FUNCTION.test(method) && !found)
    return isAwaitedAsState(flow, call, path) ? undefined : { kind: "stored" };
  if (!found) return callee && takesFlag(callee, path) ? { kind: "passed", method } : undefined;
  const parameter = found.fn.params[call.arguments.findIndex((argument) => argument === node)];
  const use =
    parameter &&
    useIn({ ...site, ...found }, parameter, path, (next) =>
      useOf(next, intoTarget(next.flow, parameter, path)),
    );
  return use && { kind: use.kind === "sent" ? "sent" : "passed", method, test: use.test };
}

/** Whether a function that cannot be read is one of the models, or is given the promise under the name of a flag. */
function takesFlag(callee: Callee, path: string[]): boolean {
  if (isBuiltIn(callee) && !callee.hints?.includes(MODELS)) return false;
  const isForPromises = [callee.name.replace(QUERY_FOR_ALL, ""), ...path].some((name) =>
    EXPECTS_PROMISE.test(name),
  );
  return !isForPromises && (callee.hints?.includes(MODELS) === true || FLAG_NAME.test(path.at(-1) ?? ""));
}

function isAwaitedAsState(flow: Flow, call: Invocation, path: string[]): boolean {
  const inside = /ref$/i.test(calleeName(call) ?? "") ? ["value", ...path] : path;
  return destinationsOf(flow, [{ node: call, path: inside }]).some(readsValue);
}

/** A write to a member of `this`, to a ref, or to an object that outlives the function. */
function asMember(site: Site, target: Node, path: string[]): Use | undefined {
  const { flow } = site;
  const key = keyName(target);
  const namesakes = flow.outline.members.get(key) ?? [];
  if (target.type !== "MemberExpression" || key === undefined || namesakes.length > MAX_MENTIONS)
    return undefined;
  const mentions = namesakes.map((node) => ({ node, path }));
  if (destinationsOf(flow, mentions).some((found) => readsValue(found) || isHandedOn(found)))
    return undefined;
  const holder = unwrap(target.object);
  if (isState(flow, holder)) return { kind: "stored" };
  const reads = namesakes.filter((read) => !isAssigned(read) && isSameReference(flow, read, target));
  // Whoever reads it before storing it asks whether it is there.
  if (
    reads.some(
      (read) => enclosingFunction(read) === enclosingFunction(target) && read.range[0] < target.range[0],
    )
  )
    return undefined;
  const use = useIn(site, target, path, (next) =>
    useOf(
      next,
      reads.map((node) => ({ node, path })),
    ),
  );
  // A test of a member of `this` is followed back from the test.
  return holder.type === "ThisExpression" && use?.kind === "truthy" ? undefined : use;
}

function isHandedOn({ node, path, to }: Carried & Destination): boolean {
  return to === "returned" && path.length === 0 && !closest(node, isComponent);
}

function isState(flow: Flow, holder: Node): boolean {
  let root = holder;
  while (root.type === "MemberExpression") root = unwrap(root.object);
  if (root.type === "ThisExpression") return closest(root, isComponent) !== undefined;
  const declarator = root.type === "Identifier" ? flow.outline.variableOf(root)?.defs[0]?.node : undefined;
  const made = declarator?.type === "VariableDeclarator" ? declarator.init : undefined;
  return made?.type === "CallExpression" && STORING_FUNCTION.test(calleeName(made) ?? "");
}

function isSameReference(flow: Flow, a: Node, b: Node): boolean {
  const [first, second] = [unwrap(a), unwrap(b)];
  if (first.type === "MemberExpression" && second.type === "MemberExpression")
    return keyName(first) === keyName(second) && isSameReference(flow, first.object, second.object);
  if (first.type !== "Identifier" || second.type !== "Identifier") return first.type === second.type;
  return first.name === second.name && flow.outline.variableOf(first) === flow.outline.variableOf(second);
}

/** An object with the promise in it is returned. */
function asResult(flow: Flow, fn: FunctionNode, path: string[]): Use | undefined {
  const name = functionName(fn) ?? "";
  if (/^(data|setup)$/.test(name) && closest(fn, isComponent)) {
    const mentions = (flow.outline.members.get(path.at(-1)) ?? []).map((node) => ({ node, path: [] }));
    return destinationsOf(flow, mentions).some(readsValue) ? undefined : { kind: "stored" };
  }
  if (callsOf(flow, fn).length > 0 || EXPECTS_PROMISE.test(path.join())) return undefined;
  // Its caller awaits the object and takes it for complete. For a handler, that is the answer to the client.
  const isHandler = (): boolean =>
    flow.outline.calls.some(
      (call) =>
        calleeName(call) === REGISTRAR && call.arguments.some((handler) => flow.functionOf(handler) === fn),
    );
  const isAnswer = fn.async && fn.parent.type === "MethodDefinition" && !/^\d+$/.test(path.at(-1) ?? "");
  return isAnswer || isHandler() ? { kind: "sent" } : undefined;
}
