import { getOrCreate } from "../../workspace/collections";
import { ownMember } from "../javascript/members";
import { textOf, type Value } from "../javascript/objects";
import { giveUp, NOTHING, type Result } from "../sql/execute";
import { joined, sql, statementsOf, type Parameter, type Sql } from "../sql/tokens";
import { Unsupported } from "../tables/refusal";
import { derive, UNDEFINED } from "../values";
import type { Connection } from "./connection";
import { markerOf } from "./library";
import {
  allowOnly,
  countOf,
  escaped,
  firstRecord,
  flag,
  option,
  toRecords,
  toSql,
  unsupported,
} from "./arguments";

/** `sequelize.query`. */
export function rawQuery(connection: Connection, [first = UNDEFINED, options]: Value[]): Value {
  const { runtime, db } = connection;
  const isWrapped = first.kind === "object";
  const text = isWrapped ? option(first, "query") : first;
  const replacements = option(options, "replacements") ?? (isWrapped ? option(first, "values") : undefined);
  const bind = option(options, "bind") ?? (isWrapped ? option(first, "bind") : undefined);
  return connection.send(options, () => {
    if (text?.kind !== "unknown" && textOf(text) === undefined) runtime.fail("the query is not a string");
    try {
      allowOnly(options, "replacements bind type plain nest returning");
      if (replacements && bind)
        runtime.fail("Both `replacements` and `bind` cannot be set at the same time", "Error");
      const tokens = bind
        ? bound(connection, text, bind)
        : toSql(connection, text, replacing(connection, replacements));
      const statements = statementsOf(tokens);
      if (statements.length > 1 && tokens.some(({ parameter }) => parameter)) {
        db.isUnwatched = !tokens.some((token) => db.subjectOf(token.text));
        db.refuse([{ kind: "other", detail: "a query with bind parameters can hold only one statement" }]);
      }
      // The statements of one query are one transaction in any case.
      const isBlock =
        /^(begin|start)$/.test(statements[0]?.[0]?.text ?? "") &&
        /^(commit|end)$/.test(statements.at(-1)?.[0]?.text ?? "");
      const results = statements
        .slice(...(isBlock && !db.isInTransaction ? [1, -1] : []))
        .map((statement) => connection.execute(statement));
      return shape(connection, textOf(text)?.trim() ?? "", results, options);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const results = statementsOf(toSql(connection, text)).map((statement) =>
        giveUp(db, statement, error.why),
      );
      return derive(results[0]?.rest ?? runtime.unknown("the query is empty"));
    }
  });
}

function valueFor({ runtime }: Connection, source: Value, placeholder: string, position: number): Value {
  const value = ownMember(source, source.kind === "array" ? String(position) : placeholder.slice(1));
  if (value && !(value.kind === "primitive" && value.value === undefined)) return value;
  const sought = value?.sought ? `, since "${value.sought.value}" was not found` : "";
  return runtime.fail(`the placeholder ${placeholder} has no value${sought}`, "Error");
}

/** Replacements are written into the text, a list as its members. */
function replacing(
  connection: Connection,
  source: Value | undefined,
): (placeholder: string) => Sql | undefined {
  const expand = (value: Value, isNested: boolean): Sql => {
    connection.runtime.spend(1);
    if (value.kind !== "array")
      return markerOf(value) ? unsupported(undefined, "this replacement") : escaped(connection, value);
    const list = joined(
      [...value.items, ...(value.rest ? [value.rest] : [])].map((item) => expand(item, true)),
    );
    return isNested ? sql`(${list})` : list;
  };
  let questionMarks = 0;
  return (placeholder) => {
    const applies =
      source?.kind === "unknown" || placeholder.startsWith(source?.kind === "array" ? "?" : ":");
    return source && applies
      ? expand(valueFor(connection, source, placeholder, questionMarks++), false)
      : undefined;
  };
}

/** Each use of a name or number is the same parameter, and so has the same type. */
function bound(connection: Connection, text: Value | undefined, source: Value): Sql {
  const uses = new Map<string, Sql>();
  const tokens = toSql(connection, text, (placeholder) => {
    if (!placeholder.startsWith("$")) return undefined;
    const value = valueFor(connection, source, placeholder, Number(placeholder.slice(1)) - 1);
    if (markerOf(value)) unsupported(undefined, "this bind parameter");
    return getOrCreate(uses, placeholder, () => escaped(connection, value, true));
  });
  if (source.kind === "array" && uses.size !== source.items.length)
    unsupported(source, "a bind parameter that is not used");
  return withoutDollars(tokens);
}

/** Sequelize looks for parameters inside strings too. */
export function withoutDollars(tokens: Sql): Sql {
  const isTaken = ({ cell, parameter }: { cell?: Value; parameter?: Parameter | undefined }): boolean =>
    !parameter && /\B\$[$\w]/.test(textOf(cell) ?? "");
  return tokens.some(isTaken) ? unsupported(undefined, "a $ in a string beside bind parameters") : tokens;
}

function shape(connection: Connection, text: string, results: Result[], options: Value | undefined): Value {
  const { runtime, db } = connection;
  const type = option(options, "type");
  const isPlain = flag(options, "plain");
  const [result = NOTHING, second] = results.filter(
    ({ columns, rest }) => results.length === 1 || columns.length > 0 || rest,
  );
  const unknown = runtime.unknown("this result of a query is not evaluated");
  if (type?.kind === "unknown" || second || (results.length > 1 && db.isMySql)) return unknown;
  const records = toRecords(connection, result);
  const count = results.length > 1 ? unknown : countOf(result);
  const kind = textOf(type) ?? (isPlain || flag(options, "nest") ? "SELECT" : "RAW");
  if (flag(options, "nest") && result.columns.some(({ name }) => name?.includes("."))) return unknown;
  if (db.isMySql && (kind === "INSERT" || /^insert into/i.test(text)))
    return kind === "SELECT"
      ? unknown
      : runtime.array([result.rest ?? db.access.insertId ?? unknown, unknown]);
  if (db.isMySql && result.columns.length === 0) return unknown;
  if (!db.isMySql && text.startsWith("SELECT table_name FROM information_schema.tables"))
    return runtime.array(
      result.rows.map((row) => runtime.array([...row])),
      result.rest,
    );
  if (kind === "SELECT") return isPlain ? firstRecord(connection, result) : records;
  if (kind === "RAW")
    return runtime.array([
      records,
      db.isMySql ? records : runtime.library("metadata", { rowCount: count, rows: records }),
    ]);
  if (db.isMySql) return unknown;
  if (kind === "INSERT" || kind === "UPDATE")
    return runtime.array([isPlain ? (result.rest ?? records.items[0] ?? records) : records, count]);
  if (kind === "BULKDELETE" || (kind === "BULKUPDATE" && !option(options, "returning"))) return count;
  return kind === "DELETE" ? records : unknown;
}
