import { own } from "../../workspace/collections";
import { fromTruth, textOf, type Value } from "../javascript/objects";
import { joined, name, sql, type Sql } from "../sql/tokens";
import { primitive } from "../values";
import { attribute, reference, written } from "./columns";
import type { Connection } from "./connection";
import { markerOf } from "./library";
import type { TableMethod } from "./row-methods";
import {
  allowOnly,
  escaped,
  flag,
  isPlainObject,
  listFrom,
  option,
  tableOf,
  textFrom,
  toName,
  toNames,
  toSql,
  unsupported,
} from "./arguments";
import { toWhere } from "./where";

// The methods of `queryInterface` that change a table's layout or ask about it. To add one, follow `removeColumn`.

const INDEXING = "fields name indexName unique type indicesType using where concurrently";

/** A method whose statements give no result. */
function altering(
  optionsAt: number,
  options: string,
  write: (connection: Connection, table: string, args: Value[]) => Sql[],
): TableMethod {
  return {
    verb: "ALTER TABLE",
    at: [0, optionsAt],
    options,
    run(connection, table, args) {
      for (const statement of write(connection, table, args)) connection.execute(statement);
      return connection.runtime.unknown("the result of a change to a table is not evaluated");
    },
  };
}

const alter = (table: string, change: Sql): Sql => sql`ALTER TABLE ${name(table)} ${change}`;

export const SCHEMA_METHODS: Record<string, TableMethod> = {
  createTable: altering(
    2,
    "uniqueKeys comment charset collate engine indexes paranoid underscored freezeTableName",
    createTable,
  ),
  dropTable: altering(1, "cascade", (_, table, [options]) => [
    sql`DROP TABLE IF EXISTS ${name(table)} ${(flag(options, "cascade") || flag(options, "force")) && "CASCADE"}`,
  ]),
  renameTable: altering(2, "", (_, table, [to]) => [alter(table, sql`RENAME TO ${name(tableOf(to))}`)]),
  addColumn: altering(3, "after", (connection, table, [column, definition]) => {
    const parts = attribute(connection, table, textFrom(column), definition);
    // Sequelize leaves the primary key out, but for MySQL.
    const key = connection.db.isMySql && parts.key;
    return [alter(table, sql`ADD COLUMN ${toName(column)} ${written(parts)} ${key}`)];
  }),
  removeColumn: altering(2, "", (_, table, [column]) => [alter(table, sql`DROP COLUMN ${toName(column)}`)]),
  renameColumn: altering(3, "", ({ db, runtime }, table, [from, to]) => {
    const found = db.find(table);
    if (found?.isOpen === false && !found.schema.columns.has(textFrom(from)))
      runtime.fail(`Table ${table} doesn't have the column ${textFrom(from)}`, "Error");
    return [alter(table, sql`RENAME COLUMN ${toName(from)} TO ${toName(to)}`)];
  }),
  changeColumn: altering(3, "", changeColumn),
  addConstraint: altering(1, "fields type name references onUpdate onDelete where", addConstraint),
  removeConstraint: altering(2, "", (_, table, [constraint]) => [
    alter(table, sql`DROP CONSTRAINT ${toName(constraint)}`),
  ]),
  addIndex: altering(-1, INDEXING, addIndex),
  removeIndex: altering(2, "concurrently", ({ db }, table, [index, options]) => [
    sql`DROP INDEX ${flag(options, "concurrently") && "CONCURRENTLY"} IF EXISTS ${name(textOf(index) ?? indexName(table, listFrom(index)))} ${db.isMySql && sql`ON ${name(table)}`}`,
  ]),
  tableExists: { verb: "SELECT FROM", at: [0, 1], run: ({ db }, table) => fromTruth(db.exists(table)) },
  showIndex: {
    verb: "SELECT FROM",
    at: [0, 1],
    run({ runtime, db }, table) {
      const found = db.find(table);
      if (!found || found.isOpen || db.isMySql) return runtime.unknown("these indexes are not known");
      const indexes = [...found.schema.uniqueKeys, ...found.schema.indexes];
      return runtime.array(
        indexes.map((index) => runtime.library("an index", { name: primitive(index.name) })),
      );
    },
  },
  describeTable: {
    verb: "SELECT FROM",
    at: [0, 1],
    run({ runtime, db }, table) {
      if (db.exists(table) === false) runtime.fail(`No description found for "${table}" table`, "Error");
      const { schema, isOpen } = db.table(table);
      const described = [...schema.columns].map(([column, { notNull }]): [string, Value] => [
        column,
        runtime.library("a column's description", { allowNull: primitive(!notNull) }),
      ]);
      return isOpen
        ? runtime.object([], schema.unsure ?? runtime.unknown(`no migration creates the table "${table}"`))
        : runtime.object(described);
    },
  },
};

function createTable(connection: Connection, table: string, [attributes, options]: Value[]): Sql[] {
  if (!isPlainObject(attributes) || attributes.rest) return unsupported(attributes, "this kind of columns");
  if (connection.db.isMySql && /bin|_cs/.test(textOf(option(options, "collate")) ?? ""))
    unsupported(undefined, "this collation");
  const keys: Sql[] = [];
  const columns = [...attributes.members].map(([given, definition]) => {
    const column = (isPlainObject(definition) ? textOf(option(definition, "field")) : undefined) ?? given;
    const parts = attribute(connection, table, column, definition);
    if (parts.key) keys.push(name(column));
    return sql`${name(column)} ${written({ ...parts, unique: !parts.key && parts.unique })}`;
  });
  const uniqueKeys = option(options, "uniqueKeys");
  const listed = isPlainObject(uniqueKeys)
    ? [...uniqueKeys.members.values()]
    : uniqueKeys
      ? listFrom(uniqueKeys)
      : [];
  const uniques = listed.map((key) =>
    option(key, "customIndex") && !flag(key, "customIndex")
      ? []
      : sql`UNIQUE (${toNames(option(key, "fields"))})`,
  );
  return [
    sql`CREATE TABLE IF NOT EXISTS ${name(table)} (${joined([...columns, ...uniques, keys.length > 0 ? sql`PRIMARY KEY (${joined(keys)})` : []])})`,
  ];
}

/** With `references`, Sequelize adds another foreign key and leaves the old one in force. */
function changeColumn(connection: Connection, table: string, [given, definition]: Value[]): Sql[] {
  const column = toName(given);
  const { type, notNull, serial, fallback, unique, parent } = attribute(
    connection,
    table,
    textFrom(given),
    definition,
  );
  if (serial || (fallback && (unique || parent)) || (unique && parent))
    unsupported(undefined, "this change of a column");
  const isEnum = type !== false && type[0]?.kind === "name";
  const changes = [
    notNull
      ? !(parent && connection.db.isMySql) && sql`ALTER ${column} SET NOT NULL`
      : !parent && sql`ALTER ${column} DROP NOT NULL`,
    fallback ? sql`ALTER ${column} SET ${fallback}` : !parent && sql`ALTER ${column} DROP DEFAULT`,
    unique && sql`ADD UNIQUE (${column})`,
    parent
      ? sql`ADD FOREIGN KEY (${column}) ${parent}`
      : sql`ALTER ${column} TYPE ${type} ${isEnum && sql`USING ${column}::${type}`}`,
  ];
  // MySQL changes all at once, so the default must fit the new type.
  const inOrder = connection.db.isMySql ? changes.toReversed() : changes;
  return inOrder.flatMap((change) => (change ? [alter(table, change)] : []));
}

function addConstraint(connection: Connection, table: string, [options]: Value[]): Sql[] {
  const [type, fields, references] = [
    textFrom(option(options, "type")).toLowerCase(),
    option(options, "fields"),
    option(options, "references"),
  ];
  const [field = option(references, "field"), second] = option(references, "fields")
    ? listFrom(option(references, "fields"))
    : [];
  const suffix = own(
    {
      unique: "uk",
      "primary key": "pk",
      check: "ck",
      "foreign key": `${textOf(option(references, "table"))}_fk`,
    },
    type,
  );
  if (!suffix || second) return unsupported(undefined, "this constraint");
  const constraint = name(
    textOf(option(options, "name")) ?? [table, ...listFrom(fields).map(textFrom), suffix].join("_"),
  );
  const body = toNames(fields);
  const parent = type === "foreign key" && reference(connection, option(references, "table"), field, options);
  return [alter(table, sql`ADD CONSTRAINT ${constraint} ${type} (${body}) ${parent}`)];
}

function addIndex(connection: Connection, table: string, [first, second]: Value[]): Sql[] {
  const [fields, options] =
    first?.kind === "array" ? [first.items, second] : [listFrom(option(first, "fields")), first];
  allowOnly(options, INDEXING);
  const [type, using] = ["type", "using"].map((key) => textOf(option(options, key))?.toLowerCase());
  const index = name(textOf(option(options, "name")) ?? indexName(table, fields));
  const parts = fields.map((field) => (markerOf(field) ? escaped(connection, field) : toName(field)));
  return [
    sql`CREATE ${(flag(options, "unique") || type === "unique") && "UNIQUE"} INDEX ${flag(options, "concurrently") && "CONCURRENTLY"} ${index}
      ON ${name(table)} ${using && sql`USING ${toSql(connection, primitive(using))}`} (${joined(parts)}) ${toWhere(connection, option(options, "where"))}`,
  ];
}

function indexName(table: string, fields: Value[]): string {
  return [table, ...fields.map(textFrom)].join("_").replace(/[A-Z]/g, "_$&").replace(/^_/, "").toLowerCase();
}
