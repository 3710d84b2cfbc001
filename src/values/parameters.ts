/** What a function does with its parameters: which names it builds from them, and whether it looks at their values. */
import { isCondition } from "../syntax/conditions";
import {
  calleeName,
  contains,
  inner,
  keyName,
  parentOf,
  stringValue,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { getOrCreate } from "../workspace/collections";
import type { Flow } from "./flow";
import type { Origin } from "./origin";
import { conversionOf, isNothing, piecesOf } from "./strings";
import {
  converted,
  either,
  filled,
  holdsForAll,
  joined,
  MAX_NAMES,
  MAX_PIECES,
  partsOf,
  UNKNOWN_TEXT,
  type Part,
  type Template,
} from "./templates";

const MAX_DEPTH = 20;
const MAX_USES = 100;
const MAX_STEPS = 200;

/** Writes values in terms of the parameters of one function. */
export class TemplateReader {
  private steps = 0;
  private readonly known = new Map<Origin, Template>();

  constructor(
    private readonly flow: Flow,
    private readonly fn: FunctionNode,
    private readonly callers: FunctionNode[] = [],
  ) {}

  /** The template of `node` with `path` taken from it. */
  read(node: Node, path: string[] = []): Template {
    return this.ofNode(node, 0, path);
  }

  private ofNode(node: Node, depth: number, path: string[] = []): Template {
    const origins = this.flow.origins(node, path).filter(({ isGuard }) => !isGuard);
    if (origins.length > MAX_NAMES || ++this.steps > MAX_STEPS) return UNKNOWN_TEXT;
    const own = origins.filter(({ parameter }) => parameter?.fn === this.fn);
    const others = origins
      .filter((origin) => !own.includes(origin))
      .map((origin) => this.ofOrigin(origin, depth));
    const parts = own.map((origin) => this.partOf(origin, unwrap(node)));
    const [[part, further], rest] = [parts, either(others)];
    if (part && !further && partsOf(rest).length === 0)
      return [[others.length > 0 ? { ...part, fallback: rest } : part]];
    return origins.length === 0 ? UNKNOWN_TEXT : either([parts.map((each) => [each]), rest]);
  }

  private partOf({ node, path, parameter }: Origin, written: Node): Part {
    const mentions = [written, ...(path.length === 0 ? [node] : [])].flatMap((name) => this.mentionsOf(name));
    const isLookedAt = mentions.length > MAX_USES || mentions.some(isToldApart);
    return { index: parameter?.index ?? 0, at: path, isToldApart: isLookedAt || undefined };
  }

  private mentionsOf(node: Node): Node[] {
    const { outline } = this.flow;
    if (node.type === "Identifier") return outline.usesOf(node);
    if (node.type === "AssignmentPattern") return this.mentionsOf(node.left);
    const members = node.type === "MemberExpression" ? outline.members.get(keyName(node)) : undefined;
    return members?.filter((member) => contains(this.fn, member)) ?? [];
  }

  private ofOrigin(origin: Origin, depth: number): Template {
    return getOrCreate(this.known, origin, () => {
      this.known.set(origin, UNKNOWN_TEXT); // Ends a cycle.
      const isPlain = origin.path.length === 0 && !origin.parameter && origin.module === undefined;
      return isPlain && depth < MAX_DEPTH ? this.build(origin.node, depth + 1) : UNKNOWN_TEXT;
    });
  }

  private build(node: Node, depth: number): Template {
    const [text, conversion, pieces] = [stringValue(node), conversionOf(node), piecesOf(node)];
    if (text !== undefined) return [[text]];
    if (conversion) return converted(this.ofNode(conversion.of, depth), conversion.letterCase);
    if (pieces && pieces.length <= MAX_PIECES)
      return joined(
        pieces.map((piece) => (typeof piece === "string" ? [[piece]] : this.ofNode(piece, depth))),
      );
    return node.type === "CallExpression" ? this.returnedBy(node, depth) : UNKNOWN_TEXT;
  }

  /** A helper of the same file may put the name together. */
  private returnedBy(call: Call, depth: number): Template {
    const helper = this.flow.functionOf(call.callee);
    const callers = [...this.callers, this.fn];
    if (!helper || callers.length > 2 || callers.includes(helper)) return UNKNOWN_TEXT;
    if (call.arguments.some(({ type }) => type === "SpreadElement")) return UNKNOWN_TEXT;
    const reader = new TemplateReader(this.flow, helper, callers);
    const returned = either(this.flow.outline.returnsOf(helper).map((value) => reader.read(value)));
    if (!holdsForAll(returned)) return UNKNOWN_TEXT;
    return filled(returned, ({ index, at }) => {
      const argument = call.arguments[index];
      return argument && this.ofNode(argument, depth, at);
    });
  }
}

/** Whether `use` tells one text from another. A test of whether there is any does not. */
function isToldApart(use: Node): boolean {
  const parent = parentOf(use);
  switch (parent?.type) {
    case "BinaryExpression":
      return parent.operator !== "+" && ![parent.left, parent.right].some(isNothing);
    case "CallExpression":
      return /^(includes|has|indexOf|test|isArray)$/.test(calleeName(parent) ?? "");
    case "MemberExpression":
      return conversionOf(parent.parent)?.of !== use || isToldApart(parent.parent);
    default:
      return parent?.type === "SwitchStatement";
  }
}

/** Whether a function looks at its parameter at all, and so may allow for a list there, or for nothing. */
export function isInspected({ outline }: Flow, parameter: Node): boolean {
  const uses = parameter.type === "Identifier" ? outline.usesOf(parameter) : [];
  const isTested = (use: Node): boolean =>
    /^(Member|Unary|Logical)Expression$/.test(parentOf(use)?.type ?? "") || isCondition(use);
  const isCompared = ({ parent }: Node): boolean =>
    parent?.type === "BinaryExpression" && parent.operator !== "+";
  return uses.length > MAX_USES || uses.some((use) => isToldApart(use) || isTested(use) || isCompared(use));
}

/** The whole strings that `parameter` goes into, unless it is also used as it is. */
export function stringsAround(flow: Flow, parameter: Node): Node[] | undefined {
  const usesOf = (name: Node): Node[] =>
    name.type === "Identifier"
      ? flow.outline.usesOf(name).filter((use) => use !== name && !isCondition(use))
      : [];
  const pending = new Set(usesOf(parameter.type === "AssignmentPattern" ? parameter.left : parameter));
  const [wholes, built] = [[] as Node[], new Set<Node>()];
  for (const node of pending) {
    const parent = parentOf(node);
    const around = builtAround(node);
    const isPassed =
      parent && (inner(parent) !== undefined || /^(Logical|Conditional)Expression$/.test(parent.type));
    const next = around
      ? [around]
      : isPassed
        ? [parent]
        : parent?.type === "VariableDeclarator" && usesOf(parent.id);
    if (pending.size > MAX_USES || (!next && !built.has(node))) return undefined;
    if (!next) wholes.push(node);
    for (const further of next || []) {
      pending.add(further);
      if (around ?? built.has(node)) built.add(further);
    }
  }
  return wholes;
}

/** The concatenation, template literal, `join` or conversion that `node` goes into. */
function builtAround(node: Node): Node | undefined {
  let outer = parentOf(node);
  for (let level = 0; outer && level < 3; level++, outer = parentOf(outer))
    if (conversionOf(outer)?.of === node || piecesOf(outer)?.includes(node)) return outer;
  return undefined;
}
