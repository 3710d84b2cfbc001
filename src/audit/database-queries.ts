import { type Client, escapeIdentifier } from "pg";
import type { Tables } from "../workspace/config";
import type { LiveState } from "./drift";

const META_TABLE = "SequelizeMeta";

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
      const { rows, fields } = await client.query<Row>(`SELECT * FROM ${escapeIdentifier(table)}`);
      const lacking = columns.find((column) => !fields.some(({ name }) => name === column));
      if (lacking !== undefined) throw new Error(`the table "${table}" has no column "${lacking}"`);
      return rows.filter((row) => !row[deleted]).map((row) => columns.map((column) => String(row[column])));
    };
    const roleNames = new Map(
      (await live(roles.table, roles.deleted, roles.id, roles.name)).map(([id, name = ""]) => [id, name]),
    );
    const rightNames = new Set((await live(rights.table, rights.deleted, rights.name)).flat());
    const pairs = await live(grants.table, grants.deleted, grants.role, grants.right);
    return {
      roles: [...new Set(roleNames.values())],
      rights: [...rightNames],
      grants: pairs.flatMap(([id, right = ""]) => {
        const role = roleNames.get(id);
        return role !== undefined && rightNames.has(right) ? [{ role, right }] : [];
      }),
      applied: (await live(META_TABLE, "", "name")).flat(),
    };
  } finally {
    await client.query("ROLLBACK").catch(() => undefined);
  }
}
