import { once } from "node:events";
import net from "node:net";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { targetOf } from "../../src/audit/database-target";
import { transportsOf } from "../../src/audit/database-tls";
import { usePostgres } from "../support/postgres";
import { command, commandJson, configFile, declaring, MIGRATIONS } from "../support/project";
import { copyOf, fixture, scratchFolder, write } from "../support/scratch";
import { foreignKey, insert, SERIAL, steps, table } from "../support/usual-app";

const APP = fixture("clean-app");
const postgres = usePostgres();

beforeEach(async () => {
  await postgres.migrate(APP);
});

test("a migrated database has no drift", async () => {
  expect(await commandJson(APP, ["db"], { DATABASE_URL: postgres.url })).toMatchObject({
    status: 0,
    drift: false,
    pendingMigrations: [],
  });
});

test("migrations that have not run are told from changes made at run time", async () => {
  const [file, added, revoked] = [
    `${MIGRATIONS}/20260101000000-new.js`,
    "frontend.a.b.c",
    "backend.socket.review.submit.me",
  ];
  const root = copyOf("clean-app", { [file]: declaring({ [added]: [] }) });
  await postgres.sequelize.query(
    `UPDATE role_right_matching SET deleted = true WHERE "userRightName" = '${revoked}'`,
  );
  expect(await commandJson(root, ["db", postgres.url])).toMatchObject({
    status: 1,
    pendingMigrations: [file],
    pending: { rights: { added: [added] }, grants: { removed: [] } },
    runtime: {
      rights: { added: [], removed: [] },
      grants: { removed: [{ role: "student", right: revoked }] },
    },
  });
  expect((await command(root, ["db", postgres.url])).stdout).toMatch(/submit\.me +student/);
});

test("a missing table exits 2 with its name", async () => {
  await postgres.sequelize.query("DROP TABLE role_right_matching");
  expect(await command(APP, ["db", postgres.url])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("role_right_matching"),
  });
});

test("a server that is silent or gone exits 2, and the password is never printed", async () => {
  const silent = net.createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  onTestFinished(() => silent.close());
  await once(silent, "listening");
  const url = `postgres://care:hunter2@127.0.0.1:${silent.address().port}/care`;
  const results = [await command(APP, ["db", url, "--timeout", "0.3"])];
  await once(silent.close(), "close");
  results.push(await command(APP, ["db", url]), await command(APP, [url]));
  expect(results.map(({ stderr }) => stderr)).toEqual(
    [/timed out/, /ECONNREFUSED/, /does not exist/].map((cause) => expect.stringMatching(cause)),
  );
  expect(results.map(({ status }) => status)).toEqual([2, 2, 2]);
  expect(JSON.stringify(results)).not.toContain("hunter2");
});

test("a missing password is named as the cause", async () => {
  const request = (kind, text) =>
    Buffer.from([82, 0, 0, 0, 8 + text.length, 0, 0, 0, kind, ...Buffer.from(text)]);
  const replies = [request(10, "SCRAM-SHA-256\0\0"), request(11, "r=nonce,s=c2FsdA==,i=1")];
  const server = net
    .createServer((socket) =>
      socket.on("error", () => {}).on("data", () => socket.write(replies.shift() ?? "")),
    )
    .listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  expect(
    await command(APP, ["db", `postgres://care@127.0.0.1:${server.address().port}/care?sslmode=disable`]),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("it asks for a password"),
  });
});

test("without a URL, the variables of libpq or of CARE name the database", async () => {
  const { hostname, port } = new URL(postgres.url);
  for (const env of [
    { PGHOST: hostname, PGPORT: port, PGUSER: "postgres", PGDATABASE: "postgres" },
    { POSTGRES_HOST: hostname, POSTGRES_PORT: port, POSTGRES_CAREDB: "postgres" },
  ])
    expect(await commandJson(APP, ["db"], env)).toMatchObject({ status: 0, drift: false });
});

test("against a server without TLS, sslmode=prefer falls back and require does not", async () => {
  expect((await command(APP, ["db", `${postgres.url}?sslmode=prefer`])).status).toBe(0);
  expect(await command(APP, ["db", postgres.url], { PGSSLMODE: "require" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("does not support SSL"),
  });
});

test.each([
  ["require checks no certificate", "sslmode=require", ["encrypted"]],
  ["require checks the issuer against a root certificate", "sslmode=require&sslrootcert=ROOT", ["issuer"]],
  ["allow tries TLS second", "sslmode=allow", ["plain", "encrypted"]],
  ["verify-ca leaves out the host's name", "sslmode=verify-ca&sslrootcert=ROOT", ["issuer"]],
  ["verify-full checks all", "sslmode=verify-full&sslrootcert=ROOT", ["issuer and name"]],
  ["pg's own ssl=true checks all", "ssl=true", ["issuer and name"]],
])("%s", (_, query, expected) => {
  const home = write(scratchFolder(), { "ca.crt": "certificate" });
  vi.stubEnv("HOME", home);
  onTestFinished(() => vi.unstubAllEnvs());
  const checked = (tls) => {
    if (!tls) return "plain";
    if (tls.rejectUnauthorized === false) return "encrypted";
    return tls.checkServerIdentity ? "issuer" : "issuer and name";
  };
  const target = targetOf(`postgres://127.0.0.1/care?${query.replace("ROOT", `${home}/ca.crt`)}`);
  expect(transportsOf(target).map(checked)).toEqual(expected);
});

test.each([
  ["no URL", []],
  ["a URL without a host", ["postgres:///care"]],
])("there is no default host for %s", async (_, args) => {
  expect(await command(APP, ["db", ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("host"),
  });
});

test("grants that name their role and have a flag are read as the catalogue reads them", async () => {
  const columns = `role: Sequelize.ENUM("cook", "baker", "guest"), permissionId: ${foreignKey("Permissions")}, allowed: Sequelize.BOOLEAN`;
  const root = write(scratchFolder(), {
    ...configFile({
      preset: "sequelize",
      migrations: MIGRATIONS,
      tables: { roles: null, grants: { role: "role", active: "allowed" } },
    }),
    [`${MIGRATIONS}/1.js`]: steps(
      table("Permissions", `id: ${SERIAL}, name: Sequelize.STRING`),
      table("RolePermissions", columns),
      insert("Permissions", [{ name: "oven:heat" }]),
      insert("RolePermissions", [
        { role: "cook", permissionId: 1, allowed: true },
        { role: "baker", permissionId: 1, allowed: false },
      ]),
    ),
  });
  await postgres.migrate(root);
  expect(await commandJson(root, ["db", postgres.url])).toMatchObject({ status: 0, drift: false });
  await postgres.sequelize.query('UPDATE "RolePermissions" SET allowed = true');
  expect((await commandJson(root, ["db", postgres.url])).runtime.grants.added).toEqual([
    { role: "baker", right: "oven:heat" },
  ]);
});

test("grants that spell their right out in two columns are read as the catalogue reads them", async () => {
  const root = write(scratchFolder(), {
    ...configFile({
      preset: "sequelize",
      migrations: MIGRATIONS,
      tables: { roles: null, rights: null, grants: { table: "acl", role: "role", right: "<noun>:<verb>" } },
    }),
    [`${MIGRATIONS}/1.js`]: steps(
      table("acl", "role: Sequelize.STRING, noun: Sequelize.STRING, verb: Sequelize.STRING"),
      insert("acl", [{ role: "cook", noun: "oven", verb: "heat" }]),
    ),
  });
  await postgres.migrate(root);
  expect(await commandJson(root, ["db", postgres.url])).toMatchObject({ status: 0, drift: false });
  await postgres.sequelize.query("INSERT INTO acl VALUES ('cook', 'oven', 'clean')");
  expect((await commandJson(root, ["db", postgres.url])).runtime.grants.added).toEqual([
    { role: "cook", right: "oven:clean" },
  ]);
});
