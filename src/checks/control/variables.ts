import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { getOrCreate } from "../../workspace/collections";
import type { Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import type { SourceFile } from "../usage/source-file";

type Variable = TSESLint.Scope.Variable;

const declarations = new WeakMap<Outline, Map<Node, Variable>>();

/** The variable that `name` declares or writes to. */
export function targetVariable(
  { outline, parsed }: SourceFile,
  name: TSESTree.Identifier,
): Variable | undefined {
  const declared = getOrCreate(declarations, outline, () => {
    const variables = parsed.scopeManager?.scopes.flatMap((scope) => scope.variables) ?? [];
    return new Map(variables.flatMap((variable) => variable.identifiers.map((id) => [id, variable])));
  });
  return declared.get(name) ?? outline.variableOf(name);
}
