import { ts } from "ts-morph";
import { LIMITS } from "../../workspace/limits";
import { derive, isNullish, UNDEFINED } from "../values";
import { assignItems } from "./patterns";
import { declaredNames, saysUseStrict } from "./declarations";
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

export function createFunction(node: ts.FunctionLikeDeclaration, around: Scope): FunctionValue {
  const ownName = ts.isFunctionExpression(node) ? node.name?.text : undefined;
  const outer = ownName ? around.child() : around;
  const { runtime } = outer;
  const isAsync = hasModifier(node, ts.SyntaxKind.AsyncKeyword);
  let activeCalls = 0;

  function run(args: Value[], self: Value): Value {
    const scope = outer.child(true);
    if (node.body && ts.isBlock(node.body)) scope.isStrict ||= saysUseStrict(node.body);
    if (!ts.isArrowFunction(node)) {
      scope.declare("this", isNullish(self) && !scope.isStrict ? outer.module.globalObject : self);
      scope.declare("arguments", runtime.array([...args]));
    }
    const parameters = node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
    // A default cannot use a later parameter.
    if (parameters.some(({ initializer }) => initializer))
      for (const name of parameters.flatMap(declaredNames)) scope.hoist(name, "let");
    assignItems(parameters, args, scope, scope.declare.bind(scope));
    if (!node.body) return UNDEFINED;
    return ts.isBlock(node.body) ? executeBody(node.body, scope) : evaluate(node.body, scope);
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
  if (ownName) outer.declare(ownName, closure);
  return closure;
}
