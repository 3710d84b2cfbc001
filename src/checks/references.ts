import { formatPattern, type Pattern } from "../names/pattern";
import { getOrCreate } from "../workspace/collections";
import { ANY, type Origin } from "../values/origin";
import { isWhollyUnknown, piecesOf, spellings, type Constant, type Spelling } from "../values/strings";
import type { Template } from "../values/templates";
import { functionName, isAccessor } from "../syntax/names";
import { closest, isFunction, keyName, stringValue, unwrap, type Call, type Node } from "../syntax/nodes";
import { purposeOf, type Purpose } from "../syntax/purpose";
import { completionsOf, type Completion } from "./built-names";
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
export type Recogniser = (text: string, purpose: () => Purpose) => boolean;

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

/** Whether some declared right fits a pattern. */
type IsDeclared = (pattern: Pattern) => boolean;

export function rightsOf(source: SourceFile, checkCall: CheckCall): Spelling[] {
  const built = templatesOf(checkCall)
    .flatMap((template) => completionsOf(source, checkCall.call, template))
    .flatMap(({ names, given: [first] }) =>
      first ? names.map((pattern) => ({ pattern, origin: first.origin })) : [],
    );
  return [...usesIn(checkCall).flatMap((use) => spell(source, use)), ...built];
}

export function findReferences(source: SourceFile, isRight: Recogniser, isDeclared: IsDeclared): References {
  const known = new Map<Node, Map<string, Reference>>();
  const unknown = new Set<Node>();
  const parts = new Set<Node>();
  const add = (site: Node, reference: Omit<Reference, "checkedAt">): void => {
    const byPattern = getOrCreate(known, reference.node, () => new Map<string, Reference>());
    const create = (): Reference => ({ ...reference, checkedAt: [] });
    getOrCreate(byPattern, formatPattern(reference.pattern), create).checkedAt.push(site);
  };
  for (const use of [...source.checkCalls.flatMap(usesIn), ...accessMaps(source)]) {
    const spelt = spell(source, use, parts);
    if (spelt.length === 0 && use.path.length === 0) unknown.add(use.value);
    for (const { pattern, origin, importedFrom } of spelt) {
      const node = importedFrom || origin.module !== undefined ? use.value : origin.node;
      if (!isWhollyUnknown(pattern)) add(use.site, { pattern, node, importedFrom });
      else if (!isPassedOn(source, origin) && !source.isInsideSeed(use.site)) unknown.add(use.value);
    }
  }
  for (const checkCall of source.checkCalls) {
    const { call } = checkCall;
    for (const completion of templatesOf(checkCall).flatMap((built) =>
      completionsOf(source, call, built, parts),
    )) {
      for (const reference of builtReferences(call, completion, isDeclared)) add(call, reference);
      // Otherwise the wrapper's own pattern stands for the arguments that are not known.
      const isOpen = completion.given.length === 0 && completion.frames.some(isWhollyUnknown);
      if (isOpen && !isInBuilder(source, call) && !source.isInsideSeed(call)) unknown.add(call);
    }
  }
  const loose = source.outline.strings.flatMap((node): Reference[] => {
    const text = known.has(node) || parts.has(node) ? undefined : stringValue(node);
    return text !== undefined && isRight(text, () => purposeOf(source.outline, node))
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
  return source.outline.callsNamed("includes", "has", "indexOf").flatMap((site) => {
    const [value] = site.arguments;
    if (!value || !piecesOf(value) || !source.isInsideSeed(site)) return [];
    return spell(source, { site, value, path: [] })
      .filter(({ pattern }) => !isWhollyUnknown(pattern))
      .map(({ pattern }) => ({ pattern, node: value, checkedAt: [site] }));
  });
}

/** A parameter is judged where the function is called. A member of one may come from a framework. */
function isPassedOn(source: SourceFile, { node, path, parameter }: Origin): boolean {
  return parameter
    ? path.length === 0 && functionName(parameter.fn) !== undefined
    : isInBuilder(source, node);
}

/** Whether `node` is in a wrapper whose names are completed at its calls. */
function isInBuilder(source: SourceFile, node: Node): boolean {
  const builds = (fn: Node): boolean =>
    isFunction(fn) &&
    !!source.checkOf({ name: "", start: fn.range[0] })?.rights.some(({ template }) => template);
  return closest(node, builds) !== undefined;
}

/** Of the names that a wrapper chooses from, one must be declared: an area may have no right for some HTTP methods. */
function builtReferences(
  call: Call,
  { names, given, frames }: Completion,
  isDeclared: IsDeclared,
): Omit<Reference, "checkedAt">[] {
  const isExact = names.every((name) => name.length === 1);
  if (given.length === 0 && !isExact) return [];
  // The argument at fault is the one without which a declared name fits.
  const blamed = given.find((argument) => argument.frames.some(isDeclared));
  const { argument, origin } = blamed ?? given[0] ?? {};
  const node = (origin?.module === undefined ? origin?.node : argument) ?? call;
  const options = blamed?.frames ?? frames;
  const frame = options.find(isDeclared) ?? options[0];
  const declared = names.filter(isDeclared);
  const nearest = names[frame ? options.indexOf(frame) : 0] ?? names[0];
  return (declared.length > 0 || !nearest ? declared : [nearest])
    .filter((pattern) => !isWhollyUnknown(pattern))
    .map((pattern) => ({ pattern, node, frame }));
}

function spell({ flow, importer }: SourceFile, { value, path }: Use, parts?: Set<Node>): Spelling[] {
  return spellings(flow, flow.origins(value, path), importer, parts);
}

function templatesOf({ check }: CheckCall): Template[] {
  return check.rights.flatMap(({ template }) => (template ? [template] : []));
}

/** The values that a call gives as whole names. */
export function usesIn({ call, check }: Pick<CheckCall, "call" | "check">): Use[] {
  return check.rights.flatMap(({ index, at, isRest, template }): Use[] => {
    if (template) return [];
    if (isRest)
      return call.arguments
        .slice(index)
        .filter(mayBeName)
        .flatMap((argument) => elementsOf(call, argument, at));
    const spreadAt = call.arguments.findIndex(({ type }) => type === "SpreadElement");
    const argument = call.arguments[spreadAt >= 0 ? Math.min(index, spreadAt) : index];
    if (argument?.type === "SpreadElement")
      return [{ site: call, value: argument.argument, path: [String(index - spreadAt), ...at] }];
    return argument ? elementsOf(call, argument, at) : [];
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
