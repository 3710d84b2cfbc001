import { ownMember } from "../javascript/members";
import { textOf, truthOf, type ObjectValue, type Value } from "../javascript/objects";
import type { Result } from "../sql/execute";
import { joined, lex, name, sql, value as cellToken, type Lexing, type Sql } from "../sql/tokens";
import { isBigint } from "../tables/coerce";
import { Unsupported } from "../tables/refusal";
import { derive, UNKNOWN_TEXT, isNullish, NULL, primitive, UNDEFINED, type Cell } from "../values";
import type { Connection } from "./connection";
import { markerOf } from "./library";

// Turns the arguments of a call into SQL, and its result back into values. Whatever is not modelled throws `Unsupported`.

/** Options that change nothing on the server, or that the query interface ignores. */
const IDLE_OPTIONS =
  "transaction logging benchmark raw retry useMaster hooks individualHooks validate timestamps force";

/** A member of an options object, where it is given. */
export function option(options: Value | undefined, key: string): Value | undefined {
  const value = options && options.kind !== "primitive" ? ownMember(options, key) : undefined;
  return value && !isNullish(value) ? value : undefined;
}

export function flag(options: Value | undefined, key: string): boolean {
  const truth = truthOf(option(options, key) ?? UNDEFINED);
  if (typeof truth !== "boolean") throw new Unsupported(truth);
  return truth;
}

export function unsupported(value: Value | undefined, what: string): never {
  const cause = value?.kind === "object" || value?.kind === "array" ? value.rest : value;
  throw new Unsupported(cause?.kind === "unknown" ? cause : `${what} is not evaluated`);
}

export function isPlainObject(value: Value | undefined): value is ObjectValue {
  return value?.kind === "object" && !value.fallback && !markerOf(value);
}

/** Gives up on any option that is set, and is not one of `modelled`. */
export function allowOnly(options: Value | undefined, modelled: string): void {
  if (!options || isNullish(options)) return;
  if (!isPlainObject(options) || options.rest) unsupported(options, "this kind of options");
  for (const [key, given] of options.members) {
    if (truthOf(given) !== false && !` ${modelled} ${IDLE_OPTIONS} `.includes(` ${key} `))
      unsupported(undefined, `the option "${key}"`);
  }
}

export function textFrom(value: Value | undefined): string {
  return textOf(value) ?? unsupported(value, "a name that is no text");
}

export function listFrom(list: Value | undefined): Value[] {
  return list?.kind === "array" && !list.rest ? list.items : unsupported(list, "this list");
}

export function toName(value: Value | undefined): Sql {
  const text = textFrom(value);
  return /["`]|^\*?$/.test(text) ? unsupported(undefined, `the name ${text}`) : name(text);
}

export function toNames(list: Value | undefined): Sql {
  return joined(listFrom(list).map(toName));
}

/** A table is given as its name or as `{ tableName, schema }`. */
export function tableOf(value: Value | undefined): string {
  if (value?.kind !== "object") return textFrom(value);
  const [table, schema] = [
    textFrom(option(value, "tableName")),
    textFrom(option(value, "schema") ?? primitive("public")),
  ];
  return schema === "public" ? table : `${schema}.${table}`;
}

/** SQL that the migration has written, of which parts may be unknown. */
export function toSql(
  { db, runtime }: Connection,
  text: Value | undefined,
  substitute?: Lexing["substitute"],
): Sql {
  const source = text?.kind === "unknown" ? (text.knownText ?? primitive(UNKNOWN_TEXT)) : text;
  if (source?.kind !== "primitive") return unsupported(undefined, "SQL that is no text");
  runtime.spend(String(source.value).length / 10);
  const hole = text?.kind === "unknown" ? derive(text) : undefined;
  return lex(source, {
    isMySql: db.isMySql,
    hole,
    spend: db.client.spend,
    ...(substitute && { substitute }),
  });
}

/** What Sequelize writes for a value. One that `isBound` goes apart from the statement, as text. */
export function escaped(connection: Connection, given: Value, isBound = false): Sql {
  const { runtime } = connection;
  const { is, args: [first, ...args] = [] } = markerOf(given) ?? {};
  if (is === "literal") return toSql(connection, first);
  if (is === "col") return joined(textFrom(first).split(".").map(name), ".");
  if (is === "fn")
    return sql`${toSql(connection, first)}(${joined(args.map((arg) => (isPlainObject(arg) || textOf(arg)?.includes("$") ? unsupported(arg, "this argument") : escaped(connection, arg))))})`;
  if (given.kind === "unknown") return cellToken(given, isBound ? {} : undefined);
  if (given.kind === "primitive") {
    if (isBound && given.value === undefined) runtime.fail("a bound value is undefined", "Error");
    if (
      /^NaN$|^-?Infinity$/.test(typeof given.value === "number" ? `${given.value}` : "") ||
      textOf(given)?.includes("\0")
    )
      unsupported(undefined, String(given.value));
    return cellToken(given.value === undefined ? { ...given, value: null } : given, isBound ? {} : undefined);
  }
  if (given.kind === "array") {
    const members = joined(
      [...given.items, ...(given.rest ? [given.rest] : [])].map((item) => escaped(connection, item, isBound)),
    );
    return sql`${!isBound && "ARRAY"}[${members}]`;
  }
  const isDataType = /^[A-Z]/.test(is ?? "");
  if (is && isDataType && !isBound) {
    const advice = is === "NOW" ? '. Write new Date() or Sequelize.fn("NOW")' : "";
    runtime.fail(`Invalid value: Sequelize.${is} is for the definition of a column${advice}`, "Error");
  }
  if (is ?? isBound) unsupported(undefined, is ? `Sequelize.${is}` : "an object as a value");
  return runtime.fail(
    `Invalid value: ${given.kind === "promise" ? "it is a promise, so an await is missing" : "Sequelize takes no object here"}`,
    "Error",
  );
}

/** The rows as the driver gives them. */
export function toRecords(
  { runtime, db }: Connection,
  { columns, rows, rest }: Result,
): Value & { kind: "array" } {
  const given = (cell: Cell, index: number): Cell => {
    const { as } = columns[index] ?? {};
    if (cell.kind === "unknown" || isNullish(cell)) return cell;
    if (db.isMySql) return typeof cell.value === "boolean" ? { ...cell, value: Number(cell.value) } : cell;
    return as && isBigint(as) ? { ...cell, value: String(cell.value) } : cell;
  };
  const unnamed =
    db.isMySql && columns.some(({ name: label }) => !label)
      ? runtime.unknown("a column without a name")
      : undefined;
  const records = (columns.length > 0 ? rows : []).map((row) =>
    runtime.object(
      columns.map(({ name: label = "?column?" }, index) => [label, given(row[index] ?? NULL, index)]),
      unnamed,
    ),
  );
  return runtime.array(records, rest);
}

export function firstRecord(connection: Connection, result: Result): Value {
  return result.rest ?? toRecords(connection, { ...result, rows: result.rows.slice(0, 1) }).items[0] ?? NULL;
}

export function countOf({ rows, rest }: Result): Value {
  return rest ? derive(rest) : primitive(rows.length);
}
