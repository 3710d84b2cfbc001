import type { TSESTree } from "@typescript-eslint/utils";
import {
  ADMIN_FLAG,
  SESSION_MEMBERS,
  SESSION_PARTS,
  SHARED_MEMBERS,
  USER_MEMBERS,
} from "../conventions/session";
import type { Callee } from "../values/callees";
import { thisBinder } from "../syntax/names";
import { keyName, parentOf, templateContainer, type Node } from "../syntax/nodes";
import { backgroundOf, opaque } from "./background";
import { evaluate } from "./expressions";
import { invoke } from "./functions";
import { ADMIN } from "./user";
import { derived, influencesOf, joinAll, UNKNOWN, type Value } from "./value";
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
  const value =
    (variable && walk.path?.variables.get(variable)) ?? readConstant(walk, name) ?? readElsewhere(walk, name);
  return value.isRef && templateContainer(name) ? (value.members?.get("value") ?? UNKNOWN) : value;
}

export function readMember(walk: Walk, node: TSESTree.MemberExpression, object: Value): Value {
  const key = keyName(node);
  const index = key === undefined ? evaluate(walk, node.property) : undefined;
  if (object.self === "session" && index?.self === "id") return { self: "user" };
  const value = memberOf(walk, node, object, key);
  const isKnown = value.self ?? value.plain ?? value.truth ?? value.closure ?? value.readAt;
  return isKnown === undefined ? { ...value, ...readElsewhere(walk, node) } : value;
}

export function memberOf(walk: Walk, site: Node, object: Value, key: string | undefined): Value {
  const { members, elements, self } = object;
  const member = key === undefined ? undefined : (members?.get(key) ?? elements?.[Number(key)]);
  if (member) return member;
  if (key === "length" && elements) return derived([object], elements.length > 0);
  if (self === "user")
    return ADMIN_FLAG.test(key ?? "")
      ? walk.ask(ADMIN, site)
      : { self: USER_MEMBERS.get(key), isFromCaller: true };
  if (self === "session") {
    if (SESSION_MEMBERS.has(key)) return { truth: true, self: SESSION_MEMBERS.get(key) };
    return SESSION_PARTS.test(key ?? "") ? object : { isFromCaller: !SHARED_MEMBERS.test(key ?? "") };
  }
  if ((self === "roles" || self === "rights") && key === "name") return object;
  return object.plain && !members ? derived([object]) : influencesOf([object]);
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
  if (!isConstant || (templateContainer(name) && !/<script[^>]*\ssetup\b/.test(walk.source.text)))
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
  const { computed, getter, value } = backgroundOf(source, node);
  if (computed) return walk.concerns(computed) ? invoke(walk, node, { source, fn: computed }, []) : UNKNOWN;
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
