// A guard inside a handler refuses all of its callers. So it may stand there only if the event is the one caller.
import type { SourceFile } from "../checks/source-file";
import { FRONTEND_FILE } from "../conventions/new-code";
import type { Registration } from "../endpoints/events/registrations";
import type { ProjectFile } from "../project/project-file";
import { enclosingClass, functionName } from "../syntax/names";
import {
  calleeName,
  contains,
  receiverOf,
  stringValue,
  unwrap,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { getOrCreate } from "../workspace/collections";
import type { Tree } from "../workspace/tree";
import { mentions } from "./text";

/** Each keystroke in a file asks again, while the other files stay as they are. */
const searchesByTree = new WeakMap<Tree, Map<string, boolean>>();

/** The handler, if it is a function in place or a plain method of this class, and no other code uses it. */
export function ownHandler(file: ProjectFile, { source, call }: Registration): FunctionNode | undefined {
  const value = call.arguments[1] && withoutBinding(call.arguments[1]);
  const fn = value && source.flow.functionOf(value);
  if (!value || !fn || fn.generator || (fn.returnType && !fn.async)) return undefined;
  // A function that never says `this` may not be given one.
  const hasThis = fn.type === "ArrowFunctionExpression" || mentions(source.textOf(fn), "this");
  // A function with a name may call itself.
  if (fn === value) return hasThis && !fn.id ? fn : undefined;

  const [member, name = ""] = [fn.parent, functionName(fn)];
  const isMethod =
    ((member.type === "MethodDefinition" && member.kind === "method") ||
      member.type === "PropertyDefinition") &&
    !member.static &&
    !member.computed &&
    enclosingClass(fn) === enclosingClass(call);
  if (!isMethod || !hasThis || !isOwnMember(value) || hasComputedMember(source)) return undefined;
  const uses = [
    ...(source.outline.members.get(name) ?? []),
    ...source.outline.strings.filter((string) => stringValue(string) === name),
    ...source.outline.properties.filter(
      ({ parent, key }) => parent.type === "ObjectPattern" && source.textOf(key) === name,
    ),
  ];
  return uses.every((use) => contains(call, use)) && !isNamedElsewhere(file, name) ? fn : undefined;
}

/** `this[action]` may mean any method. */
function hasComputedMember({ outline }: SourceFile): boolean {
  return (
    outline.members.get(undefined)?.some(({ object }) => unwrap(object).type === "ThisExpression") ?? false
  );
}

function isNamedElsewhere({ tree, project, path }: ProjectFile, name: string): boolean {
  const searches = getOrCreate(searchesByTree, tree, () => new Map<string, boolean>());
  return getOrCreate(searches, `${name} ${path}`, () =>
    project
      .sources()
      .some(
        (other) =>
          other !== path && !FRONTEND_FILE.test(other) && mentions(tree.read(other)?.text ?? name, name),
      ),
  );
}

/** `f` for `f.bind(this)`. */
export function withoutBinding(expression: Node): Node {
  const node = unwrap(expression);
  const isBinding =
    node.type === "CallExpression" &&
    calleeName(node) === "bind" &&
    node.arguments.map(({ type }) => type).join() === "ThisExpression";
  return (isBinding ? receiverOf(node) : undefined) ?? node;
}

/** As `this.models["user"].update` is: reading it has no effect. */
export function isPath(node: Node): boolean {
  if (node.type !== "MemberExpression") return node.type === "Identifier" || node.type === "ThisExpression";
  return isPath(node.object) && (!node.computed || stringValue(node.property) !== undefined);
}

export function isOwnMember(node: Node): boolean {
  return node.type === "MemberExpression" && node.object.type === "ThisExpression" && isPath(node);
}
