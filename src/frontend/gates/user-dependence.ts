/**
 * May this expression depend on who the user is? It follows each name to its definition in the file. `rows.length`
 * does not, if `rows` is the component's own data. A prop, the store, an import or a name such as `canEdit` may.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import type { SourceFile } from "../../checks/source-file";
import { CHANGING_METHOD } from "../../conventions/answers";
import { ACCESS_WORDS, NEUTRAL_MEMBER, OUTSIDE_VALUE } from "../../conventions/frontend";
import { THROWING_FUNCTION } from "../../conventions/refusals";
import { chainOf } from "../../simulation/writes";
import { functionName, wordsIn } from "../../syntax/names";
import {
  calleeName,
  closest,
  contains,
  enclosingFunction,
  isAssertion,
  isFunction,
  keyName,
  nodesIn,
  templateContainer,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import { memberAt, memberNameAt } from "../../values/component";
import { isUse } from "../uses";

export function isAboutAccess(text: string): boolean {
  return ACCESS_WORDS.test(wordsIn(text));
}

/** Code that a value comes from, or the key of a variable or member, which stands for all that changes it. */
type Piece = Node | string;

/** Whether `piece` itself has a name that suggests a right, or whose value comes from outside the file. */
export function mayBeAboutUser(source: SourceFile, piece: Node): boolean {
  const isSuggestive = (node: Node): boolean =>
    node.type === "Identifier" && (isAboutAccess(node.name) || OUTSIDE_VALUE.test(node.name));
  return nodesIn(piece).some((node) => isSuggestive(node) || !definitionsOf(source, node));
}

/** Makes a test of whether an expression, or any code that its value may come from, is a `match`. */
export function comesFrom(
  source: SourceFile,
  match: (piece: Node) => boolean,
): (expression: Node) => boolean {
  const known = new Map<Piece, boolean>();
  const sourcesOf = (piece: Piece): Piece[] =>
    typeof piece === "string"
      ? writesTo(source, piece)
      : nodesIn(piece).flatMap((node) => definitionsOf(source, node) ?? []);
  return (expression) => {
    const reachedFrom = new Map<Piece, Piece | undefined>([[expression, undefined]]);
    for (const [piece] of reachedFrom) {
      if (known.get(piece) ?? (typeof piece !== "string" && match(piece))) {
        for (let on: Piece | undefined = piece; on !== undefined; on = reachedFrom.get(on))
          known.set(on, true);
        return true;
      }
      for (const next of known.has(piece) ? [] : sourcesOf(piece))
        if (!reachedFrom.has(next)) reachedFrom.set(next, piece);
    }
    for (const [piece] of reachedFrom) known.set(piece, false);
    return false;
  };
}

/** `undefined` for a name whose value comes from outside the file. */
function definitionsOf(source: SourceFile, node: Node): Piece[] | undefined {
  const { outline } = source;
  const member = memberAt(outline, node);
  if (member?.component) {
    const isOwn = member.kind === "computed" ? member.getter : !/^(props|inject)$/.test(member.kind);
    return isOwn ? [member.definition, member.name] : undefined;
  }
  const name = memberNameAt(node);
  const isVariable = node.type === "Identifier" && (name !== undefined || isUse(source, node));
  const [definition] = (isVariable ? outline.variableOf(node)?.defs : undefined) ?? [];
  if (!definition || !isVariable) return name === undefined || NEUTRAL_MEMBER.test(name) ? [] : undefined;
  if (definition.parent?.type === "ImportDeclaration")
    return definition.parent.source.value === "vue" ? [] : undefined;
  if (definition.type !== "Parameter") return [definition.node, keyOf(source, node)];
  return isFunction(definition.node) ? argumentsOf(source, definition.node) : [];
}

/** What the calls in the file pass to `fn`. A watcher is given a value that may come from anywhere. */
function argumentsOf(source: SourceFile, fn: FunctionNode): Node[] | undefined {
  const isWatcher = (node: Node): boolean =>
    (node.type === "CallExpression" ? calleeName(node) : keyName(node)) === "watch";
  if (closest(fn, isWatcher)) return undefined;
  const name = functionName(fn) ?? "";
  return source.outline.callsNamed(name).flatMap((call) => call.arguments);
}

/** Tells apart the local variables of one name. One at the top of the file may also be a member of the component. */
function keyOf({ outline }: SourceFile, name: TSESTree.Identifier): string {
  const declared = outline.variableOf(name)?.defs[0]?.name;
  const scope = declared && enclosingFunction(declared);
  return scope && functionName(scope) !== "setup" ? `${name.name} ${scope.range[0]}` : name.name;
}

/** The code that changes the variable or member `key`, or a part of it, with the tests that decide whether it runs. */
function writesTo(source: SourceFile, key: string): Node[] {
  const { outline } = source;
  const isIt = (target: Node): boolean => {
    const { root, keys } = chainOf(target);
    return (root.type === "Identifier" ? keyOf(source, root) : keys[0]) === key;
  };
  const writes = [
    ...outline.assignments.filter(({ left }) => isIt(left)),
    ...outline.calls.filter((call) => CHANGING_METHOD.test(calleeName(call) ?? "") && isIt(call.callee)),
  ];
  const tests = outline.tests.filter(({ node }) =>
    writes.some((write) => enclosingFunction(write) === enclosingFunction(node) && mayKeepFrom(node, write)),
  );
  return [...writes, ...tests.map(({ node }) => node)];
}

/** Whether `test` picks a branch that has `node` in it, or one that leaves. Other tests cannot keep anyone from it. */
export function mayKeepFrom(test: Node, node: Node): boolean {
  if (test.range[1] > node.range[0] || templateContainer(test) !== templateContainer(node)) return false;
  const decision = closest(test, (outer) => outer.type.endsWith("Statement") || isFunction(outer));
  const leaves = (part: Node): boolean =>
    part.type === "CallExpression"
      ? isAssertion(part) || THROWING_FUNCTION.test(calleeName(part) ?? "")
      : /^(Return|Throw|Break|Continue)Statement$/.test(part.type);
  return !decision || contains(decision, node) || (!isFunction(decision) && nodesIn(decision).some(leaves));
}
