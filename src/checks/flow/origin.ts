import type { FunctionNode, Node } from "../syntax/nodes";

/** In a path: any element or member. */
export const ANY = "*";

/** What is asked of an expression, and what has happened to the value on its way from there. */
export interface Query {
  /** The members to take, outermost first. */
  path: string[];
  /** It is no promise any more. */
  isSettled?: boolean;
  /** It is one operand of `&&`, `||` or `??`, so it is not the whole value. */
  isOperand?: boolean;
  /** It is the left side of `&&`, which only lets the other side through. */
  isGuard?: boolean;
  /** Vue takes the value out of a ref here. */
  isUnwrapped?: boolean;
  /** It is still inside a ref. */
  isRef?: boolean;
  /** The `async` getter or computed property that has wrapped it in a promise. */
  promisedBy?: FunctionNode;
  /** The last member access that was passed, for an edit that needs its object. */
  access?: Node;
}

/** Where following a value ended: the value is `node` with `path` taken from it. */
export interface Origin extends Query {
  node: Node;
  parameter?: { fn: FunctionNode; index: number };
  /** The specifier of an import. The path then starts in the module's exports. */
  module?: string;
  /** It is a member of a Vue component that the component does not define itself. */
  isInherited?: boolean;
}

/** Follows `node` further. */
export type Follow = (node: Node, query: Query) => Origin[];

export function prefixed(query: Query, ...keys: string[]): Query {
  return { ...query, path: [...keys, ...query.path] };
}

export function rest(query: Query): Query {
  return { ...query, path: query.path.slice(1) };
}

/** The query for what `getter` returns, where `query` is for its value. */
export function throughGetter(getter: FunctionNode, query: Query): Query {
  return getter.async && query.path.length === 0 && !query.isSettled
    ? { ...query, promisedBy: getter }
    : query;
}

export function endAt(node: Node, query: Query): Origin[] {
  return [{ ...query, node }];
}
