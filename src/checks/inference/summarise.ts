import { groupBy } from "../../workspace/collections";
import { asksIn } from "../flow/answers";
import { isBuiltIn, MADE, toOwner } from "../flow/callees";
import type { Flow } from "../flow/flow";
import { memberNames } from "../flow/members";
import { boundName, enclosingClass, functionName, isAccessor, sectionOf } from "../syntax/names";
import {
  enclosingFunction,
  isFunction,
  keyName,
  parentOf,
  unwaitingLoopOf,
  type FunctionNode,
} from "../syntax/nodes";
import { argumentFlows } from "./arguments";
import { behaviourOf } from "./behaviour";
import { exportedFunctions, type Alias } from "./exported";
import type { FileSummary, FunctionSummary, StoreModule } from "./summary";
import { formOf, isBoolean, isData, isNamesake, isPromiseMade, restIndexOf, styleOf } from "./traits";

type Naming = Pick<FunctionSummary, "names" | "isPrivate">;

export function summarise(flow: Flow): FileSummary {
  const { outline } = flow;
  const { exportNames, aliases } = exportedFunctions(flow);
  const { passes, imports, handovers } = argumentFlows(flow);
  const callsByFunction = groupBy(outline.calls, enclosingFunction);
  const testsByFunction = groupBy(outline.tests, ({ node }) => enclosingFunction(node));
  const throwsByFunction = groupBy(outline.throws, enclosingFunction);

  function namingOf(fn: FunctionNode): Naming {
    const isLoopBody = fn.async && unwaitingLoopOf(fn) !== undefined;
    const names = [
      ...new Set([functionName(fn) ?? (isLoopBody ? "" : []), exportNames.get(fn) ?? []].flat()),
    ];
    const factory = factoryOf(flow, fn);
    const made = factory && namingOf(factory);
    if (!made?.names.length)
      return { names, isPrivate: isLoopBody || (!exportNames.has(fn) && isLocal(flow, fn)) };
    return { names: made.names.map((name) => name + MADE), isPrivate: made.isPrivate };
  }

  const functions = outline.functions.flatMap((fn): FunctionSummary[] => {
    const naming = namingOf(fn);
    // The store's getters are read from other files. Other accessors are followed where they are read.
    const isValue = isAccessor(fn) && (sectionOf(fn) !== "getters" || outline.returnsOf(fn).some(isFunction));
    if (naming.names.length === 0 || isValue) return [];
    const returned = outline.returnsOf(fn);
    const asks = returned.flatMap((value) => asksIn(flow, value));
    const results = returned.flatMap((value) => flow.origins(value));
    const body = {
      calls: callsByFunction.get(fn) ?? [],
      tests: testsByFunction.get(fn) ?? [],
      throws: throwsByFunction.get(fn) ?? [],
    };
    return [
      {
        ...naming,
        start: fn.range[0],
        owner: ownerOf(fn),
        isAsync:
          fn.async ||
          results.some(
            ({ node, path, isSettled }) =>
              path.length === 0 &&
              !isSettled &&
              (isPromiseMade(node) ||
                (node.type === "CallExpression" && flow.functionOf(node.callee)?.async)),
          ),
        isMethod: fn.parent.type === "MethodDefinition" && !fn.parent.static,
        form: formOf(flow, fn),
        isNamesake: isNamesake(fn, naming.names),
        style: styleOf(body, results),
        restAt: restIndexOf(flow, fn),
        returns: asks
          .filter(({ callee }) => !isBuiltIn(callee))
          .map(({ callee, isPending }) => ({ callee, isPending })),
        onlyForwards:
          results.length > 0 &&
          results.every((result) => asks.some(({ origin, isExact }) => isExact && origin === result)) &&
          !asks.some(({ callee }) => isBuiltIn(callee)),
        isPredicate: results.some(isBoolean) && !results.some(isData),
        ...behaviourOf(flow, body),
        passes: passes.get(fn) ?? [],
      },
    ];
  });
  return {
    functions: [...functions, ...aliases.map(summaryOfAlias)],
    imports,
    handovers,
    store: storeOf(flow),
  };
}

/** The function that returns `fn`, unless that is a getter or a `computed()`, whose name `fn` takes. */
function factoryOf(flow: Flow, fn: FunctionNode): FunctionNode | undefined {
  const outer = fn.parent.type === "CallExpression" ? undefined : enclosingFunction(fn);
  if (!outer || isAccessor(outer) || formOf(flow, outer)) return undefined;
  return flow.outline.returnsOf(outer).some((value) => flow.functionOf(value) === fn) ? outer : undefined;
}

/** Whether `fn` stays in its file: it is only ever called, or is declared in a function that does not hand it out. */
function isLocal(flow: Flow, fn: FunctionNode): boolean {
  const id =
    fn.parent.type === "VariableDeclarator" ? fn.parent.id : fn.type === "FunctionDeclaration" && fn.id;
  if (!id || id.type !== "Identifier") return false;
  const outer = enclosingFunction(fn);
  if (outer) {
    const returned = flow.outline.returnsOf(outer).flatMap((value) => flow.origins(value, [id.name]));
    return !returned.some(({ node }) => node === fn);
  }
  return (flow.outline.variableOf(id)?.references ?? []).every(({ identifier, init }) => {
    const parent = parentOf(identifier);
    return init === true || (parent?.type === "CallExpression" && parent.callee === identifier);
  });
}

function ownerOf(fn: FunctionNode): string | undefined {
  const holder = fn.parent.type === "Property" ? fn.parent.parent : enclosingClass(fn);
  const name = holder && (("id" in holder ? holder.id?.name : undefined) ?? boundName(holder));
  return name && toOwner(name);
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

function summaryOfAlias({ name, of }: Alias, index: number): FunctionSummary {
  return {
    start: -1 - index,
    names: [name],
    isAsync: false,
    isPrivate: false,
    isMethod: false,
    isNamesake: false,
    style: "answers",
    aliasOf: of,
    returns: [],
    onlyForwards: false,
    isPredicate: false,
    guards: [],
    effects: [],
    passes: [],
  };
}
