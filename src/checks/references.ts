import { formatPattern, type Pattern } from "../names/pattern";
import { getOrCreate } from "../workspace/collections";
import { ANY } from "../values/origin";
import {
  combine,
  isWhollyUnknown,
  piecesOf,
  spellings,
  type Constant,
  type Spelling,
} from "../values/strings";
import type { Template } from "../values/templates";
import { functionName, isAccessor } from "../syntax/names";
import { calleeName, isFunction, keyName, stringValue, unwrap, type Call, type Node } from "../syntax/nodes";
import { settingOf, type Setting } from "../syntax/setting";
import type { CheckCall, SourceFile } from "./source-file";

/** The name of a right, or a pattern of names, in the application's code. */
export interface Reference {
  pattern: Pattern;
  /** The literal. For an imported constant, the place that uses it. */
  node: Node;
  importedFrom?: Constant | undefined;
  /** Where a wrapper completes the name: what it puts around its arguments. */
  frame?: Pattern | undefined;
  /** The calls and `accessMap`s that it reaches. None for a string that only looks like a right. */
  checkedAt: Node[];
}

/** Tells whether a string that reaches no check is the name of a right all the same. */
export type Recogniser = (text: string, setting: () => Setting) => boolean;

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
  /** The name that a wrapper builds from it and the other arguments of `site`. */
  template?: Template | undefined;
}

export function rightsOf(source: SourceFile, { call, check }: CheckCall): Spelling[] {
  return usesIn({ call, check }).flatMap((use) => spell(source, use));
}

export function findReferences(source: SourceFile, isRight: Recogniser): References {
  const known = new Map<Node, Map<string, Reference>>();
  const unknown = new Set<Node>();
  const parts = new Set<Node>();
  for (const use of [...source.checkCalls.flatMap(usesIn), ...accessMaps(source)]) {
    const spelt = spell(source, use);
    const frame = use.template && frameOf(use.template);
    if (spelt.length === 0 && use.path.length === 0 && !frame) unknown.add(use.value);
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
      const node = importedFrom || origin.module !== undefined ? use.value : origin.node;
      const byPattern = getOrCreate(known, node, () => new Map<string, Reference>());
      getOrCreate(byPattern, formatPattern(pattern), (): Reference => ({
        pattern,
        node,
        importedFrom,
        frame,
        checkedAt: [],
      })).checkedAt.push(use.site);
    }
  }
  const loose = source.outline.strings.flatMap((node): Reference[] => {
    const text = known.has(node) || parts.has(node) ? undefined : stringValue(node);
    return text !== undefined && isRight(text, () => settingOf(source.outline, node))
      ? [{ pattern: [text], node, checkedAt: [] }]
      : [];
  });
  return {
    known: [...[...known.values()].flatMap((byPattern) => [...byPattern.values()]), ...loose],
    unknown: [...unknown],
  };
}

/** The patterns that a check searches for on its own account, such as `"ALL_" + action`. They may be no rights at all. */
export function searchedPatterns(source: SourceFile): Reference[] {
  return source.outline.calls.flatMap((site) => {
    const [value] = /^(includes|has|indexOf)$/.test(calleeName(site) ?? "") ? site.arguments : [];
    if (!value || !piecesOf(value) || !source.isInsideSeed(site)) return [];
    return spell(source, { site, value, path: [] })
      .filter(({ pattern }) => !isWhollyUnknown(pattern))
      .map(({ pattern }) => ({ pattern, node: value, checkedAt: [site] }));
  });
}

function spell({ flow, importer }: SourceFile, { site, value, path, template }: Use): Spelling[] {
  const spellingsOf = (node: Node | undefined): Spelling[] =>
    node ? spellings(flow, flow.origins(node, path), importer) : [];
  const own = spellingsOf(value);
  if (!template || site.type !== "CallExpression") return own;
  // The wrapper's own pattern already stands for an argument of which nothing is known.
  return own
    .filter(({ pattern }) => !isWhollyUnknown(pattern))
    .flatMap((spelling) => {
      const pieces = template.map((piece) => {
        if (typeof piece === "string") return [{ ...spelling, pattern: [piece] }];
        return site.arguments[piece] === value ? [spelling] : spellingsOf(site.arguments[piece]);
      });
      return combine(pieces, spelling.origin);
    });
}

function frameOf(template: Template): Pattern {
  return template
    .map((piece) => (typeof piece === "string" ? piece : "\n"))
    .join("")
    .split(/\n+/);
}

export function usesIn({ call, check }: Pick<CheckCall, "call" | "check">): Use[] {
  return check.rights.flatMap(({ index, at, isRest, template }): Use[] => {
    if (isRest)
      return call.arguments
        .slice(index)
        .filter(mayBeName)
        .flatMap((argument) => elementsOf(call, argument, at));
    const spreadAt = call.arguments.findIndex(({ type }) => type === "SpreadElement");
    const argument = call.arguments[spreadAt >= 0 ? Math.min(index, spreadAt) : index];
    if (argument?.type === "SpreadElement")
      return template
        ? []
        : [{ site: call, value: argument.argument, path: [String(index - spreadAt), ...at] }];
    if (!argument) return [];
    return template ? [{ site: call, value: argument, path: at, template }] : elementsOf(call, argument, at);
  });
}

/** A list that is written in place is taken apart, so that each imported name is reported where it stands. */
function elementsOf(site: Call, argument: Node, path: string[]): Use[] {
  const value = unwrap(argument);
  if (value.type === "SpreadElement") return [{ site, value: value.argument, path: [ANY, ...path] }];
  return value.type === "ArrayExpression" && path.length === 0
    ? value.elements.flatMap((element) => (element ? elementsOf(site, element, path) : []))
    : [{ site, value: argument, path }];
}

function mayBeName(argument: Node): boolean {
  return !isFunction(argument) && argument.type !== "ObjectExpression";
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
