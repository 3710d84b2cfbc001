/**
 * Which variable does this name mean? Each variable is noted with the node that is its scope, so a name means the
 * variable of the nearest such node around it. Uses are matched up only for the names that somebody asks about, which
 * takes about half the time of a full scope analysis. A test compares the results with typescript-eslint's.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { addTo, getOrCreate } from "../workspace/collections";
import {
  closest,
  contains,
  inner,
  isFreeInTemplate,
  isFunction,
  templateContainer,
  type FunctionNode,
  type Node,
} from "./nodes";
import { isScriptSetup } from "./template";

type Identifier = TSESTree.Identifier;

export type Definition = { name: Identifier } & (
  | { type: "Variable"; node: TSESTree.VariableDeclarator; parent: TSESTree.VariableDeclaration }
  | { type: "ImportBinding"; node: Node; parent: TSESTree.ImportDeclaration | undefined }
  | { type: "Parameter"; node: FunctionNode; parent?: undefined }
  /** A function, a class, an enum, a namespace or a caught error. */
  | { type: "Other"; node: Node; parent?: undefined }
);

export interface Reference {
  identifier: Identifier;
  isWrite: boolean;
  /** It is the write in its declaration. */
  init: boolean;
}

export class Variable {
  readonly defs: Definition[] = [];
  private identifiers: Node[] | undefined;

  constructor(
    readonly name: string,
    private readonly scopes: Scopes,
  ) {}

  /** In the order of the text. With `<script setup>`, those in the template count too. */
  get references(): Reference[] {
    return this.scopes.referencesTo(this);
  }

  get uses(): Node[] {
    return (this.identifiers ??= this.references.map(({ identifier }) => identifier));
  }
}

const BLOCK = /^(BlockStatement|Program|For(In|Of)?Statement|SwitchStatement|StaticBlock|TSModuleBlock)$/;
const PATTERN = /^((Object|Array)Pattern|RestElement|TSParameterProperty)$/;

export class Scopes {
  /** By name, and then by scope. */
  private readonly declared = new Map<string, Map<Node, Variable>>();
  /** Until their references are asked for. */
  private readonly mentions = new Map<string, Identifier[]>();
  private readonly references = new Map<Variable, Reference[]>();

  constructor(private readonly program: TSESTree.Program) {}

  get variables(): Variable[] {
    return [...this.declared.values()].flatMap((byScope) => [...byScope.values()]);
  }

  /** Is given each identifier of the file, once it and all around it have their `parent`. */
  note(identifier: Identifier): void {
    if (!namesVariable(identifier)) return;
    addTo(this.mentions, identifier.name, identifier);
    const definition = definitionAt(identifier);
    if (!definition || templateContainer(identifier)) return;
    const byScope = getOrCreate(this.declared, identifier.name, () => new Map<Node, Variable>());
    const scope = scopeOf(definition) ?? this.program;
    const variable = getOrCreate(byScope, scope, () => new Variable(identifier.name, this));
    if (variable.defs.at(-1)?.name !== identifier) variable.defs.push(definition);
  }

  /** The variable that `identifier` names or declares. In a template, it is one of the script's top level. */
  variableOf(identifier: Identifier): Variable | undefined {
    return this.declared.has(identifier.name) && namesVariable(identifier)
      ? this.variableNamed(identifier.name, identifier)
      : undefined;
  }

  variableNamed(name: string, at: Node): Variable | undefined {
    const byScope = this.declared.get(name);
    // The name of a declared function stands outside of it.
    const start = at.parent?.type === "FunctionDeclaration" && at.parent.id === at ? at.parent : at;
    for (let scope = start.parent; scope && byScope; scope = scope.parent) {
      const variable = byScope.get(scope);
      if (variable) return variable;
    }
    return byScope?.get(this.program);
  }

  referencesTo(variable: Variable): Reference[] {
    const mentions = this.mentions.get(variable.name);
    if (mentions) {
      this.mentions.delete(variable.name);
      for (const identifier of new Set(mentions)) {
        const meant = this.variableNamed(variable.name, identifier);
        const reference = referenceAt(identifier);
        if (meant && reference && this.isInReach(identifier)) addTo(this.references, meant, reference);
      }
    }
    return this.references.get(variable) ?? [];
  }

  readsArguments(fn: FunctionNode): boolean {
    const isBinder = (node: Node): boolean => isFunction(node) && node.type !== "ArrowFunctionExpression";
    return (this.mentions.get("arguments") ?? []).some(
      (use) => contains(fn, use) && closest(use, isBinder) === fn,
    );
  }

  private isInReach(identifier: Identifier): boolean {
    return !templateContainer(identifier) || (isScriptSetup(this.program) && isFreeInTemplate(identifier));
  }
}

/** Not so the name of a member, a label or a type. */
function namesVariable(identifier: Identifier): boolean {
  const parent: Node = identifier.parent;
  switch (parent.type) {
    case "MemberExpression":
      return parent.object === identifier || parent.computed;
    case "Property":
    case "PropertyDefinition":
    case "MethodDefinition":
      return parent.computed || parent.value === identifier;
    case "ImportSpecifier":
      return parent.local === identifier;
    case "ExportSpecifier":
      return parent.local === identifier && !parent.parent.source;
    case "LabeledStatement":
    case "BreakStatement":
    case "ContinueStatement":
    case "MetaProperty":
    case "ImportAttribute":
    case "ExportAllDeclaration":
      return false;
    case "TSEnumMember":
      return parent.initializer === identifier;
    default:
      return (
        !parent.type.startsWith("TS") || inner(parent) === identifier || VALUE_IN_TYPESCRIPT.test(parent.type)
      );
  }
}

const VALUE_IN_TYPESCRIPT =
  /^TS((Enum|Module|ImportEquals)Declaration|ExportAssignment|ParameterProperty|InstantiationExpression)$/;

/** The whole pattern that `identifier` is a target in, or itself. */
function patternAround(identifier: Identifier): { pattern: Node; hasDefault: boolean } {
  let pattern: Node = identifier;
  let hasDefault = false;
  for (let parent: Node | undefined = identifier.parent; parent; parent = parent.parent) {
    if (parent.type === "AssignmentPattern" && parent.left === pattern) hasDefault = true;
    else if (parent.type === "Property") {
      if (parent.value !== pattern || parent.parent.type !== "ObjectPattern") break;
    } else if (!PATTERN.test(parent.type)) break;
    pattern = parent;
  }
  return { pattern, hasDefault };
}

function definitionAt(name: Identifier): Definition | undefined {
  const { pattern } = patternAround(name);
  const node = pattern.parent;
  switch (node?.type) {
    case "VariableDeclarator":
      return node.id === pattern ? { type: "Variable", name, node, parent: node.parent } : undefined;
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      if (node.id === name) return { type: "Other", name, node };
      return node.body === pattern ? undefined : { type: "Parameter", name, node };
    case "ImportSpecifier":
    case "ImportDefaultSpecifier":
    case "ImportNamespaceSpecifier":
      return { type: "ImportBinding", name, node, parent: node.parent as TSESTree.ImportDeclaration };
    case "TSImportEqualsDeclaration":
      return node.id === name ? { type: "ImportBinding", name, node, parent: undefined } : undefined;
    case "ClassDeclaration":
    case "ClassExpression":
    case "TSEnumDeclaration":
    case "TSModuleDeclaration":
      return node.id === name ? { type: "Other", name, node } : undefined;
    case "CatchClause":
      return { type: "Other", name, node };
    default:
      return undefined;
  }
}

function scopeOf({ type, node, parent }: Definition): Node | undefined {
  if (type === "Parameter" || /^(FunctionExpression|ClassExpression|CatchClause)$/.test(node.type))
    return node;
  const isHoisted = type === "Variable" && parent.kind === "var";
  const block = closest(node, (outer) =>
    isHoisted
      ? isFunction(outer) || /^(Program|StaticBlock|TSModuleBlock)$/.test(outer.type)
      : BLOCK.test(outer.type),
  );
  // A function's body has one scope with its parameters.
  return block?.type === "BlockStatement" && isFunction(block.parent) ? block.parent : block;
}

/** Nothing for a declaration that gives no value. */
function referenceAt(identifier: Identifier): Reference | undefined {
  const { pattern, hasDefault } = patternAround(identifier);
  const definition = definitionAt(identifier);
  if (definition) {
    const isGiven =
      definition.type === "Variable" && (definition.node.init !== null || isLoopTarget(definition.parent));
    return isGiven || hasDefault ? { identifier, isWrite: true, init: true } : undefined;
  }
  const { parent } = pattern;
  const isWrite =
    (parent?.type === "AssignmentExpression" && parent.left === pattern) ||
    parent?.type === "UpdateExpression" ||
    isLoopTarget(pattern);
  return { identifier, isWrite, init: false };
}

function isLoopTarget(node: Node): boolean {
  const { parent } = node;
  return (parent?.type === "ForInStatement" || parent?.type === "ForOfStatement") && parent.left === node;
}
