import type { Node } from "../syntax/nodes";
import { callValue, type Invocation } from "./calls";
import { areSameText, isAmong } from "./comparisons";
import { elementOf } from "./reads";
import {
  compared,
  derived,
  influencesOf,
  joinAll,
  listOf,
  negated,
  NOTHING,
  objectOf,
  UNKNOWN,
  type Value,
} from "./value";
import type { Walk } from "./walk";
import { bind, chainOf } from "./writes";

export function includes(walk: Walk, node: Node, list: Value, candidate: Value): Value {
  if (list.self) return isAmong(walk, node, list, candidate) ?? UNKNOWN;
  const isBoolean = candidate.truth !== undefined && !candidate.texts;
  const matches = (list.elements ?? [UNKNOWN]).map((element) => {
    walk.setting.rows?.compare(candidate, element);
    if (candidate.self) return isAmong(walk, node, candidate, element) ?? UNKNOWN;
    if (!isBoolean || !element.isDenied) return compared(list, candidate, areSameText(element, candidate));
    return candidate.truth ? element : negated(element);
  });
  return some(matches);
}

/** Changing a collection of the server's is work. One of the function's own is only changed. */
export function mutate(walk: Walk, { node, name, args }: Invocation, holder: Node, collection: Value): Value {
  const { root } = chainOf(holder);
  if (root.type !== "ObjectExpression")
    walk.step(root.type === "ThisExpression" ? "work" : "change", node, args);
  const changed =
    name === "push" && collection.elements
      ? listOf([...collection.elements, ...args])
      : objectOf(name === "assign" ? args : [derived([collection, ...args])]);
  bind(walk, holder, changed);
  return name === "assign" ? changed : UNKNOWN;
}

export function iterate(
  walk: Walk,
  { node, name, args, isDropped }: Invocation,
  list: Value,
  callback: Value,
): Value {
  const elements = list.elements ?? [elementOf(list)];
  if (name === "reduce") {
    const total = elements.reduce(
      (sum, element) => callValue(walk, node, callback, [sum, element, UNKNOWN, list]),
      args[1] ?? derived([list]),
    );
    return list.elements || total.promise ? total : influencesOf([total]);
  }
  const written = callback.readAt?.node;
  const isIdentity = written?.type === "Identifier" && written.name === "Boolean";
  const dropsResults = name === "forEach" || (isDropped && name === "map");
  const results = elements.map((element) =>
    isIdentity ? element : callValue(walk, node, callback, [element, UNKNOWN, list], dropsResults),
  );
  if (name === "filter" || name === "find") noteSelection(walk, node, derived(results));
  const isNone = results.every(({ truth }) => truth === false);
  // As `some` does, a search for rows of others finds one.
  const isForeign = results.some(({ truth, isDenied }) => truth === true && isDenied);
  switch (name) {
    case "map":
      return list.elements || results.some(({ promise, isDenied }) => promise ?? isDenied)
        ? listOf(results)
        : derived(results, true);
    case "filter":
      return {
        ...derived([list, ...results], true),
        ...(isNone && { elements: [], rows: undefined }),
        ...(isForeign && !list.elements && { elements }),
      };
    case "find":
      return isNone ? derived(results, false) : derived([list, ...results], isForeign || undefined);
    case "some":
      return some(results);
    case "every":
      return derived(results, results.some(({ truth }) => truth === false) ? false : joinAll(results)?.truth);
    default:
      return NOTHING;
  }
}

/** What is picked from the request by what is the user's, or the other way round, may be only theirs. */
export function noteSelection(walk: Walk, site: Node, { isMatched, isAnswer }: Value): void {
  if (isMatched && !isAnswer) walk.giveUp(site, "the request is compared with what is the user's");
}

function some(answers: Value[]): Value {
  const isAny = answers.some(({ truth }) => truth === true);
  return derived(answers, isAny || (answers.every(({ truth }) => truth === false) ? false : undefined));
}
