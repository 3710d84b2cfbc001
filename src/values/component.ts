/**
 * What is this member of a Vue component? `this.total` in a script and `total` in a template both read the member
 * "total". `memberAt` finds its definition, such as `computed: { total() {…} }`, and `followInstance` its value.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { COMPONENT_FACTORY, COMPONENT_OPTION, LIFECYCLE_HOOK, LISTENER_OPTION } from "../conventions/vue";
import { groupBy, memoised } from "../workspace/collections";
import {
  calleeName,
  callTaking,
  closest,
  isFreeInTemplate,
  isFunction,
  keyName,
  nameOf,
  stringValue,
  templateContainer,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { isScriptSetup } from "../syntax/template";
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

/** The options that define members. Of two members with one name, the earlier option here has it. */
const SECTIONS = ["computed", "methods", "setup", "props", "data", "inject"] as const;

export interface Member {
  name: string;
  /** `setup` also stands for a variable of `<script setup>`, and `exposed` is for `defineExpose`. */
  kind: (typeof SECTIONS)[number] | "exposed";
  /** The property, list element or declaration that defines it. */
  definition: Node;
  /** The function that computes it, for a computed property in the options or from `computed()`. */
  getter: FunctionNode | undefined;
  /** Absent in `<script setup>`. */
  component: Component | undefined;
}

/** Whether `node` holds the options of a Vue component or mixin, even if they are only hooks. */
export function isComponent(node: Node): node is Component {
  return node.type === "ObjectExpression" && hasOptions(node);
}

const hasOptions = memoised((node: TSESTree.ObjectExpression): boolean => {
  const call = callTaking(node);
  const isDeclared =
    node.parent.type === "ExportDefaultDeclaration" ||
    (call && COMPONENT_FACTORY.test(calleeName(call) ?? ""));
  return node.properties
    .map((property) => keyName(property) ?? "")
    .some((key) =>
      isDeclared
        ? COMPONENT_OPTION.test(key) || LIFECYCLE_HOOK.test(key) || LISTENER_OPTION.test(key)
        : key === "computed" || key === "methods",
    );
});

/** The name of the member that `node` reads: `this.name` in a component, or `name` in its template. */
export function memberNameAt(node: Node): string | undefined {
  if (node.type === "Identifier") return isFreeInTemplate(node) ? node.name : undefined;
  const isOwn = node.type === "MemberExpression" && node.object.type === "ThisExpression";
  return isOwn && (templateContainer(node) ?? closest(node, isComponent)) ? keyName(node) : undefined;
}

/** The member that `node` reads, if this file defines it. */
export function memberAt(outline: Outline, node: Node): Member | undefined {
  const members = indexOf(outline).byName.get(nameOf(node) ?? "");
  if (!members || memberNameAt(node) === undefined) return undefined;
  const own = closest(node, isComponent);
  return members.find(({ component }) => component === own) ?? members[0];
}

/** The function that computes what `node` reads: a computed member, or a variable that is declared with `computed()`. */
export function getterAt(outline: Outline, node: Node): FunctionNode | undefined {
  const isVariable = node.type === "Identifier" && memberNameAt(node) === undefined;
  return isVariable ? getterOf(outline, node) : memberAt(outline, node)?.getter;
}

/** The members of all components and mixins in a file. */
export function membersIn(outline: Outline): Member[] {
  return indexOf(outline).all;
}

const indexOf = memoised((outline: Outline): { all: Member[]; byName: Map<string, Member[]> } => {
  const components = new Set(outline.properties.map(({ parent }) => parent as Node).filter(isComponent));
  const all = [
    ...scriptSetupMembers(outline),
    ...[...components].flatMap((component) =>
      SECTIONS.flatMap((kind) =>
        listed(outline, propertyOf(component, kind), kind).map((member) => ({ ...member, component })),
      ),
    ),
  ];
  return { all, byName: groupBy(all, ({ name }) => name) };
});

/** A template sees each top-level variable and import, those of a plain `<script>` beside it included. */
function scriptSetupMembers(outline: Outline): Member[] {
  if (!isScriptSetup(outline.program)) return [];
  const variables = outline.program.body.flatMap((statement): Node[] => {
    const declared = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (declared?.type === "ImportDeclaration") return declared.specifiers;
    if (declared?.type === "VariableDeclaration") return declared.declarations;
    return declared?.type === "FunctionDeclaration" ? [declared] : [];
  });
  const fromMacro = (name: string, kind: Member["kind"]): Member[] =>
    outline.callsNamed(name).flatMap((call) => listed(outline, call.arguments[0], kind));
  return [
    ...variables.flatMap((definition): Member[] => {
      const id = "local" in definition ? definition.local : "id" in definition ? definition.id : undefined;
      if (id?.type !== "Identifier") return [];
      return [
        { name: id.name, kind: "setup", definition, getter: getterOf(outline, id), component: undefined },
      ];
    }),
    ...fromMacro("defineProps", "props"),
    ...fromMacro("defineExpose", "exposed"),
  ];
}

/** The members in an object, in a list of names, or in what a function returns. */
function listed(outline: Outline, section: Node | undefined, kind: Member["kind"]): Member[] {
  const value = section && definitionOf(outline, section);
  const holders = isFunction(value) ? outline.returnsOf(value).map(unwrap) : value ? [value] : [];
  const entriesOf = (holder: Node | undefined): Node[] => {
    if (holder?.type === "ArrayExpression") return holder.elements.filter((element) => element !== null);
    // `mapGetters` and its like take the names last.
    if (holder?.type === "CallExpression") return entriesOf(holder.arguments.at(-1));
    return (holder?.type === "ObjectExpression" ? holder.properties : []).flatMap((property) =>
      property.type === "Property" ? property : entriesOf(property.argument),
    );
  };
  return holders.flatMap(entriesOf).flatMap((definition) => {
    const name = keyName(definition) ?? stringValue(definition);
    const given = definition.type === "Property" ? definition.value : undefined;
    const getter = given && (kind === "computed" ? accessorIn(given) : getterOf(outline, given));
    return name === undefined ? [] : { name, kind, definition, getter, component: undefined };
  });
}

function getterOf(outline: Outline, value: Node): FunctionNode | undefined {
  const made = definitionOf(outline, value);
  const isComputed = made.type === "CallExpression" && calleeName(made) === "computed";
  return isComputed && made.arguments[0] ? accessorIn(made.arguments[0]) : undefined;
}

/** A computed property with a setter is its `get`. */
function accessorIn(value: Node): FunctionNode | undefined {
  const fn = value.type === "ObjectExpression" ? propertyOf(value, "get") : value;
  return isFunction(fn) ? fn : undefined;
}

/** What a variable is declared with, and any other expression as it is. */
function definitionOf(outline: Outline, node: Node): Node {
  const declarator = node.type === "Identifier" ? outline.variableOf(node)?.defs[0]?.node : undefined;
  const isPlain = declarator?.type === "VariableDeclarator" && declarator.id.type === "Identifier";
  return unwrap(isPlain && declarator.init ? declarator.init : node);
}

function propertyOf(object: TSESTree.ObjectExpression, key: string): Node | undefined {
  const property = object.properties.find((candidate) => keyName(candidate) === key);
  return property?.type === "Property" ? property.value : undefined;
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
  const isOwn = indexOf(outline)
    .byName.get(name)
    ?.some((member) => member.component === component && /^(props|data|inject)$/.test(member.kind));
  return endAt(site, query, { isInherited: !isOwn });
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
