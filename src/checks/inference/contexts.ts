/**
 * A context hands checks to code that imports none: `{ can: checkerOf(user) }`, `req.can = allowed.bind(req)`.
 * Each such member counts as another name for the function that it holds.
 */
import { functionName } from "../../syntax/names";
import {
  calleeName,
  enclosingFunction,
  keyName,
  unwrap,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import { calleeOf, MADE } from "../../values/callees";
import type { Flow } from "../../values/flow";
import type { Alias } from "./exported";

/** The members that are given a function from elsewhere, but for those that are `exported`. */
export function contextMembers(flow: Flow, exported: Set<string>): Alias[] {
  const { properties, assignments } = flow.outline;
  const members = [
    ...properties
      .filter(({ parent }) => parent.type !== "ObjectPattern")
      .map((at) => ({ at, value: at.value })),
    ...assignments.map(({ left, right }) => ({ at: left, value: right })),
  ];
  return members.flatMap(({ at, value }) => {
    const key = keyName(at);
    const name = key === "exports" ? "default" : key;
    return (
      (name !== undefined && value && !exported.has(name)
        ? aliasFor(flow, name, unwrap(value))
        : undefined) ?? []
    );
  });
}

function aliasFor(flow: Flow, name: string, value: Node): Alias | undefined {
  const definition = value.type === "Identifier" ? flow.outline.variableOf(value)?.defs[0] : undefined;
  const made = definition?.type === "Variable" ? definition.node.init : value;
  if (definition ? definition.type === "Parameter" : value.type !== "CallExpression") return undefined;
  const of = calleeOf(flow, value);
  if (!of || of.getter !== undefined || of.isGiven || of.module?.endsWith(".vue")) return undefined;
  const isBound = made?.type === "CallExpression" && calleeName(made) === "bind";
  const isFromElsewhere = (of.start ?? of.module) !== undefined || of.name.endsWith(MADE);
  // Under its own name, a function is found anyway.
  if (!isBound && (of.name === name || !isFromElsewhere)) return undefined;
  return { name, of, holds: of.name !== name && (isBound || of.start !== undefined) ? "function" : "value" };
}

/** Whether the function around `fn` returns an object that has it under its own name. */
export function isReturnedAsMember(flow: Flow, fn: FunctionNode): boolean {
  const [outer, name] = [enclosingFunction(fn), functionName(fn)];
  if (!outer || name === undefined) return false;
  return flow.outline
    .returnsOf(outer)
    .some((value) => flow.origins(value, [name]).some(({ node }) => node === fn));
}
