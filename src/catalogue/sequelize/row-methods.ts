import { LIMITS } from "../../workspace/limits";
import { itemsOf } from "../javascript/iteration";
import { textOf, type Value } from "../javascript/objects";
import { giveUp, type Result } from "../sql/execute";
import { joined, name, sql, type Sql } from "../sql/tokens";
import { derive, NULL, UNDEFINED, type Unknown } from "../values";
import type { Connection } from "./connection";
import { markerOf } from "./library";
import { withoutDollars } from "./raw-query";
import {
  countOf,
  escaped,
  firstRecord,
  flag,
  isPlainObject,
  listFrom,
  option,
  textFrom,
  toName,
  toNames,
  toRecords,
  unsupported,
} from "./arguments";
import { toWhere } from "./where";

// The methods of `queryInterface` that read or write rows. To add one, follow `bulkDelete`.

/** A method of `queryInterface` that is about one table. */
export interface TableMethod {
  /** How its statement begins, which tells what may change where it is not evaluated. */
  verb: string;
  /** Where the table and the options are among its arguments. Any after the options is not modelled. */
  at: [table: number, options: number];
  /** The options that are modelled. */
  options?: string;
  /** `args` are those after the table. */
  run(connection: Connection, table: string, args: Value[]): Value;
}

const INSERTING = "ignoreDuplicates updateOnDuplicate upsertKeys returning";
const SELECTING = "where attributes order limit plain";

export const ROW_METHODS: Record<string, TableMethod> = {
  bulkInsert: { verb: "UPDATE", at: [0, 2], options: `${INSERTING} plain type fields`, run: bulkInsert },
  insert: {
    verb: "UPDATE",
    at: [1, 3],
    options: "ignoreDuplicates returning",
    run(connection, table, [row = UNDEFINED, options]) {
      const result = insert(connection, table, [row], options, true);
      return connection.runtime.array([inserted(connection, result, options), countOf(result)]);
    },
  },
  bulkUpdate: { verb: "UPDATE", at: [0, 3], options: "returning", run: bulkUpdate },
  bulkDelete: {
    verb: "DELETE FROM",
    at: [0, 2],
    options: "truncate cascade restartIdentity",
    run: bulkDelete,
  },
  rawSelect: { verb: "SELECT FROM", at: [0, 1], options: SELECTING, run: rawSelect },
  select: {
    verb: "SELECT FROM",
    at: [1, 2],
    options: SELECTING,
    run: (connection, table, [options]) =>
      (flag(options, "plain") ? firstRecord : toRecords)(connection, select(connection, table, options)),
  },
};

function bulkInsert(connection: Connection, table: string, [list = UNDEFINED, options]: Value[]): Value {
  const { runtime, db } = connection;
  const { items, rest: more } = itemsOf(runtime, list);
  const doubtAbout = (item: Value): Unknown | undefined =>
    item.kind === "unknown" ? item : item.kind === "object" ? item.rest : undefined;
  const isHeavy = items.length > LIMITS.rowsAside && !db.subjectOf(table);
  const rows = isHeavy ? [] : items.filter((item) => !doubtAbout(item));
  const heavy = isHeavy ? runtime.unknown(`so many rows of "${table}" are not evaluated`) : undefined;
  const rest = more ?? items.map(doubtAbout).find(Boolean) ?? heavy;
  const result = rows.length > 0 || !rest ? insert(connection, table, rows, options, false) : undefined;
  if (result && !rest) return inserted(connection, result, options);
  const statement = sql`INSERT INTO ${name(table)} ${option(options, "updateOnDuplicate") && "DO UPDATE SET"}`;
  return derive(giveUp(db, statement, rest ?? "a row is not known").rest);
}

function insert(
  connection: Connection,
  table: string,
  rows: Value[],
  options: Value | undefined,
  binds: boolean,
): Result {
  const { runtime, db } = connection;
  db.isUnwatched = !db.subjectOf(table);
  if (rows.length === 0)
    db.refuse([{ kind: "other", detail: "bulkInsert with an empty list is a syntax error" }]);
  if (rows.length === 0) return { columns: [], rows: [] };
  const records = rows.map((row) =>
    isPlainObject(row) && !row.rest ? row.members : unsupported(row, "a row that is no object"),
  );
  // A column that only some rows have is NULL in the others, not its default.
  const columns = [...new Set(records.flatMap((members) => [...members.keys()]))];
  runtime.spend(columns.length * records.length);
  const tuples = records.map(
    (members) =>
      sql`(${joined(columns.map((column) => escaped(connection, members.get(column) ?? NULL, binds)))})`,
  );
  const ignores = flag(options, "ignoreDuplicates");
  const statement = sql`INSERT ${ignores && db.isMySql && "IGNORE"} INTO ${name(table)} (${joined(columns.map(name))}) VALUES ${joined(tuples)}
    ${onDuplicate(connection, options)} ${ignores && !db.isMySql && "ON CONFLICT DO NOTHING"} ${returning(connection, options)}`;
  return connection.execute(binds ? withoutDollars(statement) : statement);
}

/** MySQL gives the first new id. */
function inserted(connection: Connection, result: Result, options: Value | undefined): Value {
  const { runtime, db } = connection;
  if (db.isMySql) return result.rest ?? db.access.insertId ?? runtime.unknown("no row is inserted");
  const records = toRecords(connection, result);
  return flag(options, "plain") ? (result.rest ?? records.items[0] ?? records) : records;
}

function returning({ db }: Connection, options: Value | undefined): Sql | false {
  const wanted = option(options, "returning");
  return (
    !db.isMySql &&
    flag(options, "returning") &&
    sql`RETURNING ${wanted?.kind === "array" ? toNames(wanted) : "*"}`
  );
}

function onDuplicate({ runtime, db }: Connection, options: Value | undefined): Sql | false {
  if (!flag(options, "updateOnDuplicate")) return false;
  const columns = listFrom(option(options, "updateOnDuplicate")).map(toName);
  const sets = joined(columns.map((column) => sql`${column} = excluded.${column}`));
  if (db.isMySql) return sql`ON DUPLICATE KEY UPDATE ${sets}`;
  const keys = option(options, "upsertKeys") ?? runtime.fail("updateOnDuplicate needs the option upsertKeys");
  return sql`ON CONFLICT (${toNames(keys)}) DO UPDATE SET ${sets}`;
}

function bulkUpdate(connection: Connection, table: string, [values, where, options]: Value[]): Value {
  if (!isPlainObject(values) || values.rest) return unsupported(values, "this kind of values");
  const sets = [...values.members].map(
    ([column, given]) => sql`${name(column)} = ${escaped(connection, given, true)}`,
  );
  const statement = sql`UPDATE ${name(table)} SET ${joined(sets)} ${toWhere(connection, where, true)} ${returning(connection, options)}`;
  const result = connection.execute(withoutDollars(statement));
  if (connection.db.isMySql) return connection.runtime.unknown("the result of bulkUpdate is not evaluated");
  return result.columns.length > 0 ? toRecords(connection, result) : countOf(result);
}

function bulkDelete(connection: Connection, table: string, [where, options]: Value[]): Value {
  const [truncate, isPostgres] = [option(options, "truncate"), !connection.db.isMySql];
  connection.execute(
    flag(options, "truncate") && truncate?.kind === "primitive" && truncate.value === true
      ? sql`TRUNCATE ${name(table)} ${isPostgres && flag(options, "restartIdentity") && "RESTART IDENTITY"} ${isPostgres && flag(options, "cascade") && "CASCADE"}`
      : sql`DELETE FROM ${name(table)} ${toWhere(connection, where)}`,
  );
  connection.db.access.isPlainDelete = connection.db.access.reads.length === 1;
  return connection.runtime.unknown("the result of bulkDelete is not evaluated");
}

function rawSelect(connection: Connection, table: string, [options, selector]: Value[]): Value {
  if (!selector) return connection.runtime.fail("Please pass an attribute selector!", "Error");
  const result = select(connection, table, options);
  if (option(options, "plain") && !flag(options, "plain")) return toRecords(connection, result);
  const record = firstRecord(connection, result);
  const column = selector.kind === "array" ? listFrom(selector).map(textFrom).join() : textFrom(selector);
  if (record.kind === "object") return record.members.get(column) ?? UNDEFINED;
  const where = option(options, "where");
  const [key] = where?.kind === "object" ? where.members.values() : [];
  return record.kind === "primitive" && key?.kind === "primitive" ? { ...NULL, sought: key } : record;
}

function select(connection: Connection, table: string, options: Value | undefined): Result {
  const [attributes, limit, order] = ["attributes", "limit", "order"].map((key) => option(options, key));
  const term = (item: Value | undefined): Sql =>
    item && markerOf(item) ? escaped(connection, item) : toName(item);
  const pairs = (list: Value, second: (item: Value) => Sql): Sql =>
    joined(
      listFrom(list).map((item) =>
        item.kind === "array"
          ? joined(
              listFrom(item).map((part, index) => (index > 0 ? second(part) : term(part))),
              "",
            )
          : term(item),
      ),
    );
  const direction = (item: Value): Sql =>
    /^(asc|desc)$/i.test(textOf(item) ?? "") ? sql`${textFrom(item)}` : unsupported(item, "this order");
  return connection.execute(sql`SELECT ${attributes ? pairs(attributes, (alias) => sql`AS ${toName(alias)}`) : "*"} FROM ${name(table)}
    ${toWhere(connection, option(options, "where"))} ${order && sql`ORDER BY ${pairs(order, direction)}`} ${limit && sql`LIMIT ${escaped(connection, limit)}`}`);
}
