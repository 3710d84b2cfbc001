import type { SourceFile } from "../../checks/source-file";
import { boundName } from "../../syntax/names";
import { calleeName, keyName, parentOf, stringValue, type Node } from "../../syntax/nodes";
import { memberNameAt } from "../../values/component";
import { accessOf, isUse, named } from "../uses";

/** One use of a template ref. */
export interface RefUse {
  /** `undefined` for a ref that is chosen at run time. */
  ref: string | undefined;
  /** `undefined` where the component is handed on, and anything may be done with it. */
  member: string | undefined;
  site: Node;
}

/** What the code does with the template's `refs`, through `$refs` or through variables of `setup`. */
export function refUsesOf(source: SourceFile, nodes: Node[], refs: Set<string | undefined>): RefUse[] {
  const held = new Map(
    source.outline
      .callsNamed("ref", "shallowRef", "useTemplateRef")
      .map((call) => [
        boundName(call),
        calleeName(call) === "useTemplateRef" ? stringValue(call.arguments[0]) : boundName(call),
      ]),
  );
  return named(nodes, new Set(["$refs", ...held.keys()])).flatMap((node): RefUse[] => {
    const access = accessOf(node);
    if (memberNameAt(node) === "$refs")
      return access
        ? usesOf(source, keyName(access), access)
        : [{ ref: undefined, member: undefined, site: node }];
    const ref = node.type === "Identifier" ? held.get(node.name) : undefined;
    if (ref === undefined || !refs.has(ref)) return [];
    if (memberNameAt(node) !== undefined) return usesOf(source, ref, node);
    return isUse(source, node) && access ? usesOf(source, ref, access) : [];
  });
}

function usesOf(source: SourceFile, ref: string | undefined, instance: Node): RefUse[] {
  const access = accessOf(instance);
  const member = access && keyName(access);
  // A ref inside `v-for` is a list.
  if (access && (member === undefined || /^\d+$/.test(member)) && accessOf(access))
    return usesOf(source, ref, access);
  if (access)
    return [
      {
        ref,
        member: member?.startsWith("$") || /^(forEach|map)$/.test(member ?? "") ? undefined : member,
        site: access,
      },
    ];
  const parent = parentOf(instance);
  if (parent?.type === "ChainExpression") return usesOf(source, ref, parent);
  if (parent?.type === "VariableDeclarator" && parent.id.type === "Identifier") {
    const reads =
      source.outline.variableOf(parent.id)?.references.filter((reference) => !reference.isWrite) ?? [];
    return reads.flatMap(({ identifier }) => usesOf(source, ref, identifier));
  }
  const isTested = /^(IfStatement|(Unary|Binary|Logical|Conditional)Expression)$/.test(parent?.type ?? "");
  return isTested ? [] : [{ ref, member: undefined, site: instance }];
}
