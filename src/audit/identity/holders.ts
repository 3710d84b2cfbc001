import type { TSESTree } from "@typescript-eslint/utils";
import { locOf } from "../../syntax/locations";
import {
  calleeName,
  forEachChild,
  isFunction,
  keyName,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { memoised } from "../../workspace/collections";
import type { Place } from "../../workspace/place";

/** A named part of a file: a function, a handler, a class member, a top-level variable or the template. */
export interface Holder {
  /** With the names around it, as in `Quiz.list`. Empty for the file itself. */
  path: string;
  name: string;
  node: Node;
}

/** Where in its file a finding is, in words that moving and reformatting leave as they are. */
export interface Held {
  holder: string;
  /** The key, the assigned member or the template's attribute, within the holder. */
  property?: string | undefined;
}

const EXPORTS = /^(this|module\.exports|exports)(\.|$)|\.prototype\b/g;

/** These surely enclose their children, which a program does not do for its template. */
const SKIPPABLE = new Set(["BlockStatement", "Property", "VElement"]);

/** The named parts of one file. */
export class Holders {
  /** Each comes before those that it contains. */
  readonly all: Holder[] = [];
  private readonly properties: { name: string; node: Node; holder: Holder }[] = [];

  private readonly locOf = memoised((node: Node) => locOf(node));

  /** With `places`, it knows only the parts around those. */
  constructor(
    program: Node,
    private readonly places?: Place[],
  ) {
    const file = { path: "", name: "", node: program };
    this.all.push(file);
    this.visit(program, file, [], false);
  }

  at(place: Place): Held {
    const holder = this.all.findLast(({ node }) => covers(this.locOf(node), place));
    const property = this.properties.findLast(
      (entry) => entry.holder === holder && covers(this.locOf(entry.node), place),
    );
    return { holder: holder?.path ?? "", ...(property && { property: property.name }) };
  }

  private hasPlaceIn(node: Node): boolean {
    if (!this.places) return true;
    const loc = locOf(node);
    return this.places.some((place) => covers(loc, place));
  }

  private visit(node: Node, around: Holder, keys: string[], isInFunction: boolean): void {
    if (SKIPPABLE.has(node.type) && !this.hasPlaceIn(node)) return;
    const name = nameOf(node, isInFunction, around.path === "");
    let holder = around;
    let within = keys;
    if (name !== undefined && isHolder(node, isInFunction, around.path === "")) {
      holder = { path: [around.path, ...keys, name].filter(Boolean).join("."), name, node };
      within = [];
      this.all.push(holder);
    } else if (name !== undefined) {
      within = node.type === "Property" ? [...keys, name] : keys;
      this.properties.push({ name, node, holder });
    }
    forEachChild(node, (child) => {
      const label = node.type === "ArrayExpression" ? labelOf(child) : [];
      this.visit(child, holder, [...within, ...label], isInFunction || isFunction(node));
    });
  }
}

function covers({ start, end }: TSESTree.SourceLocation, { line, column }: Place): boolean {
  return (
    (line - start.line || column - 1 - start.column) >= 0 && (end.line - line || end.column - column + 1) > 0
  );
}

function nameOf(node: Node, isInFunction: boolean, isTopLevel: boolean): string | undefined {
  switch (node.type) {
    case "FunctionDeclaration":
    case "ClassDeclaration":
    case "ClassExpression":
      return node.id?.name;
    case "MethodDefinition":
    case "PropertyDefinition":
    case "Property":
      return keyName(node) ?? dotted(node.key);
    case "VariableDeclarator":
      return !isInFunction || makesFunction(node.init) ? dotted(node.id) : undefined;
    case "AssignmentExpression":
      return node.left.type === "MemberExpression" ? assignedName(node.left, isInFunction) : undefined;
    case "CallExpression":
      return handlerName(node, isTopLevel);
    case "VElement":
      return node.rawName === "template" && (node.parent.type as string) !== "VElement"
        ? "<template>"
        : undefined;
    case "VAttribute":
      return attributeName(node);
    default:
      return undefined;
  }
}

/** What tells an object from the others in its list, as the `path` does for a route. */
function labelOf(element: Node): string[] {
  const members = element.type === "ObjectExpression" ? element.properties : [];
  return members
    .flatMap((member) => (member.type === "Property" ? (stringValue(member.value) ?? []) : []))
    .slice(0, 1);
}

function isHolder(node: Node, isInFunction: boolean, isTopLevel: boolean): boolean {
  if (node.type === "Property") return makesFunction(node.value);
  if (node.type === "AssignmentExpression") return makesFunction(node.right) || (isTopLevel && !isInFunction);
  return node.type !== "VAttribute";
}

/** A function, or a wrapped one as in `computed(() => …)`. A callback of `items.map` is none. */
function makesFunction(value: Node | null): boolean {
  const node = value && unwrap(value);
  if (node?.type !== "CallExpression") return isFunction(node ?? undefined);
  return /^(this\.)?\w+$/.test(dotted(node.callee) ?? "") && node.arguments.some(makesFunction);
}

function assignedName(target: Node, isInFunction: boolean): string | undefined {
  const name = isInFunction ? keyName(target) : dotted(target)?.replace(EXPORTS, "");
  return name === "" ? undefined : name;
}

/** `createSocket(quizList)` for an event's handler, and at the top level `onMounted()` for any callback. */
function handlerName(call: Call, isTopLevel: boolean): string | undefined {
  const [first, ...rest] = call.arguments;
  const callee = calleeName(call);
  if (!first || callee === undefined) return undefined;
  const label = stringValue(first) ?? dotted(first);
  const isNamed = label !== undefined && !/^(then|catch)$/.test(callee) && rest.some(makesFunction);
  if (isNamed) return `${callee}(${label})`;
  return isTopLevel && call.arguments.some(isFunction) ? `${callee}()` : undefined;
}

function attributeName(attribute: Node & { type: "VAttribute" }): string {
  const { name, argument } = attribute.key as typeof attribute.key & { argument?: { name?: string } | null };
  const element = attribute.parent.parent;
  const tag = element?.type === "VElement" ? element.rawName : "";
  const words = typeof name === "string" ? [name] : [argument?.name ?? `v-${name.name}`];
  return [tag, ...words].map(kebab).join(" ");
}

/** `<BasicButton>` and `<basic-button>` are the same. */
export function kebab(name: string): string {
  return name.replace(/\B[A-Z]/g, "-$&").toLowerCase();
}

function dotted(node: Node): string | undefined {
  if (node.type === "ThisExpression") return "this";
  if (node.type === "Identifier") return node.name;
  if (node.type !== "MemberExpression") return undefined;
  const [object, key] = [dotted(node.object), keyName(node)];
  return object === undefined || key === undefined ? undefined : `${object}.${key}`;
}
