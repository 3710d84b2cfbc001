import type { FunctionNode, Node } from "../syntax/nodes";

/** In a path: any element or member. */
export const ANY = "*";

/** What is asked of an expression, and what has happened to the value on its way from there. */
export interface Query {
  /** The members to take, outermost first. */
  path: string[];
  /** It is no promise any more. */
  isSettled: boolean;
  /** It is one operand of `&&`, `||` or `??`, so it is not the whole value. */
  isOperand: boolean;
  /** It is the left side of `&&`, which only lets the other side through. */
  isGuard: boolean;
  /** Vue takes the value out of a ref here. */
  isUnwrapped: boolean;
  /** It is still inside a ref. */
  isRef: boolean;
  /** The `async` getter or computed property that has wrapped it in a promise. */
  promisedBy: FunctionNode | undefined;
  /** The last member access that was passed, for an edit that needs its object. */
  access: Node | undefined;
  /** How many arguments `bind` has given it. */
  bound: number;
}

/** Where following a value ended: the value is `node` with `path` taken from it. */
export interface Origin extends Query {
  node: Node;
  parameter: { fn: FunctionNode; index: number } | undefined;
  /** The specifier of an import. The path then starts in the module's exports. */
  module: string | undefined;
  /** It is a member of a Vue component that the component does not define itself. */
  isInherited: boolean | undefined;
}

/** Follows `node` further. */
export type Follow = (node: Node, query: Query) => Origin[];

export function queryFor(path: string[]): Query {
  return {
    path,
    isSettled: false,
    isOperand: false,
    isGuard: false,
    isUnwrapped: false,
    isRef: false,
    promisedBy: undefined,
    access: undefined,
    bound: 0,
  };
}

/** Spelt out here and in `endAt`: copies by spread are slow to make and to read in Node 20. */
function withPath(query: Query, path: string[]): Query {
  const { isSettled, isOperand, isGuard, isUnwrapped, isRef, promisedBy, access, bound } = query;
  return { path, isSettled, isOperand, isGuard, isUnwrapped, isRef, promisedBy, access, bound };
}

export function changed(query: Query, changes: Partial<Query>): Query {
  return Object.assign(withPath(query, query.path), changes);
}

export function settled(query: Query): Query {
  return changed(query, { isSettled: true });
}

export function prefixed(query: Query, key: string): Query {
  return withPath(query, [key].concat(query.path));
}

/** The query for the object of `access`, which takes `key` from it. */
export function throughAccess(query: Query, access: Node, key: string): Query {
  const next = prefixed(query, key);
  next.access = access;
  return next;
}

export function rest(query: Query): Query {
  return withPath(query, query.path.slice(1));
}

/** The query for what `getter` returns, where `query` is for its value. */
export function throughGetter(getter: FunctionNode, query: Query): Query {
  return getter.async && query.path.length === 0 && !query.isSettled
    ? changed(query, { promisedBy: getter })
    : query;
}

export function endAt(
  node: Node,
  query: Query,
  known?: Partial<Omit<Origin, keyof Query | "node">>,
): Origin[] {
  const { path, isSettled, isOperand, isGuard, isUnwrapped, isRef, promisedBy, access, bound } = query;
  const { parameter, module, isInherited } = known ?? {};
  return [
    {
      path,
      isSettled,
      isOperand,
      isGuard,
      isUnwrapped,
      isRef,
      promisedBy,
      access,
      bound,
      node,
      parameter,
      module,
      isInherited,
    },
  ];
}
