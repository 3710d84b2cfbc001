import { isComponent, memberNameAt } from "../values/component";
import {
  closest,
  enclosingFunction,
  isFunction,
  keyName,
  nodesIn,
  parentOf,
  stringValue,
  type Node,
} from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { uniqueBy } from "../workspace/collections";
import { childLinks } from "./child-links";
import { emitsAt } from "./emits";
import type { Gates } from "./gates";
import { isUse } from "./initially-false-state";
import { always, memberPart, PART, toPart, type Link, type Target } from "./links";
import { moduleLinks } from "./module-links";
import type { Modules } from "./modules";
import { memberTakenFrom, Names } from "./names";
import { isRegistration } from "./parts";
import { View } from "./view";

/** What leads to what in one parsed file, and from there into other files. Throws `Unreadable`. */
export function linksOf(source: SourceFile, modules: Modules, gates: Gates): Link[] {
  const nodes = nodesIn(source.outline.program).filter(canLead);
  const names = new Names(source, nodes, modules);
  const view = new View(source, nodes, gates);
  const members = names.parts.flatMap((part) => /^member (.*)/.exec(part)?.[1] ?? []);
  const mixins = nodes.filter(isMixin).flatMap((node) => names.imported(node));

  function memberTargets(node: Node, name: string): Target[] {
    if (members.includes(name)) return [toPart(memberPart(name))];
    const inherited = mixins.map(({ file }) => toPart(memberPart(name), file));
    return node.type === "Identifier" ? [...names.variable(node), ...inherited] : inherited;
  }

  function targetsAt(node: Node): Target[] {
    const member = memberNameAt(node) ?? watchHandlerAt(node);
    if (member !== undefined) return memberTargets(node, member);
    if (node.type === "ThisExpression")
      return memberTakenFrom(node) === undefined && closest(node, isComponent) ? [toPart(PART.whole)] : [];
    if (isMixin(node)) return names.imported(node).map(({ file }) => toPart(PART.start, file));
    if (parentOf(node)?.type === "ExportSpecifier") return [];
    const used =
      node.type === "Identifier" && isUse(source, node) ? names.variable(node) : names.loadedBy(node);
    // Without a template, there is no telling where a registered component is used.
    const isOnlyRegistered =
      used.length > 0 && view.elements.length > 0 && closest(node, isRegistration) !== undefined;
    return isOnlyRegistered ? [] : [...used, ...emitsAt(source, node)];
  }

  function linksAt(node: Node): Link[] {
    const targets = targetsAt(node);
    if (targets.length === 0) return [];
    const { parts, gates } = view.at(node);
    return targets.map((to) => ({ parts, gates, to }));
  }

  const links = [
    ...nodes.flatMap(linksAt),
    ...childLinks(names, view),
    ...view.links(members),
    ...moduleLinks(names),
    // An object that is handed on may have any of its functions called.
    ...names.parts
      .filter((part) => part.includes("."))
      .map((part) => always(part.replace(/\.[^]*/, ""), toPart(part))),
  ];
  // What a mixin calls is not seen here.
  const called = new Set(links.map(({ to }) => to.kind === "part" && to.file === undefined && to.part));
  const forMixins = mixins.length > 0 ? members.map(memberPart).filter((part) => !called.has(part)) : [];
  return uniqueBy([...links, ...forMixins.map((part) => always(PART.start, toPart(part)))], (link) =>
    JSON.stringify(link),
  );
}

const LEADING = /^(V?Literal|TemplateLiteral|VElement|(This|Call|Import)Expression)$/;

/** Whether `node` can start a link or hold a part. Most are only the syntax around those. */
function canLead(node: Node): boolean {
  if (node.type === "MemberExpression") return node.object.type === "ThisExpression";
  if (node.type !== "Identifier") return LEADING.test(node.type) || isFunction(node);
  const { parent } = node;
  return parent.type !== "MemberExpression" || parent.computed || parent.object === node;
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
