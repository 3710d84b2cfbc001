import { memberNameAt } from "../values/component";
import { boundName } from "../syntax/names";
import {
  calleeName,
  closestOfType,
  enclosingFunction,
  keyName,
  parentOf,
  stringValue,
  templateContainer,
  unwrap,
  type Node,
} from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { groupBy } from "../workspace/collections";
import { directiveOf } from "./template";

/** A place that can make a piece of the component's state truthy. */
export interface Setter {
  name: string;
  site: Node;
  /** What it assigns, if it is an assignment. */
  value?: Node;
}

/** One use of a template ref. */
export interface RefUse {
  /** `undefined` for a ref that is chosen at run time. */
  ref: string | undefined;
  /** `undefined` where the component is handed on, and anything may be done with it. */
  member: string | undefined;
  site: Node;
}

/** The state that starts out falsy, each with the places that set it. What it shows waits for one of them. */
export function initiallyFalseState(source: SourceFile, nodes: Node[]): Map<string, Setter[]> {
  const { properties, calls } = source.outline;
  const inData = properties.filter((property) => {
    const fn = enclosingFunction(property);
    return (
      fn &&
      boundName(fn) === "data" &&
      source.outline.returnsOf(fn).includes(property.parent) &&
      isFalsy(property.value)
    );
  });
  const refs = new Set(
    calls.filter((call) => calleeName(call) === "ref" && isFalsy(call.arguments[0])).map(boundName),
  );
  const names = new Set([...inData.map(keyName), ...refs]);
  const setters = named(nodes, names).flatMap((node): Setter[] => {
    const isRef =
      node.type === "Identifier" && refs.has(node.name) && !templateContainer(node) && isUse(source, node);
    const name = isRef ? node.name : memberNameAt(node);
    if (name === undefined) return [];
    const parent = parentOf(node);
    const isUnboxed = parent?.type === "MemberExpression" && keyName(parent) === "value";
    // A ref that is handed on may be set anywhere, but `setup` returns it for the template.
    if (isRef && !isUnboxed)
      return boundName(enclosingFunction(node) ?? node) === "setup" && parent?.type === "Property"
        ? []
        : [{ name, site: node }];
    return settingsOf(isRef && parent ? parent : node).map((setting) => ({ name, ...setting }));
  });
  return groupBy(setters, ({ name }) => name);
}

/** The identifiers and members among `nodes` that have one of `names`. */
function named(nodes: Node[], names: Set<string | undefined>): Node[] {
  return nodes.filter((node) => names.has(node.type === "Identifier" ? node.name : (keyName(node) ?? "")));
}

function settingsOf(target: Node): Omit<Setter, "name">[] {
  const parent = parentOf(target);
  if (parent?.type === "AssignmentExpression" && parent.left === target)
    return isFalsy(parent.right) ? [] : [{ site: parent, value: parent.right }];
  const attribute = closestOfType(target, "VAttribute");
  const isBound = attribute !== undefined && directiveOf(attribute) === "model";
  return isBound || parent?.type === "UpdateExpression"
    ? [{ site: isBound ? target : (parent ?? target) }]
    : [];
}

function isFalsy(node: Node | null | undefined): boolean {
  const bare = node && unwrap(node);
  return (
    !bare ||
    (bare.type === "Literal" && !bare.value) ||
    (bare.type === "Identifier" && bare.name === "undefined")
  );
}

/** Whether `node` reads a variable, as opposed to declaring it or naming a property. */
export function isUse({ outline }: SourceFile, node: Node): boolean {
  const variable = node.type === "Identifier" ? outline.variableOf(node) : undefined;
  return variable?.references.some(({ identifier, init }) => identifier === node && !init) ?? false;
}

/** What the code does with the template's `refs`, through `$refs` or through variables of `setup`. */
export function refUsesOf(source: SourceFile, nodes: Node[], refs: Set<string | undefined>): RefUse[] {
  const held = new Map(
    source.outline.calls
      .filter((call) => /^(ref|shallowRef|useTemplateRef)$/.test(calleeName(call) ?? ""))
      .map((call) => [
        boundName(call),
        calleeName(call) === "useTemplateRef" ? stringValue(call.arguments[0]) : boundName(call),
      ]),
  );
  return named(nodes, new Set(["$refs", ...held.keys()])).flatMap((node): RefUse[] => {
    const access = accessOf(node);
    if (memberNameAt(node) === "$refs")
      return access
        ? usesOf(source, keyName(access), access)
        : [{ ref: undefined, member: undefined, site: node }];
    const ref = node.type === "Identifier" ? held.get(node.name) : undefined;
    if (ref === undefined || !refs.has(ref)) return [];
    if (memberNameAt(node) !== undefined) return usesOf(source, ref, node);
    return isUse(source, node) && access ? usesOf(source, ref, access) : [];
  });
}

function usesOf(source: SourceFile, ref: string | undefined, instance: Node): RefUse[] {
  const access = accessOf(instance);
  const member = access && keyName(access);
  // A ref inside `v-for` is a list.
  if (access && (member === undefined || /^\d+$/.test(member)) && accessOf(access))
    return usesOf(source, ref, access);
  if (access)
    return [
      {
        ref,
        member: member?.startsWith("$") || /^(forEach|map)$/.test(member ?? "") ? undefined : member,
        site: access,
      },
    ];
  const parent = parentOf(instance);
  if (parent?.type === "ChainExpression") return usesOf(source, ref, parent);
  if (parent?.type === "VariableDeclarator" && parent.id.type === "Identifier") {
    const reads =
      source.outline.variableOf(parent.id)?.references.filter((reference) => !reference.isWrite()) ?? [];
    return reads.flatMap(({ identifier }) => usesOf(source, ref, identifier));
  }
  const isTested = /^(IfStatement|(Unary|Binary|Logical|Conditional)Expression)$/.test(parent?.type ?? "");
  return isTested ? [] : [{ ref, member: undefined, site: instance }];
}

/** The member expression that takes something from `node`. */
export function accessOf(node: Node): Node | undefined {
  const parent = parentOf(node);
  if (parent?.type === "MemberExpression") return parent.object === node ? parent : undefined;
  return parent && unwrap(parent) !== parent ? accessOf(parent) : undefined;
}
