/**
 * One pass over the script of a frontend file, with no scopes and no template. It notes what the file imports, emits
 * and registers. Names count wherever they stand, so a name may seem to be used where only its namesake is.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { CLIENT_SOCKET, EMIT_METHOD, EVENT_BUS, TAKES_EVENT } from "../../conventions/frontend";
import { CALLED_BY_VUE, LIFECYCLE_HOOK, LISTENER_OPTION } from "../../conventions/vue";
import type { Pattern } from "../../names/pattern";
import { lineOf, locOf } from "../../syntax/locations";
import {
  calleeName,
  forEachChild,
  isFunction,
  isLeaf,
  keyName,
  nodesIn,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { getOrCreate } from "../../workspace/collections";
import { specifiersAt } from "./imports";

export interface Import {
  /** One with holes is built at run time. */
  specifier: Pattern;
  line: number;
  /** The names that it gets in the file. */
  locals: string[];
}

/** The name of the outermost function around some code. `undefined` where Vue or the module's loader runs it. */
export type Holder = string | undefined;

export class ScriptFacts {
  readonly imports: Import[] = [];
  /** Without an `event`, only a full parse tells what it sends, or whether it is the socket's. */
  readonly socketEmits: { event: string | undefined; line: number; holder: Holder }[] = [];
  /** What a component tells its parent. */
  readonly componentEmits: { event: string | undefined; holder: Holder }[] = [];
  /** Each `app.component(name, value)` and `app.directive(name, value)`. */
  readonly registrations: Call[] = [];
  /** The strings of one word, each with its first line. */
  readonly words = new Map<string, number>();
  /** The members and exports that it takes from anything. */
  readonly taken = new Set<string>();
  readonly exported = new Set<string>();
  /** The keys of the option `components`. */
  readonly localComponents = new Set<string>();
  /** The members that it takes from `$parent`, `$root` or a ref's ref. */
  readonly remoteMembers = new Set<string>();
  /** How often each identifier occurs, and how often each function or method is called. */
  readonly occurrences = new Map<string, number>();
  readonly calls = new Map<string, number>();
  /** Whether it has `import *` or `export *`. */
  takesAll = false;
  private readonly mentions = new Map<Holder, Set<string>>();

  constructor(private readonly program: TSESTree.Program) {
    for (const statement of program.body) this.visit(statement, undefined, undefined);
  }

  /** The functions that can run by themselves, or through one of `names`. */
  reachedFrom(names: (name: string) => boolean): Set<Holder> {
    const reached = new Set([...this.mentions.keys()].filter((name) => name === undefined || names(name)));
    for (const holder of reached) for (const name of this.mentions.get(holder) ?? []) reached.add(name);
    return reached.add(undefined);
  }

  /** `isSettled` says that a function around `node` has already decided the `holder`. */
  private visit(node: Node, parent: Node | undefined, holder: Holder, isSettled = false): void {
    if (this.note(node, parent, holder) === "skip" || isLeaf(node)) return;
    const name = isSettled ? undefined : definedName(node);
    const isCalledByVue = name !== undefined && (LIFECYCLE_HOOK.test(name) || CALLED_BY_VUE.test(name));
    const inner = name === undefined || isCalledByVue ? holder : name;
    const settles =
      isSettled ||
      (name !== undefined && name !== "setup") ||
      (node.type === "Property" && LISTENER_OPTION.test(keyName(node) ?? ""));
    forEachChild(node, (child) => {
      this.visit(child, node, inner, settles);
    });
  }

  private note(node: Node, parent: Node | undefined, holder: Holder): "skip" | undefined {
    switch (node.type) {
      case "Identifier":
        count(this.occurrences, node.name);
        this.mention(holder, node.name);
        break;
      case "Literal":
      case "TemplateLiteral":
        this.noteString(node, parent, holder);
        break;
      case "MemberExpression":
        this.noteMember(node);
        break;
      case "Property":
        if (parent?.type === "ObjectPattern") this.taken.add(keyName(node) ?? "");
        else if (keyName(node) === "components" && node.value.type === "ObjectExpression")
          for (const property of node.value.properties) this.localComponents.add(keyName(property) ?? "");
        break;
      case "ReturnStatement":
        // What `setup` returns is for the template, which may not use it.
        return holder === undefined && isListOfNames(node.argument) ? "skip" : undefined;
      case "NewExpression":
        count(this.calls, calleeName(node) ?? "");
        break;
      case "CallExpression":
        this.noteCall(node, holder);
        this.noteImports(node, specifiersAt(node));
        break;
      case "ImportExpression":
        this.noteImports(node, specifiersAt(node));
        break;
      case "ImportDeclaration":
      case "ExportAllDeclaration":
      case "ExportNamedDeclaration":
        this.noteDeclaration(node);
        return node.source ? "skip" : undefined;
      default:
    }
    return undefined;
  }

  private noteDeclaration(
    node: TSESTree.ImportDeclaration | TSESTree.ExportAllDeclaration | TSESTree.ExportNamedDeclaration,
  ): void {
    if ((node.type === "ImportDeclaration" ? node.importKind : node.exportKind) === "type") return;
    const specifiers: Node[] = node.type === "ExportAllDeclaration" ? [] : node.specifiers;
    const locals = node.type === "ImportDeclaration" ? node.specifiers.map(({ local }) => local.name) : [];
    if (node.source) this.noteImports(node.source, [[node.source.value]], locals);
    this.takesAll ||=
      node.type === "ExportAllDeclaration" ||
      specifiers.some(({ type }) => type === "ImportNamespaceSpecifier");
    for (const specifier of specifiers) {
      if (specifier.type === "ImportSpecifier") this.taken.add(nameOf(specifier.imported));
      if (specifier.type !== "ExportSpecifier") continue;
      this.taken.add(nameOf(specifier.local));
      this.exported.add(nameOf(specifier.exported));
    }
    const declared = node.type === "ExportNamedDeclaration" ? node.declaration : null;
    for (const named of declared?.type === "VariableDeclaration" ? declared.declarations : [declared])
      if (named && "id" in named && named.id) this.exported.add(nameOf(named.id));
  }

  private noteImports(node: Node, specifiers: Pattern[], locals: string[] = []): void {
    for (const specifier of specifiers)
      this.imports.push({ specifier, line: lineOf(node, this.program), locals });
  }

  private noteString(node: Node, parent: Node | undefined, holder: Holder): void {
    const word = wordAt(node, parent);
    if (word === undefined) return;
    getOrCreate(this.words, word, () => lineOf(node, this.program));
    this.mention(holder, word);
  }

  private noteMember(node: TSESTree.MemberExpression): void {
    const name = keyName(node);
    if (name === undefined) return;
    this.taken.add(name);
    if (isRemote(unwrap(node.object))) this.remoteMembers.add(name);
  }

  private noteCall(call: Call, holder: Holder): void {
    const name = calleeName(call) ?? "";
    const receiver = receiverOf(call);
    const event = stringValue(call.arguments[0]);
    count(this.calls, name);
    if (receiver && call.arguments.length === 2 && /^(component|directive)$/.test(name))
      this.registrations.push(call);
    const sender = receiver && EMIT_METHOD.test(name) ? nameOf(unwrap(receiver)) : undefined;
    const isSocket = CLIENT_SOCKET.test(sender ?? "");
    if (sender !== undefined && (isSocket || !EVENT_BUS.test(sender)))
      this.socketEmits.push({
        event: isSocket ? event : undefined,
        line: locOf(unwrap(call.callee), this.program).end.line,
        holder,
      });
    if (!isSocket && /^\$?emits?$/.test(name)) this.componentEmits.push({ event, holder });
  }

  private mention(holder: Holder, name: string): void {
    getOrCreate(this.mentions, holder, () => new Set<string>()).add(name);
  }
}

/** The word that a string spells, if it could become the name of an event elsewhere. */
export function wordAt(node: Node, parent: Node | undefined): string | undefined {
  const word = stringValue(node);
  const isTaken = parent?.type === "CallExpression" && TAKES_EVENT.test(calleeName(parent) ?? "");
  return word !== undefined && !isTaken && /^[\w:.-]{1,100}$/.test(word) ? word : undefined;
}

/** The identifiers in `node`, each as often as it occurs. */
export function identifiersIn(node: Node): string[] {
  return nodesIn(node).flatMap((inner) => (inner.type === "Identifier" ? inner.name : []));
}

/** The name of the function that `node` defines. */
function definedName(node: Node): string | undefined {
  if (node.type === "FunctionDeclaration") return node.id?.name;
  if (node.type === "VariableDeclarator")
    return node.init && isFunction(node.init) ? nameOf(node.id) : undefined;
  const isMethod = (node.type === "Property" || node.type === "MethodDefinition") && isFunction(node.value);
  return isMethod ? keyName(node) : undefined;
}

function isListOfNames(node: Node | null): boolean {
  return (
    node?.type === "ObjectExpression" &&
    node.properties.every((property) => property.type === "Property" && property.shorthand)
  );
}

/** `b` for both `b` and `a.b`. */
function nameOf(node: Node | undefined): string {
  return (node?.type === "Identifier" ? node.name : node && (keyName(node) ?? stringValue(node))) ?? "";
}

/** Whether `node` is `$parent`, `$root` or a ref's ref. */
function isRemote(node: Node): boolean {
  const name = nameOf(node);
  if (name === "$parent" || name === "$root") return true;
  const refs = objectOf(node);
  return nameOf(refs) === "$refs" && nameOf(objectOf(objectOf(refs))) === "$refs";
}

function objectOf(node: Node | undefined): Node | undefined {
  return node?.type === "MemberExpression" ? unwrap(node.object) : undefined;
}

function count(counts: Map<string, number>, name: string): void {
  counts.set(name, (counts.get(name) ?? 0) + 1);
}
