import { keyName, specifierName, type Node } from "../syntax/nodes";
import { memoised } from "../workspace/collections";
import type { Flow } from "./flow";
import { endAt, queryFor, type Origin } from "./origin";
import { followTarget } from "./variables";

/** One way in which a module exports something. `name` is absent where it supplies the whole of the exports. */
export interface Export {
  name: string | undefined;
  origins(path: string[]): Origin[];
}

export const exportsOf = memoised((flow: Flow): Export[] => {
  const { program, assignments } = flow.outline;
  const of = (name: string | undefined, value: Node): Export => ({
    name,
    origins: (path) => flow.origins(value, path),
  });
  const imported = (name: string | undefined, node: Node, module: string, ...start: string[]): Export => ({
    name,
    origins: (path) => endAt(node, queryFor([...start, ...path]), { module }),
  });

  const commonJs = assignments.flatMap(({ left, right }) => {
    if (isExports(left)) return [of(undefined, right)];
    return left.type === "MemberExpression" && isExports(left.object) ? [of(keyName(left), right)] : [];
  });
  const esModule = program.body.flatMap((statement): Export[] => {
    if (statement.type === "ExportDefaultDeclaration") return [of("default", statement.declaration)];
    if (statement.type === "TSExportAssignment") return [of(undefined, statement.expression)];
    if (statement.type === "ExportAllDeclaration") {
      return [
        imported(
          statement.exported ? specifierName(statement.exported) : undefined,
          statement,
          statement.source.value,
        ),
      ];
    }
    if (statement.type !== "ExportNamedDeclaration") return [];
    const { declaration, source, specifiers } = statement;
    const declarations: Node[] =
      declaration?.type === "VariableDeclaration"
        ? declaration.declarations
        : declaration
          ? [declaration]
          : [];
    return [
      ...specifiers.map(({ exported, local }) =>
        source
          ? imported(specifierName(exported), local, source.value, specifierName(local))
          : of(specifierName(exported), local),
      ),
      ...declarations.flatMap((declared): Export[] => {
        const id = "id" in declared ? declared.id : undefined;
        if (id?.type !== "Identifier") return [];
        return [
          {
            name: id.name,
            origins: (path) =>
              followTarget(id, queryFor(path), (node, query) => flow.origins(node, query.path)),
          },
        ];
      }),
    ];
  });
  return [...commonJs, ...esModule];
});

export function isExports(node: Node): boolean {
  if (node.type === "Identifier") return node.name === "exports";
  return (
    node.type === "MemberExpression" &&
    node.object.type === "Identifier" &&
    node.object.name === "module" &&
    keyName(node) === "exports"
  );
}

/** What a module's exports hold at `path`. */
export function exportedOrigins(flow: Flow, path: string[]): Origin[] {
  const all = exportsOf(flow);
  const [first, ...others] = path;
  const named = all.filter(({ name }) => name !== undefined && (name === first || first === "*"));
  if (named.length > 0) return named.flatMap((entry) => entry.origins(others));
  // The default import of a CommonJS module is the whole of its exports.
  return all
    .filter(({ name }) => name === undefined)
    .flatMap((entry) => entry.origins(first === "default" ? others : path));
}
