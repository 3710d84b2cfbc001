import type { TSESTree } from "@typescript-eslint/utils";
import { addTo, getOrCreate, groupBy, once } from "../workspace/collections";
import { formatLimit, LIMITS } from "../workspace/limits";
import { locOf } from "./locations";
import {
  calleeName,
  enclosingFunction,
  forEachChild,
  isAssertion,
  isFunction,
  isRejection,
  keyName,
  type Call,
  type FunctionNode,
  type Node,
} from "./nodes";
import { Scopes, type Variable } from "./scopes";

export interface Parsed {
  ast: TSESTree.Program;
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

const CONDITION_DIRECTIVES = new Set(["if", "else-if", "show"]);

/** The nodes of one file that the analysis starts from, gathered in one pass over script and template. */
export class Outline {
  readonly calls: Call[] = [];
  readonly tests: Test[] = [];
  readonly strings: Node[] = [];
  readonly functions: FunctionNode[] = [];
  readonly classes: (TSESTree.ClassDeclaration | TSESTree.ClassExpression)[] = [];
  readonly assignments: TSESTree.AssignmentExpression[] = [];
  readonly comparisons: TSESTree.BinaryExpression[] = [];
  /** Properties of objects and classes. */
  readonly properties: (TSESTree.Property | TSESTree.PropertyDefinition | TSESTree.MethodDefinition)[] = [];
  /** The expressions of a template. */
  readonly templateValues: Node[] = [];
  readonly throws: Node[] = [];
  /** Each `object.name`, by name. */
  readonly members = new Map<string | undefined, TSESTree.MemberExpression[]>();
  /** Each `this.name`. */
  readonly ownMembers: TSESTree.MemberExpression[] = [];
  readonly program: TSESTree.Program;
  readonly scopes: Scopes;
  private readonly returns = new Map<Node | undefined, Node[]>();
  private readonly callsByName = once(() => groupBy(this.calls, calleeName));
  private depth = 0;

  constructor({ ast }: Parsed) {
    this.program = ast;
    this.scopes = new Scopes(ast);
    forEachChild(ast, this.visit);
  }

  /** The calls of a function or method with one of `names`, in the order of the names. */
  callsNamed(...names: string[]): Call[] {
    return names.flatMap((name) => this.callsByName().get(name) ?? []);
  }

  /** The expressions that `fn` returns. */
  returnsOf(fn: FunctionNode): Node[] {
    return fn.body.type === "BlockStatement" ? (this.returns.get(fn) ?? []) : [fn.body];
  }

  /** Whether `fn` has a `return` statement, with a value or without. */
  hasReturn(fn: FunctionNode): boolean {
    return this.returns.has(fn);
  }

  /** The variable that `identifier` names or declares. */
  variableOf(identifier: TSESTree.Identifier): Variable | undefined {
    return this.scopes.variableOf(identifier);
  }

  /** Every mention of that variable, in script and template. */
  usesOf(identifier: TSESTree.Identifier): Node[] {
    return this.variableOf(identifier)?.uses ?? [];
  }

  /** One function for all nodes: a closure for each would be a tenth of the garbage of a keystroke. */
  private readonly visit = (node: Node, parent: Node): void => {
    (node as { parent?: Node }).parent ??= parent;
    if (++this.depth > LIMITS.syntaxDepth) {
      const { line, column } = locOf(node).start;
      throw new Unreadable(
        `it is nested more than ${formatLimit(LIMITS.syntaxDepth)} levels deep`,
        line,
        column + 1,
      );
    }
    this.note(node);
    forEachChild(node, this.visit);
    this.depth--;
  };

  private note(node: Node): void {
    switch (node.type) {
      case "Identifier":
        this.scopes.note(node);
        break;
      case "CallExpression":
        this.calls.push(node);
        if (isAssertion(node) && node.arguments[0])
          this.tests.push({ node: node.arguments[0], as: "condition" });
        if (isAssertion(node) || isRejection(node)) this.throws.push(node);
        break;
      case "MemberExpression":
        addTo(this.members, keyName(node), node);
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
      case "VExpressionContainer":
        if (node.expression) this.templateValues.push(node.expression);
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
      case "ClassDeclaration":
      case "ClassExpression":
        this.classes.push(node);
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
