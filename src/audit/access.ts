import type { Catalogue } from "../catalogue/types";
import { compareText } from "../workspace/collections";

export interface GrantEntry {
  role: string;
  right: string;
}

/** Who holds what, according to a catalogue or a database. */
export interface Access {
  roles: string[];
  rights: string[];
  grants: GrantEntry[];
}

export interface Change<T> {
  added: T[];
  removed: T[];
}

export type AccessChange = { [Kind in keyof Access]: Change<Access[Kind][number]> };

export function accessOf({ roles, rights, grants }: Catalogue): Access {
  return {
    roles: roles.map(({ name }) => name),
    rights: rights.map(({ name }) => name),
    grants: grants.map(({ role, right }) => ({ role, right })),
  };
}

export function compareAccess(before: Access, after: Access): AccessChange {
  return {
    roles: compare(before.roles, after.roles, String),
    rights: compare(before.rights, after.rights, String),
    grants: compare(before.grants, after.grants, ({ role, right }) => `${role}\0${right}`),
  };
}

export function isUnchanged({ roles, rights, grants }: AccessChange): boolean {
  return [roles, rights, grants].every(({ added, removed }) => added.length + removed.length === 0);
}

function compare<T>(before: T[], after: T[], keyOf: (item: T) => string): Change<T> {
  const without = (items: T[], others: T[]): T[] => {
    const keys = new Set(others.map(keyOf));
    return items.filter((item) => !keys.has(keyOf(item))).sort((a, b) => compareText(keyOf(a), keyOf(b)));
  };
  return { added: without(after, before), removed: without(before, after) };
}
