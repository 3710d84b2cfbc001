import { groupBy } from "../../workspace/collections";
import { subclassesIn } from "../../values/ancestors";
import { asksIn } from "../../values/answers";
import { isBuiltIn, type Callee } from "../../values/callees";
import type { Flow } from "../../values/flow";
import { memberNames } from "../../values/members";
import { isPromiseMade } from "../../values/promises";
import { enclosingFunction, keyName, type FunctionNode, type Node } from "../../syntax/nodes";
import { ArgumentFlows, ownNamesOf } from "./arguments";
import { behaviourOf, branchConditions, type Body } from "./behaviour";
import { contextMembers, isReturnedAsMember } from "./contexts";
import type { IsCheckName } from "./definition";
import { exportedFunctions, type Alias } from "./exported";
import { isPrivate, namesOf, ownerOf } from "./naming";
import type { FileSummary, FunctionSummary, StoreModule } from "./summary";
import { formOf, isBoolean, isData, isNamesake, styleOf } from "./traits";

/** Where wrappers call each other deeper than this, summarising all of them is faster than picking them. */
const MAX_ROUNDS = 10;

interface Candidate {
  fn: FunctionNode;
  names: string[];
  body: Body;
}

/**
 * Summarises the functions that may be checks: those with the name of one, and those that use one of these.
 * @param leftOut are functions that nobody will ask about.
 */
export function summarise(
  flow: Flow,
  isCheckName: IsCheckName,
  leftOut = new Set<Node | undefined>(),
): FileSummary {
  const { exportNames, aliases } = exportedFunctions(flow);
  const candidates = candidatesIn(flow, exportNames).filter(({ fn }) => !leftOut.has(fn));
  const members = contextMembers(
    flow,
    new Set([...exportNames.values(), aliases.map(({ name }) => name)].flat()),
  );
  const chosen = new Set<Candidate | Alias>();
  /** The names and starts of the chosen functions. */
  const own = new Set<string | number>(aliases.map(({ name }) => name));
  const passedOver = new Set<string>();
  const isWanted = (name: string): boolean => {
    if (own.has(name) || isCheckName(name)) return true;
    passedOver.add(name);
    return false;
  };
  const mayBeCheck = ({ name, start }: Callee): boolean =>
    start === undefined ? isWanted(name) : own.has(start);
  const flows = new ArgumentFlows(
    flow,
    flow.outline.calls.filter((call) => leftOut.size === 0 || !leftOut.has(enclosingFunction(call))),
  );

  for (let [round, count] = [0, -1]; count < chosen.size; round++) {
    count = chosen.size;
    flows.follow(mayBeCheck);
    for (const alias of members) {
      if (!mayBeCheck(alias.of) && !(alias.holds === "function" && isWanted(alias.name))) continue;
      chosen.add(alias);
      own.add(alias.name);
    }
    for (const candidate of candidates) {
      const { fn, names, body } = candidate;
      if (chosen.has(candidate)) continue;
      const isChosen =
        round >= MAX_ROUNDS ||
        names.some(isWanted) ||
        flows.passes.has(fn) ||
        flows.builds.has(fn) ||
        body.calls.some((call) => flows.followed.has(call)) ||
        [...flow.outline.returnsOf(fn), ...branchConditions(body)].some((value) =>
          asksIn(flow, value).some(({ callee }) => mayBeCheck(callee)),
        );
      if (!isChosen) continue;
      chosen.add(candidate);
      for (const key of [...names, fn.range[0]]) own.add(key);
    }
  }
  const functions = candidates
    .filter((candidate) => chosen.has(candidate))
    .map(({ fn, names, body }) => ({
      ...summaryOfFunction(flow, fn, body),
      ...behaviourOf(flow, body, mayBeCheck),
      names,
      isPrivate: isPrivate(flow, fn, exportNames),
      isNamesake: isNamesake(fn, names),
      passes: flows.passes.get(fn) ?? [],
      builds: flows.builds.get(fn) ?? [],
      ownNames: ownNamesOf(flow, fn),
    }));
  return {
    functions: [
      ...functions,
      ...[...aliases, ...members.filter((alias) => chosen.has(alias))].map(summaryOfAlias),
    ],
    imports: flows.imports(),
    handovers: flows.handovers(),
    subclasses: subclassesIn(flow.outline),
    store: storeOf(flow),
    passedOver: [...passedOver].filter((name) => !own.has(name)),
  };
}

function candidatesIn(flow: Flow, exportNames: Map<Node, string[]>): Candidate[] {
  const { outline } = flow;
  const calls = groupBy(outline.calls, enclosingFunction);
  const tests = groupBy(outline.tests, ({ node }) => enclosingFunction(node));
  const throws = groupBy(outline.throws, enclosingFunction);
  return outline.functions.flatMap((fn) => {
    const names = namesOf(flow, fn, exportNames);
    if (names.length === 0) return [];
    const body = { fn, calls: calls.get(fn) ?? [], tests: tests.get(fn) ?? [], throws: throws.get(fn) ?? [] };
    return { fn, names, body };
  });
}

function summaryOfFunction(
  flow: Flow,
  fn: FunctionNode,
  body: Body,
): Omit<
  FunctionSummary,
  | "names"
  | "isPrivate"
  | "isNamesake"
  | "passes"
  | "builds"
  | "ownNames"
  | "guards"
  | "effects"
  | "hasSideEffect"
  | "fallbacks"
> {
  const returned = flow.outline.returnsOf(fn);
  const asks = returned.flatMap((value) => asksIn(flow, value));
  const results = returned.flatMap((value) => flow.origins(value));
  const returnsPromise = results.some(
    ({ node, path, isSettled }) =>
      path.length === 0 &&
      !isSettled &&
      (isPromiseMade(node) || (node.type === "CallExpression" && flow.functionOf(node.callee)?.async)),
  );
  return {
    start: fn.range[0],
    owner: ownerOf(fn),
    isAsync: fn.async || returnsPromise,
    isMethod: fn.parent.type === "MethodDefinition" && !fn.parent.static,
    holds: isReturnedAsMember(flow, fn) ? "function" : undefined,
    form: formOf(flow, fn),
    style: styleOf(body, results),
    arity: fn.params.filter(({ type }) => type !== "RestElement").length,
    takesMore: fn.params.at(-1)?.type === "RestElement" || flow.outline.scopes.readsArguments(fn),
    givesRef: results.length > 0 && results.every(({ isRef }) => isRef),
    returns: asks
      .filter(({ callee }) => !isBuiltIn(callee))
      .map(({ callee, isPending }) => ({ callee, isPending })),
    onlyForwards:
      results.length > 0 &&
      results.every((result) => asks.some(({ origin, isExact }) => isExact && origin === result)) &&
      !asks.some(({ callee }) => isBuiltIn(callee)),
    isPredicate: results.some(isBoolean) && !results.some(isData),
  };
}

function storeOf(flow: Flow): StoreModule | undefined {
  const [section, other] = flow.outline.properties.filter(
    (property) => keyName(property) === "getters" && property.parent.type === "ObjectExpression",
  );
  const [object] = section?.value && !other ? flow.origins(section.value) : [];
  const getters = object && memberNames(object.node);
  if (!section || !getters) return undefined;
  const isNamespaced = flow
    .origins(section.parent, ["namespaced"])
    .some(({ node }) => "value" in node && node.value === true);
  return { getters, isNamespaced };
}

function summaryOfAlias({ name, of, holds }: Alias, index: number): FunctionSummary {
  return {
    start: -1 - index,
    names: [name],
    isAsync: false,
    isPrivate: false,
    isMethod: false,
    isNamesake: false,
    style: "answers",
    arity: 0,
    takesMore: true,
    givesRef: false,
    aliasOf: of,
    holds,
    returns: [],
    onlyForwards: false,
    isPredicate: false,
    guards: [],
    effects: [],
    hasSideEffect: false,
    fallbacks: [],
    passes: [],
    builds: [],
    ownNames: [],
  };
}
