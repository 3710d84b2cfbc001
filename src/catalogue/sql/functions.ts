import type { ExprCall } from "pgsql-ast-parser";
import { own } from "../../workspace/collections";
import type { Database } from "../tables/database";
import { derive, isNullish, NULL, primitive, type Cell, type Unknown } from "../values";
import { applyOperator, isTrue, order, strict } from "./operators";

type SqlFunction = (args: Cell[], db: Database) => Cell;

/** Keeps the origin of the last argument that has one, which is where a rename writes the new text. */
function onText(compute: (...texts: string[]) => string): SqlFunction {
  return (args, db) =>
    strict(args, (...values) => {
      const texts = values.map(String);
      db.client.spend(texts.reduce((product, text) => product * (1 + text.length / 10), 1));
      return primitive(compute(...texts), args.findLast(({ origin }) => origin)?.origin);
    });
}

export function currentTime(db: Database): Unknown {
  return { ...db.client.unknown("it depends on the time"), present: true };
}

const FUNCTIONS: Record<string, SqlFunction> = {
  now: (_, db) => currentTime(db),
  lower: onText((text = "") => text.toLowerCase()),
  upper: onText((text = "") => text.toUpperCase()),
  trim: onText((text = "") => text.replace(/^ +|(?<! ) +$/g, "")),
  replace: onText((text = "", from = "", to = "") => (from === "" ? text : text.split(from).join(to))),
  left: onText((text = "", count = "") => Array.from(text).slice(0, Number(count)).join("")),
  split_part: onText(
    (text = "", separator = "", position = "") =>
      (separator === "" ? [text] : text.split(separator)).at(
        Number(position) - (Number(position) > 0 ? 1 : 0),
      ) ?? "",
  ),
  starts_with: (args) => strict(args, (text, prefix) => String(text).startsWith(String(prefix))),
  to_regclass: (args, db) =>
    strict(args, (given) => {
      const written = String(given).replace(/^"?public"?\./, "");
      const name = /^"(.*)"$/.exec(written)?.[1] ?? written.toLowerCase();
      // It also finds indexes, sequences and views, of which the model knows too little.
      return db.isCreated(name) ? written : db.client.unknown(`no migration creates the table "${name}"`);
    }),
  concat: (args, db) =>
    args
      .filter((arg) => !isNullish(arg))
      .reduce((a, b) => applyOperator("||", a, b, db.client), primitive("")),
  coalesce: (args) => args.find((arg) => !isNullish(arg)) ?? NULL,
  nullif([a = NULL, b = NULL], db) {
    const isEqual = applyOperator("=", a, b, db.client);
    if (isEqual.kind === "unknown") return isEqual;
    return isTrue(isEqual) ? NULL : a;
  },
  pg_get_serial_sequence: onText((table = "", column = "") => `${table}_${column}_seq`),
  setval: (args, db) =>
    strict(args, (name, value, isCalled = true) => {
      const [, table = "", column = ""] =
        /^(?:public\.)?(.+)_([^_]+)_seq$/.exec(String(name).replaceAll('"', "")) ?? [];
      const sequence = db.find(table)?.schema.columns.get(column)?.sequence;
      if (sequence) sequence.last = Number(value) - (isCalled ? 0 : 1);
      return String(value);
    }),
};

export function callFunction(name: string, args: Cell[], db: Database): Cell {
  return own(FUNCTIONS, name)?.(args, db) ?? db.client.unknown(`the SQL function ${name} is not evaluated`);
}

export function isAggregate({ function: { name }, over }: ExprCall): boolean {
  return !over && /^(count|min|max|sum|avg|\w+_agg|bool_\w+|every)$/.test(name);
}

export function aggregate(call: ExprCall, cells: Cell[], db: Database): Cell {
  const { name } = call.function;
  const unknown = cells.find((cell) => cell.kind === "unknown");
  if (unknown) return derive(unknown);
  const values = cells.flatMap((cell) => (cell.kind === "primitive" && !isNullish(cell) ? [cell.value] : []));
  // A count is a bigint, which the driver hands over as a string.
  if (name === "count" && !call.filter)
    return primitive(String(call.distinct === "distinct" ? new Set(values).size : values.length));
  if (!/^(min|max)$/.test(name) || call.filter || values.some((value) => typeof value !== "number")) {
    return db.client.unknown(`this use of the SQL function ${name} is not evaluated`);
  }
  return primitive(values.sort(order).at(name === "min" ? 0 : -1) ?? null);
}
