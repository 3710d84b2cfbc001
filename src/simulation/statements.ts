import type { TSESTree } from "@typescript-eslint/utils";
import type { Node } from "../syntax/nodes";
import { compare } from "./comparisons";
import { awaited, evaluate } from "./expressions";
import { elementOf } from "./reads";
import { derived, NOTHING, UNKNOWN, type Value } from "./value";
import { copyOf } from "./path";
import type { Jump, Walk } from "./walk";
import { bind } from "./writes";

type Loop =
  | TSESTree.ForStatement
  | TSESTree.ForInStatement
  | TSESTree.ForOfStatement
  | TSESTree.WhileStatement
  | TSESTree.DoWhileStatement;

export function execute(walk: Walk, node: Node | null): Value {
  if (!node || !walk.visit(node)) return UNKNOWN;
  switch (node.type) {
    case "Program":
    case "BlockStatement":
      for (const statement of node.body) execute(walk, statement);
      break;
    case "ExpressionStatement":
      evaluate(walk, node.expression, true);
      break;
    case "VariableDeclaration":
      for (const { id, init } of node.declarations) bind(walk, id, init ? evaluate(walk, init) : NOTHING);
      break;
    case "IfStatement":
      walk.choose(
        evaluate(walk, node.test),
        [node.consequent, node.alternate],
        () => execute(walk, node.consequent),
        () => execute(walk, node.alternate),
      );
      break;
    case "ReturnStatement":
      walk.jump(
        "return",
        node,
        node.argument ? evaluate(walk, node.argument, walk.frame.isResultDropped) : NOTHING,
      );
      break;
    case "ThrowStatement":
      evaluate(walk, node.argument);
      walk.jump("throw", node);
      break;
    case "BreakStatement":
    case "ContinueStatement":
      walk.jump(node.type === "BreakStatement" ? "break" : "continue", node, UNKNOWN, node.label?.name);
      break;
    case "LabeledStatement":
      land(
        walk,
        ({ label }) => label === node.label.name,
        () => execute(walk, node.body),
      );
      break;
    case "TryStatement":
      executeTry(walk, node);
      break;
    case "SwitchStatement":
      land(walk, isPlain("break"), () => {
        executeSwitch(walk, node);
      });
      break;
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      land(walk, isPlain("break"), () => {
        executeLoop(walk, node);
      });
      break;
    default:
  }
  return UNKNOWN;
}

function isPlain(kind: Jump["kind"]): (jump: Jump) => boolean {
  return (jump) => jump.kind === kind && jump.label === undefined;
}

function land(walk: Walk, endsHere: (jump: Jump) => boolean, part: () => void): void {
  walk.merge(walk.landing(endsHere, part));
}

/** Only what the code visibly throws leads into a `catch`. */
function executeTry(walk: Walk, { block, handler, finalizer }: TSESTree.TryStatement): void {
  const start = walk.path && copyOf(walk.path);
  const thrown = walk.landing(
    ({ kind }) => kind === "throw" && handler !== null,
    () => execute(walk, block),
  );
  const completed = walk.path;
  walk.aside++;
  walk.path = undefined;
  walk.merge(thrown);
  if (handler?.param) bind(walk, handler.param, derived([], true));
  execute(walk, handler?.body ?? null);
  if (completed) walk.merge([{ path: completed }]);
  if (finalizer) {
    const goesOn = walk.isAlive();
    if (!goesOn) walk.path = start;
    execute(walk, finalizer);
    if (!goesOn) walk.path = undefined;
  }
  walk.aside--;
}

function executeSwitch(walk: Walk, { discriminant, cases }: TSESTree.SwitchStatement): void {
  const subject = evaluate(walk, discriminant);
  const matches = cases.map(({ test }) => {
    const match = test && compare(walk, [discriminant, test], [subject, evaluate(walk, test)]);
    if (match && match.truth === undefined) walk.setting.rows?.test(walk, match);
    return match?.truth;
  });
  const certain = matches.indexOf(true);
  const start = walk.path;
  const enter = (isPossible: boolean): void => {
    if (start && isPossible) walk.merge([{ path: start }]);
  };
  walk.path = undefined;
  for (const [index, { test, consequent }] of cases.entries()) {
    enter(test ? matches[index] !== false && (certain < 0 || index <= certain) : certain < 0);
    for (const statement of consequent) execute(walk, statement);
  }
  enter(certain < 0 && cases.every(({ test }) => test));
}

/** A loop runs at least once, unless its list is known to be empty: a request for nothing gains nothing. */
function executeLoop(walk: Walk, loop: Loop): void {
  const round = (): Value => {
    land(walk, isPlain("continue"), () => execute(walk, loop.body));
    return UNKNOWN;
  };
  if (loop.type === "ForOfStatement" || loop.type === "ForInStatement") {
    const given = evaluate(walk, loop.right);
    // An async generator fails as its function does.
    const list = "await" in loop && loop.await ? awaited(walk, given) : given;
    const target = loop.left.type === "VariableDeclaration" ? loop.left.declarations[0].id : loop.left;
    const known = loop.type === "ForOfStatement" ? list.elements : undefined;
    for (const element of known ?? [elementOf(list)]) {
      bind(walk, target, "await" in loop && loop.await ? awaited(walk, element) : element);
      round();
    }
    return;
  }
  if (loop.type === "ForStatement" && loop.init?.type === "VariableDeclaration") execute(walk, loop.init);
  if (loop.type === "DoWhileStatement" || !loop.test || evaluate(walk, loop.test).truth !== false) round();
}
