import { HARMLESS_METHOD } from "../../conventions/migrations";
import { own } from "../../workspace/collections";
import { method } from "../javascript/invoke";
import { native, type ObjectValue, type Value } from "../javascript/objects";
import { concatenate } from "../javascript/text";
import { giveUp } from "../sql/execute";
import { name, sql } from "../sql/tokens";
import { Unsupported } from "../tables/refusal";
import { derive, UNKNOWN_TEXT, isNullish, primitive, UNDEFINED } from "../values";
import type { Connection } from "./connection";
import { escape, helper } from "./library";
import { rawQuery } from "./raw-query";
import { ROW_METHODS, type TableMethod } from "./row-methods";
import { SCHEMA_METHODS } from "./schema-methods";
import { allowOnly, isPlainObject, option, tableOf, unsupported } from "./arguments";

// Each call of Sequelize becomes the SQL that Sequelize would send: `bulkDelete("t", { a: 1 })` runs as
// `DELETE FROM "t" WHERE "a" = 1`. A new call goes into one of these tables:
//
//   queryInterface.x(table, …) on rows      ROW_METHODS in row-methods.ts
//   queryInterface.x(table, …) on a layout  SCHEMA_METHODS in schema-methods.ts
//   any other queryInterface.x              interfaceMembers, below
//   queryInterface.sequelize.x              sequelizeMembers, below
//   Sequelize.x                             library.ts, and its SQL in `escaped` of arguments.ts
//   Op.x                                    where.ts

/** The first argument of `up`. */
export function createQueryInterface(connection: Connection, sequelizeClass: Value, dialect: string): Value {
  const { runtime, db } = connection;
  const facade = (owner: string, member: (key: string) => Value | undefined): ObjectValue => {
    const object = runtime.library(owner, {});
    const unknownMember = object.fallback;
    const harmless = (key: string): Value =>
      native((args) =>
        connection.send(
          args.findLast(isPlainObject),
          () => (db.access.risk = runtime.unknown(`${owner}.${key} is not evaluated`)),
        ),
      );
    object.reachesDatabase = true;
    object.fallback = (key) => {
      const known = member(key) ?? (HARMLESS_METHOD.test(key) ? harmless(key) : undefined);
      const usesThis = known?.kind === "function" && known !== sequelizeClass;
      return usesThis
        ? method(runtime, `${owner}.${key}`, known.call)
        : (known ??
            (owner === "sequelize" ? helper(runtime, key) : undefined) ??
            unknownMember?.(key) ??
            UNDEFINED);
    };
    return object;
  };

  const sequelize = facade("sequelize", (key) => own(sequelizeMembers, key));
  const queryInterface = facade("queryInterface", (key) => {
    const onTable = own(ROW_METHODS, key) ?? own(SCHEMA_METHODS, key);
    return onTable ? native((args) => callOnTable(connection, onTable, args)) : own(interfaceMembers, key);
  });
  const sequelizeMembers: Record<string, Value> = {
    Sequelize: sequelizeClass,
    constructor: sequelizeClass,
    options: runtime.library("sequelize.options", { dialect: primitive(dialect) }),
    query: native((args) => rawQuery(connection, args)),
    transaction: native((args) => connection.transactions.begin(args)),
    escape: native(([value]) => escape(runtime, value)),
    getDialect: native(() => primitive(dialect)),
    getQueryInterface: native(() => queryInterface),
  };
  const quote = primitive(db.isMySql ? "`" : '"');
  const interfaceMembers: Record<string, Value> = {
    sequelize,
    quoteIdentifier: native(([identifier = UNDEFINED]) => concatenate(runtime, [quote, identifier, quote])),
    showAllTables: native(([options]) =>
      connection.send(options, () => {
        const all = db.tables.names();
        const names = all.filter((table) => db.exists(table) === true && !table.includes("."));
        const doubt =
          db.hidden ?? all.map((table) => db.exists(table)).find((exists) => typeof exists === "object");
        return dialect === "mariadb"
          ? runtime.unknown("showAllTables is not evaluated")
          : runtime.array(
              names.map((table) => primitive(table)),
              doubt,
            );
      }),
    ),
  };
  return queryInterface;
}

function callOnTable(connection: Connection, method: TableMethod, args: Value[]): Value {
  const [tableAt, optionsAt] = method.at;
  const options = optionsAt < 0 ? args.slice(1).findLast(isPlainObject) : args[optionsAt];
  return connection.send(options, () => {
    let table = UNKNOWN_TEXT;
    try {
      table = tableOf(args[tableAt]);
      allowOnly(options, method.options ?? "");
      const others = [
        ...args.slice(0, tableAt),
        ...(method.verb === "SELECT FROM" || optionsAt < 0 ? [] : args.slice(optionsAt + 1)),
      ];
      // A `{ transaction }` that stands too far to the right is a common slip, and Sequelize does not see it.
      const isIdle = (given: Value): boolean =>
        isPlainObject(given) &&
        !given.rest &&
        [...given.members.keys()].every((key) => key === "transaction" && tableAt === 0);
      const other = others.find((given) => !isNullish(given) && !isIdle(given));
      if (other) unsupported(other, "a model or a further argument");
      return method.run(connection, table, args.slice(tableAt + 1));
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const cascades = option(options, "cascade") && "DROP CASCADE";
      // Even a read may fail, and on a watched table that must not pass in silence.
      const verb = connection.db.subjectOf(table) && method.verb === "SELECT FROM" ? "UPDATE" : method.verb;
      return derive(giveUp(connection.db, sql`${verb} ${name(table)} ${cascades}`, error.why).rest);
    }
  });
}
