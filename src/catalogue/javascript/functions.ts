import { ts } from "ts-morph";
import { LIMITS } from "../../workspace/limits";
import { derive, UNDEFINED } from "../values";
import { bind } from "./patterns";
import { evaluate } from "./expressions";
import type { FunctionValue, Value } from "./objects";
import { promiseOf } from "./promises";
import type { Scope } from "./scope";
import { executeBody } from "./statements";

/** Recursion over unknown data has no base case to find, and shows nothing new past this depth. */
const UNKNOWN_RECURSION = 2;

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (
    ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false)
  );
}

export function createFunction(node: ts.FunctionLikeDeclaration, outer: Scope): FunctionValue {
  const { runtime } = outer;
  const isAsync = hasModifier(node, ts.SyntaxKind.AsyncKeyword);
  let activeCalls = 0;

  function run(args: Value[], self: Value): Value {
    const scope = outer.child(true);
    if (!ts.isArrowFunction(node)) {
      scope.declare("this", self);
      scope.declare("arguments", runtime.array([...args]));
    }
    if (ts.isFunctionExpression(node) && node.name) scope.declare(node.name.text, closure);
    const parameters = node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
    for (const [index, parameter] of parameters.entries()) {
      const given = parameter.dotDotDotToken ? runtime.array(args.slice(index)) : (args[index] ?? UNDEFINED);
      bind(parameter, given, scope, scope.declare.bind(scope));
    }
    if (!node.body) return UNDEFINED;
    return ts.isBlock(node.body) ? executeBody(node.body.statements, scope) : evaluate(node.body, scope);
  }

  function call(args: Value[], self: Value): Value {
    if (node.asteriskToken) runtime.halt("generators are not evaluated", node);
    if (runtime.doubt && activeCalls >= UNKNOWN_RECURSION && args.some(({ kind }) => kind === "unknown")) {
      return derive(runtime.doubt);
    }
    if (runtime.callDepth >= LIMITS.callDepth)
      runtime.halt(`its calls nest more than ${LIMITS.callDepth} deep`);
    const { site } = runtime;
    runtime.callDepth++;
    activeCalls++;
    try {
      const { result = UNDEFINED, doubt } = runtime.within("function", () => run(args, self));
      return doubt ? derive(doubt) : result;
    } finally {
      runtime.callDepth--;
      activeCalls--;
      runtime.site = site;
    }
  }

  const closure: FunctionValue = {
    kind: "function",
    node,
    call: isAsync ? (args, self) => promiseOf(runtime, () => call(args, self)) : call,
  };
  return closure;
}
