/* Tells which values are rights, and which texts and regular expressions are made from the rights that a user holds. */
import { isRightList, keysOf, namesRightList } from "../../checks/right-lists";
import type { SourceFile } from "../../checks/source-file";
import { GRANTED_RIGHT } from "../../conventions/answers";
import { functionName } from "../../syntax/names";
import {
  callTaking,
  calleeName,
  contains,
  enclosingFunction,
  nodesIn,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { ANY, type Origin } from "../../values/origin";

const FOLDING = /^to(Locale)?(Lower|Upper)Case$/;
const DECIDING_METHOD = /^(some|every|find|findIndex)$/;
/** Other stores may hand back a parsed list. */
const READS_STORED_TEXT = /\b(local|session)Storage\??\.getItem$/;
/** How many steps a text is followed back. */
const MAX_DEPTH = 6;

export function isFolding(node: Node): node is Call {
  return node.type === "CallExpression" && FOLDING.test(calleeName(node) ?? "");
}

/** Whether `node` is the name of a right that is asked for or held, in any letter case. */
export function isRightValue(source: SourceFile, node: Node): boolean {
  const bare = unwrap(node);
  const unfolded = isFolding(bare) ? receiverOf(bare) : undefined;
  return source.flow.origins(unfolded ?? node).some((origin) => {
    const isListed = keysOf(origin).at(-1) === GRANTED_RIGHT || (isHeld(origin) && searchAround(node));
    return isListed ? !isForDisplay(source, node) : isAsked(source, origin);
  });
}

export function isHeldRight({ flow }: SourceFile, node: Node): boolean {
  return flow.origins(node).some(isHeld);
}

/** Whether `node` is of an element that is sorted or filtered, as `user.rights` in `users.filter(…)`. That decides nothing. */
export function isForDisplay(source: SourceFile, node: Node): boolean {
  const search = searchAround(node);
  const list = search && receiverOf(search);
  if (!search || !isFromCallback(source, node, search)) return false;
  return (
    !DECIDING_METHOD.test(calleeName(search) ?? "") || (list !== undefined && isForDisplay(source, list))
  );
}

function searchAround(node: Node): Call | undefined {
  const fn = enclosingFunction(node);
  return fn && callTaking(fn);
}

/** Whether `node` uses a parameter or variable of the callback that `search` is given. */
function isFromCallback({ outline }: SourceFile, node: Node, search: Call): boolean {
  return nodesIn(node).some((part) => {
    const definition = part.type === "Identifier" ? outline.variableOf(part)?.defs[0] : undefined;
    return definition !== undefined && contains(search, definition.name);
  });
}

function isHeld(origin: Origin): boolean {
  const keys = keysOf(origin);
  return keys.at(-1) === GRANTED_RIGHT || (keys.at(-1) === ANY && namesRightList(keys.at(-2)));
}

/** `right.name`, where the list holds rows. */
function isNameOfHeld(origin: Origin): boolean {
  return origin.path.at(-1) === "name" && isHeld({ ...origin, path: origin.path.slice(0, -1) });
}

/** Whether `origin` is the parameter in which a check takes its right. */
function isAsked(source: SourceFile, { parameter, path }: Origin): boolean {
  if (!parameter) return false;
  const check = source.checkOf({ name: functionName(parameter.fn) ?? "", start: parameter.fn.range[0] });
  return (check?.rights ?? []).some(
    ({ index, at, template }) => !template && index === parameter.index && at.join() === path.join(),
  );
}

/** The values that the text `node` is put together from, through templates, `+` and the methods of strings. */
function piecesOf(source: SourceFile, node: Node, depth = 0): Origin[] {
  return source.flow.origins(node).flatMap((origin) => {
    const parts = origin.path.length === 0 && depth < MAX_DEPTH ? partsOf(origin.node) : [];
    return [origin, ...parts.flatMap((part) => piecesOf(source, part, depth + 1))];
  });
}

function partsOf(node: Node): Node[] {
  if (node.type !== "CallExpression") return convertedIn(node);
  const [name = "", receiver] = [calleeName(node), receiverOf(node)];
  if (/escape/i.test(name)) return node.arguments.slice(0, 1);
  return receiver && (isFolding(node) || /^(replace(All)?|trim)$/.test(name))
    ? [receiver]
    : convertedIn(node);
}

/** The values that `node` turns into text. */
function convertedIn(node: Node): Node[] {
  if (node.type === "TemplateLiteral") return node.expressions;
  if (node.type === "BinaryExpression") return node.operator === "+" ? [node.left, node.right] : [];
  if (node.type !== "CallExpression") return [];
  const [name = "", receiver] = [calleeName(node), receiverOf(node)];
  if (/^(stringify|String)$/.test(name)) return node.arguments.slice(0, 1);
  return receiver && /^(join|toString)$/.test(name) ? [receiver] : [];
}

/** Whether `node` is a list of rights that was turned into one text: joined, as JSON, or as it was stored. */
export function isListAsText(source: SourceFile, node: Node): boolean {
  const isStored = (call: Node): boolean =>
    call.type === "CallExpression" &&
    READS_STORED_TEXT.test(source.textOf(call.callee)) &&
    namesRightList(stringValue(call.arguments[0]));
  return piecesOf(source, node).some(
    ({ node: text, path }) =>
      path.length === 0 && (isStored(text) || convertedIn(text).some((part) => isRightList(source, part))),
  );
}

export function isJson(source: SourceFile, node: Node): boolean {
  return piecesOf(source, node).some(
    ({ node: call, path }) =>
      path.length === 0 && call.type === "CallExpression" && calleeName(call) === "stringify",
  );
}

/** Whether a text has a quote or a separator at each end, so that it is found only as a whole. */
export function isDelimited(source: SourceFile, node: Node): boolean {
  const isBuilt = (text: Node): boolean =>
    partsOf(text).length > 0 && /^["'`]\\?[",|; ].*[",|; ]["'`]$/s.test(source.textOf(text));
  return (
    isJson(source, node) ||
    source.flow
      .origins(node)
      .some(({ node: text }) => isBuilt(text) || /^".*"$/.test(stringValue(text) ?? ""))
  );
}

/** Whether the pattern `node` is made from held rights, and matches more than their names. A dot in one matches any letter. */
export function isPatternOfHeld(source: SourceFile, node: Node): boolean {
  return source.flow.origins(node).some((origin) => {
    const made = origin.node;
    const isRegExp =
      (made.type === "NewExpression" || made.type === "CallExpression") && calleeName(made) === "RegExp";
    const text = isRegExp ? made.arguments[0] : node;
    const pieces = text ? piecesOf(source, text) : [];
    return (
      text !== undefined &&
      (pieces.some((piece) => isHeld(piece) || isNameOfHeld(piece)) || isListAsText(source, text)) &&
      !matchesWholeName(source, pieces)
    );
  });
}

/** Anchored at both ends, escaped, and with no wildcard put in. */
function matchesWholeName(source: SourceFile, pieces: Origin[]): boolean {
  const parts = pieces.flatMap(({ node, path }) => (path.length === 0 ? nodesIn(node) : []));
  const texts = parts.flatMap(
    (part) => (part.type === "TemplateElement" ? part.value.cooked : stringValue(part)) ?? [],
  );
  const isEscaped =
    texts.some((text) => /^\\(\.|\$&)$/.test(text)) ||
    parts.some((part) => part.type === "CallExpression" && /escape/i.test(source.textOf(part.callee)));
  return (
    isEscaped &&
    texts.some((text) => text.startsWith("^")) &&
    texts.some((text) => text.endsWith("$")) &&
    !texts.some((text) => /[.\]][*+]/.test(text))
  );
}
