import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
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

const CONDITION_DIRECTIVES = new Set(["if", "else-if", "show"]);

function declarationsIn(scopes: TSESLint.Scope.Scope[]): Map<Node, TSESLint.Scope.Variable> {
  const declared = new Map<Node, TSESLint.Scope.Variable>();
  for (const { variables } of scopes)
    for (const variable of variables) for (const id of variable.identifiers) declared.set(id, variable);
  return declared;
}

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
  private readonly returns = new Map<Node | undefined, Node[]>();
  private readonly argumentReaders = new Set<Node>();
  private readonly variables = new Map<Node, TSESLint.Scope.Variable>();
  private readonly uses = new Map<TSESLint.Scope.Variable, Node[]>();
  private readonly topLevel = new Map<string, TSESLint.Scope.Variable>();

  private readonly callsByName = once(() => groupBy(this.calls, calleeName));
  private depth = 0;
  private readonly declared: () => Map<Node, TSESLint.Scope.Variable>;

  constructor({ ast, scopeManager }: Parsed) {
    const scopes = scopeManager?.scopes ?? [];
    this.declared = once(() => declarationsIn(scopes));
    this.program = ast;
    forEachChild(ast, this.visit);
    for (const scope of scopes) {
      if (scope.set.get("arguments")?.references.length) this.argumentReaders.add(scope.block);
      if (scope.block === ast)
        for (const variable of scope.variables) this.topLevel.set(variable.name, variable);
      for (const { identifier, resolved } of scope.references)
        if (resolved) this.variables.set(identifier, resolved);
    }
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

  readsArguments(fn: FunctionNode): boolean {
    return this.argumentReaders.has(fn);
  }

  variableOf(identifier: TSESTree.Identifier): TSESLint.Scope.Variable | undefined {
    const variable = this.variables.get(identifier) ?? this.topLevel.get(identifier.name);
    return variable?.defs.length ? variable : undefined;
  }

  /** The variable that `identifier` names or declares. */
  variableAt(identifier: TSESTree.Identifier): TSESLint.Scope.Variable | undefined {
    return this.declared().get(identifier) ?? this.variableOf(identifier);
  }

  /** Every mention of that variable, in script and template. */
  usesOf(identifier: TSESTree.Identifier): Node[] {
    const variable = this.variableAt(identifier);
    return variable
      ? getOrCreate(this.uses, variable, () => variable.references.map((use) => use.identifier))
      : [];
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
