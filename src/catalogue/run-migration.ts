import { ts } from "ts-morph";
import { isStackOverflow } from "../workspace/errors";
import type { Tree } from "../workspace/tree";
import { missingRoles, takeAtFaceValue, type GuideArrays } from "./face-value";
import { invoke } from "./javascript/invoke";
import { Machine } from "./javascript/machine";
import { Modules } from "./javascript/modules";
import { awaited, Halt, Thrown, type Value } from "./javascript/objects";
import { Connection } from "./sequelize/connection";
import { createSequelizeClass } from "./sequelize/library";
import { createQueryInterface } from "./sequelize/query-interface";
import { accountForUnknownCall } from "./sequelize/unknown-calls";
import { option } from "./sequelize/values";
import type { Database } from "./tables/database";
import type { Writer } from "./tables/table";
import { Refusal, Unsupported } from "./tables/violation";
import type { Primitive } from "./values";

/** What one run of a migration did beside changing the tables. */
export interface Run {
  writer: Writer;
  connection: Connection;
  /** What ended it early. */
  failure: Thrown | Halt | undefined;
  /** Roles that `roleRights` names and that existed neither before nor after. */
  missingRoles: Primitive[];
  /** Where transactions were opened that were never committed. */
  abandoned: Writer[];
}

export interface RunOptions {
  tree: Tree;
  stepLimit: number;
  isLenient: boolean;
}

export function runMigration(
  db: Database,
  source: ts.SourceFile,
  { tree, stepLimit, isLenient }: RunOptions,
): Run {
  const arrays: GuideArrays = {};
  let missingAtFirst: Primitive[] = [];
  const machine: Machine = new Machine(
    source,
    {
      declared(name, value) {
        if (name === "userRights" || name === "roleRights") arrays[name] ??= value;
        if (name === "roleRights" && arrays.roleRights === value) missingAtFirst = missingRoles(db, value);
      },
      calledUnknown(...call) {
        accountForUnknownCall(db, machine.site, ...call);
      },
    },
    stepLimit,
  );
  const sequelizeClass = createSequelizeClass(machine);
  const modules = new Modules(machine, tree, (name) => (name === "sequelize" ? sequelizeClass : undefined));
  const connection = new Connection(machine, db);
  const writer = (): Writer => ({ site: machine.entrySite, loaded: modules.loaded });
  let isFaceValue = false;
  db.client = {
    get doubt() {
      return machine.doubt;
    },
    get isLenient() {
      return isLenient || isFaceValue;
    },
    writer,
    unknown: (reason) => machine.unknown(reason),
    spend: (steps) => {
      machine.spend(steps);
    },
  };

  let failure: Run["failure"];
  try {
    const exports = modules.evaluate(source);
    const migration = option(exports, "up") ? exports : option(exports, "default");
    const up = option(migration, "up");
    if (up)
      awaited(
        invoke(machine, up, [createQueryInterface(connection, sequelizeClass), sequelizeClass], migration),
      );
    isFaceValue = !up || (connection.calls === 0 && ignoresDatabase(up));
    if (isFaceValue) {
      takeAtFaceValue(connection, {
        userRights: option(exports, "userRights"),
        roleRights: option(exports, "roleRights"),
        ...arrays,
      });
    }
  } catch (error) {
    failure = toFailure(error, machine);
  }
  const abandoned = failure instanceof Halt ? [] : connection.close();
  const stillMissing = new Set(missingRoles(db, arrays.roleRights));
  return {
    writer: writer(),
    connection,
    failure,
    abandoned,
    missingRoles: missingAtFirst.filter((role) => stillMissing.has(role)),
  };
}

function toFailure(error: unknown, machine: Machine): Thrown | Halt {
  if (error instanceof Thrown || error instanceof Halt) return error;
  if (error instanceof Refusal || error instanceof Unsupported) return new Halt(error.message, machine.site);
  if (isStackOverflow(error)) return new Halt("it is nested too deeply", machine.site);
  throw error;
}

/** Whether `up` never mentions its `queryInterface`, as opposed to returning before it uses it. */
function ignoresDatabase(up: Value): boolean {
  if (up.kind !== "function" || !up.node?.body) return false;
  const [parameter] = up.node.parameters;
  if (!parameter) return true;
  const { name } = parameter;
  const mentions = (node: ts.Node): boolean =>
    ts.isIdentifier(node)
      ? ts.isIdentifier(name) && node.text === name.text
      : (node.forEachChild(mentions) ?? false);
  return ts.isIdentifier(name) && !mentions(up.node.body);
}
