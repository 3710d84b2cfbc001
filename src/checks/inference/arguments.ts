import { addTo, uniqueBy } from "../../workspace/collections";
import { calleeOf, isBuiltIn, wantedCallee, type Callee } from "../../values/callees";
import type { Flow } from "../../values/flow";
import { destinationsOf } from "../../values/promises";
import { ANY, type Origin } from "../../values/origin";
import { spellings } from "../../values/strings";
import { isInspected, stringsAround, TemplateReader } from "../../values/parameters";
import { either, holdsForAll, isBuilt, partsOf } from "../../values/templates";
import {
  enclosingFunction,
  isFunction,
  keyName,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import type { FileSummary, FunctionSummary, Slot } from "./summary";

const MAX_PARAMETERS = 8;

/** The parameters and imports that the calls of a file pass on. */
export class ArgumentFlows {
  readonly passes = new Map<FunctionNode, FunctionSummary["passes"]>();
  readonly builds = new Map<FunctionNode, FunctionSummary["builds"]>();
  /** The calls that may go to a check. */
  readonly followed = new Map<Call, Callee>();
  private readonly imported: FileSummary["imports"] = [];

  constructor(
    private readonly flow: Flow,
    private readonly calls: Call[],
  ) {}

  follow(mayBeCheck: (callee: Callee) => boolean): void {
    for (const call of this.calls) {
      const callee = this.followed.has(call) ? undefined : wantedCallee(this.flow, call, mayBeCheck);
      if (!callee || isBuiltIn(callee)) continue;
      this.followed.set(call, callee);
      const slots = slotsOf(this.flow, call);
      const built = this.noteBuilds(call, callee, slots);
      for (const { to, origins } of slots) {
        for (const { fn, from } of built.has(to) ? [] : parametersIn(this.flow, origins))
          addTo(this.passes, fn, { from, callee, to });
        spellings(this.flow, origins, (module, path, args) => {
          this.imported.push({ callee, to, module, path, args });
          return [];
        });
      }
    }
  }

  /** Gives the slots whose value is built from a parameter, and is not just that parameter. */
  private noteBuilds(call: Call, callee: Callee, slots: Given[]): Set<Slot> {
    const built = new Set<Slot>();
    if (slots.length === 0 || call.arguments.some(({ type }) => type === "SpreadElement")) return built;
    const literals = call.arguments.flatMap((argument, index) =>
      argument.type === "Literal" ? { to: { index, at: [] }, argument } : [],
    );
    for (let fn = enclosingFunction(call); fn; fn = enclosingFunction(fn)) {
      if (fn.params.length === 0) continue;
      const reader = new TemplateReader(this.flow, fn);
      const given = [...slots, ...literals].map(({ to, argument }) => ({
        to,
        template: reader.read(argument, to.at),
      }));
      if (given.some(({ template }) => partsOf(template).length > 0))
        addTo(this.builds, fn, { callee, given });
      for (const { to, template } of given) if (isBuilt(template)) built.add(to);
    }
    return built;
  }

  imports(): FileSummary["imports"] {
    return uniqueBy(this.imported, (entry) => JSON.stringify(entry));
  }

  handovers(): FileSummary["handovers"] {
    const { flow } = this;
    return [...this.followed].flatMap(([call, result]) =>
      destinationsOf(flow, [{ node: call, path: [] }]).flatMap((found) => {
        const callee = found.to === "argument" ? calleeOf(flow, found.call.callee) : undefined;
        return callee && (callee.module ?? callee.from) !== undefined ? { callee, result } : [];
      }),
    );
  }
}

/** The parameters that `fn` uses only inside the strings that it builds. */
export function ownNamesOf(flow: Flow, fn: FunctionNode): Slot[] {
  return fn.params.slice(0, MAX_PARAMETERS).flatMap((parameter, index) => {
    const reader = new TemplateReader(flow, fn);
    const template = either((stringsAround(flow, parameter) ?? []).map((whole) => reader.read(whole)));
    return isBuilt(template) && holdsForAll(template) ? { index, at: [], template } : [];
  });
}

function parametersIn(flow: Flow, origins: Origin[]): { fn: FunctionNode; from: Slot }[] {
  const [only, other] = origins;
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

interface Given {
  to: Slot;
  argument: Node;
  origins: Origin[];
}

/** Each argument, and each member of an argument that is written as an object or array. */
function slotsOf(flow: Flow, call: Call): Given[] {
  return call.arguments.flatMap((argument, index): Given[] => {
    if (argument.type === "SpreadElement")
      return [0, 1].map((offset) => ({
        to: { index: index + offset, at: [] },
        argument,
        origins: flow.origins(argument.argument, [String(offset)]),
      }));
    if (!mayCarryValue(argument)) return [];
    const bare = unwrap(argument);
    const keys =
      bare.type === "ObjectExpression" ? bare.properties.flatMap((property) => keyName(property) ?? []) : [];
    const paths = bare.type === "ArrayExpression" ? [[ANY]] : keys.map((key) => [key]);
    return (paths.length > 0 ? paths : [[]]).map((at) => ({
      to: { index, at },
      argument,
      origins: flow.origins(argument, at),
    }));
  });
}
