import { MODELS } from "../conventions/care-sockets";
import type { TSESTree } from "@typescript-eslint/utils";
import type { Callee } from "../values/callees";
import { thisBinder } from "../syntax/names";
import { keyName, parentOf, templateContainer, type Node } from "../syntax/nodes";
import { isScriptSetup } from "../syntax/template";
import { backgroundOf, opaque } from "./background";
import { readComputed } from "./computed";
import { evaluate } from "./expressions";
import { invoke } from "./functions";
import { entryOf, memberOf, pickedFrom } from "./members";
import { ADMIN } from "./user";
import { derived, joinAll, listOf, onlyText, UNKNOWN, type Value } from "./value";
import type { Walk } from "./walk";

/** The method of a class serves one user. In a component, `this.user` may be anybody. */
export function readThis(node: Node): Value {
  const binder = thisBinder(node);
  const member = binder?.type === "PropertyDefinition" ? binder : binder && parentOf(binder);
  return { truth: true, self: member && parentOf(member)?.type === "ClassBody" ? "session" : undefined };
}

export function readName(walk: Walk, name: TSESTree.Identifier): Value {
  const { source } = walk;
  const variable = source.outline.variableOf(name);
  if (name.name === "arguments") {
    const args = walk.frames.findLast(({ fn }) => fn?.type !== "ArrowFunctionExpression")?.args;
    if (args) return listOf(args);
  }
  const value =
    (variable && walk.path?.variables.get(variable)) ??
    readComputed(walk, name) ??
    readConstant(walk, name) ??
    readElsewhere(walk, name);
  if (name.name === MODELS && !value.model && !value.plain && !value.members) return { ...value, model: {} };
  return value.isRef && templateContainer(name) ? (value.members?.get("value") ?? UNKNOWN) : value;
}

export function readMember(walk: Walk, node: TSESTree.MemberExpression, object: Value): Value {
  const written = keyName(node);
  const index = written === undefined ? evaluate(walk, node.property) : undefined;
  if (object.self === "session" && index?.self === "id") return { self: "user" };
  const key = index?.plain ? onlyText(index) : written;
  if (index && key === undefined) return pickedFrom(walk, node, object, index);
  const value =
    (index && key !== undefined ? entryOf(walk, node.object, key) : undefined) ??
    memberOf(walk, node, object, key);
  const isKnown = value.self ?? value.plain ?? value.truth ?? value.closure ?? value.readAt;
  return isKnown === undefined
    ? { ...value, ...(readComputed(walk, node) ?? readElsewhere(walk, node)) }
    : value;
}

export function elementOf(list: Value): Value {
  return (
    joinAll(list.elements ?? []) ?? (list.self === "roles" || list.self === "rights" ? list : derived([list]))
  );
}

/** A `const` from outside the code that is walked. */
function readConstant(walk: Walk, name: TSESTree.Identifier): Value | undefined {
  const variable = walk.source.outline.variableOf(name);
  const [definition] = variable?.defs ?? [];
  const declarator = definition?.node;
  if (!variable || declarator?.type !== "VariableDeclarator" || !declarator.init) return undefined;
  const isConstant = declarator.id.type === "Identifier" && declarator.parent.kind === "const";
  // Without <script setup>, a template does not see the script's variables.
  if (!isConstant || (templateContainer(name) && !isScriptSetup(walk.source.outline.program)))
    return undefined;
  walk.path?.variables.set(variable, UNKNOWN);
  const value = evaluateElsewhere(walk, name, declarator.init);
  walk.path?.variables.set(variable, value);
  return value;
}

/** Other code may have changed an object since it was made, so only answers and what cannot change are kept. */
function evaluateElsewhere(walk: Walk, use: Node, expression: Node): Value {
  const [asked, { path }] = [walk.asked.length, walk];
  const value = walk.setAside(() => walk.either([() => evaluate(walk, expression)]));
  walk.path = path;
  if (walk.asked.length > asked || value.closure || value.native || value.self) return value;
  const isListOfNames = value.elements?.length && value.elements.every(({ texts }) => texts);
  return { ...opaque(walk.source, use), elements: isListOfNames ? value.elements : undefined };
}

/** What the rest of the file tells about a name or member that the walk has no value for. */
function readElsewhere(walk: Walk, node: Node): Value {
  const { source } = walk;
  const { getter, value } = backgroundOf(source, node);
  const answer = getter && answerOf(walk, node, getter);
  // It may be a ref, or the answer itself.
  return answer ? { ...answer, members: new Map([["value", answer]]) } : value;
}

/** The value of a getter that is a check. */
function answerOf(walk: Walk, node: Node, getter: Callee): Value | undefined {
  const check = walk.source.checkOf(getter);
  if (check?.isAdmin) return walk.ask(ADMIN, node);
  const found = check?.answers ? walk.setting.find?.(walk.source, getter, true) : undefined;
  const value =
    found &&
    invoke(
      walk,
      node,
      found,
      found.fn.params.map(() => UNKNOWN),
    );
  return value?.closure ? undefined : value;
}
