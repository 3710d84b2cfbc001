import { itemsOf } from "./javascript/members";
import type { Value } from "./javascript/objects";
import type { Connection } from "./sequelize/connection";
import { option, toCell } from "./sequelize/values";
import type { Database } from "./tables/database";
import { cellOf, type Table } from "./tables/table";
import { Writes } from "./tables/writes";
import { NULL, type Cell, type Primitive } from "./values";

/** The two arrays that CARE's guide has people fill. */
export interface GuideArrays {
  userRights?: Value | undefined;
  roleRights?: Value | undefined;
}

/** Inserts the arrays as the guide means them, for a file that does not do so itself. */
export function takeAtFaceValue({ machine, db }: Connection, { userRights, roleRights }: GuideArrays): void {
  const { roles, rights, grants } = db.names;
  const insert = (
    tableName: string,
    list: Value | undefined,
    toRow: (field: (key: string) => Cell) => Record<string, Cell>,
  ): void => {
    if (list?.kind !== "array" && list?.kind !== "unknown") return;
    const table = db.table(tableName);
    const { items, rest } = itemsOf(machine, list);
    if (rest) db.distrust(table, rest, ["extra"]);
    const rows = items.map((item) => toRow((key) => toCell(machine, option(item, key) ?? NULL)));
    const writes = new Writes(db);
    writes.insert(
      table,
      rows.map((row) => new Map([...bookkeeping(db, table), ...Object.entries(row)])),
    );
    writes.finish();
  };
  const idOf = (role: Cell): Cell => {
    if (role.kind === "unknown") return role;
    const [row] = db.table(roles.table).matching(roles.name, role);
    return row ? cellOf(row, roles.id) : { ...NULL, sought: role };
  };
  insert(rights.table, userRights, (field) => ({
    [rights.name]: field("name"),
    [rights.description]: field("description"),
  }));
  insert(grants.table, roleRights, (field) => ({
    [grants.role]: idOf(field("role")),
    [grants.right]: field("userRightName"),
  }));
}

/** Values for the required columns that the guide's arrays leave to `up`, such as timestamps. */
function bookkeeping(db: Database, table: Table): [string, Cell][] {
  return [...table.schema.columns]
    .filter(([, column]) => column.notNull && !column.sequence && !column.default)
    .map(([name]) => [name, { ...db.client.unknown(`the column "${name}" is not given`), present: true }]);
}

/** The `role` literals of `roleRights` that name no role at this moment. */
export function missingRoles(db: Database, roleRights: Value | undefined): Primitive[] {
  const { table: name, name: column } = db.names.roles;
  const table = db.find(name);
  if (roleRights?.kind !== "array" || !table || table.extra) return [];
  return roleRights.items
    .map((item) => option(item, "role"))
    .filter((role) => role?.kind === "primitive")
    .filter((role) => typeof role.value === "string" && table.matching(column, role).size === 0);
}
