import type {
  OnConflictAction,
  SelectedColumn,
  SelectFromStatement,
  SetStatement,
  Statement,
} from "pgsql-ast-parser";
import type { Machine } from "../javascript/machine";
import { itemsOf } from "../javascript/members";
import { textOf, type ObjectValue, type Value } from "../javascript/objects";
import { executeOn } from "../sql/execute";
import { constant } from "../sql/parse";
import { Unsupported } from "../tables/violation";
import { derive, NULL, UNDEFINED, type Unknown } from "../values";
import type { Connection } from "./connection";
import { firstRecord, flag, nameOf, namesOf, option, toExpression, toRecords } from "./values";
import { toCondition } from "./where";

/** A method of `queryInterface` whose first argument is a table. `optionsAt` counts from the second. */
export interface TableMethod {
  optionsAt: number;
  run(connection: Connection, table: string, args: Value[]): Value;
}

const EVERY_COLUMN: SelectedColumn[] = [{ expr: { type: "ref", name: "*" } }];

export const ROW_METHODS: Record<string, TableMethod> = {
  bulkInsert: { optionsAt: 1, run: bulkInsert },
  bulkUpdate: { optionsAt: 2, run: bulkUpdate },
  bulkDelete: { optionsAt: 1, run: bulkDelete },
  rawSelect: { optionsAt: 0, run: rawSelect },
};

/** `queryInterface.insert`, given its row as a list. */
export const SINGLE_INSERT: TableMethod = {
  optionsAt: 1,
  run(connection, table, args) {
    bulkInsert(connection, table, args);
    return connection.machine.unknown("the result of insert is not evaluated");
  },
};

export function selectRows({ machine, db }: Connection, table: string, options: Value | undefined): Value {
  return toRecords(machine, executeOn(db, table, selection(machine, table, options)));
}

function bulkInsert({ machine, db }: Connection, table: string, [list = UNDEFINED, options]: Value[]): Value {
  const { items, rest: more } = itemsOf(machine, list);
  if (items.length === 0 && !more && db.subjectOf(table))
    db.fail("bulkInsert with an empty list is a syntax error");
  const records: ObjectValue[] = [];
  let rest = more;
  for (const item of items) {
    if (item.kind === "object" && !item.rest) records.push(item);
    else rest ??= unknownIn(item) ?? machine.unknown("a row is not an object");
  }
  const onConflict = conflictAction(machine, options);
  if (rest)
    db.distrust(db.table(table), rest, onConflict && onConflict.do !== "do nothing" ? undefined : ["extra"]);

  // A column that only some rows have is NULL in the others, not its default.
  const columns = [...new Set(records.flatMap(({ members }) => [...members.keys()]))];
  machine.spend(columns.length * records.length);
  const values = records.map(({ members }) =>
    columns.map((column) => toExpression(machine, members.get(column) ?? NULL)),
  );
  const result = executeOn(db, table, {
    type: "insert",
    into: { name: table },
    columns: columns.map((name) => ({ name })),
    insert: { type: "values", values },
    onConflict,
    returning: returning(options),
  });
  return result.columns.length > 0
    ? toRecords(machine, { ...result, rest: result.rest ?? rest })
    : machine.array([]);
}

function unknownIn(value: Value): Unknown | undefined {
  if (value.kind === "unknown") return value;
  return value.kind === "object" ? value.rest : undefined;
}

function returning(options: Value | undefined): SelectedColumn[] | undefined {
  const wanted = option(options, "returning");
  if (wanted?.kind === "array") return namesOf(wanted).map((name) => ({ expr: { type: "ref", name } }));
  return flag(options, "returning") ? EVERY_COLUMN : undefined;
}

function conflictAction(machine: Machine, options: Value | undefined): OnConflictAction | undefined {
  const updated = option(options, "updateOnDuplicate");
  if (!updated) return flag(options, "ignoreDuplicates") ? { do: "do nothing" } : undefined;
  const sets = namesOf(updated).map((name): SetStatement => ({
    column: { name },
    value: { type: "ref", table: { name: "excluded" }, name },
  }));
  const keys = option(options, "upsertKeys") ?? machine.fail("updateOnDuplicate needs the option upsertKeys");
  return {
    on: { type: "on expr", exprs: namesOf(keys).map((name) => ({ type: "ref", name })) },
    do: { sets },
  };
}

function bulkUpdate(
  { machine, db }: Connection,
  table: string,
  [values = UNDEFINED, where, options]: Value[],
): Value {
  if (values.kind !== "object" || values.rest) {
    const cause = unknownIn(values) ?? machine.unknown("the new values are not an object");
    db.distrust(db.table(table), cause);
    return derive(cause);
  }
  const result = executeOn(db, table, {
    type: "update",
    table: { name: table },
    sets: [...values.members].map(([name, value]) => ({
      column: { name },
      value: toExpression(machine, value),
    })),
    where: toCondition(machine, where),
    returning: returning(options),
  });
  return result.columns.length > 0
    ? toRecords(machine, result)
    : machine.unknown("the result of bulkUpdate is not evaluated");
}

function bulkDelete({ machine, db }: Connection, table: string, [where, options]: Value[]): Value {
  if (option(options, "limit")) throw new Unsupported("a limit on bulkDelete is not evaluated");
  const statement: Statement = flag(options, "truncate")
    ? {
        type: "truncate table",
        tables: [{ name: table }],
        cascade: flag(options, "cascade") ? "cascade" : "restrict",
        identity: flag(options, "restartIdentity") ? "restart" : "continue",
      }
    : { type: "delete", from: { name: table }, where: toCondition(machine, where) };
  executeOn(db, table, statement);
  return machine.unknown("the result of bulkDelete is not evaluated");
}

function rawSelect(connection: Connection, table: string, [options, selector = UNDEFINED]: Value[]): Value {
  const { machine, db } = connection;
  if (option(options, "plain") && !flag(options, "plain")) return selectRows(connection, table, options);
  const record = firstRecord(machine, executeOn(db, table, selection(machine, table, options)));
  if (record.kind === "object")
    return (
      record.members.get(selector.kind === "array" ? namesOf(selector).join() : nameOf(selector)) ?? UNDEFINED
    );
  const where = option(options, "where");
  const [key] = where?.kind === "object" ? where.members.values() : [];
  return record.kind === "primitive" && key?.kind === "primitive" ? { ...NULL, sought: key } : record;
}

function selection(machine: Machine, table: string, options: Value | undefined): SelectFromStatement {
  const [attributes, limit, order] = ["attributes", "limit", "order"].map((key) => option(options, key));
  if (["group", "offset", "include"].some((key) => option(options, key)))
    throw new Unsupported("this kind of query is not evaluated");
  return {
    type: "select",
    from: [{ type: "table", name: { name: table } }],
    columns: attributes ? namesOf(attributes).map((name) => ({ expr: { type: "ref", name } })) : EVERY_COLUMN,
    where: toCondition(machine, option(options, "where")),
    limit: limit && {
      limit: limit.kind === "primitive" || limit.kind === "unknown" ? constant(limit) : undefined,
    },
    orderBy: (order && itemsOf(machine, order).items)?.map((item) => {
      const [name = "", direction] = textOf(item) === undefined ? namesOf(item) : [nameOf(item)];
      return { by: { type: "ref", name }, order: direction?.toUpperCase() === "DESC" ? "DESC" : "ASC" };
    }),
  };
}
