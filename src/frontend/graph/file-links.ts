/** What leads to what in one parsed file, and from there into other files. */
import type { TSESTree } from "@typescript-eslint/utils";
import type { SourceFile } from "../../checks/source-file";
import { accountsOf } from "../../project/accounts";
import { Functions } from "../../project/functions";
import type { Project } from "../../project/project";
import {
  closest,
  enclosingFunction,
  isFunction,
  keyName,
  nodesIn,
  parentOf,
  stringValue,
  type Node,
} from "../../syntax/nodes";
import { isScriptSetup } from "../../syntax/template";
import { isComponent, memberNameAt } from "../../values/component";
import { own, uniqueBy } from "../../workspace/collections";
import { isElement } from "../elements";
import type { Globals } from "../files/globals";
import { tagKey } from "../files/markup";
import type { Traits } from "../files/traits";
import { Conditions } from "../gates/conditions";
import { PermissionDirectives } from "../gates/directives";
import { TemplateGates } from "../gates/template";
import { UnreadGates } from "../gates/unread";
import { hasSeveralRoots } from "../gates/v-show";
import { always, asGuess, memberPart, PART, toPart, type Link, type Target } from "../links";
import { Modules } from "../modules";
import { isUse, memberTakenFrom } from "../uses";
import { Bindings, isRegistration } from "./bindings";
import { childLinks } from "./child-links";
import { emitsAt, wordsAt } from "./emits";
import { moduleLinks } from "./module-links";
import { NameTargets } from "./name-targets";
import { ScriptParts } from "./script-parts";

/** What the links of a file depend on in the rest of the frontend. Plain JSON. */
export interface Context {
  globals: Globals;
  /** Of each component that the file loads. */
  traits: Record<string, Traits>;
  mayHaveGates: boolean;
  /** Whether what may be a gate, and cannot be read, counts as closed. Otherwise it counts as open. */
  closesUnread: boolean;
  /** Whether its strings may be handed to an emit as the name of the event. */
  suppliesEvents: boolean;
}

/** Throws `Unreadable`. */
export function linksOf(project: Project, source: SourceFile, context: Context): Link[] {
  const nodes = nodesIn(source.outline.program).filter(canLead);
  const parts = new ScriptParts(source.outline, nodes);
  const modules = new Modules(project);
  const names = new NameTargets(source, parts, modules, context.globals);
  const bindings = new Bindings(names);
  const functions = new Functions(project);
  const conditions = new Conditions(
    source,
    context.mayHaveGates ? accountsOf(project) : [],
    functions.setting,
    context.closesUnread,
  );
  const directives = new PermissionDirectives(source, functions, conditions, bindings, context.globals);
  const gates = new TemplateGates(source, nodes, {
    parts,
    conditions,
    directives,
    unread: context.closesUnread ? new UnreadGates(source, conditions, directives) : undefined,
    traitsOf: (element) => bindings.componentsOf(element).map(({ file = "" }) => own(context.traits, file)),
    hasSeveralRoots: (element) =>
      hasSeveralRoots(element, bindings, (file) => {
        const child = functions.sourceOf(file);
        const childParts = child && new ScriptParts(child.outline, []);
        return childParts && new Bindings(new NameTargets(child, childParts, modules, context.globals));
      }),
  });
  const members = parts.all.flatMap((part) => /^member (.*)/.exec(part)?.[1] ?? []);
  const mixins = nodes.filter(isMixin).flatMap((node) => names.imported(node));
  const elements = nodes.filter(isElement);

  function memberTargets(node: Node, name: string): Target[] {
    // The template of `<script setup>` sees its variables. Its members are only what it exposes.
    if (members.includes(name) && !(node.type === "Identifier" && hasSetupVariable(node)))
      return [toPart(memberPart(name))];
    const inherited = mixins.map(({ file }) => toPart(memberPart(name), file));
    return node.type === "Identifier" ? [...names.variable(node), ...inherited] : inherited;
  }

  function hasSetupVariable(name: TSESTree.Identifier): boolean {
    return isScriptSetup(source.outline.program) && source.outline.variableOf(name) !== undefined;
  }

  function targetsAt(node: Node): Target[] {
    const member = memberNameAt(node) ?? watchHandlerAt(node);
    if (member !== undefined) return memberTargets(node, member);
    if (node.type === "ThisExpression")
      return memberTakenFrom(node) === undefined && closest(node, isComponent) ? [toPart(PART.whole)] : [];
    if (isMixin(node)) return names.imported(node).map(({ file }) => toPart(PART.start, file));
    if (parentOf(node)?.type === "ExportSpecifier") return [];
    const isRead = node.type === "Identifier" && (isUse(source, node) || isFreeCallee(source, node));
    const used = isRead ? names.variable(node) : names.loadedBy(node);
    // Without a template, there is no telling where a registered component is used.
    const isOnlyRegistered =
      used.length > 0 && elements.length > 0 && closest(node, isRegistration) !== undefined;
    return isOnlyRegistered
      ? []
      : [...used, ...emitsAt(source, node), ...(context.suppliesEvents ? wordsAt(node) : [])];
  }

  function linksAt(node: Node): Link[] {
    const targets = targetsAt(node);
    // `<component :is>` and `resolveComponent()` take a registered component by its name.
    const text = stringValue(node);
    const named = (text === undefined ? undefined : own(context.globals.registered, tagKey(text))) ?? [];
    if (targets.length + named.length === 0) return [];
    const condition = gates.at(node);
    const links = targets.map((to) => ({ ...condition, to }));
    return [
      ...(links.length > 1 ? links.map(asGuess) : links),
      ...named.map((file) => asGuess({ ...condition, to: toPart(PART.whole, file) })),
    ];
  }

  const links = [
    ...nodes.flatMap(linksAt),
    ...elements.flatMap((element) => childLinks(element, gates, bindings, names)),
    ...gates.links(members),
    ...moduleLinks(names),
    // An object that is handed on may have any of its functions called.
    ...parts.all
      .filter((part) => part.includes("."))
      .map((part) => asGuess(always(part.replace(/\.[^]*/, ""), toPart(part)))),
  ];
  // What a mixin calls is not seen here.
  const called = new Set(links.map(({ to }) => to.kind === "part" && to.file === undefined && to.part));
  const forMixins = mixins.length > 0 ? members.map(memberPart).filter((part) => !called.has(part)) : [];
  return uniqueBy([...links, ...forMixins.map((part) => asGuess(always(PART.start, toPart(part))))], (link) =>
    JSON.stringify(link),
  );
}

const LEADING = new Set([
  "Literal",
  "VLiteral",
  "TemplateLiteral",
  "VElement",
  "ThisExpression",
  "CallExpression",
  "ImportExpression",
]);

/** Whether `node` can start a link or hold a part. Most are only the syntax around those. */
function canLead(node: Node): boolean {
  const { type } = node;
  if (type === "MemberExpression") return node.object.type === "ThisExpression";
  if (type !== "Identifier") return LEADING.has(type) || isFunction(node);
  const { parent } = node;
  return parent.type !== "MemberExpression" || parent.computed || parent.object === node;
}

/** A function that the file calls without defining it may be imported by a plugin of the bundler. */
function isFreeCallee({ outline }: SourceFile, name: TSESTree.Identifier): boolean {
  return name.parent.type === "CallExpression" && name.parent.callee === name && !outline.variableOf(name);
}

/** A watcher may give its method by name. */
function watchHandlerAt(node: Node): string | undefined {
  const name = stringValue(node);
  const isWatch = (ancestor: Node): boolean => ancestor.type === "Property" && keyName(ancestor) === "watch";
  return name !== undefined && !enclosingFunction(node) && closest(node, isWatch) ? name : undefined;
}

function isMixin(node: Node): boolean {
  const parent = parentOf(node);
  const option = parent?.type === "ArrayExpression" ? parent.parent : parent;
  return (
    node.type === "Identifier" &&
    option?.type === "Property" &&
    option.key !== node &&
    /^(mixins|extends)$/.test(keyName(option) ?? "")
  );
}
