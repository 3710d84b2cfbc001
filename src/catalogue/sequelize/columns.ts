import { own } from "../../workspace/collections";
import { textOf, type Value } from "../javascript/objects";
import { name, sql, value as cellToken, type Sql } from "../sql/tokens";
import { primitive, someTime, UNDEFINED } from "../values";
import type { Connection } from "./connection";
import { markerOf } from "./library";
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
  toSql,
  unsupported,
} from "./arguments";

// The definition of a column as SQL: `{ type: STRING, allowNull: false }` is `varchar(255) NOT NULL`.

const TYPE_NAMES: Record<string, string> = {
  DATE: "timestamptz",
  DATEONLY: "date",
  DOUBLE: "float8",
  ARRAY: "text[]",
};

/** The parts of a column's definition. */
type Attribute = Record<
  "type" | "notNull" | "serial" | "fallback" | "unique" | "key" | "parent",
  Sql | false
>;

export function written({ type, notNull, serial, fallback, unique, parent }: Attribute): Sql {
  return sql`${type} ${notNull} ${serial} ${fallback} ${unique} ${parent}`;
}

export function attribute(
  connection: Connection,
  table: string,
  column: string,
  definition: Value = UNDEFINED,
): Attribute {
  const given = isPlainObject(definition) ? definition : connection.runtime.record({ type: definition });
  if (given.rest ?? option(given, "autoIncrementIdentity")) unsupported(given, "this column");
  const [fallback, references, unique] = [
    given.members.get("defaultValue"),
    option(given, "references"),
    option(given, "unique"),
  ];
  // Sequelize applies defaults such as NOW itself, in models, so the table does not get them.
  const isOwnDefault = fallback?.kind === "function" || /^(NOW|UUIDV)/.test(markerOf(fallback)?.is ?? "");
  const typeName = markerOf(option(given, "type"))?.is ?? "";
  if (references && typeName === "ENUM") unsupported(undefined, "this reference");
  allowOnly(references, "model key as");
  return {
    type: dataType(connection, `enum_${table}_${column}`, given),
    notNull: given.members.has("allowNull") && !flag(given, "allowNull") && sql`NOT NULL`,
    serial: flag(given, "autoIncrement") && sql`AUTO_INCREMENT`,
    fallback:
      option(given, "defaultValue") !== undefined &&
      fallback !== undefined &&
      !isOwnDefault &&
      sql`DEFAULT ${defaultValue(connection, typeName, fallback)}`,
    unique: flag(given, "unique") && unique?.kind === "primitive" && unique.value === true && sql`UNIQUE`,
    key: flag(given, "primaryKey") && sql`PRIMARY KEY`,
    parent:
      references !== undefined &&
      reference(connection, option(references, "model"), option(references, "key") ?? primitive("id"), given),
  };
}

/** For PostgreSQL, Sequelize first converts a default to the column's type. */
function defaultValue(connection: Connection, type: string, given: Value): Sql {
  const { db, runtime } = connection;
  const converted = { ...runtime.unknown("Sequelize converts this default"), present: true };
  if (given.kind === "array" || isPlainObject(given))
    return /^(JSON|ARRAY)/.test(type) ? cellToken(converted) : unsupported(given, "this default");
  if (/^[A-Z]/.test(markerOf(given)?.is ?? "")) unsupported(undefined, "this default");
  if (db.isMySql) return escaped(connection, given);
  const isNumber =
    given.kind === "primitive"
      ? typeof given.value === "number"
      : given.kind === "unknown" && given.type === "integer";
  if (type.startsWith("DATE") && isNumber) return cellToken(someTime(converted));
  return type.startsWith("JSON") && !markerOf(given) ? cellToken(converted) : escaped(connection, given);
}

function dataType(connection: Connection, enumName: string, definition: Value): Sql {
  const { db } = connection;
  const type = option(definition, "type");
  const { is, args: [first, ...more] = [] } = markerOf(type) ?? {};
  if (is === undefined)
    return textOf(type) === undefined ? unsupported(type, "this type") : toSql(connection, type);
  if (is === "STRING") return sql`varchar(${first ? escaped(connection, first) : "255"})`;
  if (is === "UUID" && db.isMySql) return sql`varchar(36)`;
  if (is === "ARRAY" && !first) unsupported(undefined, "an ARRAY of no type");
  if (is !== "ENUM") return sql`${own(TYPE_NAMES, is) ?? is}`;
  const listed = option(definition, "values") ?? (isPlainObject(first) ? option(first, "values") : first);
  const labels = (listed?.kind === "primitive" ? [listed, ...more] : listFrom(listed)).map(textFrom);
  const known = db.isMySql ? undefined : db.enums.get(enumName);
  // A type that is there already keeps its values.
  if (!known) db.journal.set(db.enums, enumName, { type: "enum", name: enumName, labels });
  else if (labels.some((label) => !known.labels?.includes(label)))
    unsupported(undefined, "a change to an enum's values");
  return name(enumName);
}

export function reference(
  connection: Connection,
  table: Value | undefined,
  column: Value | undefined,
  options: Value | undefined,
): Sql {
  const action = (key: string, event: string): Sql | false =>
    flag(options, key) && sql`ON ${event} ${toSql(connection, option(options, key))}`;
  return sql`REFERENCES ${name(tableOf(table))} (${toName(column)}) ${action("onDelete", "DELETE")} ${action("onUpdate", "UPDATE")}`;
}
