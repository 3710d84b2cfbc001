import { Client } from "pg";
import type { Tables } from "../workspace/config";
import { messageOf, UserError } from "../workspace/errors";
import { queryLiveState } from "./database-queries";
import type { LiveState } from "./drift";

const UNDEFINED_TABLE = "42P01";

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
    await Promise.race([client.connect(), deadline]);
    return await Promise.race([queryLiveState(client, tables, timeoutMs), deadline]);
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
