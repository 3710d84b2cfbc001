import { addTo } from "../../workspace/collections";
import { isComposableName, readOf, type Callee } from "../../values/callees";
import { isComponent, membersIn } from "../../values/component";
import { exportsOf } from "../../values/exports";
import type { Flow } from "../../values/flow";
import type { Origin } from "../../values/origin";
import { functionName } from "../../syntax/names";
import { isFunction, keyName, unwrap, type Node } from "../../syntax/nodes";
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
      aliases.push(
        ...handedOn(flow, origin.node, entry.name).flatMap((member) => renamedGetter(flow, member)),
      );
    }
  }
  return { exportNames, aliases };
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

function renamedGetter(flow: Flow, [name, [origin, other]]: Member): Alias[] {
  const getter = origin && !other ? readOf(origin, flow) : undefined;
  return getter && getter.name !== name ? [{ name, of: getter }] : [];
}
