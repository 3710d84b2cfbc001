import { own } from "../../workspace/collections";
import { native, promiseOf, type ObjectValue, type Value } from "../javascript/objects";
import { concatenate } from "../javascript/text";
import { Unsupported } from "../tables/violation";
import { derive, primitive, UNDEFINED, type Unknown } from "../values";
import type { Connection } from "./connection";
import { escape, helper } from "./library";
import { rawQuery } from "./raw-query";
import { ROW_METHODS, selectRows, SINGLE_INSERT, type TableMethod } from "./row-methods";
import { SCHEMA_METHODS } from "./schema-methods";
import { tableOf } from "./values";

/** Methods that change no rows, and whose answer is not modelled. */
const HARMLESS_METHOD =
  /^(show|get|database|createSchema|dropEnum|dropAllEnums|dropFunction|dropTrigger|authenticate)/;

/** The first argument of `up`. */
export function createQueryInterface(connection: Connection, sequelizeClass: Value): Value {
  const { machine, db } = connection;
  const facade = (name: string, member: (key: string) => Value | undefined): ObjectValue => {
    const object = machine.library(name, {});
    const unknownMember = object.fallback;
    const harmless = (key: string): Value =>
      native(() => promiseOf(() => machine.unknown(`${name}.${key} is not evaluated`)));
    object.reachesDatabase = true;
    object.fallback = (key) =>
      member(key) ?? (HARMLESS_METHOD.test(key) ? harmless(key) : (unknownMember?.(key) ?? UNDEFINED));
    return object;
  };

  const sequelize = facade("sequelize", (key) => own(sequelizeMembers, key) ?? helper(machine, key));
  const queryInterface = facade("queryInterface", (key) => {
    const method = own(ROW_METHODS, key) ?? own(SCHEMA_METHODS, key);
    return method ? native((args) => callOnTable(connection, key, method, args)) : own(interfaceMembers, key);
  });
  const sequelizeMembers: Record<string, Value> = {
    Sequelize: sequelizeClass,
    constructor: sequelizeClass,
    query: native((args) => rawQuery(connection, args)),
    transaction: native((args) => connection.transaction(args)),
    escape: native(([value]) => escape(machine, value)),
    getDialect: native(() => primitive("postgres")),
    getQueryInterface: native(() => queryInterface),
  };
  const interfaceMembers: Record<string, Value> = {
    sequelize,
    quoteIdentifier: native(([name = UNDEFINED]) =>
      concatenate(machine, [primitive('"'), name, primitive('"')]),
    ),
    showAllTables: native(([options]) =>
      connection.send(options, () => machine.array(db.createdTables().map(({ name }) => primitive(name)))),
    ),
    insert: native(([, table = UNDEFINED, row = UNDEFINED, options = UNDEFINED]) =>
      callOnTable(connection, "bulkInsert", SINGLE_INSERT, [table, machine.array([row]), options]),
    ),
    select: native(([, table = UNDEFINED, options = UNDEFINED]) =>
      callOnTable(
        connection,
        "select",
        { optionsAt: 0, run: (_, name) => selectRows(connection, name, options) },
        [table, options],
      ),
    ),
  };
  return queryInterface;
}

function callOnTable(
  connection: Connection,
  name: string,
  method: TableMethod,
  [table, ...args]: Value[],
): Value {
  const { machine, db } = connection;
  const writesRows = /^(bulk|dropTable|renameTable)/.test(name);
  const rowCount = args[0]?.kind === "array" ? args[0].items.length : 1;
  const giveUp = (cause: Unknown, tableName: string | undefined): Value => {
    if (tableName === undefined) {
      if (writesRows) db.distrustAll(cause);
    } else if (writesRows) db.distrust(db.table(tableName), cause);
    else if (own(SCHEMA_METHODS, name)) db.alter(db.table(tableName), { unsure: cause });
    return derive(cause);
  };
  return connection.send(
    args.at(method.optionsAt),
    () => {
      const tableName = tableOf(table);
      if (tableName === undefined)
        return giveUp(
          table?.kind === "unknown" ? table : machine.unknown("the table is not known"),
          undefined,
        );
      try {
        return method.run(connection, tableName, args);
      } catch (error) {
        if (error instanceof Unsupported) return giveUp(machine.unknown(error.message), tableName);
        throw error;
      }
    },
    rowCount,
  );
}
