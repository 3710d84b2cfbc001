import { ts } from "ts-morph";
import type { Setup } from "../workspace/config";
import { isStackOverflow } from "../workspace/errors";
import type { Tree } from "../workspace/tree";
import { missingRoles, insertGuideArrays, unusedArrays, type GuideArrays } from "./guide-arrays";
import { invoke } from "./javascript/invoke";
import { Runtime } from "./javascript/runtime";
import { Modules } from "./javascript/modules";
import { Halt, LoadError, native, Thrown, type Value } from "./javascript/objects";
import { awaited } from "./javascript/promises";
import { Connection, type Call } from "./sequelize/connection";
import { createSequelizeClass } from "./sequelize/library";
import { createQueryInterface } from "./sequelize/query-interface";
import { accountForUnknownCall, namesWatched } from "./sequelize/unknown-calls";
import { option } from "./sequelize/arguments";
import type { Database } from "./tables/database";
import { Refusal, Unsupported, type Violation } from "./tables/refusal";
import type { Writer } from "./tables/table";
import type { Primitive } from "./values";

/** What one run of a migration did beside changing the tables. */
export interface Run {
  writer: Writer;
  connection: Connection;
  /** Its own, and that of each file that it has read. */
  text: () => string;
  /** What ended it early. */
  failure?: Thrown | Halt;
  /** What the database refuses, and the run went on without. */
  tolerated: Violation[];
  /** Mistakes in the file as such. */
  faults: { node: ts.Node; subject: string; message: string }[];
  /** Roles that `roleRights` names and that existed neither before nor after. */
  missingRoles: Primitive[];
  /** It has read the tables `from`, which are in doubt, and what it does to the tables `to` depends on them. */
  inheritance?: { from: string[]; to: string[] };
  /** Whether it has the arrays of CARE's guide, and nothing to insert them. */
  guideArrays?: "bare" | "used" | undefined;
}

/** How a run departs from what is written. */
export interface Plan {
  /** Where whatever may fail does. */
  failing: ReadonlySet<ts.Node>;
  tolerates: (site: ts.Node) => boolean;
}

export interface RunOptions extends Plan {
  tree: Tree;
  setup: Setup;
  stepLimit: number;
}

export function runMigration(db: Database, source: ts.SourceFile, options: RunOptions): Run {
  const arrays: GuideArrays = {};
  let missingAtFirst: Primitive[] = [];
  const runtime: Runtime = new Runtime(source, options, {
    declared(name, value) {
      if (name === "userRights" || name === "roleRights") arrays[name] ??= value;
      if (name === "roleRights" && arrays.roleRights === value) missingAtFirst = missingRoles(db, value);
    },
    calledUnknown(...call) {
      accountForUnknownCall(db, runtime.site, ...call);
    },
  });
  const sequelizeClass = createSequelizeClass(runtime);
  const modules = new Modules(runtime, options.tree, options.setup.babel, (name) =>
    name === "sequelize" ? sequelizeClass : uuidPackage(runtime, db, name),
  );
  const connection = new Connection(runtime, db);
  const writer = (): Writer => ({ site: runtime.entrySite, loaded: modules.loaded });
  const text = (): string =>
    [source.fileName, ...modules.loaded.keys()].map((file) => options.tree.read(file)?.text).join("\n");
  const run: Run = { text, writer: writer(), connection, tolerated: [], faults: [], missingRoles: [] };
  const stops = (node: ts.Node, subject: string, cause: string): void => {
    const message = `${cause} As it is, sequelize-cli stops here, and no later file is applied.`;
    run.faults.push({ node, subject, message });
  };
  db.client = {
    doubt: () => runtime.doubt,
    tolerates(violations) {
      const tolerates = run.guideArrays === "bare" || options.tolerates(runtime.entrySite);
      for (const violation of tolerates ? violations : []) run.tolerated.push(violation);
      return tolerates;
    },
    mayNameWatched: () =>
      /showAllTables|information_schema|pg_/.test(run.text()) || namesWatched(db, run.text()),
    writer,
    unknown: (reason) => runtime.unknown(reason),
    spend: runtime.spend.bind(runtime),
  };

  try {
    const exports = modules.evaluate(source);
    const up = option(option(exports, "default"), "up") ?? option(exports, "up");
    if (up) {
      const queryInterface = createQueryInterface(connection, sequelizeClass, options.setup.dialect);
      const result = invoke(runtime, up, [queryInterface, sequelizeClass], exports);
      awaited(runtime, result);
      if (result.kind !== "promise" && result.kind !== "unknown") {
        const node = up.kind === "function" ? up.node : undefined;
        stops(node ?? source, "promise", "`up` returns no promise. Make it async, or return what it does.");
      } else
        for (const call of runtime.pending as Set<Call>) connection.abandon([call], call, "the migration");
      const refused = connection.calls.filter(({ violations }) =>
        violations?.some(({ isUnwatched }) => !isUnwatched),
      );
      if (runtime.doubtfulThrow && refused.length > 0)
        db.distrustAll({ ...runtime.doubtfulThrow, reason: "an error of the database may be thrown again" });
      for (const node of unusedArrays(source, arrays, connection.calls.length > 0))
        run.faults.push({
          node,
          subject: node.text,
          message: `\`up\` never uses ${node.text}, so the database does not get these entries. Insert them there.`,
        });
    } else {
      for (const name of ["userRights", "roleRights"] as const) arrays[name] ??= option(exports, name);
      if (arrays.userRights ?? arrays.roleRights) run.guideArrays = "bare";
      else stops(source, "up", "This file exports no `up`. Give it one, or move it out of this folder.");
      insertGuideArrays(connection, arrays);
    }
  } catch (error) {
    run.failure = toFailure(error, runtime);
    if (error instanceof LoadError) stops(error.node, "load", `${error.message}.`);
  }
  if (arrays.userRights ?? arrays.roleRights) run.guideArrays ??= "used";
  if (!(run.failure instanceof Halt)) connection.transactions.close();
  const stillMissing = new Set(missingRoles(db, arrays.roleRights));
  return { ...run, writer: writer(), missingRoles: missingAtFirst.filter((role) => stillMissing.has(role)) };
}

function uuidPackage(runtime: Runtime, db: Database, name: string): Value | undefined {
  const generate = native((args) =>
    args.length > 0 ? runtime.unknown("it depends on chance") : db.generateUuid(),
  );
  if (/^(node:)?crypto$/.test(name)) return runtime.library("crypto", { randomUUID: generate });
  if (name === "uuid") return runtime.library("uuid", { v1: generate, v4: generate, v7: generate });
  return /^uuid\/v[14]$/.test(name) ? generate : undefined;
}

function toFailure(error: unknown, runtime: Runtime): Thrown | Halt {
  if (error instanceof Thrown || error instanceof Halt) return error;
  if (error instanceof Refusal) return new Halt(error.message, runtime.site);
  if (error instanceof Unsupported)
    return new Halt(typeof error.why === "string" ? error.why : error.why.reason, runtime.site);
  if (isStackOverflow(error)) return new Halt("it is nested too deeply", runtime.site);
  throw error;
}
