/*
 * What the shape of a function says about the kind of check that it would be: whether it answers, throws or is a
 * middleware, and whether it is called or read.
 */
import { CHECK_WORDS, MIDDLEWARE_FUNCTION } from "../../conventions/answers";
import { REFUSAL_STATUSES } from "../../conventions/refusals";
import { answerKeyOf } from "../../values/answers";
import { isComponent } from "../../values/component";
import { isPromiseMade } from "../../values/promises";
import { DEFAULT_CONFIG } from "../../workspace/config";
import { isComposableName } from "../../values/callees";
import type { Flow } from "../../values/flow";
import type { Origin } from "../../values/origin";
import { functionName, isAccessor, isInSocket, sectionOf, wordsIn } from "../../syntax/names";
import {
  callTaking,
  calleeName,
  contains,
  parentOf,
  enclosingFunction,
  isFunction,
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
    (seed.position !== undefined && CHECK_WORDS.right.test(words)) ||
    (isLikeSeed && CHECK_WORDS.admin.test(words))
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
  return staysRef && !isInReactive(computed) ? "ref" : "value";
}

/** Whether `value` is, or is a part of, what `ref()` or `reactive()` is given. Those unwrap all refs inside. */
function isInReactive(value: Node): boolean {
  const parent = parentOf(value);
  if (parent?.type === "Property") return isInReactive(parent.parent);
  const call = callTaking(value);
  return call !== undefined && /^(ref|reactive|readonly)$/.test(calleeName(call) ?? "");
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
  const isDenied = first?.type === "Literal" && REFUSAL_STATUSES.includes(first.value);
  return isDenied || MIDDLEWARE_FUNCTION.test(calleeName(call) ?? "");
}

function isChainThatThrows(node: Node): boolean {
  const throws = (part: Node): boolean =>
    part.type === "ThrowStatement" || (part.type === "Identifier" && part.name === "reject");
  return isPromiseMade(node) && nodesIn(node).some(throws);
}

export function isVerdict(origin: Origin): boolean {
  const { node } = origin;
  return (
    isBoolean(origin) ||
    (node.type === "CallExpression" && /^(includes|some|every|has)$/.test(calleeName(node) ?? ""))
  );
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

/** The member in which `fn` gives its answer, and the values there, if it always returns such an object or list. */
export function wrappedAnswerOf(flow: Flow, fn: FunctionNode): { key: string; values: Origin[] } | undefined {
  const results = resultsOf(flow, fn);
  const key = answerKeyOf(flow, results);
  if (key === undefined || isOptionOfComponent(fn) || !alwaysReturnsValue(fn)) return undefined;
  return { key, values: results.flatMap(({ node }) => flow.origins(node, [key])) };
}

/** What `fn` returns, also through the callback of a `then`. */
function resultsOf(flow: Flow, fn: FunctionNode): Origin[] {
  const results = flow.outline.returnsOf(fn).flatMap((value) => flow.origins(value));
  return results.flatMap((result) => {
    const { node, path } = result;
    const [callback, other] = node.type === "CallExpression" && isPromiseMade(node) ? node.arguments : [];
    const isInline = isFunction(callback) && contains(fn, callback) && !other && path.length === 0;
    return isInline && alwaysReturnsValue(callback) ? resultsOf(flow, callback) : [result];
  });
}

/** `data()` and `setup()` return the members of a component, and a composable those that it offers. */
function isOptionOfComponent(fn: FunctionNode): boolean {
  return (
    (fn.parent.type === "Property" && isComponent(fn.parent.parent)) || isComposableName(functionName(fn))
  );
}

function alwaysReturnsValue(fn: FunctionNode): boolean {
  const exits = (node: Node | null | undefined): boolean => {
    if (node?.type === "BlockStatement") return exits(node.body.at(-1));
    if (node?.type === "IfStatement") return exits(node.consequent) && exits(node.alternate);
    if (node?.type === "TryStatement")
      return exits(node.block) && (!node.handler || exits(node.handler.body));
    return node?.type === "ReturnStatement" || node?.type === "ThrowStatement";
  };
  const isBare = (node: Node): boolean =>
    node.type === "ReturnStatement" && !node.argument && enclosingFunction(node) === fn;
  return fn.body.type !== "BlockStatement" || (exits(fn.body) && !nodesIn(fn.body).some(isBare));
}
