import type { TSESTree } from "@typescript-eslint/utils";
import { specifierName, type Node } from "../../syntax/nodes";
import { always, exportPart, PART, toPart, type Link } from "../links";
import type { NameTargets } from "./name-targets";
import { variablePart } from "./script-parts";

/** Importing a module runs its top level, and its exports stand for its variables or for another module's. */
export function moduleLinks(names: NameTargets): Link[] {
  return names.source.outline.program.body.flatMap((statement): Link[] => {
    switch (statement.type) {
      case "ImportDeclaration":
        return startLinks(names, statement.source.value);
      case "ExportAllDeclaration":
        return names.exportsOf(statement.source.value, []).map((target) => always(PART.start, target));
      case "ExportDefaultDeclaration":
        return exportLinks(names, "default", idOf(statement.declaration));
      case "ExportNamedDeclaration":
        return namedExportLinks(names, statement);
      default:
        return [];
    }
  });
}

/** A component starts when it is rendered. */
function startLinks(names: NameTargets, specifier: string): Link[] {
  return names
    .exportsOf(specifier, [])
    .flatMap(({ file }) => (file?.endsWith(".vue") ? [] : always(PART.start, toPart(PART.start, file))));
}

function namedExportLinks(
  names: NameTargets,
  { declaration, specifiers, source }: TSESTree.ExportNamedDeclaration,
): Link[] {
  if (source) {
    const passedOn = specifiers.flatMap(({ exported, local }) =>
      names
        .exportsOf(source.value, [specifierName(local)])
        .map((target) => always(exportPart(specifierName(exported)), target)),
    );
    return [...startLinks(names, source.value), ...passedOn];
  }
  const declared =
    declaration?.type === "VariableDeclaration" ? declaration.declarations.map(idOf) : [idOf(declaration)];
  return [
    ...declared.flatMap((id) => (id ? exportLinks(names, id.name, id) : [])),
    ...specifiers.flatMap(({ exported, local }) => exportLinks(names, specifierName(exported), local)),
  ];
}

function exportLinks(names: NameTargets, name: string, local: TSESTree.Identifier | undefined): Link[] {
  const variable = local && names.source.outline.variableOf(local);
  if (!variable) return [];
  const part = variablePart(variable);
  return [
    ...names.variable(local).map((target) => always(exportPart(name), target)),
    ...names.parts
      .inside(part)
      .map((inside) => always(exportPart(name) + inside.slice(part.length), toPart(inside))),
  ];
}

function idOf(declaration: Node | null): TSESTree.Identifier | undefined {
  return declaration && "id" in declaration && declaration.id?.type === "Identifier"
    ? declaration.id
    : undefined;
}
