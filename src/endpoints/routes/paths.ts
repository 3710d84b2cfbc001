import { PATH_NAME, SECRET_PARAMETER, VARIANT_PARAMETER } from "../../conventions/routes";
import { formatPattern } from "../../names/pattern";
import { calleeName, nameOf, unwrap, type Node } from "../../syntax/nodes";
import { ANY } from "../../values/origin";
import { spellings } from "../../values/strings";
import type { SourceFile } from "../../checks/source-file";
import type { Functions } from "../../project/functions";

/** The paths that `node` can be, with `*` for what is not known. */
export function pathsOf({ flow, importer }: SourceFile, node: Node, members: string[] = []): string[] {
  const found = spellings(flow, flow.origins(node, members), importer);
  return [...new Set(found.map(({ pattern }) => formatPattern(pattern)))];
}

/** Whether the first argument of `use` is a path, and not middleware. */
export function isPath(
  functions: Functions,
  source: SourceFile,
  node: Node,
  members: string[] = [],
): boolean {
  const [value] = functions.valuesOf(source, node, members);
  const type = value?.kind === "value" ? value.node.type : undefined;
  if (type === "ArrayExpression" && members.length === 0) return isPath(functions, source, node, [ANY]);
  if (type !== undefined && type !== "CallExpression")
    return /^(Literal|TemplateLiteral|BinaryExpression)$/.test(type);
  const bare = unwrap(node);
  if (bare.type === "CallExpression") return calleeName(bare) === "join";
  return PATH_NAME.test(nameOf(bare) ?? "");
}

export function joinPaths(...paths: string[]): string {
  return `/${paths.flatMap(segmentsOf).join("/")}`;
}

/** Whether middleware at `prefix` runs for `path`: always, never, or `undefined` where that cannot be told. */
export function covers(prefix: string, path: string, isWhole = false): boolean | undefined {
  const [wanted, given] = [segmentsOf(prefix), segmentsOf(path)];
  for (const [index, segment] of wanted.entries()) {
    const other = given[index];
    const isLast = index === wanted.length - 1;
    // A bare `*` may also stand for a path that is not known.
    if (segment === "*" && isLast && index > 0) return other !== undefined;
    if (/[*(){?]/.test(segment) || other?.includes("*")) return undefined;
    if (other === undefined || !(segment.startsWith(":") || segment.toLowerCase() === other.toLowerCase()))
      return false;
  }
  return !isWhole || wanted.length === given.length;
}

/** What a router at `prefix` sees of `path`. */
export function pathBelow(prefix: string, path: string): string {
  return joinPaths(...segmentsOf(path).slice(segmentsOf(prefix).length));
}

/** How many segments two paths have in common at their start. */
export function sharedDepth(a: string, b: string): number {
  const [segments, others] = [segmentsOf(a), segmentsOf(b)];
  const first = segments.findIndex((segment, index) => segment !== others[index]);
  return first < 0 ? segments.length : first;
}

export function parametersOf(path: string): string[] {
  return [...path.matchAll(/:(\w+)/g)].map(([, name = ""]) => name);
}

/** Whether the client picks a record by a parameter of `path`. Whoever has a token that the path asks for is let in by it. */
export function takesId(path: string): boolean {
  const parameters = parametersOf(path);
  return (
    parameters.some((name) => !VARIANT_PARAMETER.test(name)) &&
    !parameters.some((name) => SECRET_PARAMETER.test(name))
  );
}

function segmentsOf(path: string): string[] {
  return path.split("/").filter((segment) => segment !== "");
}
