import { DEFAULT_CONFIG } from "../../workspace/config";
import { isComposableName } from "../../values/callees";
import type { Flow } from "../../values/flow";
import type { Origin } from "../../values/origin";
import { functionName, isAccessor, isInSocket, sectionOf, wordsIn } from "../../syntax/names";
import {
  callTaking,
  calleeName,
  enclosingFunction,
  isFunction,
  keyName,
  nodesIn,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import type { Body } from "./behaviour";
import { shortName } from "./check";
import type { Form, Style } from "./summary";

const ASSUMED = new Map(DEFAULT_CONFIG.checks.map((seed) => [shortName(seed), seed]));

/** Whether `fn` only shares one of its `names` with a check, as `hasAccess(path)` for files does. */
export function isNamesake(fn: FunctionNode, names: string[]): boolean {
  const [seed] = names.flatMap((name) => ASSUMED.get(name) ?? []);
  if (!seed) return false;
  if (fn.parent.type === "MethodDefinition" && isInSocket(fn)) return false;
  const words = [...fn.params, fn.body]
    .flatMap(nodesIn)
    .map((node) => wordsIn((node.type === "Identifier" ? node.name : stringValue(node)) ?? ""))
    .join(" ");
  const isLikeSeed = fn.async || [fn, enclosingFunction(fn)].some((at) => at && sectionOf(at) === "getters");
  return !(
    (seed.position !== undefined && /\brights?\b/.test(words)) ||
    (isLikeSeed && /\b(admin|roles?|rights)\b/.test(words))
  );
}

export function formOf(flow: Flow, fn: FunctionNode): Form | undefined {
  if (isAccessor(fn)) return "getter";
  const computed = callTaking(fn);
  if (!computed || calleeName(computed) !== "computed") return undefined;
  // Pinia and `reactive()` unwrap the refs that they are given.
  const outer = enclosingFunction(fn);
  const staysRef =
    !outer ||
    (isComposableName(functionName(outer)) &&
      flow.outline.returnsOf(outer).every((value) => unwrap(value).type === "ObjectExpression"));
  return staysRef ? "ref" : "value";
}

/** How `fn` would tell its caller no. `results` are what it returns. */
export function styleOf({ calls, throws }: Body, results: Origin[]): Style {
  if (results.some(isHandler)) return "middleware";
  const values = results.filter(({ node }) => !isYesOrNothing(node) && !throws.includes(node));
  if (calls.some(isResponse)) return values.some(isVerdict) ? "answers and acts" : "acts";
  if (values.length === 0) return throws.length > 0 ? "throws" : "acts";
  if (values.some(isVerdict)) return "answers";
  // What it returns may be an answer, or what is left to do after a refusal was thrown.
  const mayThrow = throws.length > 0 || values.some(({ node }) => isChainThatThrows(node));
  return mayThrow ? "answers and acts" : "answers";
}

function isYesOrNothing(node: Node): boolean {
  return node.type === "Literal"
    ? node.value === true
    : node.type === "Identifier" && node.name === "undefined";
}

function isHandler({ node, path }: Origin): boolean {
  if (path.length > 0) return false;
  if (isFunction(node) || node.type === "ArrayExpression") return true;
  const [wrapped] = node.type === "CallExpression" && !receiverOf(node) ? node.arguments : [];
  return isFunction(wrapped) && wrapped.params.length > 1;
}

function isResponse(call: Call): boolean {
  const [first] = call.arguments;
  const isDenied = first?.type === "Literal" && (first.value === 401 || first.value === 403);
  return isDenied || /^(next|status|sendStatus|redirect)$/.test(calleeName(call) ?? "");
}

function isChainThatThrows(node: Node): boolean {
  const throws = (part: Node): boolean =>
    part.type === "ThrowStatement" || (part.type === "Identifier" && part.name === "reject");
  return isPromiseMade(node) && nodesIn(node).some(throws);
}

function isVerdict(origin: Origin): boolean {
  const { node } = origin;
  return (
    isBoolean(origin) ||
    (node.type === "CallExpression" && /^(includes|some|every|has)$/.test(calleeName(node) ?? ""))
  );
}

/** Whether `node` is a promise by its very form. */
export function isPromiseMade(node: Node): boolean {
  if (node.type === "NewExpression")
    return node.callee.type === "Identifier" && node.callee.name === "Promise";
  return node.type === "CallExpression" && keyName(unwrap(node.callee)) === "then";
}

export function isBoolean({ node, path }: Origin): boolean {
  if (path.length > 0) return false;
  if (node.type === "Literal") return typeof node.value === "boolean";
  return (
    (node.type === "UnaryExpression" || node.type === "BinaryExpression") &&
    /^(!|[!=]==?|[<>]=?)$/.test(node.operator)
  );
}

export function isData({ node, path }: Origin): boolean {
  if (path.length > 0) return false;
  if (node.type === "Literal") return typeof node.value !== "boolean" && node.value !== null;
  return /^(Object|Array|New)Expression$|^TemplateLiteral$/.test(node.type);
}
