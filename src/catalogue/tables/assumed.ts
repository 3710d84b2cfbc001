import type { Tables } from "../../workspace/config";
import { primitive } from "../values";
import type { Column, ForeignKey, Schema } from "./table";

export type Subject = keyof Tables;

/** CARE's roles, in the order of their ids. */
export const ASSUMED_ROLES = ["admin", "user", "teacher", "mentor", "student", "guest"];

/** The columns that decide what a row means for the catalogue. */
export function decisiveColumns({ roles, rights, grants, pages }: Tables, subject: Subject): string[] {
  return {
    roles: [roles.id, roles.name, roles.deleted],
    rights: [rights.id, rights.name, rights.deleted],
    grants: [grants.role, grants.right, grants.deleted],
    pages: [pages.path, pages.admin, pages.deleted],
  }[subject];
}

/** CARE's schema, for a table that no migration creates. */
export function assumedSchema({ roles, rights, grants, pages }: Tables, subject: Subject): Schema {
  const flag: Column = { type: "boolean", default: primitive(false) };
  const name: Column = { type: "text", notNull: true, maxLength: 255 };
  const serial: Column = { type: "integer", sequence: { last: 0 } };
  const reference = (column: string, parent: string, parentColumn: string): ForeignKey => ({
    name: `${grants.table}_${column}_fkey`,
    column,
    parent,
    parentColumn,
    onUpdate: "no action",
    onDelete: "no action",
  });
  const schema = (table: string, key: string[], columns: Record<string, Column>): Schema => ({
    columns: new Map(Object.entries(columns)),
    uniqueKeys: key.length > 0 ? [{ name: `${table}_pkey`, columns: key }] : [],
    foreignKeys: [],
    isAssumed: true,
  });

  switch (subject) {
    case "roles":
      return schema(roles.table, [roles.id], {
        [roles.id]: serial,
        [roles.name]: name,
        [roles.deleted]: flag,
      });
    case "rights":
      return schema(rights.table, [rights.name], { id: serial, [rights.name]: name, [rights.deleted]: flag });
    case "pages":
      return schema(pages.table, [], {
        id: serial,
        [pages.path]: { type: "text" },
        [pages.admin]: flag,
        [pages.deleted]: flag,
      });
    case "grants":
      return {
        ...schema(grants.table, [grants.role, grants.right], {
          [grants.role]: { type: "integer", notNull: true },
          [grants.right]: name,
          [grants.deleted]: flag,
        }),
        foreignKeys: [
          reference(grants.role, roles.table, roles.id),
          reference(grants.right, rights.table, rights.name),
        ],
      };
  }
}
