import { ts } from "ts-morph";
import { LOGGING_METHOD, MUTATING_METHOD } from "../../conventions/migrations";
import { COSTS } from "../../workspace/limits";
import { derive, isNullish, UNDEFINED, type Unknown } from "../values";
import type { Runtime } from "./runtime";
import { forget, observe } from "./members";
import { eitherOf, native, optionsOf, Thrown, type Call, type FunctionValue, type Value } from "./objects";
import { awaited } from "./promises";

export function invoke(
  runtime: Runtime,
  callee: Value = UNDEFINED,
  args: Value[] = [],
  self: Value = UNDEFINED,
): Value {
  runtime.spend(callee.kind === "unknown" ? COSTS.unknownCall : COSTS.call);
  if (callee.kind === "function" && !callee.node) for (const value of args) observe(runtime, value);
  if (callee.kind === "function") return callee.call(args, self);
  if (callee.kind !== "unknown") return runtime.fail("The value is not a function");
  const options = optionsOf(callee);
  const functions = options.filter((option) => option.kind === "function");
  const results = functions.map((option) => runtime.maybe(callee, () => option.call(args, self)));
  if (functions.length === 0 || functions.length < options.length)
    return invokeUnknown(runtime, callee, args, self);
  const settled = results.map((result) => result && runtime.maybe(callee, () => awaited(runtime, result)));
  return settled.reduce<Unknown>((either, result) => eitherOf(callee, either, result), eitherOf(callee));
}

/** A method that uses `this`, and so fails where it is taken off its object, as in `const { bulkInsert } = q`. */
export function method(runtime: Runtime, name: string, call: Call): FunctionValue {
  return native((args, self) =>
    isNullish(self)
      ? runtime.fail(`${name} is called without its object, which it needs as \`this\``)
      : call(args, self),
  );
}

/** Calls `callback` for the items of `list` that only may exist. */
export function visitUnknown(
  runtime: Runtime,
  cause: Unknown,
  list: Value,
  [callback, self]: Value[],
): Unknown {
  runtime.maybeRepeatedly(cause, () => invoke(runtime, callback, [derive(cause), derive(cause), list], self));
  return cause;
}

/** Code that cannot be read may call each function that it is given, and change each object. */
function invokeUnknown(runtime: Runtime, callee: Unknown, args: Value[], self: Value): Value {
  const result = derive(callee);
  const { site } = runtime;
  const calleeText = ts.isCallExpression(site) ? site.expression.getText().slice(-200) : "";
  if (LOGGING_METHOD.test(calleeText)) return result;

  const mayChangeSelf =
    self.kind === "unknown"
      ? MUTATING_METHOD.test(calleeText.replace(/^[^]*\./, ""))
      : self.kind !== "object" && self.kind !== "function";
  const given = reachableFrom(runtime, mayChangeSelf ? [...args, self] : args);
  const handsOverDatabase = given.some((value) => value.kind === "object" && value.reachesDatabase);
  runtime.run.settings.observer?.calledUnknown(callee, args, handsOverDatabase);
  for (const value of given) {
    if (value.kind === "function") {
      const parameters = value.node?.parameters.map(() => result) ?? [result];
      runtime.maybeRepeatedly(result, () => value.call(parameters, result));
    }
  }
  for (const value of given) forget(runtime, value, result);
  runtime.site = site;
  if (runtime.mayThrow(callee)) throw new Thrown(result, site);
  return result;
}

function reachableFrom(runtime: Runtime, roots: Value[]): Value[] {
  const reached = new Set(roots);
  for (const value of reached) {
    for (const child of childrenOf(value)) {
      runtime.spend(1);
      reached.add(child);
    }
  }
  return [...reached];
}

function childrenOf(value: Value): Iterable<Value> {
  if (value.kind === "array") return value.items;
  if (value.kind === "unknown") return optionsOf(value);
  if (value.kind === "map" || value.kind === "set") return [...value.entries.values()].flat();
  return value.kind === "object" && !value.fallback ? value.members.values() : [];
}
