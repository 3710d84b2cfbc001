import { ts } from "ts-morph";
import { getOrCreate } from "../../workspace/collections";
import { UNDEFINED } from "../values";
import { evaluate } from "./expressions";
import { createFunction, hasModifier } from "./functions";
import type { Value } from "./objects";
import { assignTo } from "./patterns";
import type { Scope, VariableKind } from "./scope";

// A name exists from the start of its block, or for a `var` of its function. So in `let a = 1; { f(a); let a; }` the
// call fails, and does not get 1.

const namesByList = new WeakMap<ts.Node, string[]>();
const hoistedByBody = new WeakMap<ts.Node, ts.Node[]>();

export function declaredNames(node: ts.Node): string[] {
  if (ts.isVariableStatement(node)) return declaredNames(node.declarationList);
  if (ts.isVariableDeclarationList(node)) return node.declarations.flatMap(declaredNames);
  if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node))
    return node.elements.flatMap(declaredNames);
  if (ts.isIdentifier(node)) return [node.text];
  const { name } = node as ts.NamedDeclaration;
  return name ? declaredNames(name) : [];
}

/** Whether it only tells TypeScript of something that exists elsewhere. */
export function isAmbient(node: ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.DeclareKeyword) || (ts.isFunctionDeclaration(node) && !node.body);
}

function kindOf({ flags }: ts.VariableDeclarationList): VariableKind {
  if (flags & ts.NodeFlags.Const) return "const";
  return flags & ts.NodeFlags.BlockScoped ? "let" : "var";
}

export function saysUseStrict({ statements }: ts.Block | ts.SourceFile): boolean {
  for (const statement of statements) {
    if (!ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression)) return false;
    if (statement.expression.text === "use strict") return true;
  }
  return false;
}

/** Prepares `scope` for the body of a function or a module. */
export function enterBody(body: ts.Block | ts.SourceFile, scope: Scope): void {
  enterBlock(body.statements, scope);
  for (const node of getOrCreate(hoistedByBody, body, () => hoistedIn(body))) {
    // Outside strict mode, a function in a block is a `var` too.
    if (scope.isStrict && ts.isFunctionDeclaration(node)) continue;
    for (const name of declaredNames(node)) scope.hoist(name, "var");
  }
}

function hoistedIn(parent: ts.Node, found: ts.Node[] = []): ts.Node[] {
  parent.forEachChild((node) => {
    if (ts.isExpression(node) || ts.isClassDeclaration(node) || isAmbient(node)) return;
    if (ts.isFunctionDeclaration(node) || (ts.isVariableDeclarationList(node) && kindOf(node) === "var"))
      found.push(node);
    else hoistedIn(node, found);
  });
  return found;
}

export function enterBlock(statements: readonly ts.Statement[], scope: Scope): void {
  for (const statement of statements) {
    if (ts.isExpressionStatement(statement) || isAmbient(statement)) continue;
    if (ts.isVariableStatement(statement)) hoistList(statement.declarationList, scope);
    else if (ts.isClassDeclaration(statement) && statement.name) scope.hoist(statement.name.text, "let");
    else if (ts.isFunctionDeclaration(statement) && statement.name)
      scope.declare(statement.name.text, createFunction(statement, scope));
  }
}

export function hoistList(list: ts.VariableDeclarationList, scope: Scope): void {
  const kind = kindOf(list);
  if (kind === "var") return;
  for (const name of getOrCreate(namesByList, list, () => declaredNames(list))) scope.hoist(name, kind);
}

/** Runs `let`, `const` or `var`. A `for…of` loop passes the value as `given`. */
export function declareAll(list: ts.VariableDeclarationList, scope: Scope, given?: Value): void {
  const kind = kindOf(list);
  for (const { name, initializer } of list.declarations) {
    const initial = given ?? (initializer && evaluate(initializer, scope));
    assignTo(name, initial ?? UNDEFINED, scope, (variable, value) => {
      scope.runtime.run.settings.observer?.declared(variable, value);
      if (kind !== "var") scope.declare(variable, value, kind);
      else if (initial) scope.assign(variable, value);
    });
  }
}
