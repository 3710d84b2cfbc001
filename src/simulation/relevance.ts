import { getOrCreate } from "../workspace/collections";
import { mentionTest } from "../syntax/mentions";
import { keyName, nameOf, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";

export type TextTest = (text: string) => boolean;

const tests = new WeakMap<SourceFile, (node: Node) => boolean>();

/** Tests whether code in `source` names a check, or a name whose definition does. Other code needs no walk. */
export function relevantCodeIn(source: SourceFile, mentionsCheck: TextTest): (node: Node) => boolean {
  return getOrCreate(tests, source, () => {
    const { outline } = source;
    const definitions = new Set([
      ...outline.properties.map((property) => ({ name: keyName(property), node: property })),
      ...outline.assignments.map((node) => ({
        name: nameOf(node.left),
        node,
      })),
      ...outline.scopes.variables.flatMap(({ name, defs }) =>
        defs.filter(({ type }) => type !== "Parameter").map(({ node }) => ({ name, node })),
      ),
    ]);
    const names: string[] = [];
    for (let mentions = mentionsCheck; ;) {
      const found = [...definitions].filter(({ node }) => mentions(source.textOf(node)));
      if (found.length === 0) break;
      for (const definition of found) definitions.delete(definition);
      const added = found.flatMap(({ name }) => name ?? []);
      names.push(...added);
      mentions = mentionTest(added);
    }
    const mentionsName = mentionTest(names);
    return (node) => mentionsCheck(source.textOf(node)) || mentionsName(source.textOf(node));
  });
}
