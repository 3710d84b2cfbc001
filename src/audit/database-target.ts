import type { ClientConfig } from "pg";
import { UserError } from "../workspace/errors";

/** A database that the user has named. */
export interface Target {
  /** For messages. */
  server: string;
  config: ClientConfig;
  /** The `ssl…` parameters of the URL. */
  tls: Record<string, string>;
  secrets: (string | null | undefined)[];
}

const TLS_PARAMETERS = [
  "ssl",
  "sslmode",
  "sslrootcert",
  "sslcert",
  "sslkey",
  "sslpassword",
  "uselibpqcompat",
];

/** The URL, or else `DATABASE_URL`, libpq's variables or CARE's. One of them must name the host. */
export function targetOf(given: string | undefined): Target {
  const variable = (...names: string[]): string | undefined =>
    names.map((name) => process.env[name]).find(Boolean);
  const url = given ?? variable("DATABASE_URL");
  if (url !== undefined) return fromUrl(url);
  const libpqHost = variable("PGHOSTADDR", "PGHOST");
  const host = libpqHost ?? variable("POSTGRES_HOST");
  if (host === undefined) {
    throw new UserError(
      "Name the database: give its URL, or set DATABASE_URL, PGHOST or POSTGRES_HOST. There is no default host.",
    );
  }
  // `pg` itself reads the other variables of libpq.
  const port = libpqHost ? variable("PGPORT") : variable("POSTGRES_PORT", "PGPORT");
  if (port !== undefined && !/^\d+$/.test(port))
    throw new UserError(`The database's port, "${port}", is no number.`);
  const ofCare = {
    database: variable("POSTGRES_CAREDB", "POSTGRES_DB"),
    user: variable("POSTGRES_USER", "PGUSER") ?? "postgres",
    password: variable("POSTGRES_PASSWORD"),
  };
  return {
    server: port === undefined ? host : `${host}:${port}`,
    config: { host, port: port === undefined ? undefined : Number(port), ...(!libpqHost && ofCare) },
    tls: {},
    secrets: [ofCare.password],
  };
}

/** Without a host in the URL, `pg` would fall back on the environment or on localhost. */
function fromUrl(url: string): Target {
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
  const { password, searchParams } = parsed;
  const decoded = new URLSearchParams(`password=${password.replaceAll("+", "%2B").replaceAll("&", "%26")}`);
  const tls = Object.fromEntries([...searchParams].filter(([name]) => TLS_PARAMETERS.includes(name)));
  // `pg` gives these other meanings than libpq does.
  for (const name of Object.keys(tls)) searchParams.delete(name);
  return {
    server: host,
    config: { connectionString: parsed.href },
    tls,
    secrets: [password, decoded.get("password"), searchParams.get("password"), tls.sslpassword],
  };
}
