import { type Client, escapeIdentifier } from "pg";
import { columnsIn, valueOf } from "../names/columns";
import { ABSENT, type Tables } from "../workspace/config";
import type { LiveState } from "./drift";

const MIGRATION_LOG = "SequelizeMeta";
/** sequelize-cli keeps it only where `seederStorage` asks for it. */
const SEEDER_LOG = "SequelizeData";

type Row = Record<string, unknown>;

/** Reads roles, rights, grants and applied migrations from an open connection, in one read-only transaction. */
export async function queryLiveState(
  client: Client,
  { roles, rights, grants }: Tables,
  timeoutMs: number,
): Promise<LiveState> {
  await client.query("BEGIN TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY");
  try {
    await client.query(`SET LOCAL statement_timeout = ${Math.ceil(timeoutMs)}`);
    const rowsOf = async (table: string, deleted: string, ...columns: string[]): Promise<Row[]> => {
      const { rows, fields } = await client.query<Row>(
        `SELECT * FROM ${table.split(".").map(escapeIdentifier).join(".")}`,
      );
      const lacking = columns
        .flatMap(columnsIn)
        .find((column) => column !== ABSENT && !fields.some(({ name }) => name === column));
      if (lacking !== undefined) throw new Error(`the table "${table}" has no column "${lacking}"`);
      return rows.filter((row) => !row[deleted]);
    };
    const namesById = async ({ table, deleted, id, name }: Tables["roles"]): Promise<Map<string, string>> =>
      new Map((await rowsOf(table, deleted, id, name)).map((row) => [textIn(row, id), textIn(row, name)]));
    const tabledRoles = roles.table === ABSENT ? undefined : await namesById(roles);
    const tabledRights = rights.table === ABSENT ? undefined : await namesById(rights);
    const grantRows = await rowsOf(grants.table, grants.deleted, grants.role, grants.right, grants.active);
    const roleNames = tabledRoles ?? (await rolesNamedIn(client, grants, grantRows));
    const rightNames =
      tabledRights ?? new Map(grantRows.map((row) => [textIn(row, grants.right), textIn(row, grants.right)]));
    const logged = async (table: string): Promise<string[] | undefined> => {
      const { rows } = await client.query<Row>("SELECT to_regclass($1) AS found", [escapeIdentifier(table)]);
      return rows[0]?.found
        ? (await rowsOf(table, ABSENT, "name")).map(({ name }) => String(name))
        : undefined;
    };
    return {
      roles: [...new Set(roleNames.values())],
      rights: [...new Set(rightNames.values())],
      grants: grantRows.flatMap((row) => {
        const role = roleNames.get(textIn(row, grants.role));
        const right = rightNames.get(textIn(row, grants.right));
        const isActive = grants.active === ABSENT || Boolean(row[grants.active]);
        return isActive && role !== undefined && right !== undefined ? [{ role, right }] : [];
      }),
      applied: await logged(MIGRATION_LOG),
      seeded: await logged(SEEDER_LOG),
    };
  } finally {
    await client.query("ROLLBACK").catch(() => undefined);
  }
}

function textIn(row: Row, column: string): string {
  return valueOf(column, (part) => String(row[part])) ?? "";
}

/** Without a table of roles, they are those that the grants name, and the other labels of an enum. */
async function rolesNamedIn(
  client: Client,
  { table, role }: Tables["grants"],
  rows: Row[],
): Promise<Map<string, string>> {
  const labels = await client.query<Row>(
    `SELECT enumlabel FROM pg_enum JOIN pg_attribute ON atttypid = enumtypid WHERE attrelid = to_regclass($1) AND attname = $2`,
    [table.split(".").map(escapeIdentifier).join("."), role],
  );
  const names = [...rows.map((row) => row[role]), ...labels.rows.map(({ enumlabel }) => enumlabel)];
  return new Map(names.filter((name) => typeof name === "string").map((name) => [name, name]));
}
