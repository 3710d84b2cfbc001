import type { ts } from "ts-morph";
import { ANY_TABLE_WORD } from "../conventions/migrations";
import type { Setup } from "../workspace/config";
import { isStackOverflow } from "../workspace/errors";
import type { Tree } from "../workspace/tree";
import { GuideArrays } from "./guide-arrays";
import { invoke } from "./javascript/invoke";
import type { Module } from "./javascript/module-system";
import type { Observer, Runtime, RunState } from "./javascript/runtime";
import type { NodeProcess } from "./node-process";
import { Halt, LoadError, Thrown, type Value } from "./javascript/objects";
import { awaited } from "./javascript/promises";
import { Connection, type Call } from "./sequelize/connection";
import { createQueryInterface } from "./sequelize/query-interface";
import { accountForUnknownCall, watchedIn } from "./sequelize/unknown-calls";
import { option } from "./sequelize/arguments";
import type { Database } from "./tables/database";
import { Refusal, Unsupported, type Violation } from "./tables/refusal";
import type { Writer } from "./tables/table";
import type { Primitive } from "./values";

/** What one run of a migration did beside changing the tables. */
export interface Run {
  writer: Writer;
  connection: Connection;
  state: RunState;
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
  inheritance: { from: string[]; to: string[] };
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
  process: NodeProcess;
  tree: Tree;
  setup: Setup;
  stepLimit: number;
}

/** Loads one migration and calls its `up`, as sequelize-cli does. */
export function runMigration(db: Database, module: Module, options: RunOptions): Run {
  const { source } = module;
  const { runtime, modules, sequelizeClass } = options.process;
  const arrays = new GuideArrays(db);
  const observer: Observer = {
    declared: arrays.declared.bind(arrays),
    calledUnknown(...call) {
      accountForUnknownCall(db, runtime.site, ...call);
    },
  };
  runtime.start(source, { stepLimit: options.stepLimit, failing: options.failing, observer });
  const connection = new Connection(runtime, db);
  const writer = (): Writer => ({ site: runtime.entrySite, loaded: modules.loaded });
  const text = (): string =>
    [source.fileName, ...modules.loaded.keys()].map((file) => options.tree.read(file)?.text).join("\n");
  const run: Run = {
    text,
    writer: writer(),
    connection,
    state: runtime.run,
    tolerated: [],
    faults: [],
    missingRoles: [],
    inheritance: { from: [], to: [] },
  };
  db.client = {
    doubt: () => runtime.doubt,
    tolerates(violations) {
      const tolerates = run.guideArrays === "bare" || options.tolerates(runtime.entrySite);
      for (const violation of tolerates ? violations : []) run.tolerated.push(violation);
      return tolerates;
    },
    mayNameWatched: () => ANY_TABLE_WORD.test(run.text()) || watchedIn(db, run.text()).length > 0,
    writer,
    unknown: (reason) => runtime.unknown(reason),
    spend: runtime.spend.bind(runtime),
  };

  try {
    const exports = modules.run(options.tree, module);
    const up = option(option(exports, "default"), "up") ?? option(exports, "up");
    if (up) {
      const queryInterface = createQueryInterface(connection, sequelizeClass, options.setup.dialect);
      finishUp(run, up, invoke(runtime, up, [queryInterface, sequelizeClass], exports));
      for (const node of arrays.unused(source, connection.calls.length > 0)) {
        const message = `\`up\` never uses ${node.text}, so the database does not get these entries. Insert them there.`;
        run.faults.push({ node, subject: node.text, message });
      }
    } else {
      arrays.exported(exports);
      if (arrays.areFound) run.guideArrays = "bare";
      else stop(run, source, "up", "This file exports no `up`. Give it one, or move it out of this folder.");
      arrays.insert(connection);
    }
  } catch (error) {
    run.failure = toFailure(error, runtime);
    if (error instanceof LoadError) stop(run, error.node, "load", `${error.message}.`);
  }
  if (arrays.areFound) run.guideArrays ??= "used";
  if (!(run.failure instanceof Halt)) connection.transactions.close();
  return { ...run, writer: writer(), missingRoles: arrays.missingRoles() };
}

/** Waits for `up` as sequelize-cli does, and accounts for the work that it has left open. */
function finishUp(run: Run, up: Value, result: Value): void {
  const { connection, state } = run;
  awaited(connection.runtime, result);
  if (result.kind === "promise" || result.kind === "unknown") {
    for (const call of state.pending as Set<Call>) connection.abandon([call], call, "the migration");
  } else {
    const node = (up.kind === "function" ? up.node : undefined) ?? state.entry;
    stop(run, node, "promise", "`up` returns no promise. Make it async, or return what it does.");
  }
  const isRefused = connection.calls.some(({ violations }) =>
    violations?.some(({ isUnwatched }) => !isUnwatched),
  );
  if (state.doubtfulThrow && isRefused)
    connection.db.distrustAll({
      ...state.doubtfulThrow,
      reason: "an error of the database may be thrown again",
    });
}

function stop({ faults }: Run, node: ts.Node, subject: string, cause: string): void {
  faults.push({
    node,
    subject,
    message: `${cause} As it is, sequelize-cli stops here and applies no later file.`,
  });
}

function toFailure(error: unknown, runtime: Runtime): Thrown | Halt {
  if (error instanceof Thrown || error instanceof Halt) return error;
  if (error instanceof Refusal) return new Halt(error.message, runtime.site);
  if (error instanceof Unsupported)
    return new Halt(typeof error.why === "string" ? error.why : error.why.reason, runtime.site);
  if (isStackOverflow(error)) return new Halt("it is nested too deeply", runtime.site);
  throw error;
}
