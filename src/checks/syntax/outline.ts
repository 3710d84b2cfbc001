import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { getOrCreate } from "../../workspace/collections";
import { formatLimit, LIMITS } from "../../workspace/limits";
import {
  enclosingFunction,
  isAssertion,
  isFunction,
  isRejection,
  type Call,
  type FunctionNode,
  type Node,
} from "./nodes";

export interface Parsed {
  ast: TSESTree.Program;
  scopeManager: TSESLint.Scope.ScopeManager | null;
  services?: unknown;
}

/** A file, or a part of one, that cannot be analysed. */
export class Unreadable extends Error {
  constructor(
    reason: string,
    readonly line = 1,
    readonly column = 1,
  ) {
    super(reason);
  }
}

/** A value whose truth decides something. */
export interface Test {
  node: Node;
  /** The right side of `&&` or `||` is only passed on, and a comparison is no decision by itself. */
  as: "condition" | "last operand" | "comparison";
}

const NOT_CHILDREN = new Set([
  "parent",
  "loc",
  "range",
  "tokens",
  "comments",
  "errors",
  "references",
  "variables",
]);
const CONDITION_DIRECTIVES = new Set(["if", "else-if", "show"]);

/** The nodes of one file that the analysis starts from, gathered in one pass over script and template. */
export class Outline {
  readonly calls: Call[] = [];
  readonly tests: Test[] = [];
  readonly strings: Node[] = [];
  readonly functions: FunctionNode[] = [];
  readonly assignments: TSESTree.AssignmentExpression[] = [];
  readonly comparisons: TSESTree.BinaryExpression[] = [];
  /** Properties of objects and classes. */
  readonly properties: (TSESTree.Property | TSESTree.PropertyDefinition | TSESTree.MethodDefinition)[] = [];
  readonly throws: Node[] = [];
  /** Each `this.name`. */
  readonly ownMembers: TSESTree.MemberExpression[] = [];
  readonly program: TSESTree.Program;
  private readonly returns = new Map<Node | undefined, Node[]>();
  private readonly variables = new Map<Node, TSESLint.Scope.Variable>();
  private readonly topLevel = new Map<string, TSESLint.Scope.Variable>();

  constructor({ ast, scopeManager }: Parsed) {
    this.program = ast;
    this.visit(ast, 0);
    for (const scope of scopeManager?.scopes ?? []) {
      if (scope.block === ast)
        for (const variable of scope.variables) this.topLevel.set(variable.name, variable);
      for (const { identifier, resolved } of scope.references)
        if (resolved) this.variables.set(identifier, resolved);
    }
  }

  /** The expressions that `fn` returns. */
  returnsOf(fn: FunctionNode): Node[] {
    return fn.body.type === "BlockStatement" ? (this.returns.get(fn) ?? []) : [fn.body];
  }

  /** Whether `fn` has a `return` statement, with a value or without. */
  hasReturn(fn: FunctionNode): boolean {
    return this.returns.has(fn);
  }

  variableOf(identifier: TSESTree.Identifier): TSESLint.Scope.Variable | undefined {
    const variable = this.variables.get(identifier) ?? this.topLevel.get(identifier.name);
    return variable?.defs.length ? variable : undefined;
  }

  private visit(node: Node, depth: number): void {
    if (depth > LIMITS.syntaxDepth) {
      const { line, column } = node.loc.start;
      throw new Unreadable(
        `it is nested more than ${formatLimit(LIMITS.syntaxDepth)} levels deep`,
        line,
        column + 1,
      );
    }
    this.note(node);
    for (const key in node) {
      const value = node[key as keyof Node] as unknown;
      if (typeof value !== "object" || value === null || NOT_CHILDREN.has(key)) continue;
      for (const child of Array.isArray(value) ? (value as unknown[]) : [value]) {
        if (!isNode(child)) continue;
        (child as { parent?: Node }).parent ??= node;
        this.visit(child, depth + 1);
      }
    }
  }

  private note(node: Node): void {
    switch (node.type) {
      case "CallExpression":
        this.calls.push(node);
        if (isAssertion(node) && node.arguments[0])
          this.tests.push({ node: node.arguments[0], as: "condition" });
        if (isAssertion(node) || isRejection(node)) this.throws.push(node);
        break;
      case "MemberExpression":
        if (node.object.type === "ThisExpression") this.ownMembers.push(node);
        break;
      case "Literal":
      case "TemplateLiteral":
      case "VLiteral":
        this.strings.push(node);
        break;
      case "IfStatement":
      case "ConditionalExpression":
      case "WhileStatement":
      case "DoWhileStatement":
      case "ForStatement":
        if (node.test) this.tests.push({ node: node.test, as: "condition" });
        break;
      case "SwitchStatement":
        this.tests.push({ node: node.discriminant, as: "condition" });
        break;
      case "UnaryExpression":
        if (node.operator === "!") this.tests.push({ node: node.argument, as: "condition" });
        break;
      case "LogicalExpression":
        if (node.operator !== "??")
          this.tests.push({ node: node.left, as: "condition" }, { node: node.right, as: "last operand" });
        break;
      case "BinaryExpression":
        if (!/^[!=]==?$/.test(node.operator)) break;
        this.comparisons.push(node);
        this.tests.push({ node: node.left, as: "comparison" }, { node: node.right, as: "comparison" });
        break;
      case "VAttribute":
        if (typeof node.key.name === "object" && CONDITION_DIRECTIVES.has(node.key.name.name)) {
          const condition = node.value?.type === "VExpressionContainer" ? node.value.expression : null;
          if (condition) this.tests.push({ node: condition, as: "condition" });
        }
        break;
      case "ReturnStatement":
        getOrCreate(this.returns, enclosingFunction(node), () => []).push(
          ...(node.argument ? [node.argument] : []),
        );
        break;
      case "ThrowStatement":
        this.throws.push(node);
        break;
      case "AssignmentExpression":
        this.assignments.push(node);
        break;
      case "Property":
      case "PropertyDefinition":
      case "MethodDefinition":
        this.properties.push(node);
        break;
      default:
        if (isFunction(node)) this.functions.push(node);
    }
  }
}

function isNode(value: unknown): value is Node {
  return typeof value === "object" && value !== null && "type" in value && "range" in value;
}
