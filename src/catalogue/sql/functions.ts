import { UUID_FUNCTION } from "../../conventions/migrations";
import { own } from "../../workspace/collections";
import { typeNamed, type DataType } from "../tables/coerce";
import type { Database } from "../tables/database";
import { Unsupported } from "../tables/refusal";
import type { Sequence } from "../tables/table";
import { isGenerated, isNullish, NULL, primitive, someTime, type Cell } from "../values";
import { expression } from "./expression";
import { aggregate } from "./groups";
import { BIGINT, BOOLEAN, constant, INTEGER, strict, TEXT, typed, unified } from "./operators";
import type { Expression, Reader } from "./reader";

// The SQL functions that are modelled. A new one goes into FUNCTIONS.

interface SqlFunction {
  takes: DataType[];
  gives: DataType;
  compute(db: Database, ...texts: string[]): Cell | string | number | boolean | null;
}

function onText(count: number, compute: (...texts: string[]) => string): SqlFunction {
  return {
    takes: Array<DataType>(count).fill(TEXT),
    gives: TEXT,
    compute: (_, ...texts) => compute(...texts),
  };
}

/** The others are PostgreSQL's alone, and `left` counts differently there. */
const IN_MYSQL = /^(lower|upper|trim|replace|concat)$/;

const FUNCTIONS: Record<string, SqlFunction> = {
  current_schema: onText(0, () => "public"),
  lower: onText(1, (text) => text.toLowerCase()),
  upper: onText(1, (text) => text.toUpperCase()),
  trim: onText(1, (text) => text.replace(/^ +|(?<! ) +$/g, "")),
  replace: onText(3, (text, from, to) => (from === "" ? text : text.split(from).join(to))),
  left: {
    ...onText(2, (text, count) => Array.from(text).slice(0, Number(count)).join("")),
    takes: [TEXT, INTEGER],
  },
  split_part: {
    takes: [TEXT, TEXT, INTEGER],
    gives: TEXT,
    compute(_, text, separator, position) {
      if (separator === "" || Number(position) < 1) throw new Unsupported("this split_part is not evaluated");
      return text.split(separator)[Number(position) - 1] ?? "";
    },
  },
  to_regclass: {
    ...onText(1, String),
    compute(db, written) {
      const name = unquoted(written);
      const isOther = db.ownersOf(name).length > 0 || name.endsWith("_seq");
      const exists = isOther ? db.client.unknown(`"${name}" is no table`) : db.exists(name);
      return typeof exists === "boolean" ? (exists ? written.replace(/^public\./, "") : null) : exists;
    },
  },
  pg_get_serial_sequence: {
    ...onText(2, String),
    compute(db, table, column) {
      const { sequence } = db.table(unquoted(table)).schema.columns.get(column) ?? {};
      if (!sequence) throw new Unsupported(`the sequence of "${column}" is not known`);
      return `"${sequence.name}"`;
    },
  },
  nextval: {
    takes: [TEXT],
    gives: BIGINT,
    compute: (db, name) => db.advance(sequenceNamed(db, unquoted(name))),
  },
  setval: {
    takes: [TEXT, INTEGER, BOOLEAN],
    gives: BIGINT,
    compute(db, name, value, isCalled) {
      if (Number(value) < 1) db.fail(`setval is given ${value}, and a sequence starts at 1`);
      db.advance(sequenceNamed(db, unquoted(name)), Number(value) + Number(isCalled === "true"));
      return Number(value);
    },
  },
};

function unquoted(written: string): string {
  const name = written.replace(/^"?public"?\./, "");
  return /^"(.*)"$/.exec(name)?.[1] ?? name.toLowerCase();
}

export function sequenceNamed(db: Database, name: string): Sequence {
  const doubt = db.client.doubt();
  if (doubt) throw new Unsupported(doubt);
  for (const table of db.ownersOf(name)) {
    const columns = [...db.table(table.name).schema.columns.values()];
    for (const { sequence } of columns) if (sequence?.name === name) return sequence;
  }
  if (db.hidden) throw new Unsupported(db.hidden);
  return db.fail(`the sequence "${name}" does not exist`);
}

export function now({ db }: Reader): Expression {
  return {
    ...constant(someTime(db.client.unknown("it depends on the time")), typeNamed("timestamp")),
    isConstant: false,
  };
}

/** The app may have written the function itself, and it must then change nothing. */
function makesUuid(db: Database, name: string): boolean {
  const writes = /\b(insert|update|delete|truncate|execute)\b/.test(db.routines.get(name) ?? "");
  return UUID_FUNCTION.test(name) && !writes && (db.isMySql || name !== "uuid");
}

export function call(sql: Reader, name: string): Expression {
  const { db } = sql;
  if (/^(count|min|max)$/.test(name)) return aggregate(sql, name);
  const args = sql.takes("( )") ? [] : sql.tuple(() => expression(sql));
  if (/^(now|current_timestamp)$/.test(name) && args.length === 0) return { ...now(sql), name };
  if (name === "coalesce" && args.length > 0) {
    const { as, all } = unified(sql, args);
    const first = (found: Cell, { value }: Expression): Cell => (isNullish(found) ? value() : found);
    return { as, name, value: () => all.reduce(first, NULL) };
  }
  if (args.length === 0 && makesUuid(db, name))
    return { as: db.isMySql ? TEXT : typeNamed("uuid"), name, value: () => db.generateUuid() };
  if (name === "setval" && args.length === 2) args.push(constant(primitive(true), BOOLEAN));
  const isConcat =
    name === "concat" && args.every(({ as, parameter }) => (as ? /text|integer/.test(as.type) : !parameter));
  const definition = isConcat ? onText(args.length, (...texts) => texts.join("")) : own(FUNCTIONS, name);
  const isForeign = db.isMySql && !IN_MYSQL.test(name);
  if (definition?.takes.length !== args.length || isForeign || db.routines.get(name))
    sql.unsupported(`the SQL function ${name}`);
  const given = isConcat
    ? args
    : args.map((argument, index) => typed(sql, argument, definition.takes[index] ?? TEXT));
  const value = (): Cell => {
    const cells = given
      .map((argument) => argument.value())
      .filter((cell) => !(isConcat && !db.isMySql && isNullish(cell)));
    const unknown = cells.find((cell) => cell.kind === "unknown");
    if (unknown && definition.gives === BIGINT) throw new Unsupported(unknown);
    return strict(cells, (...values) => {
      const texts = values.map(String);
      db.spend(
        texts
          .slice(0, 3)
          .reduce((product, text) => product * (1 + text.length / 10), texts.join("").length / 10 + 1),
      );
      if (texts.some(isGenerated)) return db.client.unknown("it depends on chance");
      const result = definition.compute(db, ...texts);
      // The last argument that has an origin is where a rename writes the new text.
      return typeof result === "string"
        ? primitive(result, cells.findLast(({ origin }) => origin)?.origin)
        : result;
    });
  };
  return { as: definition.gives, name, value };
}
