import { getOrCreate } from "../../workspace/collections";
import { calleeOf, isBuiltIn, type Callee } from "../../values/callees";
import { isComponent } from "../../values/component";
import type { Flow } from "../../values/flow";
import { callsOf, carriersOf, intoTarget, isAwaited, type Carried } from "../../values/uses";
import { attributeOf, directiveOf, isCondition } from "../../syntax/conditions";
import { functionName } from "../../syntax/names";
import {
  calleeName,
  closest,
  enclosingFunction,
  isAssigned,
  keyName,
  parentOf,
  unwrap,
  withWrappers,
  type FunctionNode,
  type Invocation,
  type Node,
} from "../../syntax/nodes";
import type { Misuse } from "./misuse";
import type { SourceFile } from "../../checks/source-file";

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
const SENDING =
  /^(emit\w*|send\w*|broadcast\w*|jsonp?|stringify|render|postMessage|callback|cb|ack|reply|respond)$/;
const STORING = /^(ref|shallowRef|reactive|commit|useState|setState)$/;
const FLAG = /^(is|has|can|may|with|include|show|allow)[A-Z]|(able|admin|allowed|access)$/i;
const FOR_PROMISES = /all$|props|resolve|settle|wait|promise|pending|async|hash|expect|parallel/i;

/** The checks whose promise gets to a place where nobody can await it any more. */
export function findStrayPromises(source: SourceFile): Misuse[] {
  const site: Site = { source, file: source.file, flow: source.flow, known: new Map(), hops: MAX_HOPS };
  return source.checkCalls.flatMap(({ call, callee, check }): Misuse[] => {
    const isPending = check.isAsync && check.answers;
    const use = isPending ? useOf(site, [{ node: call, path: [] }]) : undefined;
    return use ? [{ ...use, node: call, name: callee.name }] : [];
  });
}

function useOf(site: Site, starts: Carried[]): Use | undefined {
  const carriers = carriersOf(site.flow, starts);
  // Code that also awaits it knows what it has, and tests it only for being there.
  const isKnown = carriers.some((carried) => isAwaited(carried) && carried.node.type !== "CallExpression");
  for (const carried of carriers) {
    const use = endOf(site, carried);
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

function endOf(site: Site, carried: Carried): Use | undefined {
  const { node, path } = carried;
  const parent = parentOf(node);
  if (!parent) return undefined;
  if (path.length === 0 && isTested(node, parent)) return { kind: "truthy", test: node };
  switch (parent.type) {
    case "VExpressionContainer":
    case "JSXExpressionContainer":
      return isBoundAsValue(parent) && path.length < 2 ? { kind: "stored" } : undefined;
    case "CallExpression":
    case "NewExpression":
      return parent.callee === node ? undefined : asArgument(site, parent, carried);
    case "AssignmentExpression":
      return parent.right === node ? asMember(site, parent.left, path) : undefined;
    case "ReturnStatement":
    case "ArrowFunctionExpression": {
      const fn = enclosingFunction(node);
      return fn && path.length > 0 ? asResult(site.flow, fn, path) : undefined;
    }
    default:
      return undefined;
  }
}

function isBoundAsValue(container: Node): boolean {
  return directiveOf(container) !== "on" && !/promise|pending/i.test(attributeOf(container) ?? "");
}

function isTested(node: Node, parent: Node): boolean {
  return withWrappers(node) === node && parent.type !== "MemberExpression" && isCondition(node);
}

function asArgument(site: Site, call: Invocation, { node, path }: Carried): Use | undefined {
  const { source, file, flow } = site;
  const method = calleeName(call) ?? "";
  const callee = calleeOf(flow, call.callee);
  const local = flow.functionOf(call.callee);
  const found = local ? { file, flow, fn: local } : callee && source.modules.functionOf(file, callee);
  if (SENDING.test(method) && (!found || method.startsWith("emit"))) return { kind: "sent", method };
  if (STORING.test(method) && !found)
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
  if (isBuiltIn(callee) && !callee.hints?.includes("models")) return false;
  const isForPromises = [callee.name.replace(/^(get|find)All$/, ""), ...path].some((name) =>
    FOR_PROMISES.test(name),
  );
  return !isForPromises && (callee.hints?.includes("models") === true || FLAG.test(path.at(-1) ?? ""));
}

function isAwaitedAsState(flow: Flow, call: Invocation, path: string[]): boolean {
  const inside = /ref$/i.test(calleeName(call) ?? "") ? ["value", ...path] : path;
  return carriersOf(flow, [{ node: call, path: inside }]).some(isAwaited);
}

/** A write to a member of `this`, to a ref, or to an object that outlives the function. */
function asMember(site: Site, target: Node, path: string[]): Use | undefined {
  const { flow } = site;
  const key = keyName(target);
  const namesakes = flow.outline.members.get(key) ?? [];
  if (target.type !== "MemberExpression" || key === undefined || namesakes.length > MAX_MENTIONS)
    return undefined;
  const carriers = carriersOf(
    flow,
    namesakes.map((node) => ({ node, path })),
  );
  if (carriers.some((carried) => isAwaited(carried) || isHandedOn(carried))) return undefined;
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

function isHandedOn({ node, path }: Carried): boolean {
  const isReturned = parentOf(node)?.type === "ReturnStatement";
  return path.length === 0 && isReturned && !closest(node, isComponent);
}

function isState(flow: Flow, holder: Node): boolean {
  let root = holder;
  while (root.type === "MemberExpression") root = unwrap(root.object);
  if (root.type === "ThisExpression") return closest(root, isComponent) !== undefined;
  const declarator = root.type === "Identifier" ? flow.outline.variableOf(root)?.defs[0]?.node : undefined;
  const made = declarator?.type === "VariableDeclarator" ? declarator.init : undefined;
  return made?.type === "CallExpression" && STORING.test(calleeName(made) ?? "");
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
    return carriersOf(flow, mentions).some(isAwaited) ? undefined : { kind: "stored" };
  }
  if (callsOf(flow, fn).length > 0 || FOR_PROMISES.test(path.join())) return undefined;
  // Its caller awaits the object and takes it for complete. For a handler, that is the answer to the client.
  const isHandler = (): boolean =>
    flow.outline.calls.some(
      (call) =>
        calleeName(call) === "createSocket" &&
        call.arguments.some((handler) => flow.functionOf(handler) === fn),
    );
  const isAnswer = fn.async && fn.parent.type === "MethodDefinition" && !/^\d+$/.test(path.at(-1) ?? "");
  return isAnswer || isHandler() ? { kind: "sent" } : undefined;
}
