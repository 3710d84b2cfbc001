import {
  ABOUT_RIGHTS,
  FORBIDS,
  REQUEST_ADDRESS,
  REQUEST_COLUMN,
  REQUEST_NAME,
  REQUEST_PART,
  REQUEST_TABLE,
  SEARCH_METHOD,
} from "../conventions/rights-in-use";
import { lineOf } from "../syntax/locations";
import { functionName } from "../syntax/names";
import {
  calleeName,
  closest,
  closestOfType,
  contains,
  enclosingFunction,
  isFunction,
  nodesIn,
  parentOf,
  receiverOf,
  withWrappers,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { calleeOf } from "../values/callees";
import { Modules } from "../values/modules";
import type { Module } from "../values/trace";
import { own } from "../workspace/collections";
import { textIn } from "../workspace/tree";
import type { Project } from "./project";

// Some guards name no right: they look one up by the request, as in `Permission.count({ where: { path: req.path } })`.
// Others get it in a form that no known check does, as `permitId(7)` does. Finding one only withholds the claim that
// a right is unused, so this goes by the words in the code.

/** A place that asks a list or table of rights for `wanted`. */
interface Search {
  node: Node;
  wanted: Node[];
}

/** What may use a right without naming it at a known check, as a clause. */
export function unknownGuard(project: Project): string | undefined {
  const { catalogue } = project.lookup();
  const { rights, grants } = project.config.tables;
  const [referrer] =
    Object.entries(catalogue.foreignKeys).find(
      ([table, keys]) => REQUEST_TABLE.test(table) && keys.some(({ parent }) => parent === rights.table),
    ) ?? [];
  if (referrer !== undefined && referrer !== grants.table) return `the rows of "${referrer}" refer to rights`;

  const columns = own(catalogue.createdTables, rights.table || grants.table) ?? [];
  const holdsAddresses =
    columns.some((column) => REQUEST_COLUMN.test(column)) ||
    catalogue.rights.some(({ name }) => REQUEST_NAME.test(name));
  const modules = new Modules(project.tree, project.config.aliases);
  for (const file of project.sources()) {
    const text = textIn(project.tree, file);
    const [address, isOfRights, forbids] = [
      text.search(REQUEST_ADDRESS),
      ABOUT_RIGHTS.test(text),
      FORBIDS.test(text),
    ];
    if (holdsAddresses && address >= 0 && (isOfRights || forbids))
      return byRequest(file, text.slice(0, address).split(/\r\n?|\n/).length);
    const hasMiddleware = forbids && /\bnext\(\)/.test(text);
    const mayHaveOne = address >= 0 ? isOfRights || hasMiddleware : isOfRights && hasMiddleware;
    const module = mayHaveOne ? modules.open(file) : undefined;
    const found = module && new GuardSearch(project, modules, module).find();
    if (found) return found;
  }
  return undefined;
}

class GuardSearch {
  private readonly outline: Outline;

  constructor(
    private readonly project: Project,
    private readonly modules: Modules,
    private readonly module: Module,
  ) {
    this.outline = module.flow.outline;
  }

  find(): string | undefined {
    const { file } = this.module;
    for (const { node, wanted } of this.searches()) {
      const line = lineOf(node);
      if (wanted.some((value) => this.comesFrom(value, REQUEST_ADDRESS))) return byRequest(file, line);
      const middleware = closest(node, isMiddleware);
      if (!middleware || !FORBIDS.test(this.codeOf(middleware))) continue;
      const name = this.makerOf(middleware, wanted);
      if (name === undefined && wanted.some((value) => this.comesFrom(value, REQUEST_PART)))
        return byRequest(file, line);
      if (name !== undefined && this.isUnknownAndCalled(name))
        return `${name}() at ${file}:${line} seems to check rights, and is no known check`;
    }
    return undefined;
  }

  private searches(): Search[] {
    const calls = this.outline.calls.filter((call) =>
      SEARCH_METHOD.test(calleeName(call) ?? "")
        ? this.comesFrom(receiverOf(call), ABOUT_RIGHTS)
        : call.arguments.some((argument) => this.comesFrom(argument, REQUEST_ADDRESS)) &&
          this.isAskedAboutRights(call),
    );
    const indexed = (this.outline.members.get(undefined) ?? []).filter(({ object }) =>
      this.comesFrom(object, ABOUT_RIGHTS),
    );
    return [
      ...calls.map((node) => ({ node, wanted: node.arguments })),
      ...indexed.map((node) => ({ node, wanted: [node.property] })),
    ];
  }

  /** Whether middleware uses the result of `call`, which goes to a function about rights. */
  private isAskedAboutRights(call: Call): boolean {
    const isUsed = parentOf(withWrappers(call))?.type !== "ExpressionStatement";
    const callee =
      isUsed && closest(call, isMiddleware) ? calleeOf(this.module.flow, call.callee) : undefined;
    const found = callee && this.modules.functionOf(this.module.file, callee);
    return !!found && ABOUT_RIGHTS.test(textIn(this.project.tree, found.file).slice(...found.fn.range));
  }

  /** The name of the function that makes `middleware`, if what is `wanted` comes from its parameters. */
  private makerOf(middleware: FunctionNode, wanted: Node[]): string | undefined {
    const maker = enclosingFunction(middleware);
    const isParameter = (node: Node): boolean =>
      !!maker?.params.some((parameter) => contains(parameter, this.declarationOf(node) ?? node));
    const isGiven = wanted
      .flatMap((value) => this.withDeclarations(value).flatMap(nodesIn))
      .some(isParameter);
    return maker && isGiven ? (functionName(maker) ?? "default") : undefined;
  }

  private isUnknownAndCalled(name: string): boolean {
    const { project } = this;
    if (project.config.checks.some((check) => check.name === name) || project.definitions().has(name))
      return false;
    const call = new RegExp(`(?<!function\\s+|[\\w$])${name.replace(/\W/g, "\\$&")}\\(`);
    return project.sources().some((file) => call.test(textIn(project.tree, file)));
  }

  private comesFrom(node: Node | undefined, words: RegExp): boolean {
    return !!node && this.withDeclarations(node).some((part) => words.test(this.codeOf(part)));
  }

  /** `node`, and what gives a value to each variable in it, and so on. Of a function, the name is enough. */
  private withDeclarations(node: Node): Node[] {
    const found = new Set([node]);
    for (const part of found) {
      for (const name of nodesIn(part).flatMap((use) => this.declarationOf(use) ?? [])) {
        const declarator = closestOfType(name, "VariableDeclarator");
        if (declarator && contains(declarator.id, name) && !isFunction(declarator.init ?? undefined))
          found.add(declarator);
      }
    }
    return [...found];
  }

  private declarationOf(node: Node): Node | undefined {
    return node.type === "Identifier" ? this.outline.variableOf(node)?.defs[0]?.name : undefined;
  }

  private codeOf({ range }: Node): string {
    return textIn(this.project.tree, this.module.file).slice(...range);
  }
}

function isMiddleware(node: Node): node is FunctionNode {
  return (
    isFunction(node) && node.params.some((param) => param.type === "Identifier" && param.name === "next")
  );
}

function byRequest(file: string, line: number): string {
  return `${file}:${line} seems to look rights up by the request`;
}
