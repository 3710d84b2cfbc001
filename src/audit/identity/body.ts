import { calleeName, forEachChild, type Node } from "../../syntax/nodes";
import { hash } from "../../workspace/hash";
import { kebab, type Holder } from "./holders";

/** Formatters add and remove these. */
const LAYOUT = new Set(["BlockStatement", "EmptyStatement"]);

/** A digest of a holder's code that formatting, comments and its own name do not change. */
export function bodyOf({ name, node: root }: Holder): string {
  const ownName = /\((.*)\)$/s.exec(name)?.[1] ?? name.replace(/.*\./, "");
  const words: string[] = [];
  const visit = (node: Node): void => {
    const word = wordOf(node);
    words.push(word === ownName && word !== "" ? "self" : word.replace(/\s+/g, ""));
    // A file that moves imports the same modules by other paths.
    if (!isImport(node)) forEachChild(node, visit);
  };
  visit(root);
  return hash(words.filter(Boolean).join(" ")).slice(0, 8);
}

/** What a node says itself, apart from its children. */
function wordOf(node: Node): string {
  if (node.type === "VElement") return kebab(node.rawName);
  if (node.type === "TemplateElement") return node.value.raw;
  if (node.type === "Literal") return String(node.value);
  const { name, operator, value } = node as { name?: unknown; operator?: unknown; value?: unknown };
  return (
    [name, operator, value].find((part) => typeof part === "string") ??
    (LAYOUT.has(node.type) ? "" : node.type)
  );
}

function isImport(node: Node): boolean {
  if (node.type === "CallExpression") return calleeName(node) === "require";
  return node.type === "ImportDeclaration" || node.type === "ImportExpression";
}
