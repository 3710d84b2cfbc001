import type { Pattern } from "../names/pattern";
import { calleeName, receiverOf, stringValue, type Node } from "../syntax/nodes";
import type { Setting } from "../syntax/setting";
import type { Flow } from "./flow";
import { ANY, type Origin } from "./origin";

/** A string in another file. */
export interface Constant {
  pattern: Pattern;
  file: string;
  line: number;
  /** What the code around its literal says of it. Absent where it is put together. */
  setting?: Setting | undefined;
}

export type Importer = (module: string, path: string[]) => Constant[];

/** One string that an expression can be. */
export interface Spelling {
  pattern: Pattern;
  /** Where it is put together in this file, or imported into it. */
  origin: Origin;
  importedFrom?: Constant;
  /** The literals that are only parts of it. */
  parts: Node[];
}

const UNKNOWN: Pattern = ["", ""];
/** More combinations than this become a hole. */
const MAX_COMBINATIONS = 200;
const MAX_DEPTH = 20;
const MAX_LENGTH = 1000;

export function isWhollyUnknown(pattern: Pattern): boolean {
  return pattern.length > 1 && !/\w/.test(pattern.join(""));
}

/** The strings that values from `origins` can be, with holes for what is not known. */
export function spellings(flow: Flow, origins: Origin[], importer: Importer): Spelling[] {
  const spelt = new Map<Origin, Spelling[]>();

  function spell(origin: Origin, depth: number): Spelling[] {
    const known = spelt.get(origin);
    if (known) return known;
    const unknown = [{ pattern: UNKNOWN, origin, parts: [] }];
    spelt.set(origin, unknown);
    const result = (depth < MAX_DEPTH ? build(origin, depth + 1) : undefined) ?? unknown;
    spelt.set(origin, result);
    return result;
  }

  const spellNode = (node: Node, depth: number): Spelling[] =>
    flow.origins(node).flatMap((origin) => (origin.isGuard ? [] : spell(origin, depth)));

  function build(origin: Origin, depth: number): Spelling[] | undefined {
    const { node, path, module } = origin;
    if (module !== undefined) {
      const constants = importer(module, path);
      return constants.length > 0
        ? constants.map((constant) => ({
            pattern: constant.pattern,
            origin,
            importedFrom: constant,
            parts: [],
          }))
        : undefined;
    }
    if (path.length > 0 || origin.parameter) return undefined;
    const text = stringValue(node);
    if (text !== undefined) return [{ pattern: [text], origin, parts: [] }];
    if (
      node.type === "Literal" ? node.value === null : node.type === "Identifier" && node.name === "undefined"
    )
      return [];
    if (node.type === "ArrayExpression")
      return flow.origins(node, [ANY]).flatMap((element) => spell(element, depth));
    const fn = node.type === "CallExpression" ? flow.functionOf(node.callee) : undefined;
    if (fn) return flow.outline.returnsOf(fn).flatMap((returned) => spellNode(returned, depth));
    const pieces = piecesOf(node)?.map((piece) =>
      typeof piece === "string" ? [{ pattern: [piece], origin, parts: [] }] : spellNode(piece, depth),
    );
    return pieces && combine(pieces, origin);
  }

  return origins.flatMap((origin) => (origin.isGuard ? [] : spell(origin, 0)));
}

/** What a concatenation, a template literal or a `join` puts one after the other. */
export function piecesOf(node: Node): (Node | string)[] | undefined {
  if (node.type === "CallExpression") {
    const [list, separator] = [receiverOf(node), stringValue(node.arguments[0])];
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

/** The strings that come of putting one option of each piece after the other. */
export function combine(pieces: Spelling[][], origin: Origin): Spelling[] {
  const parts = [...new Set(pieces.flat().flatMap((piece) => [piece.origin.node, ...piece.parts]))].filter(
    (part) => part !== origin.node,
  );
  let patterns: Pattern[] = [[""]];
  for (const options of pieces) {
    // Beside an unknown option, the known ones are mere examples.
    const isOpen = options.length === 0 || options.some(({ pattern }) => isWhollyUnknown(pattern));
    const ends =
      isOpen || patterns.length * options.length > MAX_COMBINATIONS
        ? [UNKNOWN]
        : options.map(({ pattern }) => pattern);
    patterns = patterns.flatMap((start) => ends.map((end) => concatenate(start, end)));
  }
  return patterns.map((pattern) => ({
    pattern: pattern.join("").length > MAX_LENGTH ? UNKNOWN : pattern,
    origin,
    parts,
  }));
}

function concatenate(start: Pattern, [first = "", ...others]: Pattern): Pattern {
  const joined = [...start.slice(0, -1), (start.at(-1) ?? "") + first, ...others];
  // Two holes side by side are one.
  return joined.filter((stretch, index) => stretch !== "" || index === 0 || index === joined.length - 1);
}
