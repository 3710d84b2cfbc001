import { ts } from "ts-morph";
import { UNDEFINED, type Unknown } from "../values";
import { assignTo } from "./patterns";
import { declareAll, enterBlock, enterBody, isAmbient } from "./declarations";
import { evaluate } from "./expressions";
import { evaluateEnum } from "./literals";
import { executeLoop } from "./loops";
import type { Runtime } from "./runtime";
import { Thrown, truthOf, type Value } from "./objects";
import { strictlyEqual } from "./operators";
import type { Scope } from "./scope";
import { unknownCode } from "./unknown-code";

// Runs statements. Under an unknown condition each way runs in doubt, and so does all that a jump in it would skip.

/** How a statement leaves the normal order of execution. */
export type Jump =
  { type: "return"; value: Value } | { type: "break" | "continue"; label: string | undefined };

/** Runs the statements of a function or module and gives what they return. */
export function executeBody(body: ts.Block | ts.SourceFile, scope: Scope): Value {
  enterBody(body, scope);
  const jump = executeAll(body.statements, scope);
  return jump?.type === "return" ? jump.value : UNDEFINED;
}

function executeBlock({ statements }: ts.Block, outer: Scope): Jump | undefined {
  const scope = outer.child();
  enterBlock(statements, scope);
  return executeAll(statements, scope);
}

function executeAll(statements: readonly ts.Statement[], scope: Scope): Jump | undefined {
  for (const statement of statements) {
    const jump = execute(statement, scope);
    if (jump) return jump;
  }
  return undefined;
}

export function execute(node: ts.Statement, scope: Scope, label?: string): Jump | undefined {
  const { runtime } = scope;
  runtime.site = node;
  runtime.spend(1);

  if (ts.isBlock(node)) return executeBlock(node, scope);
  if (ts.isIfStatement(node)) return executeIf(node, scope);
  if (ts.isIterationStatement(node, false)) return executeLoop(node, scope, label);
  if (ts.isTryStatement(node)) return executeTry(node, scope);
  if (ts.isSwitchStatement(node)) return executeSwitch(node, scope);
  if (ts.isThrowStatement(node)) throw new Thrown(evaluate(node.expression, scope), node);
  if (ts.isReturnStatement(node)) {
    return { type: "return", value: node.expression ? evaluate(node.expression, scope) : UNDEFINED };
  }
  if (ts.isBreakOrContinueStatement(node)) {
    return { type: ts.isBreakStatement(node) ? "break" : "continue", label: node.label?.text };
  }
  if (ts.isLabeledStatement(node)) {
    if (ts.isLabeledStatement(node.statement)) runtime.halt("a statement with two labels is not evaluated");
    const jump = execute(node.statement, scope, node.label.text);
    return jump?.type === "break" && jump.label === node.label.text ? undefined : jump;
  }

  if (ts.isExpressionStatement(node)) evaluate(node.expression, scope);
  else if (isAmbient(node)) return undefined;
  else if (ts.isFunctionDeclaration(node)) shareFunction(node, scope);
  else if (ts.isVariableStatement(node)) declareAll(node.declarationList, scope);
  else if (ts.isEnumDeclaration(node)) scope.declare(node.name.text, evaluateEnum(node, scope));
  else if (ts.isClassDeclaration(node) && node.name)
    scope.declare(node.name.text, unknownCode(node, scope, "classes"), "let");
  else if (ts.isWithStatement(node)) runtime.halt("`with` is not evaluated");
  return undefined;
}

/** Outside strict mode, a function that a block declares can be called after that block. */
function shareFunction({ name, parent }: ts.FunctionDeclaration, scope: Scope): void {
  const { functionScope } = scope;
  if (!ts.isBlock(parent) && !ts.isSourceFile(parent) && !ts.isCaseOrDefaultClause(parent))
    scope.runtime.halt("this declaration is not evaluated");
  if (name && !scope.isStrict && scope !== functionScope && functionScope.kindOf(name.text) === "var")
    functionScope.assign(name.text, scope.lookup(name.text) ?? UNDEFINED);
}

/** Runs code that may not run. Where it jumps, all that the jump would skip is in doubt too. */
export function executeMaybe(runtime: Runtime, cause: Unknown, body: () => Jump | undefined): void {
  const jump = runtime.maybe(cause, body);
  if (!jump) return;
  if (jump.type === "return" || jump.label !== undefined) runtime.doubtUntil("function", cause);
  else runtime.doubtUntil(jump.type === "break" ? "loop" : "iteration", cause);
}

function executeIf(node: ts.IfStatement, scope: Scope): Jump | undefined {
  const run = (branch: ts.Statement | undefined): Jump | undefined => branch && execute(branch, scope);
  const truth = scope.runtime.decide(truthOf(evaluate(node.expression, scope)), node);
  if (typeof truth === "boolean") return run(truth ? node.thenStatement : node.elseStatement);
  executeMaybe(scope.runtime, truth, () => run(node.thenStatement));
  executeMaybe(scope.runtime, truth, () => run(node.elseStatement));
  return undefined;
}

function executeSwitch(node: ts.SwitchStatement, outer: Scope): Jump | undefined {
  const subject = evaluate(node.expression, outer);
  const scope = outer.child();
  const { runtime } = scope;
  const { clauses } = node.caseBlock;
  enterBlock(
    clauses.flatMap(({ statements }) => statements),
    scope,
  );
  const runFrom = (start: number): Jump | undefined => {
    const statements = start < 0 ? [] : clauses.slice(start).flatMap((clause) => clause.statements);
    const { result: jump } = runtime.within("loop", () => executeAll(statements, scope));
    return jump?.type === "break" && jump.label === undefined ? undefined : jump;
  };

  let undecided: Unknown | undefined;
  let chosen = clauses.findIndex(ts.isDefaultClause);
  for (const [index, clause] of clauses.entries()) {
    const matches =
      ts.isCaseClause(clause) &&
      runtime.decide(strictlyEqual(subject, evaluate(clause.expression, scope)), clause);
    if (matches === true) {
      chosen = index;
      break;
    }
    if (matches) executeMaybe(runtime, (undecided = matches), () => runFrom(index));
  }
  if (!undecided) return runFrom(chosen);
  executeMaybe(runtime, undecided, () => runFrom(chosen));
  return undefined;
}

function executeTry(node: ts.TryStatement, scope: Scope): Jump | undefined {
  let outcome: Jump | Thrown | undefined;
  try {
    outcome = node.catchClause
      ? executeCaught(node.tryBlock, node.catchClause, scope)
      : execute(node.tryBlock, scope);
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    outcome = error;
  }
  outcome = (node.finallyBlock && execute(node.finallyBlock, scope)) ?? outcome;
  if (outcome instanceof Thrown) throw outcome;
  return outcome;
}

function executeCaught(block: ts.Block, handler: ts.CatchClause, outer: Scope): Jump | undefined {
  const scope = outer.child();
  const guard = Number(
    !handler.block.statements.some(ts.isThrowStatement) || /\breturn\b/.test(handler.block.getText()),
  );
  outer.runtime.guards += guard;
  try {
    return execute(block, outer);
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    if (handler.variableDeclaration)
      assignTo(handler.variableDeclaration.name, error.value, scope, scope.declare.bind(scope));
  } finally {
    outer.runtime.guards -= guard;
  }
  return execute(handler.block, scope);
}
