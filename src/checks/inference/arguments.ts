import { getOrCreate, uniqueBy } from "../../workspace/collections";
import { askOf } from "../flow/answers";
import { calleeOf, isBuiltIn } from "../flow/callees";
import type { Flow } from "../flow/flow";
import { ANY, type Origin } from "../flow/origin";
import { spellings, templateOf } from "../flow/strings";
import { isFunction, keyName, unwrap, type Call, type FunctionNode, type Node } from "../syntax/nodes";
import type { FileSummary, FunctionSummary, Slot } from "./summary";

type ArgumentFlows = Pick<FileSummary, "imports" | "handovers"> & {
  passes: Map<FunctionNode, FunctionSummary["passes"]>;
};

/** The parameters, imports and results that the calls of a file pass on. */
export function argumentFlows(flow: Flow): ArgumentFlows {
  const { passes, imports, handovers }: ArgumentFlows = { passes: new Map(), imports: [], handovers: [] };
  for (const call of flow.outline.calls) {
    const callee = call.arguments.some(mayCarryValue) ? calleeOf(flow, call.callee) : undefined;
    if (!callee || isBuiltIn(callee)) continue;
    for (const { to, origins } of slotsOf(flow, call)) {
      for (const { fn, from } of parametersIn(flow, origins))
        getOrCreate(passes, fn, () => []).push({ from, callee, to });
      spellings(flow, origins, (module, path) => {
        imports.push({ callee, to, module, path });
        return [];
      });
      for (const origin of (callee.module ?? callee.from) === undefined ? [] : origins) {
        const ask = askOf(flow, origin);
        if (ask?.isPending && !isBuiltIn(ask.callee)) handovers.push({ callee, result: ask.callee });
      }
    }
  }
  const distinct = <T>(entries: T[]): T[] => uniqueBy(entries, (entry) => JSON.stringify(entry));
  return { passes, imports: distinct(imports), handovers: distinct(handovers) };
}

function parametersIn(flow: Flow, origins: Origin[]): { fn: FunctionNode; from: Slot }[] {
  const [only, other] = origins;
  const built = only && !other ? templateOf(flow, only) : undefined;
  if (built) return [{ fn: built.fn, from: { index: built.index, at: [], template: built.template } }];
  return origins.flatMap(({ parameter, path }) =>
    parameter ? [{ fn: parameter.fn, from: { index: parameter.index, at: path } }] : [],
  );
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
    if (!mayCarryValue(argument)) return [];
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
