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

export function mayDependOnUser(source: SourceFile, expression: Node): boolean {
  return piecesOf(source, expression)
    .flatMap(nodesIn)
    .some(
      (node) =>
        (node.type === "Identifier" && (isAboutAccess(node.name) || OUTSIDE_VALUE.test(node.name))) ||
        !definitionsOf(source, node),
    );
}

/** `expression`, and the code of the file that its value may come from. */
export function piecesOf(source: SourceFile, expression: Node): Node[] {
  const pieces = new Set([expression]);
  for (const piece of pieces)
    for (const definition of nodesIn(piece).flatMap((node) => definitionsOf(source, node) ?? []))
      pieces.add(definition);
  return [...pieces];
}

/** `undefined` for a name whose value comes from outside the file. */
function definitionsOf(source: SourceFile, node: Node): Node[] | undefined {
  const { outline } = source;
  const member = memberAt(outline, node);
  if (member?.component) {
    const isOwn = member.kind === "computed" ? member.getter : !/^(props|inject)$/.test(member.kind);
    return isOwn ? [member.definition, ...assignmentsTo(source, member.name)] : undefined;
  }
  const name = memberNameAt(node);
  const isVariable = node.type === "Identifier" && (name !== undefined || isUse(source, node));
  const [definition] = (isVariable ? outline.variableOf(node)?.defs : undefined) ?? [];
  if (!definition || !isVariable) return name === undefined || NEUTRAL_MEMBER.test(name) ? [] : undefined;
  if (definition.parent?.type === "ImportDeclaration")
    return definition.parent.source.value === "vue" ? [] : undefined;
  return definition.type === "Parameter" ? [] : [definition.node, ...assignmentsTo(source, node.name)];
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
