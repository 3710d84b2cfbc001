import { addTo } from "../../workspace/collections";
import { calleeOf, isComposableName, MADE, readOf, type Callee } from "../../values/callees";
import { isComponent, membersIn } from "../../values/component";
import { exportsOf } from "../../values/exports";
import type { Flow } from "../../values/flow";
import type { Origin } from "../../values/origin";
import { functionName } from "../../syntax/names";
import { calleeName, isFunction, keyName, unwrap, type Node } from "../../syntax/nodes";
import { templateOf } from "../../syntax/template";
import type { FunctionSummary } from "./summary";

/** A name by which other files get at a function or getter that is defined elsewhere. */
export interface Alias {
  name: string;
  of: Callee;
  holds?: FunctionSummary["holds"];
}

/** What a file offers to others: its own functions, each with the names that it has there, and aliases. */
export function exportedFunctions(flow: Flow): { exportNames: Map<Node, string[]>; aliases: Alias[] } {
  const exportNames = new Map<Node, string[]>();
  const aliases: Alias[] = [];
  const note = (name: string, { node, path, module }: Origin): void => {
    if (isFunction(node) && path.length === 0) addTo(exportNames, node, name);
    if (module !== undefined) aliases.push({ name, of: { name: path.at(-1) ?? "default", module } });
  };
  for (const entry of exportsOf(flow)) {
    for (const origin of entry.origins([])) {
      note(entry.name ?? "default", origin);
      for (const [key, value] of propertiesOf(origin.node))
        for (const member of flow.origins(value)) note(key, member);
      aliases.push(...handedOn(flow, origin.node, entry.name).flatMap(renamedGetter));
    }
  }
  return { exportNames, aliases };
}

/** The members that are given a function from elsewhere: `{ can: checkerOf(user) }`, `req.can = allowed.bind(req)`. */
export function placedFunctions(flow: Flow, exported: Set<string>): Alias[] {
  const { properties, assignments } = flow.outline;
  const members = [
    ...properties.flatMap((member) =>
      member.parent.type === "ObjectPattern" ? [] : { member, value: member.value },
    ),
    ...assignments.map(({ left, right }) => ({ member: left, value: right })),
  ];
  return members.flatMap(({ member, value }): Alias | [] => {
    const [key, bare] = [keyName(member), value && unwrap(value)];
    const name = key === "exports" ? "default" : key;
    if (name === undefined || exported.has(name)) return [];
    const of =
      bare?.type === "CallExpression" || bare?.type === "Identifier" ? calleeOf(flow, bare) : undefined;
    if (!of || !bare || of.getter !== undefined || of.isGiven) return [];
    const isBound = of.bound !== undefined || isBindCall(flow, bare);
    // Under its own name, a function is found anyway.
    if (!isBound && (of.name === name || ((of.start ?? of.module) === undefined && !of.name.endsWith(MADE))))
      return [];
    return {
      name,
      of,
      holds: of.name !== name && (isBound || of.start !== undefined) ? "function" : "value",
    };
  });
}

function isBindCall({ outline }: Flow, node: Node): boolean {
  const declared = node.type === "Identifier" ? outline.variableOf(node)?.defs[0]?.node : undefined;
  const value = declared?.type === "VariableDeclarator" ? declared.init : node;
  return value?.type === "CallExpression" && calleeName(value) === "bind";
}

function propertiesOf(node: Node): [key: string, value: Node][] {
  return (node.type === "ObjectExpression" ? node.properties : []).flatMap((property) => {
    const key = keyName(property);
    return key !== undefined && property.type === "Property" ? [[key, property.value]] : [];
  });
}

type Member = [name: string, origins: Origin[]];

/** The values that `exported` gives to components, if it is a mixin or a composable. */
function handedOn(flow: Flow, exported: Node, name: string | undefined): Member[] {
  if (isComponent(exported) && !templateOf(flow.outline.program))
    return membersIn(flow.outline)
      .filter(({ component, kind }) => component === exported && kind === "computed")
      .map(({ name }) => [name, flow.origins(exported, ["computed", name])]);
  if (!isFunction(exported) || !isComposableName(functionName(exported) ?? name)) return [];
  return flow.outline
    .returnsOf(exported)
    .flatMap((returned) => propertiesOf(unwrap(returned)))
    .map(([key, value]) => [key, flow.origins(value)]);
}

function renamedGetter([name, [origin, other]]: Member): Alias[] {
  const getter = origin && !other ? readOf(origin) : undefined;
  return getter && getter.name !== name ? [{ name, of: getter }] : [];
}
