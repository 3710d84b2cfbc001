import { isAssertion, isRejection, unwrap, type Node } from "../syntax/nodes";
import { callValue, type Invocation } from "./calls";
import { isAmong } from "./comparisons";
import { awaited } from "./expressions";
import { elementOf } from "./reads";
import {
  derived,
  join,
  joinAll,
  listOf,
  negated,
  NOTHING,
  promised,
  settlementOf,
  UNKNOWN,
  type Value,
} from "./value";
import type { Walk } from "./walk";
import { bind, chainOf } from "./writes";

const MUTATING = /^(push|unshift|splice|pop|shift|add|set|delete|clear|assign)$/;

/** The calls of JavaScript and Vue that carry an answer or a refusal along. `undefined` for any other. */
export function callLibrary(walk: Walk, invocation: Invocation): Value | undefined {
  const { node, written, name, receiver, target, args } = invocation;
  const [first = NOTHING] = args;
  if (target.closure) return undefined;
  if (isRejection(node)) return promised(undefined, [{ node, isLate: walk.path?.hasWorked ?? false }]);
  if (isAssertion(node))
    return walk.choose(
      first,
      [],
      () => NOTHING,
      () => {
        walk.jump("throw", node);
        return NOTHING;
      },
    );
  if (!receiver || written.type !== "MemberExpression") return callGlobal(walk, invocation);
  const holder = unwrap(written.object);
  if (holder.type === "Identifier" && holder.name === "Promise") return callPromise(name, first);
  if (name === "bind") return receiver;
  if (name === "call" && (receiver.closure ?? receiver.readAt))
    return callValue(walk, node, receiver, args.slice(1), invocation.isDropped);
  if (/^(then|catch|finally)$/.test(name)) return chain(walk, invocation, receiver);
  if (/^(includes|has)$/.test(name)) return includes(walk, node, receiver, first);
  if (MUTATING.test(name) && (receiver.elements ?? receiver.members ?? name === "push"))
    return mutate(walk, invocation, holder, receiver);
  return (first.closure ?? (first.readAt && receiver.elements))
    ? iterate(walk, invocation, receiver, first)
    : undefined;
}

function callGlobal(walk: Walk, { node, name, args: [first = NOTHING] }: Invocation): Value | undefined {
  switch (name) {
    case "Boolean":
      return derived([first], first.truth);
    case "Number":
    case "String":
    case "parseInt":
      return first.self ? first : undefined;
    case "computed": {
      const value = first.closure ? callValue(walk, node, first, []) : UNKNOWN;
      return { truth: true, isRef: true, members: new Map([["value", value]]) };
    }
    case "unref":
    case "toValue":
      return first.members?.get("value") ?? first;
    default:
      return undefined;
  }
}

function callPromise(name: string, first: Value): Value | undefined {
  if (name === "resolve") return join(promised(undefined), first);
  if (name !== "all") return undefined;
  const settlements = (first.elements ?? [elementOf(first)]).map(settlementOf);
  const values = settlements.flatMap(({ value }) => value ?? []);
  return promised(
    values.length === settlements.length ? listOf(values) : undefined,
    settlements.flatMap(({ failures }) => failures),
  );
}

function chain(walk: Walk, { node, name, args, isDropped }: Invocation, promise: Value): Value {
  if (name === "finally") return promise;
  const [onValue, onFailure] = name === "then" ? args : [undefined, ...args];
  const { value, failures } = settlementOf(promise);
  const start = walk.path;
  const results: Value[] = [];
  const run = (callback: Value, given: Value) => (): Value => {
    const before = walk.path;
    let result = UNKNOWN;
    const thrown = walk.landing(
      ({ kind }) => kind === "throw",
      () => {
        result = awaited(walk, callValue(walk, node, callback, [given], isDropped));
      },
    );
    results.push(promised(walk.path && result, thrown));
    walk.path ??= before;
    return result;
  };
  const ways = [
    ...(value && onValue ? [run(onValue, value)] : []),
    ...(failures.length > 0 && onFailure ? [run(onFailure, derived([], true))] : []),
  ];
  if (ways.length > 0) walk.either(ways);
  walk.path ??= start;
  return results.reduce(join, promised(onValue ? undefined : value, onFailure ? [] : failures));
}

function includes(walk: Walk, node: Node, list: Value, candidate: Value): Value {
  if (list.self) return isAmong(walk, node, list, candidate) ?? UNKNOWN;
  if (list.isDenied && list.elements && candidate.truth !== undefined && !candidate.texts)
    return some(list.elements.map((answer) => (candidate.truth ? answer : negated(answer))));
  const answers = candidate.self
    ? (list.elements ?? [UNKNOWN]).map((element) => isAmong(walk, node, candidate, element) ?? UNKNOWN)
    : list.elements?.length === 0
      ? []
      : [UNKNOWN];
  return some(answers);
}

/** A list or map of the server's is changed by work. One of the function's own is only changed. */
function mutate(walk: Walk, { node, name, args }: Invocation, holder: Node, collection: Value): Value {
  walk.step(chainOf(holder).root.type === "ThisExpression" ? "work" : "change", node, args);
  const elements = name === "push" && collection.elements ? [...collection.elements, ...args] : undefined;
  if (holder.type === "Identifier")
    bind(
      walk,
      holder,
      elements ? listOf(elements) : { ...derived([collection, ...args], true), members: new Map() },
    );
  return UNKNOWN;
}

function iterate(
  walk: Walk,
  { node, name, isDropped }: Invocation,
  list: Value,
  callback: Value,
): Value | undefined {
  if (!/^(forEach|map|filter|some|every|find)$/.test(name)) return undefined;
  const elements = list.elements ?? [elementOf(list)];
  const { node: written } = callback.readAt ?? {};
  const isIdentity = written?.type === "Identifier" && written.name === "Boolean";
  const results = elements.map((element) =>
    isIdentity
      ? element
      : callValue(
          walk,
          node,
          callback,
          [element, UNKNOWN, list],
          name === "forEach" || (isDropped && name === "map"),
        ),
  );
  const isNone = results.every(({ truth }) => truth === false);
  switch (name) {
    case "map":
      return list.elements || results.some(({ promise, isDenied }) => promise ?? isDenied)
        ? listOf(results)
        : derived(results, true);
    case "filter":
      return isNone
        ? { ...derived([list, ...results], true), elements: [] }
        : derived([list, ...results], true);
    case "find":
      return isNone ? derived(results, false) : derived([list, ...results]);
    case "some":
      return some(results);
    case "every":
      return derived(results, results.some(({ truth }) => truth === false) ? false : joinAll(results)?.truth);
    default:
      return NOTHING;
  }
}

function some(answers: Value[]): Value {
  const isAny = answers.some(({ truth }) => truth === true);
  return derived(answers, isAny || (answers.every(({ truth }) => truth === false) ? false : undefined));
}
