import type { Catalogue } from "../catalogue/types";
import { compareText } from "../workspace/collections";
import type { AuditReport, RightEntry } from "./types";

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

/** Why an account with a role has a right. */
export type HeldAs = "granted" | "admin" | "base";

export function heldAs(
  { adminRole, baseRole }: Pick<AuditReport, "adminRole" | "baseRole">,
  { roles }: Pick<RightEntry, "roles">,
  role: string,
): HeldAs | undefined {
  if (roles.includes(role)) return "granted";
  if (role === adminRole) return "admin";
  return baseRole !== null && roles.includes(baseRole) ? "base" : undefined;
}

/** How the rights that accounts of each role really have differ. */
export function compareEffectiveGrants(before: AuditReport, after: AuditReport): Change<GrantEntry> {
  const held = ({ rights }: AuditReport): GrantEntry[] =>
    rights.flatMap(({ name, heldBy }) => heldBy.map((role) => ({ role, right: name })));
  return compare(held(before), held(after), grantKey);
}

function grantKey({ role, right }: GrantEntry): string {
  return `${role}\0${right}`;
}

export function compareAccess(before: Access, after: Access): AccessChange {
  return {
    roles: compare(before.roles, after.roles, String),
    rights: compare(before.rights, after.rights, String),
    grants: compare(before.grants, after.grants, grantKey),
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
