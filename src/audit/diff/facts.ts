import type { Catalogue } from "../../catalogue/types";

/** A row that a database ends with. `detail` is a grant's role, a right's description or a page's flag. */
export interface Fact {
  kind: "role" | "right" | "description" | "grant" | "page";
  name: string;
  detail?: string;
}

/** The catalogue without its places. */
export function factsOf({ roles, rights, grants, pages }: Catalogue): Fact[] {
  return [
    ...roles.map(({ name }): Fact => ({ kind: "role", name })),
    ...rights.map(({ name }): Fact => ({ kind: "right", name })),
    ...rights.map(({ name, description }): Fact => ({ kind: "description", name, detail: description })),
    ...grants.map(({ right, role }): Fact => ({ kind: "grant", name: right, detail: role })),
    ...pages.map(({ path, isAdminOnly }): Fact => ({
      kind: "page",
      name: path,
      ...(isAdminOnly && { detail: "admin" }),
    })),
  ];
}

/** A page may be there twice, so each of `others` cancels one of `facts`. */
export function factsBeyond(facts: Fact[], others: Fact[]): Fact[] {
  const keys = others.map((fact) => JSON.stringify(fact));
  const left = facts.filter((fact) => {
    const index = keys.indexOf(JSON.stringify(fact));
    if (index >= 0) keys.splice(index, 1);
    return index < 0;
  });
  const isListed = (right: string): boolean =>
    left.some(({ kind, name }) => kind === "right" && name === right);
  return left.filter(({ kind, name }) => kind !== "description" || !isListed(name));
}
