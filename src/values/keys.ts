import { calleeName, callTaking, isAssigned, parentOf, withWrappers, type Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { exportedOrigins, exportsOf } from "./exports";
import type { Flow } from "./flow";
import { memberNames } from "./members";
import type { Origin } from "./origin";

/** Gives the names of the members of what another module exports at `path`. */
type Elsewhere = (module: string, path: string[]) => string[] | undefined;

/** The names of all members of a value from `origins`, where they are written out and none is added later. */
export function membersIn(flow: Flow, origins: Origin[], elsewhere: Elsewhere): string[] | undefined {
  const [origin, other] = origins;
  if (!origin || other) return undefined;
  if (origin.module !== undefined) return elsewhere(origin.module, origin.path);
  const names =
    origin.path.length === 0 && !mayGrow(flow.outline, origin.node) ? memberNames(origin.node) : undefined;
  return names?.length ? names : undefined;
}

/** The same for what the module of `flow` exports at `path`. */
export function membersAt(flow: Flow, path: string[], elsewhere: Elsewhere): string[] | undefined {
  const names = exportsOf(flow).map(({ name }) => name);
  const isWhole = path.length === 0 || (path.join() === "default" && !names.includes("default"));
  if (!isWhole) return membersIn(flow, exportedOrigins(flow, path), elsewhere);
  if (flow.outline.callsNamed("assign", "defineProperty").length > 0) return undefined;
  const named = names.filter((name) => name !== undefined);
  const isDestructured = flow.outline.program.body.some(
    (statement) =>
      statement.type === "ExportNamedDeclaration" &&
      statement.declaration?.type === "VariableDeclaration" &&
      statement.declaration.declarations.some(({ id }) => id.type !== "Identifier"),
  );
  if (isDestructured || names.length === 0) return undefined;
  const others = named.length === names.length ? [] : membersIn(flow, exportedOrigins(flow, []), elsewhere);
  return others && [...named, ...others];
}

/** Whether the variable that holds `object`, or an object around it, has members assigned or is given to a function. */
function mayGrow(outline: Outline, object: Node): boolean {
  const holder = parentOf(withWrappers(object));
  if (holder?.type === "Property") return mayGrow(outline, holder.parent);
  if (holder?.type !== "VariableDeclarator" || holder.id.type !== "Identifier") return false;
  return (outline.variableOf(holder.id)?.references ?? []).some(({ identifier }) => {
    let use: Node = identifier;
    for (
      let next = parentOf(use);
      next?.type === "MemberExpression" && next.object === use;
      next = parentOf(use)
    )
      use = next;
    if (use !== identifier) return isAssigned(use);
    const call = callTaking(use);
    return call !== undefined && !/^(freeze|keys|values|entries)$/.test(calleeName(call) ?? "");
  });
}
