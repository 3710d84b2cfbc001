import { ANY } from "../values/origin";
import { functionName } from "../syntax/names";
import {
  callTaking,
  calleeName,
  enclosingFunction,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../syntax/nodes";
import { keysOf, namesRightList, searchesRights } from "../checks/right-lists";
import type { SourceFile } from "../checks/source-file";

/** A comparison of rights that is not exact. */
export interface LooseMatch {
  node: Node;
  by: "prefix" | "suffix" | "substring" | "regular expression" | "folded case";
}

const FOLDING = /^to(Locale)?(Lower|Upper)Case$/;
const DECIDING_METHOD = /^(some|every|find|findIndex)$/;

/** `namesArea` tells whether a text starts as declared rights do, and `isDeclared` whether it is one. */
export function findLooseMatches(
  source: SourceFile,
  namesArea: (text: string) => boolean,
  isDeclared: (text: string) => boolean,
): LooseMatch[] {
  const { flow, outline } = source;
  const texts = (node: Node | undefined): string[] =>
    node
      ? flow
          .origins(node)
          .flatMap(({ node: found, path }) => (path.length === 0 ? (leadingText(found) ?? []) : []))
      : [];
  const isRight = (node: Node | undefined): boolean => node !== undefined && isRightValue(source, node);
  const isFolded = (node: Node | undefined): boolean =>
    node !== undefined &&
    flow
      .origins(node)
      .some(
        ({ node: found }) =>
          found.type === "CallExpression" &&
          FOLDING.test(calleeName(found) ?? "") &&
          isRight(receiverOf(found)),
      );

  function classify(call: Call): LooseMatch["by"] | undefined {
    const [receiver, argument] = [receiverOf(call), call.arguments[0]];
    if (!receiver || !argument) return undefined;
    switch (calleeName(call)) {
      case "startsWith":
      case "endsWith":
        if (!isRight(receiver) && !isRight(argument) && !texts(argument).some(namesArea)) return undefined;
        return calleeName(call) === "startsWith" ? "prefix" : "suffix";
      case "includes":
      case "indexOf":
      case "has":
        // On a list, these compare exactly.
        if (isRight(receiver) || isJoinedList(source, receiver)) return "substring";
        if (isFolded(argument)) return "folded case";
        return texts(argument).some(
          (text) =>
            namesArea(text) &&
            !isDeclared(text) &&
            text.split(".").filter(Boolean).length < 4 &&
            stringValue(unwrap(argument)) !== undefined,
        )
          ? "substring"
          : undefined;
      case "match":
      case "search":
        return isRight(receiver) || texts(argument).some(namesArea) ? "regular expression" : undefined;
      case "test":
        return isRight(argument) || texts(receiver).some(namesArea) ? "regular expression" : undefined;
      default:
        return undefined;
    }
  }

  const foldedArguments = source.checkCalls
    .flatMap(({ call, check }) => check.rights.flatMap(({ index }) => call.arguments[index] ?? []))
    .map(unwrap)
    .filter((argument) => argument.type === "CallExpression" && FOLDING.test(calleeName(argument) ?? ""));
  const foldedComparisons = outline.comparisons.filter(
    ({ left, right }) => isFolded(left) || isFolded(right),
  );
  return [
    ...outline.calls.flatMap((node) => [classify(node) ?? []].flat().map((by) => ({ node, by }))),
    ...[...foldedArguments, ...foldedComparisons].map((node): LooseMatch => ({ node, by: "folded case" })),
  ];
}

/** How a string, a template or a regular expression starts. */
function leadingText(node: Node): string | undefined {
  if (node.type === "TemplateLiteral") return node.quasis[0]?.value.cooked ?? undefined;
  if (node.type === "Literal" && "regex" in node)
    return node.regex.pattern.replace(/^\^|\\/g, "").replace(/[^\w.-].*/, "");
  return stringValue(node);
}

function isJoinedList(source: SourceFile, node: Node): boolean {
  return source.flow
    .origins(node)
    .some(
      ({ node: call }) => call.type === "CallExpression" && searchesRights(source, call, /^(join|toString)$/),
    );
}

/** Whether `node` is the name of a right that is asked for or held, in any letter case. */
function isRightValue(source: SourceFile, node: Node): boolean {
  const bare = unwrap(node);
  const unfolded =
    bare.type === "CallExpression" && FOLDING.test(calleeName(bare) ?? "") ? receiverOf(bare) : undefined;
  const fn = enclosingFunction(node);
  const search = fn && callTaking(fn);
  // Sorting or filtering a list of rights for display decides nothing.
  const isDeciding = !search || DECIDING_METHOD.test(calleeName(search) ?? "");
  return source.flow.origins(unfolded ?? node).some((origin) => {
    const keys = keysOf(origin);
    if (
      keys.at(-1) === "userRightName" ||
      (keys.at(-1) === ANY && namesRightList(keys.at(-2)) && search)
    )
      return isDeciding;
    const { parameter, path } = origin;
    const check =
      parameter && source.checkOf({ name: functionName(parameter.fn) ?? "", start: parameter.fn.range[0] });
    return (
      check?.rights.some(
        ({ index, at, template }) => !template && index === parameter?.index && at.join() === path.join(),
      ) ?? false
    );
  });
}
