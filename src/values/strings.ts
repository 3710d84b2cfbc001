/**
 * The strings that a value can be. What is not known becomes a hole: `"tags." + (isOwn ? "edit" : verb)` is the
 * pattern `tags.*`, and with `"view"` in place of `verb` it is `tags.edit` or `tags.view`.
 */
import type { Pattern } from "../names/pattern";
import {
  calleeName,
  receiverOf,
  stringValue,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { Purpose } from "../syntax/purpose";
import { getOrCreate } from "../workspace/collections";
import type { Flow } from "./flow";
import { ANY, type Origin } from "./origin";

/** A string in another file. */
export interface Constant {
  pattern: Pattern;
  file: string;
  line: number;
  /** What the code around its literal says of it. Absent where it is put together. */
  purpose?: Purpose | undefined;
}

/** For each argument of a call, the strings that it can be. */
export type Arguments = Pattern[][];

/** The strings that a module exports at `path`. With `args`, those that the function there builds from them. */
export type Importer = (module: string, path: string[], args?: Arguments) => Constant[];

/** One string that an expression can be. */
export interface Spelling {
  pattern: Pattern;
  /** Where it is put together in this file, or imported into it. */
  origin: Origin;
  importedFrom?: Constant;
}

export type LetterCase = "upper" | "lower";

const UNKNOWN: Pattern = ["", ""];
/** More combinations than this become a hole. */
const MAX_COMBINATIONS = 200;
const MAX_DEPTH = 20;
const MAX_LENGTH = 1000;
/** How many strings are put together for one value. Any further one is a hole. */
const MAX_BUILT = 2_000;
/** A string takes about as long as this many steps of the flow. */
const STEPS_PER_STRING = 5;

export function isWhollyUnknown(pattern: Pattern): boolean {
  return pattern.length > 1 && !/\w/.test(pattern.join(""));
}

/** The strings that values from `origins` can be. `pieces` gets the nodes that are only parts of them. */
export function spellings(flow: Flow, origins: Origin[], importer: Importer, pieces?: Set<Node>): Spelling[] {
  const search = { flow, importer, pieces, built: 0 };
  const all = new Speller(search).all(origins, 0);
  // Only a large search counts, so that a file that is kept between keystrokes does not wear out.
  const work = search.built + origins.length;
  if (origins[0] && work > MAX_COMBINATIONS) flow.spend(work * STEPS_PER_STRING, origins[0].node);
  return all;
}

/** The strings that `fn` builds from `args`, which come from another file. */
export function builtBy(flow: Flow, fn: FunctionNode, args: Arguments, importer: Importer): Pattern[] {
  const spell: Caller["spell"] = (index, origin) =>
    (origin.path.length > 0 ? [UNKNOWN] : (args[index] ?? [])).map((pattern) => ({ pattern, origin }));
  const speller = new Speller(
    { flow, importer, pieces: undefined, built: 0 },
    { fn, count: args.length, spell },
  );
  const returned = isBuilder(flow, fn) ? flow.outline.returnsOf(fn) : [];
  return returned.flatMap((value) => speller.all(flow.origins(value), 0)).map(({ pattern }) => pattern);
}

/** Whether `fn` has one result, a string that it puts together. */
function isBuilder(flow: Flow, fn: FunctionNode): boolean {
  const [returned, other] = flow.outline.returnsOf(fn);
  return (
    !!returned && !other && flow.origins(returned).every(({ node }) => piecesOf(node) ?? conversionOf(node))
  );
}

interface Search {
  flow: Flow;
  importer: Importer;
  pieces: Set<Node> | undefined;
  built: number;
}

/** The call whose result is being spelt, which says what the parameters of `fn` hold. */
interface Caller {
  fn: FunctionNode;
  /** How many arguments it is given. */
  count: number;
  spell: (index: number, parameter: Origin, depth: number) => Spelling[];
}

class Speller {
  private readonly spelt = new Map<Origin, Spelling[]>();

  constructor(
    private readonly search: Search,
    private readonly caller?: Caller,
  ) {}

  all(origins: Origin[], depth: number): Spelling[] {
    const given = origins.filter((origin) => this.isGiven(origin));
    // An argument that is given replaces the default of its parameter.
    const hasDefault = given.some(({ node }) => node.type === "AssignmentPattern");
    const all = (hasDefault ? given : origins).flatMap((origin) =>
      origin.isGuard ? [] : this.spell(origin, depth),
    );
    return origins.length > 1 ? [...new Set(all)] : all;
  }

  private ofNode(node: Node, depth: number, path: string[] = []): Spelling[] {
    return this.all(this.search.flow.origins(node, path), depth);
  }

  private spell(origin: Origin, depth: number): Spelling[] {
    return getOrCreate(this.spelt, origin, () => {
      const unknown = [{ pattern: UNKNOWN, origin }];
      this.spelt.set(origin, unknown); // Ends a cycle.
      return (depth < MAX_DEPTH ? this.build(origin, depth + 1) : undefined) ?? unknown;
    });
  }

  private isGiven({ parameter }: Origin): boolean {
    return !!parameter && parameter.fn === this.caller?.fn && parameter.index < this.caller.count;
  }

  private build(origin: Origin, depth: number): Spelling[] | undefined {
    const { node, path, module, parameter } = origin;
    if (module !== undefined) {
      const constants = this.search.importer(module, path);
      return constants.length > 0
        ? constants.map((constant) => ({ pattern: constant.pattern, origin, importedFrom: constant }))
        : undefined;
    }
    if (parameter && parameter.fn === this.caller?.fn)
      return this.isGiven(origin) ? this.caller.spell(parameter.index, origin, depth) : [];
    if (path.length > 0 || parameter) return undefined;
    const text = stringValue(node);
    if (text !== undefined) return [{ pattern: [text], origin }];
    if (isNothing(node)) return [];
    if (++this.search.built > MAX_BUILT) return undefined;
    if (node.type === "ArrayExpression") return this.ofNode(node, depth, [ANY]);
    const conversion = conversionOf(node);
    const pieces = conversion ? [conversion.of] : piecesOf(node);
    if (!pieces) return node.type === "CallExpression" ? this.returnedBy(node, origin, depth) : undefined;
    const patterns = combine(
      pieces.map((piece) => (typeof piece === "string" ? [[piece]] : this.ofPiece(piece, depth))),
    );
    this.search.built += patterns.length;
    return patterns.map((pattern) => ({
      pattern: pattern.map((stretch) => inCase(stretch, conversion?.letterCase)),
      origin,
    }));
  }

  private ofPiece(piece: Node, depth: number): Pattern[] {
    if (this.search.built > MAX_BUILT) return [UNKNOWN];
    const options = this.ofNode(piece, depth);
    this.search.built += options.length;
    for (const { origin } of options) this.search.pieces?.add(origin.node);
    return options.map(({ pattern }) => pattern);
  }

  private returnedBy(call: Call, origin: Origin, depth: number): Spelling[] | undefined {
    const { flow } = this.search;
    const count = call.arguments.some(({ type }) => type === "SpreadElement") ? 0 : call.arguments.length;
    const fn = flow.functionOf(call.callee);
    if (!fn) return count > 0 ? this.builtElsewhere(call, origin, depth) : undefined;
    const returned = flow.outline.returnsOf(fn);
    if (count === 0 || !isBuilder(flow, fn)) return returned.flatMap((value) => this.ofNode(value, depth));
    // A name that is built from the arguments belongs to the call.
    const spell: Caller["spell"] = (index, { path }, further) =>
      call.arguments.slice(index, index + 1).flatMap((argument) => this.ofNode(argument, further, path));
    const speller = new Speller(this.search, { fn, count, spell });
    return returned
      .flatMap((value) => speller.ofNode(value, depth))
      .map(({ pattern }) => ({ pattern, origin }));
  }

  private builtElsewhere(call: Call, origin: Origin, depth: number): Spelling[] | undefined {
    const [callee, other] = this.search.flow.origins(call.callee);
    if (callee?.module === undefined || other) return undefined;
    const args = call.arguments.map((argument) => this.ofNode(argument, depth).map(({ pattern }) => pattern));
    const names = this.search.importer(callee.module, callee.path, args);
    return names.length > 0 ? names.map(({ pattern }) => ({ pattern, origin })) : undefined;
  }
}

export function isNothing(node: Node): boolean {
  return node.type === "Literal"
    ? node.value === null
    : node.type === "Identifier" && node.name === "undefined";
}

/** What a concatenation, a template literal or a `join` puts one after the other. */
export function piecesOf(node: Node): (Node | string)[] | undefined {
  if (node.type === "CallExpression") {
    const [list, separator] = [receiverOf(node), stringValue(node.arguments[0])];
    if (list && calleeName(node) === "concat" && stringValue(list) !== undefined)
      return [list, ...node.arguments];
    if (calleeName(node) !== "join" || list?.type !== "ArrayExpression" || separator === undefined)
      return undefined;
    return list.elements.flatMap((element) => [separator, element ?? ""]).slice(1);
  }
  if (node.type === "BinaryExpression" && node.operator === "+") return [node.left, node.right];
  if (node.type !== "TemplateLiteral") return undefined;
  return node.quasis.flatMap(({ value }, index) => [
    value.cooked ?? "",
    ...node.expressions.slice(index, index + 1),
  ]);
}

/** For `name.toUpperCase()` and the like: the value that is converted. */
export function conversionOf(node: Node): { of: Node; letterCase: LetterCase } | undefined {
  const of = node.type === "CallExpression" ? receiverOf(node) : undefined;
  const method = of && node.type === "CallExpression" ? calleeName(node) : undefined;
  if (!of || !/^to(Locale)?(Upper|Lower)Case$/.test(method ?? "")) return undefined;
  return { of, letterCase: method?.includes("Upper") ? "upper" : "lower" };
}

export function inCase(text: string, letterCase: LetterCase | undefined): string {
  if (!letterCase) return text;
  return letterCase === "upper" ? text.toUpperCase() : text.toLowerCase();
}

/** The patterns that come of putting one option of each piece after the other. */
export function combine(pieces: Pattern[][]): Pattern[] {
  let patterns: Pattern[] = [[""]];
  for (const options of pieces) {
    // Beside an unknown option, the known ones are mere examples.
    const isOpen =
      options.length === 0 ||
      patterns.length * options.length > MAX_COMBINATIONS ||
      options.some(isWhollyUnknown);
    patterns = patterns.flatMap((start) =>
      (isOpen ? [UNKNOWN] : options).map((end) => concatenate(start, end)),
    );
    if (patterns.some((pattern) => pattern.join("").length > MAX_LENGTH)) return [UNKNOWN];
  }
  return patterns;
}

function concatenate(start: Pattern, [first = "", ...others]: Pattern): Pattern {
  const joined = [...start.slice(0, -1), (start.at(-1) ?? "") + first, ...others];
  // Two holes side by side are one.
  return joined.filter((stretch, index) => stretch !== "" || index === 0 || index === joined.length - 1);
}
