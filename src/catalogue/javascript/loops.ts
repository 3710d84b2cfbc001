import { ts } from "ts-morph";
import { COSTS } from "../../workspace/limits";
import { derive, type Unknown } from "../values";
import { declareAll, hoistList } from "./declarations";
import { sequenceOf } from "./iteration";
import { assignTo } from "./patterns";
import { evaluate } from "./expressions";
import type { Runtime } from "./runtime";
import { entriesOf, hasOwnMember } from "./members";
import { truthOf, type Sequence, type Value } from "./objects";
import { awaited } from "./promises";
import type { Scope } from "./scope";
import { execute, executeMaybe, type Jump } from "./statements";

// A loop runs round by round while its condition is known. From then on two rounds in doubt stand for all others.

/** Runs the loop's body once, and gives the jump that ends the loop if there is one. */
type Round = (scope: Scope) => Jump | undefined;

export function executeLoop(
  node: ts.IterationStatement,
  scope: Scope,
  label: string | undefined,
): Jump | undefined {
  const { runtime } = scope;
  const round: Round = (inner) => {
    runtime.spend(COSTS.round);
    const { result: jump, doubt } = runtime.within("iteration", () => execute(node.statement, inner));
    if (jump?.type === "continue" && (jump.label === undefined || jump.label === label)) return undefined;
    if (!doubt) return jump;
    executeMaybe(runtime, doubt, () => jump);
    return undefined;
  };
  const { result: jump, doubt } = runtime.within("loop", () =>
    ts.isForOfStatement(node) || ts.isForInStatement(node)
      ? iterate(node, scope, round)
      : repeat(node as ts.ForStatement | ts.WhileStatement | ts.DoStatement, scope, round),
  );
  if (jump?.type === "break" && jump.label === undefined) return undefined;
  if (!doubt) return jump;
  executeMaybe(runtime, doubt, () => jump);
  return undefined;
}

/** Two rounds stand for any number, since the second sees what the first changed. */
function unknownRounds(runtime: Runtime, cause: Unknown, round: () => Jump | undefined): void {
  executeMaybe(runtime, cause, round);
  executeMaybe(runtime, cause, round);
}

function iterate(node: ts.ForOfStatement | ts.ForInStatement, scope: Scope, round: Round): Jump | undefined {
  const { runtime } = scope;
  const head = scope.child();
  if (ts.isVariableDeclarationList(node.initializer)) hoistList(node.initializer, head);
  const subject = evaluate(node.expression, head);
  const sequence = ts.isForInStatement(node) ? keysOf(runtime, subject) : sequenceOf(runtime, subject);
  const roundWith = (item: Value): Jump | undefined => {
    const inner = scope.child();
    const value = ts.isForOfStatement(node) && node.awaitModifier ? awaited(runtime, item) : item;
    if (ts.isVariableDeclarationList(node.initializer)) declareAll(node.initializer, inner, value);
    else assignTo(node.initializer, value, inner);
    return round(inner);
  };
  let jump: Jump | undefined;
  let cut: Unknown | undefined;
  const isOver = runtime.share();
  for (const item of sequence.items) if ((cut = isOver()) ?? (jump = roundWith(item))) break;
  const rest = cut ?? sequence.source.rest;
  if (rest) unknownRounds(runtime, rest, () => roundWith(derive(rest)));
  return jump;
}

/** What `for…in` goes through: the keys that are still there when their turn comes. */
function keysOf(runtime: Runtime, subject: Value): Sequence {
  const { entries, rest } = entriesOf(runtime, subject);
  const source = { rest };
  function* items(): Generator<Value> {
    for (const [key] of entries) {
      const isThere = subject.kind === "primitive" || hasOwnMember(runtime, subject, key);
      if (isThere === true) yield key;
      else if (isThere) source.rest ??= isThere;
    }
  }
  return { items: items(), source };
}

function repeat(
  node: ts.ForStatement | ts.WhileStatement | ts.DoStatement,
  outer: Scope,
  round: Round,
): Jump | undefined {
  const { runtime } = outer;
  const { initializer, condition, incrementor } = ts.isForStatement(node)
    ? node
    : { initializer: undefined, condition: node.expression, incrementor: undefined };
  let scope = outer.child();
  if (initializer && ts.isVariableDeclarationList(initializer)) {
    hoistList(initializer, scope);
    declareAll(initializer, scope);
    scope = scope.copy();
  } else if (initializer) evaluate(initializer, scope);

  const test = (): boolean | Unknown => !condition || truthOf(evaluate(condition, scope));
  const step = (): Jump | undefined => {
    const jump = round(scope);
    if (jump) return jump;
    scope = scope.copy();
    if (incrementor) evaluate(incrementor, scope);
    return undefined;
  };
  const doubtAtStart = runtime.doubt;
  // A loop without a way out runs until the steps are used up.
  const isOver =
    (condition && condition.kind !== ts.SyntaxKind.TrueKeyword) || /\b(break|return)\b/.test(node.getText())
      ? runtime.share()
      : undefined;
  let goesOn = ts.isDoStatement(node) || test();
  while (goesOn === true) {
    const jump = step();
    if (jump) return jump;
    goesOn = test();
    if (goesOn === true) goesOn = isOver?.() ?? true;
    // Once the loop may have been left, the number of further rounds is unknown.
    if (goesOn && runtime.doubt !== doubtAtStart) goesOn = runtime.doubt ?? goesOn;
  }
  if (goesOn) unknownRounds(runtime, goesOn, step);
  return undefined;
}
