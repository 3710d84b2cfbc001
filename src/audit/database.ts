import { Client } from "pg";
import type { Tables } from "../workspace/config";
import { messageOf, UserError } from "../workspace/errors";
import { queryLiveState } from "./database-queries";
import type { Target } from "./database-target";
import { transportsOf, type Transport } from "./database-tls";
import type { LiveState } from "./drift";

const UNDEFINED_TABLE = "42P01";
const NO_ENTRY_IN_HBA = "28000";
const NO_TLS = "does not support SSL";

class Timeout extends Error {}

/** Connects and reads, within one time limit. No message holds the password. */
export async function readDatabase(target: Target, tables: Tables, timeoutMs: number): Promise<LiveState> {
  const transports = transportsOf(target);
  const clients: Client[] = [];
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, timeoutMs, new Timeout(`timed out after ${timeoutMs / 1000} s`));
  });

  async function connect([ssl, ...others]: Transport[]): Promise<Client> {
    const client = new Client({ ...target.config, ssl, application_name: "care-rights-audit" });
    clients.push(client);
    client.on("error", () => undefined); // The query that is waiting fails with the same error.
    try {
      await Promise.race([client.connect(), deadline]);
      return client;
    } catch (error) {
      if (others.length === 0 || !mayBeTransport(error)) throw error;
      return connect(others).catch((later: unknown) => {
        throw messageOf(later).includes(NO_TLS) ? error : later;
      });
    }
  }

  try {
    return await Promise.race([queryLiveState(await connect(transports), tables, timeoutMs), deadline]);
  } catch (error) {
    throw new UserError(`Cannot read the database at ${target.server}: ${explain(error, target)}`);
  } finally {
    clearTimeout(timer);
    // A server that has stopped answering would never confirm a polite end.
    for (const client of clients) client.connection.stream.destroy();
  }
}

/** Whether connecting with TLS where it was without, or the other way round, could help. */
function mayBeTransport(error: unknown): boolean {
  const { code, severity, syscall } = error as { code?: string; severity?: string; syscall?: string };
  if (severity !== undefined) return code === NO_ENTRY_IN_HBA;
  const isUnreachable = error instanceof AggregateError || syscall === "connect" || syscall === "getaddrinfo";
  return !(error instanceof Timeout || isUnreachable || lacksPassword(error));
}

/** `pg` words this as a fault of its own SASL exchange. */
function lacksPassword(error: unknown): boolean {
  return messageOf(error).includes("client password must be");
}

function explain(error: unknown, { secrets }: Target): string {
  if (lacksPassword(error)) return "it asks for a password. Give one in the URL or in PGPASSWORD.";
  const cause = [...secrets, process.env.PGPASSWORD].reduce<string>(
    (text, secret) => (secret ? text.replaceAll(secret, "***") : text),
    messageOf(error).replace(/\.$/, ""),
  );
  const isMissing = (error as { code?: unknown }).code === UNDEFINED_TABLE;
  return `${cause}.${isMissing ? " Check that this is the right database, and that it has been migrated." : ""}`;
}
