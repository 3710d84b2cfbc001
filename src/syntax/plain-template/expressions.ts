/**
 * Parses all expressions of a plain template at once. Each is wrapped into a statement of one script, and its nodes
 * are then moved back to where it stands.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { addTo } from "../../workspace/collections";
import { forEachChild, isFunction, type Node } from "../nodes";
import { trySkim } from "../skim";

export type Range = [start: number, end: number];

export interface Container {
  type: "VExpressionContainer";
  range: Range;
  parent: object;
  expression: object | null;
  /** The names that its code does not declare, each with the variable of a `v-for` or `v-slot` that it means. */
  references: { id: TSESTree.Identifier; variable: { id: TSESTree.Identifier } | null }[];
}

/** The code of one directive or mustache. */
export interface Slot {
  kind: "value" | "on" | "for" | "slot";
  container: Container;
  range: Range;
}

/** What is put around a piece of code, to make a statement of it. */
const WRAPPERS = {
  value: ["(", "\n);"],
  statements: ["(function(){", "\n});"],
  parameters: ["((", "\n)=>0);"],
} as const;

interface Piece {
  as: keyof typeof WRAPPERS;
  range: Range;
}

const LOOP = /^(\s*\(([^()]*)\)\s*|[^()]*?\s)(?:in|of)\s([^]*)$/;
/** A listener that is a function, and no statement to be run. */
const FUNCTION = /^[\w$]+(\.[\w$]+)*$|^\s*([\w$]+|(async\s*)?\([^)]*\))\s*=>/;
/** A filter, a comment, or a listener such as `handlers[name]`, which only some forms make a function. */
const UNUSUAL = /(?<!\|)\|(?!\|)|\/[/*]/;
const PATH_WITH_INDEX = /^[\w$.]+\[.*\][\w$.]*$/;
/** These declare names, or are refused in a template. */
const UNUSUAL_NODE = /Declaration|Class|Catch|Label|Sequence|Meta|^FunctionExpression/;

/** The variables that `v-for` and `v-slot` declare, by their element. */
type Declared = Map<object, TSESTree.Identifier[]>;

/** Fills the containers of `slots`. `false` if some code is not plain. */
export function addExpressions(text: string, slots: Slot[]): boolean {
  const pieces = slots.map((slot) => piecesOf(slot, text.slice(...slot.range)));
  const parsed = pieces.some(({ length }) => length === 0) ? undefined : parseAll(text, pieces.flat());
  if (!parsed) return false;
  const declared: Declared = new Map();
  const isPlain = slots.every((slot, index) => {
    const code = new Map(pieces[index]?.map((piece) => [piece.as, parsed.get(piece) ?? []]));
    return fill(slot, code, declared);
  });
  for (const { container } of slots)
    for (const reference of container.references)
      reference.variable = variableFor(reference.id, container, declared);
  return isPlain;
}

function fill({ kind, container }: Slot, code: Map<Piece["as"], Node[]>, declared: Declared): boolean {
  const [params = [], body, [value] = []] = [
    code.get("parameters"),
    code.get("statements"),
    code.get("value"),
  ];
  const nodes = [...code.values()].flat();
  const range = [nodes[0]?.range[0], nodes.at(-1)?.range[1]];
  if (kind === "for") container.expression = { type: "VForExpression", range, left: params, right: value };
  else if (kind === "slot") container.expression = { type: "VSlotScopeExpression", range, params };
  else container.expression = body ? { type: "VOnExpression", range, body } : (value ?? null);

  const names = new Names(container, body ? ["$event"] : []);
  const variables = params.flatMap((pattern) => names.declaredBy(pattern));
  for (const node of nodes.slice(params.length)) names.read(node);
  for (const id of variables) addTo(declared, (container.parent as Node).parent?.parent ?? container, id);
  // As in `v-for="tag in tag.children"`.
  const shadowsItself = container.references.some(({ id }) => variables.some(({ name }) => name === id.name));
  return names.isPlain && !shadowsItself && [...code.values()].every(({ length }) => length > 0);
}

function piecesOf({ kind, range }: Slot, code: string): Piece[] {
  if (UNUSUAL.test(code) || (kind === "on" && PATH_WITH_INDEX.test(code))) return [];
  if (kind === "slot") return [{ as: "parameters", range }];
  if (kind !== "for") return [{ as: kind === "on" && !FUNCTION.test(code) ? "statements" : "value", range }];
  const [, left, inParentheses, right = ""] = LOOP.exec(code) ?? [];
  if (left === undefined) return [];
  const start = range[0] + (inParentheses === undefined ? 0 : left.indexOf("(") + 1);
  return [
    { as: "parameters", range: [start, start + (inParentheses ?? left).length] },
    { as: "value", range: [range[1] - right.length, range[1]] },
  ];
}

/** The nodes of each piece. Nothing if one is no code, or reaches out of its wrapper, as `a) + (b` does. */
function parseAll(text: string, pieces: Piece[]): Map<Piece, Node[]> | undefined {
  const wrapped = pieces.map(({ as, range }) => WRAPPERS[as].join(text.slice(...range)));
  const statements = trySkim(wrapped.join(""))?.body;
  const parsed = new Map<Piece, Node[]>();
  let start = 0;
  for (const [index, piece] of pieces.entries()) {
    const [statement, before, after] = [statements?.[index], ...WRAPPERS[piece.as]];
    const end = start + (wrapped[index]?.length ?? 0);
    const nodes =
      statement?.type === "ExpressionStatement" && statement.range[1] === end
        ? nodesOf(statement.expression, piece)
        : undefined;
    if (!nodes?.every(({ range }) => range[0] >= start + before.length && range[1] <= end - after.length))
      return undefined;
    for (const node of nodes) move(node, piece.range[0] - start - before.length);
    parsed.set(piece, nodes);
    start = end;
  }
  return parsed;
}

function nodesOf(wrapper: Node, { as }: Piece): Node[] | undefined {
  if (as === "value") return [wrapper];
  if (!isFunction(wrapper)) return undefined;
  if (as === "parameters") return wrapper.body.type === "Literal" ? wrapper.params : undefined;
  return wrapper.body.type === "BlockStatement" ? wrapper.body.body : undefined;
}

function move(root: Node, by: number): void {
  // In `{ a }`, the key and the value may be one node.
  const moved = new Set<Node>();
  const visit = (node: Node): void => {
    if (moved.has(node)) return;
    moved.add(node);
    node.range = [node.range[0] + by, node.range[1] + by];
    forEachChild(node, visit);
  };
  visit(root);
}

function variableFor(
  { name }: TSESTree.Identifier,
  container: Container,
  declared: Declared,
): Container["references"][number]["variable"] {
  for (let outer = container.parent as Node | null | undefined; outer; outer = outer.parent) {
    const id = declared.get(outer)?.find((variable) => variable.name === name);
    if (id) return { id };
  }
  return null;
}

/** Gathers the references of one container. */
class Names {
  isPlain = true;

  constructor(
    private readonly container: Container,
    private bound: string[],
  ) {}

  readonly read = (node: Node): void => {
    if (UNUSUAL_NODE.test(node.type)) this.isPlain = false;
    else if (node.type === "Identifier") {
      if (!this.bound.includes(node.name)) this.container.references.push({ id: node, variable: null });
    } else if (node.type === "MemberExpression" && !node.computed) this.read(node.object);
    else if (node.type === "Property" && !node.computed) this.read(node.value);
    else if (node.type === "ArrowFunctionExpression") {
      const outer = this.bound;
      this.bound = [
        ...outer,
        ...node.params.flatMap((pattern) => this.declaredBy(pattern)).map(({ name }) => name),
      ];
      this.read(node.body);
      this.bound = outer;
    } else forEachChild(node, this.read);
  };

  /** A pattern with a default or a computed key is not plain, since it also reads names. */
  declaredBy(pattern: Node | null): TSESTree.Identifier[] {
    if (pattern?.type === "Identifier") return [pattern];
    if (pattern?.type === "ArrayPattern")
      return pattern.elements.flatMap((element) => this.declaredBy(element));
    if (pattern?.type === "ObjectPattern")
      return pattern.properties.flatMap((property) => this.declaredBy(property));
    if (pattern?.type === "Property" && !pattern.computed) return this.declaredBy(pattern.value);
    this.isPlain = false;
    return [];
  }
}
