import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { ConnectionOptions } from "node:tls";
import { messageOf, UserError } from "../workspace/errors";
import type { Target } from "./database-target";

/** `false` is a connection without TLS. */
export type Transport = ConnectionOptions | false;

/** The ways to connect that libpq would try for `sslmode`, in its order. */
export function transportsOf({ server, tls }: Target): Transport[] {
  const setting = (name: string): string | undefined =>
    [tls[name], process.env[`PG${name.toUpperCase()}`]].find(Boolean);
  const mode = tls.sslmode ?? modeOfFlag(tls.ssl) ?? setting("sslmode") ?? "prefer";
  const isSocket = /^(\/|%2f)/i.test(server);
  if (mode === "disable" || isSocket) return [false];

  const rootFile = setting("sslrootcert");
  const trustsSystem = rootFile === "system";
  const ca = trustsSystem ? undefined : read(rootFile, "root.crt");
  const identity = {
    cert: read(setting("sslcert"), "postgresql.crt"),
    key: read(setting("sslkey"), "postgresql.key"),
    passphrase: tls.sslpassword,
  };
  const unverified = { ...identity, rejectUnauthorized: false };
  const verifiedIssuer = { ...identity, ca, checkServerIdentity: () => undefined };
  const verified = { ...identity, ca };
  if (trustsSystem) return [verified];
  // Wherever there is a root certificate, libpq checks the server's against it.
  const encrypted = ca ? verifiedIssuer : unverified;
  switch (mode) {
    case "allow":
      return [false, encrypted];
    case "prefer":
      return [encrypted, false];
    case "require":
      return [encrypted];
    case "no-verify":
      return [unverified];
    case "verify-ca":
      // Anyone can have a certificate from a public authority, so there the name must match too.
      return [ca ? verifiedIssuer : verified];
    case "verify-full":
      return [verified];
    default:
      throw new UserError(
        `sslmode must be disable, allow, prefer, require, verify-ca or verify-full, not "${mode}".`,
      );
  }
}

/** The parameter `ssl` is `pg`'s own. */
function modeOfFlag(flag: string | undefined): string | undefined {
  if (flag === undefined || flag === "no-verify") return flag;
  return /^(0|false)$/.test(flag) ? "disable" : "verify-full";
}

/** The named file, or else libpq's default one if it exists. */
function read(named: string | undefined, defaultName: string): Buffer | undefined {
  const { APPDATA } = process.env;
  const folder = APPDATA ? path.join(APPDATA, "postgresql") : path.join(os.homedir(), ".postgresql");
  const file = named ?? path.join(folder, defaultName);
  try {
    return named === undefined && !fs.existsSync(file) ? undefined : fs.readFileSync(file);
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${messageOf(error)}`);
  }
}
