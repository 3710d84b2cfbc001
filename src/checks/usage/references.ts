import { formatPattern, type Pattern } from "../../names/pattern";
import { getOrCreate } from "../../workspace/collections";
import { ANY } from "../flow/origin";
import { isWhollyUnknown, spellings, type Constant, type Spelling } from "../flow/strings";
import { functionName, isAccessor } from "../syntax/names";
import { isFunction, keyName, parentOf, stringValue, type Node } from "../syntax/nodes";
import type { CheckCall, SourceFile } from "./source-file";

/** The name of a right, or a pattern of names, in the application's code. */
export interface Reference {
  pattern: Pattern;
  /** The literal. For an imported constant, the place that uses it. */
  node: Node;
  importedFrom?: Constant | undefined;
  /** The calls and `accessMap`s that it reaches. None for a string that only looks like a right. */
  checkedAt: Node[];
}

export interface References {
  known: Reference[];
  /** The values that reach a right check and of which nothing is known. */
  unknown: Node[];
}

/** A value that is used as the name of a right. */
interface Use {
  site: Node;
  value: Node;
  path: string[];
}

export function rightsOf(source: SourceFile, { call, check }: CheckCall): Spelling[] {
  return usesIn({ call, check }).flatMap((use) => spell(source, use));
}

export function findReferences(source: SourceFile, looksLikeRight: (text: string) => boolean): References {
  const known = new Map<Node, Map<string, Reference>>();
  const unknown = new Set<Node>();
  const parts = new Set<Node>();
  for (const use of [...source.checkCalls.flatMap(usesIn), ...accessMaps(source)]) {
    const spelt = spell(source, use);
    if (spelt.length === 0 && use.path.length === 0) unknown.add(use.value);
    for (const { pattern, origin, importedFrom, parts: pieces } of spelt) {
      for (const piece of pieces) parts.add(piece);
      if (isWhollyUnknown(pattern)) {
        // A parameter is judged where the function is called. A member of one may come from a framework.
        const isPassedOn =
          origin.parameter !== undefined &&
          origin.path.length === 0 &&
          functionName(origin.parameter.fn) !== undefined;
        if (!isPassedOn && !source.isInsideSeed(use.site)) unknown.add(use.value);
        continue;
      }
      const node = importedFrom ? use.value : origin.node;
      const byPattern = getOrCreate(known, node, () => new Map<string, Reference>());
      getOrCreate(byPattern, formatPattern(pattern), (): Reference => ({
        pattern,
        node,
        importedFrom,
        checkedAt: [],
      })).checkedAt.push(use.site);
    }
  }
  const loose = source.outline.strings.flatMap((node): Reference[] => {
    const text = stringValue(node);
    const counts =
      text !== undefined && looksLikeRight(text) && !known.has(node) && !parts.has(node) && standsAlone(node);
    return counts ? [{ pattern: [text], node, checkedAt: [] }] : [];
  });
  return {
    known: [...[...known.values()].flatMap((byPattern) => [...byPattern.values()]), ...loose],
    unknown: [...unknown],
  };
}

function spell({ flow, importer }: SourceFile, { value, path }: Use): Spelling[] {
  return spellings(flow, flow.origins(value, path), importer);
}

function usesIn({ call, check }: Pick<CheckCall, "call" | "check">): Use[] {
  return check.rights.flatMap(({ index, at }) => {
    const spreadAt = call.arguments.findIndex(({ type }) => type === "SpreadElement");
    const argument = call.arguments[spreadAt >= 0 ? Math.min(index, spreadAt) : index];
    if (argument?.type === "SpreadElement")
      return [{ site: call, value: argument.argument, path: [String(index - spreadAt), ...at] }];
    return argument ? [{ site: call, value: argument, path: at }] : [];
  });
}

function accessMaps({ outline }: SourceFile): Use[] {
  const values: (Node | null)[] = [
    ...outline.properties
      .filter((property) => keyName(property) === "accessMap" && property.parent.type !== "ObjectPattern")
      .map(({ value }) => value),
    ...outline.assignments.filter(({ left }) => keyName(left) === "accessMap").map(({ right }) => right),
  ];
  return values
    .filter((value) => value !== null)
    .flatMap((value) => (isFunction(value) && isAccessor(value) ? outline.returnsOf(value) : [value]))
    .map((value) => ({ site: value, value, path: [ANY, "right"] }));
}

/** Whether a string is a whole name, and not a piece of one, a module's path or a type. */
function standsAlone(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === "BinaryExpression") return parent.operator !== "+";
  return !/^(Import|Export(All|Named)|TS(Literal|Import)Type|TaggedTemplate)/.test(parent?.type ?? "");
}
