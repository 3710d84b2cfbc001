/*
 * Finds rights that are compared by less than their whole name, as in `held.startsWith(wanted)`. One side must be
 * a right, or start as the declared ones do.
 */
import type { SourceFile } from "../../checks/source-file";
import { areaOf } from "../../names/schema";
import type { Lookup } from "../../catalogue/lookup";
import { calleeName, receiverOf, stringValue, unwrap, type Call, type Node } from "../../syntax/nodes";
import {
  isDelimited,
  isFolding,
  isForDisplay,
  isHeldRight,
  isJson,
  isListAsText,
  isPatternOfHeld,
  isRightValue,
} from "./right-values";

/** A comparison of rights that is not exact. */
export interface LooseMatch {
  node: Node;
  by: "prefix" | "suffix" | "substring" | "regular expression" | "folded case";
}

export function findLooseMatches(source: SourceFile, lookup: Lookup | undefined): LooseMatch[] {
  const { flow, outline } = source;
  const texts = (node: Node): string[] =>
    flow
      .origins(node)
      .flatMap(({ node: found, path }) => (path.length === 0 ? (leadingText(found) ?? []) : []));
  const isOfArea = (text: string): boolean => lookup?.areas.has(areaOf(text)) ?? false;
  const isRight = (node: Node | undefined): boolean => node !== undefined && isRightValue(source, node);
  const namesRight = (node: Node): boolean => isRight(node) || texts(node).some(isOfArea);
  const isFolded = (node: Node): boolean =>
    flow.origins(node).some(({ node: found }) => isFolding(found) && isRight(receiverOf(found)));
  const isPartial = (whole: Node, part: Node): boolean =>
    isRight(whole) || namesRight(part) || isHeldRight(source, part);
  const isPartOfName = (text: string): boolean =>
    isOfArea(text) && !lookup?.right(text) && text.split(".").filter(Boolean).length < 4;

  /** Whether `wanted` is looked for in one text that has all the rights. */
  function searchesText(text: Node, wanted: Node): boolean {
    const isLoose = isListAsText(source, text)
      ? !isForDisplay(source, text) || namesRight(wanted)
      : isJson(source, text) && namesRight(wanted);
    return isLoose && !isDelimited(source, wanted);
  }

  function byPattern(text: Node, pattern: Node): LooseMatch["by"] | undefined {
    const isLoose =
      (isRight(text) && !flow.origins(pattern).every(({ node }) => isOnlyFormat(node))) ||
      texts(pattern).some(isOfArea) ||
      isPatternOfHeld(source, pattern) ||
      searchesText(text, pattern);
    return isLoose ? "regular expression" : undefined;
  }

  function classify(call: Call): LooseMatch["by"] | undefined {
    const [receiver, argument] = [receiverOf(call), call.arguments[0]];
    if (!receiver || !argument) return undefined;
    switch (calleeName(call)) {
      case "startsWith":
        return isPartial(receiver, argument) ? "prefix" : undefined;
      case "endsWith":
        return isPartial(receiver, argument) ? "suffix" : undefined;
      case "includes":
      case "indexOf":
      case "has":
        // On a list, these compare exactly.
        if (isRight(receiver) || searchesText(receiver, argument)) return "substring";
        if (isFolded(argument)) return "folded case";
        return stringValue(unwrap(argument)) !== undefined && texts(argument).some(isPartOfName)
          ? "substring"
          : undefined;
      case "match":
      case "search":
        return byPattern(receiver, argument);
      case "test":
      case "exec":
        return byPattern(argument, receiver);
      default:
        return undefined;
    }
  }

  const foldedArguments = source.checkCalls
    .flatMap(({ call, check }) => check.rights.flatMap(({ index }) => call.arguments[index] ?? []))
    .map(unwrap)
    .filter(isFolding);
  const foldedComparisons = outline.comparisons.filter(
    ({ left, right }) => isFolded(left) || isFolded(right),
  );
  return [
    ...outline.calls.flatMap((node) => [classify(node) ?? []].flat().map((by) => ({ node, by }))),
    ...[...foldedArguments, ...foldedComparisons].map((node): LooseMatch => ({ node, by: "folded case" })),
  ];
}

/** A regular expression with no word in it, such as `/^[\w.]+$/`, tests the form of a name and picks no right. */
function isOnlyFormat(node: Node): boolean {
  return "regex" in node && !/[a-z]/i.test(node.regex.pattern.replace(/\\.|\[[^\]]*\]/g, ""));
}

/** How a string, a template or a regular expression starts. */
function leadingText(node: Node): string | undefined {
  if (node.type === "TemplateLiteral") return node.quasis[0]?.value.cooked ?? undefined;
  if (node.type === "Literal" && "regex" in node)
    return node.regex.pattern.replace(/^\^|\\/g, "").replace(/[^\w.-].*/, "");
  return stringValue(node);
}
