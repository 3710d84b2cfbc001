import { getOrCreate, groupBy, uniqueBy } from "../../workspace/collections";
import { asksIn } from "../flow/answers";
import { calleeOf, isBuiltIn, toOwner } from "../flow/callees";
import type { Flow } from "../flow/flow";
import { ANY, type Origin } from "../flow/origin";
import { spellings } from "../flow/strings";
import { boundName, enclosingClass, functionName, isAccessor, sectionOf } from "../syntax/names";
import {
  enclosingFunction,
  isFunction,
  keyName,
  unwaitingLoopOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { behaviourOf } from "./behaviour";
import { exportedFunctions, type Alias } from "./exported";
import type { FileSummary, FunctionSummary, Slot } from "./summary";

export function summarise(flow: Flow): FileSummary {
  const { outline } = flow;
  const { exportNames, aliases } = exportedFunctions(flow);
  const { passes, imports } = argumentFlows(flow);
  const callsByFunction = groupBy(outline.calls, enclosingFunction);
  const testsByFunction = groupBy(outline.tests, ({ node }) => enclosingFunction(node));
  const throwsByFunction = groupBy(outline.throws, enclosingFunction);

  const functions = outline.functions.flatMap((fn): FunctionSummary[] => {
    const isLoopBody = fn.async && unwaitingLoopOf(fn) !== undefined;
    const ownName = functionName(fn) ?? (isLoopBody ? "" : []);
    const names = [...new Set([ownName, exportNames.get(fn) ?? []].flat())];
    // The store's getters are read from other files. Other accessors are followed where they are read.
    const isValue = isAccessor(fn) && (sectionOf(fn) !== "getters" || outline.returnsOf(fn).some(isFunction));
    if (names.length === 0 || isValue) return [];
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
        start: fn.range[0],
        names,
        owner: ownerOf(fn),
        isAsync: fn.async,
        isPrivate: isLoopBody || (!exportNames.has(fn) && isLocal(flow, fn)),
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
  return { functions: [...functions, ...aliases.map(summaryOfAlias)], imports };
}

/** Whether `fn` is declared in a function that does not hand it out, as a composable would. */
function isLocal(flow: Flow, fn: FunctionNode): boolean {
  const outer = enclosingFunction(fn);
  const name = functionName(fn) ?? "";
  return (
    (fn.type === "FunctionDeclaration" || fn.parent.type === "VariableDeclarator") &&
    outer !== undefined &&
    !flow.outline
      .returnsOf(outer)
      .some((value) => flow.origins(value, [name]).some(({ node }) => node === fn))
  );
}

function ownerOf(fn: FunctionNode): string | undefined {
  const holder = fn.parent.type === "Property" ? fn.parent.parent : enclosingClass(fn);
  const name = holder && (("id" in holder ? holder.id?.name : undefined) ?? boundName(holder));
  return name && toOwner(name);
}

function isBoolean({ node, path }: Origin): boolean {
  if (path.length > 0) return false;
  if (node.type === "Literal") return typeof node.value === "boolean";
  return (
    (node.type === "UnaryExpression" || node.type === "BinaryExpression") &&
    /^(!|[!=]==?|[<>]=?)$/.test(node.operator)
  );
}

function isData({ node, path }: Origin): boolean {
  if (path.length > 0) return false;
  if (node.type === "Literal") return typeof node.value !== "boolean" && node.value !== null;
  return /^(Object|Array|New)Expression$|^TemplateLiteral$/.test(node.type);
}

function summaryOfAlias({ name, of }: Alias, index: number): FunctionSummary {
  return {
    start: -1 - index,
    names: [name],
    isAsync: false,
    isPrivate: false,
    aliasOf: of,
    returns: [],
    onlyForwards: false,
    isPredicate: false,
    guards: [],
    effects: [],
    passes: [],
  };
}

function argumentFlows(flow: Flow): {
  passes: Map<FunctionNode, FunctionSummary["passes"]>;
  imports: FileSummary["imports"];
} {
  const passes = new Map<FunctionNode, FunctionSummary["passes"]>();
  const imports: FileSummary["imports"] = [];
  for (const call of flow.outline.calls) {
    const callee = call.arguments.some(mayCarryValue) ? calleeOf(flow, call.callee) : undefined;
    if (!callee || isBuiltIn(callee)) continue;
    for (const { to, origins } of slotsOf(flow, call)) {
      for (const { parameter, path } of origins) {
        if (parameter)
          getOrCreate(passes, parameter.fn, () => []).push({
            from: { index: parameter.index, at: path },
            callee,
            to,
          });
      }
      spellings(flow, origins, (module, path) => {
        imports.push({ callee, to, module, path });
        return [];
      });
    }
  }
  return { passes, imports: uniqueBy(imports, (entry) => JSON.stringify(entry)) };
}

/** Whether an argument can hold a parameter or an import. */
function mayCarryValue(argument: Node): boolean {
  return argument.type !== "Literal" && !isFunction(argument);
}

/** Each argument, and each member of an argument that is written as an object or array. */
function slotsOf(flow: Flow, call: Call): { to: Slot; origins: Origin[] }[] {
  return call.arguments.flatMap((argument, index) => {
    if (argument.type === "SpreadElement")
      return [0, 1].map((offset) => ({
        to: { index: index + offset, at: [] },
        origins: flow.origins(argument.argument, [String(offset)]),
      }));
    const bare = unwrap(argument);
    const keys =
      bare.type === "ObjectExpression" ? bare.properties.flatMap((property) => keyName(property) ?? []) : [];
    const paths = bare.type === "ArrayExpression" ? [[ANY]] : keys.map((key) => [key]);
    return (paths.length > 0 ? paths : [[]]).map((at) => ({
      to: { index, at },
      origins: flow.origins(argument, at),
    }));
  });
}
