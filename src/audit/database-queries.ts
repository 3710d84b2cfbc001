import { type Client, escapeIdentifier } from "pg";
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
    const live = async (table: string, deleted: string, ...columns: string[]): Promise<string[][]> => {
      const { rows, fields } = await client.query<Row>(
        `SELECT * FROM ${table.split(".").map(escapeIdentifier).join(".")}`,
      );
      const lacking = columns.find((column) => !fields.some(({ name }) => name === column));
      if (lacking !== undefined) throw new Error(`the table "${table}" has no column "${lacking}"`);
      return rows.filter((row) => !row[deleted]).map((row) => columns.map((column) => String(row[column])));
    };
    const namesById = async ({ table, deleted, id, name }: Tables["roles"]): Promise<Map<string, string>> =>
      new Map((await live(table, deleted, id, name)).map(([key = "", value = ""]) => [key, value]));
    const [roleNames, rightNames] = [await namesById(roles), await namesById(rights)];
    const pairs = await live(grants.table, grants.deleted, grants.role, grants.right);
    const logged = async (table: string): Promise<string[] | undefined> => {
      const { rows } = await client.query<Row>("SELECT to_regclass($1) AS found", [escapeIdentifier(table)]);
      return rows[0]?.found ? (await live(table, ABSENT, "name")).flat() : undefined;
    };
    return {
      roles: [...new Set(roleNames.values())],
      rights: [...new Set(rightNames.values())],
      grants: pairs.flatMap(([roleId = "", rightId = ""]) => {
        const [role, right] = [roleNames.get(roleId), rightNames.get(rightId)];
        return role !== undefined && right !== undefined ? [{ role, right }] : [];
      }),
      applied: await logged(MIGRATION_LOG),
      seeded: await logged(SEEDER_LOG),
    };
  } finally {
    await client.query("ROLLBACK").catch(() => undefined);
  }
}
