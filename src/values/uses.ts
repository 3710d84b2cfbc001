/*
 * Follows a promise forwards through one file: into variables, members, lists and the callers of its function.
 * In `const tag = { editable: check() }`, each later `tag` carries the promise of `check()` at the path `editable`.
 */
import { getOrCreate, groupBy } from "../workspace/collections";
import {
  callTaking,
  calleeName,
  enclosingFunction,
  inner,
  isAssigned,
  keyName,
  parentOf,
  receiverOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { Flow } from "./flow";
import { ANY } from "./origin";

/** A promise that is the value of `node`, or lies at `path` inside it. */
export interface Carried {
  node: Node;
  path: string[];
}

export const CHAINING = /^(then|catch|finally)$/;

const MAX_PATH = 6;
const MAX_PLACES = 200;

const callsByFlow = new WeakMap<Flow, Map<Node | undefined, Call[]>>();

/** Every expression of the file that a promise gets into, up to where it is awaited. */
export function carriersOf(flow: Flow, starts: Carried[]): Carried[] {
  const carriers = [...starts];
  const seen = new Set<Node>(starts.map(({ node }) => node));
  for (const carried of carriers) {
    for (const next of nextCarriers(flow, carried)) {
      if (seen.has(next.node) || next.path.length > MAX_PATH || seen.size > MAX_PLACES) continue;
      seen.add(next.node);
      carriers.push(next);
    }
  }
  return carriers;
}

function nextCarriers(flow: Flow, { node, path }: Carried): Carried[] {
  const parent = parentOf(node);
  const same = parent ? [{ node: parent, path }] : [];
  if (parent && inner(parent)) return same;
  switch (parent?.type) {
    case "AwaitExpression":
      return path.length > 0 ? same : [];
    case "ConditionalExpression":
      return parent.test === node ? [] : same;
    case "LogicalExpression":
      return parent.operator === "&&" && parent.left === node ? [] : same;
    case "Property":
      return parent.value === node ? [{ node: parent.parent, path: [keyName(parent) ?? ANY, ...path] }] : [];
    case "ArrayExpression":
      return [
        { node: parent, path: [String(parent.elements.findIndex((found) => found === node)), ...path] },
      ];
    case "SpreadElement":
      return parent.parent.type === "ObjectExpression" && !isReplaced(parent, path[0])
        ? [{ node: parent.parent, path }]
        : [];
    case "MemberExpression":
      return parent.object === node ? intoMember(parent, path) : [];
    case "VariableDeclarator":
      return intoTarget(flow, parent.id, path);
    case "AssignmentExpression":
      return parent.right === node ? intoTarget(flow, parent.left, path) : [];
    case "CallExpression":
      return parent.callee === node ? [] : throughCall(flow, parent, path);
    case "ReturnStatement":
    case "ArrowFunctionExpression": {
      const fn = enclosingFunction(node);
      return fn ? outOf(flow, fn, path) : [];
    }
    default:
      return [];
  }
}

function isReplaced(spread: Node & { parent: Node }, key: string | undefined): boolean {
  const siblings = spread.parent.type === "ObjectExpression" ? spread.parent.properties : [];
  return siblings.some((other) => other.range[0] > spread.range[0] && keyName(other) === key);
}

function intoMember(member: Node, [key, ...others]: string[]): Carried[] {
  const [name, call] = [keyName(member), parentOf(member)];
  if (key !== undefined) return name === key && !isAssigned(member) ? [{ node: member, path: others }] : [];
  const isChained = call?.type === "CallExpression" && CHAINING.test(name ?? "");
  return isChained ? [{ node: call, path: [] }] : [];
}

function throughCall(flow: Flow, call: Call, path: string[]): Carried[] {
  const receiver = receiverOf(call);
  const name = `${receiver?.type === "Identifier" ? receiver.name : ""}.${calleeName(call) ?? ""}`;
  if (receiver && name.endsWith(".push")) return readsAfter(flow, receiver, call, [ANY, ...path]);
  if (/^Promise\.(all|any|race)$/.test(name)) return [{ node: call, path: path.length === 1 ? [] : path }];
  return /^(Promise\.resolve|Object\.(freeze|assign))$/.test(name) ? [{ node: call, path }] : [];
}

/** The reads that see what is put into a variable, a pattern or a member. */
export function intoTarget(flow: Flow, target: Node, path: string[]): Carried[] {
  const [key, ...others] = path;
  switch (target.type) {
    case "Identifier":
      return readsAfter(flow, target, target, path);
    case "AssignmentPattern":
      return intoTarget(flow, target.left, path);
    case "ObjectPattern":
      return target.properties.flatMap((property) =>
        property.type === "Property" && keyName(property) === key
          ? intoTarget(flow, property.value, others)
          : [],
      );
    case "ArrayPattern": {
      const element = target.elements[Number(key)];
      return element ? intoTarget(flow, element, others) : [];
    }
    case "MemberExpression": {
      let [root, full]: [Node, string[]] = [target, path];
      for (; root.type === "MemberExpression"; root = unwrap(root.object))
        full = [keyName(root) ?? ANY, ...full];
      const list = listBehind(flow, root);
      return [
        ...readsAfter(flow, root, target, full),
        ...(list ? readsAfter(flow, list, target, [ANY, ...full]) : []),
      ];
    }
    default:
      return [];
  }
}

/** The list whose elements a variable of a `for…of` or a `forEach` takes in turn. */
function listBehind({ outline }: Flow, element: Node): Node | undefined {
  const definition = element.type === "Identifier" ? outline.variableOf(element)?.defs[0] : undefined;
  const loop = definition?.type === "Parameter" ? callTaking(definition.node) : definition?.parent?.parent;
  if (loop?.type === "ForOfStatement") return loop.right;
  return loop?.type === "CallExpression" && calleeName(loop) === "forEach" ? receiverOf(loop) : undefined;
}

/** The reads of the variable `name` between the write to `target` and the next one that may replace the promise. */
function readsAfter(flow: Flow, name: Node, target: Node, path: string[]): Carried[] {
  const uses = name.type === "Identifier" ? flow.outline.usesOf(name) : [];
  if (uses.length > MAX_PLACES) return [];
  const end = (isAssigned(target) ? parentOf(target) : undefined)?.range[1] ?? target.range[1];
  const replaced = uses
    .flatMap((use) => writeThrough(use, path) ?? [])
    .filter(({ range }) => range[0] >= end)
    .map(({ range }) => range[1]);
  const isFinal = name === target && !isAssigned(target) && replaced.length === 0;
  const until = Math.min(...replaced);
  return uses
    .filter((use) => use !== name && !isAssigned(use))
    .filter(
      (use) =>
        isFinal ||
        (use.range[0] >= end &&
          use.range[1] <= until &&
          [target, name].some((near) => enclosingFunction(near) === enclosingFunction(use))),
    )
    .map((node) => ({ node, path }));
}

/** The assignment by which `use` replaces the promise at `path`, or something that holds it. */
function writeThrough(use: Node, [key, ...others]: string[]): Node | undefined {
  const parent = parentOf(use);
  if (isAssigned(use) || (parent?.type === "UnaryExpression" && parent.operator === "delete")) return parent;
  const leadsOn =
    parent?.type === "MemberExpression" && key !== undefined && (keyName(parent) ?? key) === key;
  return leadsOn ? writeThrough(parent, others) : undefined;
}

/** A function that returns the promise itself is a check in its own right, and its calls are judged as such. */
function outOf(flow: Flow, fn: FunctionNode, path: string[]): Carried[] {
  const taker = callTaking(fn);
  if (taker && calleeName(taker) === "map") return [{ node: taker, path: [ANY, ...path] }];
  return path.length === 0 ? [] : callsOf(flow, fn).map((node) => ({ node, path }));
}

export function callsOf(flow: Flow, fn: FunctionNode): Call[] {
  const group = (): Map<Node | undefined, Call[]> =>
    groupBy(flow.outline.calls, ({ callee }) => flow.functionOf(callee));
  return getOrCreate(callsByFlow, flow, group).get(fn) ?? [];
}
