import { Variables } from "./variables";

/** What is certain at one point of the code. */
export interface Path {
  variables: Variables;
  hasWorked: boolean;
  /** The middleware that runs has called `next()`. */
  hasCalledNext: boolean;
  /** A test has related the request to the user. */
  isRelated: boolean;
  /** The fields of the request that have decided whether a check ran. */
  checked: readonly string[];
}

export function startOfPath(): Path {
  return {
    variables: new Variables(),
    hasWorked: false,
    hasCalledNext: false,
    isRelated: false,
    checked: [],
  };
}

export function copyOf(path: Path): Path {
  return { ...path, variables: path.variables.copy() };
}

export function joinPaths(a: Path, b: Path): Path {
  return {
    variables: a.variables.joined(b.variables),
    hasWorked: a.hasWorked && b.hasWorked,
    hasCalledNext: a.hasCalledNext && b.hasCalledNext,
    isRelated: a.isRelated && b.isRelated,
    checked: a.checked === b.checked ? a.checked : [...new Set([...a.checked, ...b.checked])],
  };
}
