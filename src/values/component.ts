import type { TSESTree } from "@typescript-eslint/utils";
import { getOrCreate } from "../workspace/collections";
import {
  callTaking,
  calleeName,
  isFunction,
  keyName,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { followMember } from "./members";
import {
  ANY,
  changed,
  endAt,
  prefixed,
  queryFor,
  rest,
  type Follow,
  type Origin,
  type Query,
} from "./origin";

type Component = TSESTree.ObjectExpression;

const OPTIONS = /^(computed|methods|props|data|setup|mixins|components)$/;

const verdicts = new WeakMap<Node, boolean>();

/** Whether `node` holds the options of a Vue component or mixin. */
export function isComponent(node: Node): node is Component {
  return node.type === "ObjectExpression" && getOrCreate(verdicts, node, () => hasOptions(node));
}

function hasOptions(node: TSESTree.ObjectExpression): boolean {
  const call = callTaking(node);
  const keys = node.properties.map((property) => keyName(property) ?? "");
  const isDeclared =
    node.parent.type === "ExportDefaultDeclaration" ||
    (call && /^(defineComponent|extend|component|mixin)$/.test(calleeName(call) ?? ""));
  return keys.some((key) =>
    isDeclared ? OPTIONS.test(key) || key === "name" : key === "computed" || key === "methods",
  );
}

/** The component that a file's template belongs to. */
export function exportedComponent({ program }: Outline, follow: Follow): Component | undefined {
  const exported = program.body.find((statement) => statement.type === "ExportDefaultDeclaration");
  const [origin] = exported ? follow(exported.declaration, queryFor([])) : [];
  const options = origin?.node.type === "CallExpression" ? origin.node.arguments[0] : origin?.node;
  return options?.type === "ObjectExpression" ? options : undefined;
}

/** `this.name` in a component, and `name` in its template. The name is the first key of the path. */
export function followInstance(
  outline: Outline,
  component: Component | undefined,
  site: Node,
  query: Query,
  follow: Follow,
): Origin[] {
  const [name = ANY] = query.path;
  if (!component) return endAt(site, query, { isInherited: true });
  const section = (key: string): Node[] =>
    followMember(outline, component, queryFor([key]), follow).flatMap(({ node }) =>
      isFunction(node) ? outline.returnsOf(node) : [node],
    );
  const defined = (key: string): Origin[] =>
    section(key)
      .flatMap((object) => follow(object, changed(query, { isUnwrapped: true })))
      // Whatever still has the name at the start of its path was only spread in, and may not have that member.
      .filter(
        ({ node, path }) =>
          path[0] !== name || (node.type === "CallExpression" && calleeName(node) === "mapGetters"),
      );

  for (const key of name === ANY ? [] : ["computed", "methods", "setup"]) {
    const origins = defined(key);
    // A computed property with a setter is its `get`.
    const getters = origins.flatMap(({ node }) =>
      node.type === "ObjectExpression" && key === "computed"
        ? followMember(outline, node, queryFor(["get"]), follow)
        : [],
    );
    const returned = getters.flatMap(({ node }) => (isFunction(node) ? outline.returnsOf(node) : []));
    if (origins.length > 0)
      return returned.length > 0 ? returned.flatMap((value) => follow(value, rest(query))) : origins;
  }
  const isData = ["props", "data", "inject"].flatMap(section).some((node) => declares(unwrap(node), name));
  return endAt(site, query, { isInherited: !isData });
}

function declares(node: Node, name: string): boolean {
  if (node.type === "ArrayExpression") return node.elements.some((element) => stringValue(element) === name);
  return node.type === "ObjectExpression" && node.properties.some((property) => keyName(property) === name);
}

/** The names of a component's computed properties, those that `mapGetters` renames included. */
export function computedNames(component: Component): string[] {
  const keysOf = (object: Node | undefined): string[] =>
    (object?.type === "ObjectExpression" ? object.properties : []).flatMap((property) => {
      if (property.type === "Property") return keyName(property) ?? [];
      return property.argument.type === "CallExpression" ? keysOf(property.argument.arguments.at(-1)) : [];
    });
  const computed = component.properties.find((property) => keyName(property) === "computed");
  return computed?.type === "Property" ? keysOf(computed.value) : [];
}

/** A member of `mapGetters(…)` is the store's getter of that name. */
export function followMapGetters(call: Call, query: Query): Origin[] {
  const [name] = query.path;
  const namespace = call.arguments.length > 1 ? stringValue(call.arguments[0]) : undefined;
  const mapping = call.arguments.at(-1);
  let getter: string | undefined;
  if (mapping?.type === "ArrayExpression")
    getter = mapping.elements.map(stringValue).find((element) => element === name);
  if (mapping?.type === "ObjectExpression") {
    const property = mapping.properties.find((candidate) => keyName(candidate) === name);
    getter = property?.type === "Property" ? stringValue(property.value) : undefined;
  }
  if (getter === undefined) return [];
  const fullName = namespace ? `${namespace.replace(/\/$/, "")}/${getter}` : getter;
  return endAt(call, prefixed(prefixed(rest(query), fullName), "getters"));
}
