import { Client, escapeIdentifier } from "pg";
import type { Tables } from "../workspace/config";
import { messageOf, UserError } from "../workspace/errors";
import type { LiveState } from "./drift";

const META_TABLE = "SequelizeMeta";
const UNDEFINED_TABLE = "42P01";

type Row = Record<string, unknown>;

/** Reads roles, rights and grants in one read-only transaction. No message holds the password. */
export async function readDatabase(url: string, tables: Tables, timeoutMs: number): Promise<LiveState> {
  const { server, secrets } = inspect(url);
  let client: Client | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    client = new Client({ connectionString: url, application_name: "care-rights-audit" });
    client.on("error", () => undefined); // The query that is waiting fails with the same error.
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, timeoutMs, new Error(`timed out after ${timeoutMs / 1000} s`));
    });
    return await Promise.race([query(client, tables, timeoutMs), deadline]);
  } catch (error) {
    throw new UserError(`Cannot read the database at ${server}: ${explain(error, secrets)}`);
  } finally {
    clearTimeout(timer);
    // A server that has stopped answering would never confirm a polite end.
    client?.connection.stream.destroy();
  }
}

function explain(error: unknown, secrets: string[]): string {
  // `pg` words this as a fault of its own SASL exchange.
  if (messageOf(error).includes("client password must be"))
    return "it asks for a password. Give one in the URL or in PGPASSWORD.";
  const cause = secrets.reduce((text, secret) => text.replaceAll(secret, "***"), messageOf(error));
  const isMissing = (error as { code?: unknown }).code === UNDEFINED_TABLE;
  return `${cause}.${isMissing ? " Have the migrations run on it?" : ""}`;
}

/** Without a host in the URL, `pg` would fall back on the environment or on localhost. */
function inspect(url: string): { server: string; secrets: string[] } {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  const host = [parsed?.searchParams.get("host"), parsed?.host].find(Boolean);
  // An unescaped "/", "?" or "#" in a password would make its first half the port, and leave an "@" behind.
  const isCut = parsed && (parsed.pathname + parsed.hash).includes("@");
  if (
    !parsed ||
    !/^postgres(ql)?:$/.test(parsed.protocol) ||
    !host ||
    isCut ||
    (!parsed.username && parsed.search.includes("@"))
  ) {
    throw new UserError(
      "The database URL must name a host, as in postgres://USER:PASSWORD@HOST:5432/DATABASE, with special characters percent-encoded.",
    );
  }
  const decoded = new URLSearchParams(
    `password=${parsed.password.replaceAll("+", "%2B").replaceAll("&", "%26")}`,
  );
  const secrets = [
    parsed.password,
    decoded.get("password"),
    parsed.searchParams.get("password"),
    process.env.PGPASSWORD,
  ];
  return { server: host, secrets: secrets.filter((secret): secret is string => Boolean(secret)) };
}

async function query(
  client: Client,
  { roles, rights, grants }: Tables,
  timeoutMs: number,
): Promise<LiveState> {
  await client.connect();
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
