/**
 * May this expression depend on who the user is? It follows each name to its definition in the file. `rows.length`
 * does not, if `rows` is the component's own data. A prop, the store, an import or a name such as `canEdit` may.
 */
import type { SourceFile } from "../../checks/source-file";
import { ACCESS_WORDS, NEUTRAL_MEMBER, OUTSIDE_VALUE } from "../../conventions/frontend";
import { wordsIn } from "../../syntax/names";
import { nodesIn, type Node } from "../../syntax/nodes";
import { memberAt, memberNameAt } from "../../values/component";
import { isUse } from "../uses";

export function isAboutAccess(text: string): boolean {
  return ACCESS_WORDS.test(wordsIn(text));
}

export function mayDependOnUser(source: SourceFile, expression: Node): boolean {
  const pieces = new Set([expression]);
  for (const piece of pieces) {
    for (const node of nodesIn(piece)) {
      const definitions = definitionsOf(source, node);
      if (!definitions) return true;
      for (const definition of definitions) pieces.add(definition);
    }
  }
  return false;
}

/** `undefined` for a name whose value comes from outside the file, or that suggests a right. */
function definitionsOf(source: SourceFile, node: Node): Node[] | undefined {
  const { outline } = source;
  if (node.type === "Identifier" && (isAboutAccess(node.name) || OUTSIDE_VALUE.test(node.name)))
    return undefined;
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

function assignmentsTo(source: SourceFile, name: string): Node[] {
  const spellings = [name, `this.${name}`, `${name}.value`];
  return source.outline.assignments.filter(({ left }) => spellings.includes(source.textOf(left)));
}
