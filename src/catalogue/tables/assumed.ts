import type { Tables } from "../../workspace/config";
import type { Subject } from "../types";
import { primitive } from "../values";
import { NO_COLUMNS, type Column, type ForeignKey, type Schema } from "./table";

/** The columns that decide what a row means for the catalogue. */
export function decisiveColumns({ roles, rights, grants, pages }: Tables, subject: Subject): string[] {
  return {
    roles: [roles.id, roles.name, roles.deleted],
    rights: [rights.id, rights.name, rights.deleted],
    grants: [grants.role, grants.right, grants.deleted, grants.active],
    pages: [pages.path, pages.admin, pages.deleted],
  }[subject];
}

/** For a table that no migration creates: the `id` that Sequelize gives every model, and any other column. */
export function openSchema(table: string): Schema {
  const id: Column = { type: "any", sequence: { name: `${table}_id_seq`, next: 1 } };
  return { ...NO_COLUMNS, columns: new Map([["id", id]]), isAssumed: true };
}

/** CARE's keys, for a table that the guide's arrays need and that no migration creates. */
export function guideSchema({ roles, rights, grants }: Tables, subject: Subject, table: string): Schema {
  const name: Column = { type: "text", notNull: true, maxLength: 255 };
  const serial: Column = { type: "integer", sequence: { name: `${table}_id_seq`, next: 1 } };
  const reference = (column: string, parent: { table: string; id: string }): ForeignKey => ({
    name: `${table}_${column}_fkey`,
    columns: [column],
    parent: parent.table,
    parentColumn: parent.id,
    onUpdate: "no action",
    onDelete: "no action",
  });
  const schema = (key: string[], deleted: string, columns: Record<string, Column>): Schema => ({
    ...openSchema(table),
    columns: new Map(Object.entries(columns)).set(deleted, { type: "any", default: () => primitive(false) }),
    uniqueKeys: [{ name: `${table}_pkey`, columns: key }],
  });
  if (subject === "roles")
    return schema([roles.id], roles.deleted, { [roles.id]: serial, [roles.name]: name });
  if (subject === "rights") return schema([rights.name], rights.deleted, { id: serial, [rights.name]: name });
  if (subject === "pages") return openSchema(table);
  return {
    ...schema([grants.role, grants.right], grants.deleted, {
      [grants.role]: { type: "integer", notNull: true },
      [grants.right]: { type: "any", notNull: true },
    }),
    foreignKeys: [reference(grants.role, roles), reference(grants.right, rights)],
  };
}
