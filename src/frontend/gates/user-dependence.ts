/**
 * May this expression depend on who the user is? It follows each name to its definition in the file. `rows.length`
 * does not, if `rows` is the component's own data. A prop, the store, an import or a name such as `canEdit` may.
 */
import type { SourceFile } from "../../checks/source-file";
import { ACCESS_WORDS, NEUTRAL_MEMBER, OUTSIDE_VALUE } from "../../conventions/frontend";
import { wordsIn } from "../../syntax/names";
import { closestOfType, nodesIn, type Node } from "../../syntax/nodes";
import { memberAt, memberNameAt } from "../../values/component";
import { isUse } from "../uses";

export function isAboutAccess(text: string): boolean {
  return ACCESS_WORDS.test(wordsIn(text));
}

/** Code that a value comes from, or the name of a variable or member, which stands for all that is assigned to it. */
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
      ? assignmentsTo(source, piece)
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
  return definition.type === "Parameter" ? [] : [definition.node, node.name];
}

/** With the conditions under which they are made. */
function assignmentsTo(source: SourceFile, name: string): Node[] {
  const spellings = [name, `this.${name}`, `${name}.value`];
  return source.outline.assignments
    .filter(({ left }) => spellings.includes(source.textOf(left)))
    .flatMap((assignment) => [assignment, ...conditionsAround(assignment)]);
}

function conditionsAround(node: Node): Node[] {
  const decision = closestOfType(node, "IfStatement");
  return decision ? [decision.test, ...conditionsAround(decision)] : [];
}
