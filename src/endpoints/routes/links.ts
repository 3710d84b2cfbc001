// Turns the arguments of a route into the links of its chain: `[login, permit("edit")], wrap(notes.update)` is three
// links, each in the file where it is written.
import { WRAPPER_PACKAGE } from "../../conventions/routes";
import { isFunction, unwrap, type Call, type Node } from "../../syntax/nodes";
import { MADE } from "../../values/callees";
import type { Located } from "../../values/trace";
import type { SourceFile } from "../../checks/source-file";
import type { Link } from "../../simulation/chain";
import type { Functions } from "../../project/functions";

/** A function or a call in the project's `code`, middleware from a `package`, or a value that was not followed. */
export type RouteLink = Link & ({ kind: "code" | "unknown" } | { kind: "package"; specifier: string });

const MAX_DEPTH = 10;

export function linksOf(functions: Functions, source: SourceFile, written: Node, depth = 0): RouteLink[] {
  const node = unwrap(written.type === "SpreadElement" ? written.argument : written);
  const [value, other] = functions.valuesOf(source, node);
  if (!value || other || depth > MAX_DEPTH) return [{ kind: "unknown", source, node }];
  if (value.kind === "value") return linksAt(functions, value, depth + 1);
  const resolved = functions.resolve(source, node);
  if (resolved.kind === "function") return [{ kind: "code", source: resolved.source, node: resolved.fn }];
  return [value.kind === "package" ? { ...value, source, node } : { kind: "unknown", source, node }];
}

function linksAt(functions: Functions, { source, node }: Located<SourceFile>, depth: number): RouteLink[] {
  if (node.type === "CallExpression") return linksMadeBy(functions, source, node, depth);
  if (node.type === "ArrayExpression" && !isChangedLater(source, node))
    return node.elements.flatMap((element) => (element ? linksOf(functions, source, element, depth) : []));
  return [{ kind: isFunction(node) ? "code" : "unknown", source, node }];
}

function linksMadeBy(functions: Functions, source: SourceFile, node: Call, depth: number): RouteLink[] {
  if (source.checkCalls.some(({ call }) => call === node)) return [{ kind: "code", source, node }];
  const maker = functions.resolve(source, node.callee);
  const [result, other] = functions.valuesOf(source, node.callee, [MADE]);
  const fromPackage = [maker, ...(other ? [] : [result])].find((value) => value?.kind === "package");
  if (fromPackage && maker.kind === "package" && WRAPPER_PACKAGE.test(maker.specifier))
    return node.arguments.flatMap((argument) => linksOf(functions, source, argument, depth));
  if (fromPackage) return [{ ...fromPackage, source, node }];
  if (maker.kind !== "function") return [{ kind: "unknown", source, node }];
  // A function such as `rulesFor("note")` gives a list, or sets up the middleware of a package.
  const links = result?.kind === "value" && !other ? linksAt(functions, result, depth + 1) : [];
  const isList = result?.kind === "value" && result.node.type === "ArrayExpression";
  return links.length > 0 && (isList || links.every(({ kind }) => kind === "package"))
    ? links
    : [{ kind: "code", source, node }];
}

/** Whether something is pushed onto the array, so that its elements do not tell all. */
function isChangedLater({ outline, flow }: SourceFile, array: Node): boolean {
  return ["push", "unshift", "splice"]
    .flatMap((name) => outline.members.get(name) ?? [])
    .some(({ object }) => flow.origins(object).some(({ node }) => node === array));
}

/** The same for two links that are the same middleware, such as `login()` on two routes. */
export function keyOf({ source, node }: Link): string {
  return `${source.file}:${isFunction(node) ? node.range[0] : source.textOf(node)}`;
}
