import type { Pattern } from "../../names/pattern";
import { calleeName, receiverOf, stringValue, unwrap, type Call, type Node } from "../../syntax/nodes";
import { piecesOf } from "../../values/strings";

/**
 * The modules that `import()`, `require()`, `require.context()` or `import.meta.glob()` can load, each with holes for
 * what is chosen at run time. Nothing for any other node.
 */
export function specifiersAt(node: Node): Pattern[] {
  if (node.type === "ImportExpression") return [patternOf(node.source)];
  if (node.type !== "CallExpression" || !node.arguments[0]) return [];
  const first = node.arguments[0];
  const name = calleeName(node);
  const receiver = receiverOf(node);
  if (!receiver) return name === "require" ? [patternOf(first)] : [];
  const isMeta = unwrap(receiver).type === "MetaProperty";
  if (isMeta && /^glob(Eager)?$/.test(name ?? "")) return globsIn(first);
  const isContext = isMeta
    ? name === "webpackContext"
    : name === "context" && receiver.type === "Identifier" && receiver.name === "require";
  return isContext ? [contextOf(node, first)] : [];
}

function patternOf(expression: Node): Pattern {
  const textOf = (piece: Node | string): string =>
    typeof piece === "string" ? piece : (stringValue(piece) ?? piecesOf(piece)?.map(textOf).join("") ?? "\0");
  return textOf(unwrap(expression)).split(/\0+/);
}

function globsIn(argument: Node): Pattern[] {
  return (argument.type === "ArrayExpression" ? argument.elements : [argument])
    .flatMap((element) => stringValue(element) ?? [])
    .filter((glob) => !glob.startsWith("!"))
    .map((glob) => glob.split(/(?:\*\*\/|\*|\?|\{[^}]*\}|\[[^\]]*\]|\([^)]*\))+/));
}

/** Of the filter, only the extension that it ends in is read. */
function contextOf({ arguments: [, , filter] }: Call, folder: Node): Pattern {
  const source = filter?.type === "Literal" && "regex" in filter ? filter.regex.pattern : "";
  const extension = source.includes("|") ? undefined : /\\(\.\w+)\$$/.exec(source)?.[1];
  const path = stringValue(folder);
  return [path === undefined ? "" : path.replace(/\/?$/, "/"), extension ?? ""];
}
