import { own } from "../../workspace/collections";
import type { Value } from "../javascript/objects";
import { joined, name, sql, value as cellToken, type Sql } from "../sql/tokens";
import { primitive, UNDEFINED } from "../values";
import type { Connection } from "./connection";
import { markerOf, OPERATOR_MARK } from "./library";
import { escaped, isPlainObject, unsupported } from "./arguments";

const COMPARISONS: Record<string, string> = {
  ...{ eq: "=", ne: "!=", gt: ">", gte: ">=", lt: "<", lte: "<=", is: "IS", not: "IS NOT" },
  ...{ like: "LIKE", notLike: "NOT LIKE", iLike: "ILIKE", notILike: "NOT ILIKE" },
};
const PATTERNS: Record<string, string> = { startsWith: "$&%", endsWith: "%$&", substring: "%$&%" };

/** The WHERE clause that Sequelize writes. It drops each part that comes out empty, and so does this. */
export function toWhere(connection: Connection, where: Value | undefined, binds = false): Sql {
  const { runtime } = connection;

  /** What may also be in a list or an object stands as one more condition, which is unknown. */
  function each(list: Value, convert: (item: Value, key: string) => Sql): Sql[] {
    if (list.kind !== "array" && !isPlainObject(list)) return unsupported(list, "this condition");
    const entries =
      list.kind === "array" ? list.items.map((item): [string, Value] => ["", item]) : [...list.members];
    runtime.spend(entries.length * 5);
    return [...entries.map(([key, item]) => convert(item, key)), list.rest ? cellToken(list.rest) : []];
  }

  function grouped(parts: Sql[], separator: string): Sql {
    const inner = joined(parts, separator);
    return inner.length > 0 ? sql`(${inner})` : [];
  }

  function conditions(given: Value, separator = "AND"): Sql {
    const is = markerOf(given)?.is;
    if (given.kind === "unknown" && given.type) return unsupported(undefined, "this condition");
    if (is === "literal" || given.kind === "unknown") return escaped(connection, given);
    if (given.kind === "primitive" && (given.value ?? null) === null) return [];
    if (given.kind !== "array") return joined(each(given, member), separator);
    return given.items.length === 0 || given.items.some(isPlainObject)
      ? grouped(
          each(given, (item) => conditions(item)),
          "AND",
        )
      : unsupported(given, "this condition");
  }

  function member(given: Value, key: string): Sql {
    if (given.kind === "primitive" && given.value === undefined)
      runtime.fail(
        `WHERE parameter "${key.replace(OPERATOR_MARK, "Op.")}" has invalid "undefined" value`,
        "Error",
      );
    if (key === "where" && isPlainObject(given))
      runtime.fail(
        "Invalid value: this method takes the condition itself, without { where: … } around it",
        "Error",
      );
    if (!key.startsWith(OPERATOR_MARK))
      return /^\$.*\$$/.test(key) ? unsupported(undefined, key) : onColumn(name(key), given, binds);
    const operator = key.slice(1);
    if (!/^(and|or|not)$/.test(operator) || (given.kind !== "array" && !isPlainObject(given)))
      return unsupported(given, `this Op.${operator}`);
    const separator = operator === "or" ? "OR" : "AND";
    const item = (part: Value): Sql =>
      markerOf(part) ? conditions(part) : grouped([conditions(part)], "AND");
    const group = grouped(each(given, given.kind === "array" ? item : member), separator);
    if (group.length === 0) return operator === "and" ? [] : sql`0 = 1`;
    return sql`${operator === "not" && "NOT"} ${group}`;
  }

  function onColumn(column: Sql, given: Value, isBound: boolean): Sql {
    if (given.kind === "array") return compared(column, "in", given);
    if (given.kind === "primitive" && (given.value ?? null) === null)
      return given.value === null ? sql`${column} IS NULL` : member(given, column[0]?.text ?? "");
    // Anything of Sequelize's but a function stands for the whole condition, without its column.
    if (markerOf(given) && markerOf(given)?.is !== "fn") return escaped(connection, given);
    if (!isPlainObject(given)) return sql`${column} = ${escaped(connection, given, isBound)}`;
    if (given.members.size === 0 && !given.rest) return escaped(connection, given);
    // With Op.or or Op.and, Sequelize ignores what stands beside it.
    const link = ["or", "and"].find((operator) => given.members.has(OPERATOR_MARK + operator));
    const parts = given.members.get(`${OPERATOR_MARK}${link}`) ?? given;
    const part = (item: Value, key: string): Sql => {
      if (key === "") return onColumn(column, item, isBound);
      if (/^\uE001(or|and)$/.test(key)) return onColumn(column, runtime.record({ [key]: item }), isBound);
      if (key.startsWith(OPERATOR_MARK)) return compared(column, key.slice(1), item);
      return runtime.fail(
        `Invalid value: "${key}" is no operator. Sequelize wants those of Op, such as [Op.in]`,
        "Error",
      );
    };
    return grouped(each(parts, part), link ?? "and");
  }

  function compared(column: Sql, written: string, given: Value): Sql {
    const plain = given.kind === "primitive" ? given.value : "";
    const isKeyword = plain === null || typeof plain === "boolean";
    let operator = written === "not" && !isKeyword ? (given.kind === "array" ? "notIn" : "ne") : written;
    if (plain === null && (operator === "eq" || operator === "ne"))
      operator = operator === "eq" ? "is" : "not";
    if (given.kind === "unknown" && !given.type) return cellToken(given);
    if (operator === "in" || operator === "notIn") {
      const members =
        markerOf(given)?.is === "literal"
          ? escaped(connection, given)
          : grouped(
              each(given.kind === "array" ? given : unsupported(given, "this list"), (item) =>
                escaped(connection, item),
              ),
              ",",
            );
      if (members.length === 0) return operator === "in" ? sql`${column} IN (NULL)` : [];
      return sql`${column} ${operator === "notIn" && "NOT"} IN ${members}`;
    }
    const pattern = own(PATTERNS, operator);
    if (pattern && given.kind === "primitive")
      return sql`${column} LIKE ${cellToken(primitive(String(plain).replace(/^[^]*$/, pattern)))}`;
    const comparison = own(COMPARISONS, operator);
    if (!comparison || isPlainObject(given)) return unsupported(given, `this Op.${operator}`);
    return sql`${column} ${comparison} ${comparison.startsWith("IS") && isKeyword ? String(plain) : escaped(connection, given)}`;
  }

  const condition = conditions(where ?? UNDEFINED);
  return condition.length > 0 ? sql`WHERE ${condition}` : [];
}
