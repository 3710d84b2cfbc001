/**
 * State that starts out falsy hides what it shows until some code sets it. With `data: () => ({ editing: false })`,
 * `<form v-if="editing">` is seen by just those who reach an `editing = true`.
 */
import { memberNameAt, membersIn } from "../../values/component";
import { boundName } from "../../syntax/names";
import {
  closestOfType,
  enclosingFunction,
  keyName,
  parentOf,
  templateContainer,
  unwrap,
  type Node,
} from "../../syntax/nodes";
import type { SourceFile } from "../../checks/source-file";
import { groupBy } from "../../workspace/collections";
import { directiveOf } from "../elements";
import { isUse, named } from "../uses";

/** A place that can make a piece of the component's state truthy. */
export interface Setter {
  name: string;
  site: Node;
  /** What it assigns, if it is an assignment. */
  value?: Node;
}

/** The state that starts out falsy, each with the places that set it. */
export function initiallyFalseState(source: SourceFile, nodes: Node[]): Map<string, Setter[]> {
  const inData = membersIn(source.outline).filter(
    ({ kind, definition }) => kind === "data" && definition.type === "Property" && isFalsy(definition.value),
  );
  const refs = new Set(
    source.outline
      .callsNamed("ref")
      .filter((call) => isFalsy(call.arguments[0]))
      .map(boundName),
  );
  const names = new Set([...inData.map(({ name }) => name), ...refs]);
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
