import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import { Sequelize } from "sequelize";
import { afterAll, beforeAll } from "vitest";
import { MIGRATIONS } from "./project";
import { REPOSITORY } from "./scratch";

const require = createRequire(import.meta.url);

const END_ABANDONED =
  "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in%'";

/** Real PostgreSQL on loopback for the tests of one file, driven by real Sequelize. A `url` names a server of your own, which is wiped. */
export function usePostgres(url) {
  const postgres = new Postgres();
  beforeAll(() => postgres.start(url));
  afterAll(() => postgres.stop());
  return postgres;
}

/** Making a cluster takes longer than most tests, so the first one is kept for the later ones. */
async function startEngine() {
  // Optimising PostgreSQL's code costs more than tests of this length get back.
  setFlagsFromString("--liftoff-only");
  const { mtimeMs } = fs.statSync(require.resolve("@electric-sql/pglite"));
  const kept = path.join(REPOSITORY, "node_modules/.cache", `pglite-${mtimeMs}.tar`);
  if (fs.existsSync(kept)) return PGlite.create({ loadDataDir: new Blob([fs.readFileSync(kept)]) });
  const engine = await PGlite.create();
  const draft = `${kept}.${process.pid}`;
  fs.mkdirSync(path.dirname(kept), { recursive: true });
  fs.writeFileSync(draft, Buffer.from(await (await engine.dumpDataDir("none")).arrayBuffer()));
  fs.renameSync(draft, kept);
  return engine;
}

class Postgres {
  async start(url) {
    if (url) {
      this.sequelize = new Sequelize((this.url = url), {
        logging: false,
        dialectOptions: { lock_timeout: 300 },
      });
      return;
    }
    this.engine = await startEngine();
    this.server = new PGLiteSocketServer({ db: this.engine, host: "127.0.0.1", port: 0, maxConnections: 4 });
    await this.server.start();
    this.url = `postgres://postgres:postgres@${this.server.getServerConn()}/postgres`;
    this.sequelize = new Sequelize(this.url, { logging: false, pool: { max: 1, acquire: 10_000 } });
  }

  async stop() {
    await this.sequelize.close();
    await this.server?.stop();
    await this.engine?.close();
  }

  rows(sql) {
    return this.sequelize.query(sql, { type: "SELECT" });
  }

  /** Runs one direction of a migration that the tests wrote. */
  run(file, direction) {
    return load(file)[direction](this.sequelize.getQueryInterface(), Sequelize);
  }

  /** Migrates an empty database as sequelize-cli does, and gives the migration that stopped it, if any. */
  async migrate(root) {
    // What an earlier migration has left in its session must not reach this one.
    if (this.isTainted) await setTimeout(20);
    if (this.isTainted && !this.engine) await Promise.race([this.stop(), this.start(this.url)]);
    await this.sequelize.query(
      this.engine ? "ROLLBACK; DISCARD TEMP; DEALLOCATE ALL; RESET ALL" : END_ABANDONED,
    );
    const names = fs.readdirSync(path.join(root, MIGRATIONS)).sort();
    this.isTainted = names.some((name) =>
      /TEMP|BEGIN|PREPARE|Promise\.all|\)\(\)\.catch/.test(
        fs.readFileSync(path.join(root, MIGRATIONS, name), "utf8"),
      ),
    );
    await this.sequelize.query(
      'DROP SCHEMA public CASCADE; CREATE SCHEMA public; CREATE TABLE "SequelizeMeta" (name text)',
    );
    for (const name of names) {
      try {
        await this.run(path.join(root, MIGRATIONS, name), "up");
      } catch (error) {
        return { file: `${MIGRATIONS}/${name}`, error };
      }
      await this.sequelize.getQueryInterface().bulkInsert("SequelizeMeta", [{ name }]);
    }
    return undefined;
  }

  /** The live rows, in the shape that `stateOf` gives a catalogue. */
  async state() {
    const noTable = (error) => (error.parent?.code === "42P01" ? [] : Promise.reject(error));
    const live = (table) => `(SELECT * FROM ${table} WHERE deleted::boolean IS NOT TRUE)`;
    const texts = async (sql) =>
      (await this.rows(sql).catch(noTable)).map((row) => Object.values(row).join(" ")).sort();
    return {
      roles: await texts(`SELECT DISTINCT name FROM ${live("user_role")} r WHERE name IS NOT NULL`),
      rights: await texts(`SELECT name, coalesce(description::text, '') FROM ${live("user_right")} r`),
      grants: await texts(
        `SELECT DISTINCT o.name AS role, i.name AS "right" FROM ${live("role_right_matching")} g
         JOIN ${live("user_role")} o ON o.id = g."userRoleId" AND o.name IS NOT NULL JOIN ${live("user_right")} i ON i.name = g."userRightName"`,
      ),
      pages: await texts(`SELECT path, admin IS TRUE AS admin FROM ${live("nav_element")} p`),
    };
  }
}

export function stateOf({ roles, rights, grants, pages }) {
  return {
    roles: roles.map(({ name }) => name).sort(),
    rights: rights.map(({ name, description }) => `${name} ${description}`).sort(),
    grants: grants.map(({ role, right }) => `${role} ${right}`).sort(),
    pages: pages.map(({ path: page, isAdminOnly }) => `${page} ${isAdminOnly}`).sort(),
  };
}

/** Loads a file afresh. Scratch folders have no node_modules, so packages come from this repository. */
function load(file) {
  const module = { exports: {} };
  const local = createRequire(file);
  const evaluate = new Function(
    "module",
    "exports",
    "require",
    "__dirname",
    "__filename",
    fs.readFileSync(file, "utf8"),
  );
  evaluate(
    module,
    module.exports,
    (name) => (/^[./]/.test(name) ? local : require)(name),
    path.dirname(file),
    file,
  );
  return module.exports;
}
