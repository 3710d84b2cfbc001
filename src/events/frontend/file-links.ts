import type { TSESTree } from "@typescript-eslint/utils";
import { instanceMemberAt, isOptions } from "../../checks/control/computed";
import {
  calleeName,
  closest,
  contains,
  enclosingFunction,
  keyName,
  nodesIn,
  parentOf,
  stringValue,
  type Node,
} from "../../checks/syntax/nodes";
import type { SourceFile } from "../../checks/usage/source-file";
import { sortedUnique, uniqueBy } from "../../workspace/collections";
import { emitsAt } from "./emits";
import type { Gates } from "./gates";
import { accessOf, isUse } from "./latches";
import { always, both, exportPart, memberPart, PART, toPart, type Link, type Target } from "./links";
import type { Modules } from "./modules";
import { partAround, registrationAround, variablePart } from "./parts";
import { scan } from "./scan";
import { hasProp, tagKey, type Element } from "./template";
import { View } from "./view";

/** What leads to what in one parsed file, and from there into other files. Throws `Unreadable`. */
export function linksOf(source: SourceFile, modules: Modules, gates: Gates): Link[] {
  return uniqueBy(new FileLinks(source, modules, gates).all(), (link) => JSON.stringify(link));
}

class FileLinks {
  private readonly nodes: Node[];
  private readonly view: View;
  /** The parts that hold code. */
  private readonly parts: string[];
  private readonly members: string[];
  /** The components that it registers, by their tags. */
  private readonly registered: Map<string, Node>;
  private readonly mixins: Target[];

  constructor(
    private readonly source: SourceFile,
    private readonly modules: Modules,
    gates: Gates,
  ) {
    const { program, properties } = source.outline;
    this.nodes = nodesIn(program);
    this.view = new View(source, this.nodes, gates);
    this.parts = sortedUnique(
      this.nodes
        .filter(({ type }) => /Function|^Identifier$/.test(type))
        .map((node) => partAround("body" in node ? (node.body as Node) : node)),
    );
    this.members = this.parts.flatMap((part) => /^member (.*)/.exec(part)?.[1] ?? []);
    this.registered = new Map(
      properties.flatMap((property) =>
        property.value && registrationAround(property.value) === property
          ? [[tagKey(keyName(property) ?? ""), property.value] as const]
          : [],
      ),
    );
    this.mixins = this.nodes.filter(isMixin).flatMap((node) => this.imported(node));
  }

  all(): Link[] {
    const links = [
      ...this.nodes.flatMap((node) => this.targetsAt(node).map((to) => ({ ...this.view.at(node), to }))),
      ...this.view.elements.flatMap((element) => this.childLinks(element)),
      ...this.view.links(this.members),
      ...this.source.outline.program.body.flatMap((statement) => this.moduleLinks(statement)),
      // An object that is handed on may have any of its functions called.
      ...this.parts.flatMap((part) =>
        part.includes(".") ? [always(part.replace(/\.[^]*/, ""), toPart(part))] : [],
      ),
    ];
    // What a mixin calls is not seen here.
    const called = new Set(links.map(({ to }) => to.kind === "part" && to.file === undefined && to.part));
    const forMixins =
      this.mixins.length > 0 ? this.members.map(memberPart).filter((part) => !called.has(part)) : [];
    return [...links, ...forMixins.map((part) => always(PART.start, toPart(part)))];
  }

  private targetsAt(node: Node): Target[] {
    const member = instanceMemberAt(node);
    if (member !== undefined) return this.memberTargets(node, member);
    if (node.type === "ThisExpression")
      return keyName(accessOf(node) ?? node) === undefined && closest(node, isOptions)
        ? [toPart(PART.whole)]
        : [];
    const handler = watchHandlerAt(node);
    if (handler !== undefined) return this.memberTargets(node, handler);
    if (node.type !== "Identifier" && !this.isLoad(node)) return emitsAt(this.source, node);
    // Without a template, there is no telling where a registered component is used.
    const isOnlyRegistered = this.view.elements.length > 0 && registrationAround(node) !== undefined;
    if (isOnlyRegistered || parentOf(node)?.type === "ExportSpecifier") return [];
    if (node.type !== "Identifier") return this.loaded(node).map((file) => toPart(PART.whole, file));
    if (isMixin(node))
      return this.mixins.flatMap((mixin) => (mixin.kind === "part" ? [toPart(PART.start, mixin.file)] : []));
    return isUse(this.source, node) ? this.variableTargets(node) : [];
  }

  private memberTargets(node: Node, name: string): Target[] {
    if (this.members.includes(name)) return [toPart(memberPart(name))];
    const inherited = this.mixins.flatMap((mixin) =>
      mixin.kind === "part" ? [toPart(memberPart(name), mixin.file)] : [],
    );
    return node.type === "Identifier" ? [...this.variableTargets(node), ...inherited] : inherited;
  }

  private variableTargets(name: TSESTree.Identifier): Target[] {
    const variable = this.source.outline.variableOf(name);
    if (!variable) return [];
    if (variable.defs[0]?.type === "ImportBinding") return this.imported(name);
    const part = variablePart(variable);
    const narrower = `${part}.${keyName(accessOf(name) ?? name) ?? ""}`;
    if (this.parts.includes(narrower)) return [toPart(narrower)];
    return this.parts.some((known) => known === part || known.startsWith(`${part}.`)) ? [toPart(part)] : [];
  }

  /** The exports of other files that `name` stands for. */
  private imported(name: Node): Target[] {
    return this.source.flow.origins(name).flatMap(({ module, path }) => {
      const key = keyName(accessOf(name) ?? name);
      const whole = [...path, ...(key === undefined ? [] : [key])];
      const files = module === undefined ? [] : this.modules.resolve(this.source.file, [module]);
      return files.map((file) =>
        toPart(whole.length === 0 || file.endsWith(".vue") ? PART.whole : exportPart(...whole), file),
      );
    });
  }

  /** `import()`, `require()` or `import.meta.glob()`. */
  private isLoad(node: Node): boolean {
    return (
      node.type === "ImportExpression" ||
      (node.type === "CallExpression" && /^(require|glob(Eager)?)$/.test(calleeName(node) ?? ""))
    );
  }

  private loaded(load: Node): string[] {
    const { file } = this.source;
    return scan("", this.source.textOf(load)).imports.flatMap(({ specifier }) =>
      this.modules.resolve(file, specifier),
    );
  }

  private childLinks(element: Element): Link[] {
    const { view } = this;
    return this.componentsAt(element).flatMap((target): Link[] => {
      if (target.kind !== "part" || !target.file?.endsWith(".vue"))
        return [{ ...view.rendered(element), to: target }];
      const { file } = target;
      return [
        { ...view.rendered(element), to: toPart(PART.start, file) },
        { ...view.placed(element), to: toPart(PART.placed, file) },
        { ...view.usable(element), to: toPart(PART.unhidden, file) },
        ...view.usesOf(element).map(({ member, site }) => ({
          ...both(view.rendered(element), view.at(site)),
          to: toPart(member === undefined ? PART.whole : memberPart(member), file),
        })),
      ];
    });
  }

  private componentsAt(element: Element): Target[] {
    const tag = tagKey(element.rawName);
    const variable = this.source.parsed.scopeManager?.scopes
      .flatMap(({ block, variables }) => (block.type === "Program" ? variables : []))
      .find(({ name }) => tagKey(name) === tag && /^[A-Z]/.test(name) && /[A-Z-]/.test(element.rawName));
    const values = hasProp(element, "is")
      ? [...this.registered.values()]
      : [this.registered.get(tag) ?? variable?.defs[0]?.name].filter((value) => value !== undefined);
    return values.flatMap((value) => [
      ...this.imported(value),
      ...this.source.flow
        .origins(value)
        .flatMap(({ node: origin }) =>
          this.nodes.flatMap((node) =>
            node.type === "ImportExpression" && contains(origin, node)
              ? this.loaded(node).map((file) => toPart(PART.whole, file))
              : [],
          ),
        ),
    ]);
  }

  /** Importing a module runs its top level, and its exports stand for its variables or for another module's. */
  private moduleLinks(statement: TSESTree.ProgramStatement): Link[] {
    const specifier = "source" in statement ? statement.source?.value : undefined;
    const files = specifier === undefined ? [] : this.modules.resolve(this.source.file, [specifier]);
    const starts = files
      .filter((file) => !file.endsWith(".vue"))
      .map((file) => always(PART.start, toPart(PART.start, file)));
    if (statement.type === "ExportAllDeclaration")
      return files.map((file) => always(PART.start, toPart(PART.whole, file)));
    if (statement.type === "ExportDefaultDeclaration")
      return this.exportLinks(
        "default",
        "id" in statement.declaration ? statement.declaration.id : undefined,
      );
    if (statement.type !== "ExportNamedDeclaration") return starts;
    const { declaration, specifiers } = statement;
    const declared: Node[] =
      declaration?.type === "VariableDeclaration"
        ? declaration.declarations
        : declaration
          ? [declaration]
          : [];
    const nameOf = (name: TSESTree.Identifier | TSESTree.StringLiteral): string =>
      name.type === "Identifier" ? name.name : name.value;
    return [
      ...starts,
      ...declared.flatMap((node) =>
        "id" in node && node.id?.type === "Identifier" ? this.exportLinks(node.id.name, node.id) : [],
      ),
      ...specifiers.flatMap(({ exported, local }) =>
        specifier === undefined
          ? this.exportLinks(nameOf(exported), local)
          : files.map((file) =>
              always(
                exportPart(nameOf(exported)),
                toPart(file.endsWith(".vue") ? PART.whole : exportPart(nameOf(local)), file),
              ),
            ),
      ),
    ];
  }

  private exportLinks(name: string, local: Node | null | undefined): Link[] {
    const variable = local?.type === "Identifier" ? this.source.outline.variableOf(local) : undefined;
    if (!variable || local?.type !== "Identifier") return [];
    const part = variablePart(variable);
    return [
      ...this.variableTargets(local).map((target) => always(exportPart(name), target)),
      ...this.parts
        .filter((known) => known.startsWith(`${part}.`))
        .map((known) => always(exportPart(name) + known.slice(part.length), toPart(known))),
    ];
  }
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
