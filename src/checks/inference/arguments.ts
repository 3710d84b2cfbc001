import { addTo, uniqueBy } from "../../workspace/collections";
import { calleeOf, isBuiltIn, wantedCallee, type Callee } from "../../values/callees";
import type { Flow } from "../../values/flow";
import { carriersOf } from "../../values/uses";
import { ANY, type Origin } from "../../values/origin";
import { spellings } from "../../values/strings";
import { isInspected, templateOf } from "../../values/templates";
import {
  isFunction,
  keyName,
  parentOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import type { FileSummary, FunctionSummary, Slot } from "./summary";

/** The parameters and imports that the calls of a file pass on. */
export class ArgumentFlows {
  readonly passes = new Map<FunctionNode, FunctionSummary["passes"]>();
  /** The calls that may go to a check. */
  readonly followed = new Map<Call, Callee>();
  private readonly imported: FileSummary["imports"] = [];

  constructor(private readonly flow: Flow) {}

  follow(mayBeCheck: (callee: Callee) => boolean): void {
    for (const call of this.flow.outline.calls) {
      const callee = this.followed.has(call) ? undefined : wantedCallee(this.flow, call, mayBeCheck);
      if (!callee || isBuiltIn(callee)) continue;
      this.followed.set(call, callee);
      for (const { to, origins } of slotsOf(this.flow, call)) {
        for (const { fn, from } of parametersIn(this.flow, origins))
          addTo(this.passes, fn, { from, callee, to });
        spellings(this.flow, origins, (module, path) => {
          this.imported.push({ callee, to, module, path });
          return [];
        });
      }
    }
  }

  imports(): FileSummary["imports"] {
    return uniqueBy(this.imported, (entry) => JSON.stringify(entry));
  }

  handovers(): FileSummary["handovers"] {
    const { flow } = this;
    return [...this.followed].flatMap(([call, result]) =>
      carriersOf(flow, [{ node: call, path: [] }]).flatMap(({ node }) => {
        const taker = parentOf(node);
        const callee = taker?.type === "CallExpression" ? calleeOf(flow, taker.callee) : undefined;
        return callee && (callee.module ?? callee.from) !== undefined ? { callee, result } : [];
      }),
    );
  }
}

function parametersIn(flow: Flow, origins: Origin[]): { fn: FunctionNode; from: Slot }[] {
  const [only, other] = origins;
  const built = only && !other ? templateOf(flow, only) : undefined;
  if (built) return [{ fn: built.fn, from: { index: built.index, at: [], template: built.template } }];
  const isSingle =
    !other && only?.path.length === 0 && only.node.type === "Identifier" && !isInspected(flow, only.node);
  return origins.flatMap(({ parameter, path }) =>
    parameter
      ? [{ fn: parameter.fn, from: { index: parameter.index, at: path, ...(isSingle && { isSingle }) } }]
      : [],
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
