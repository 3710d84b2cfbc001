import type { Expr, From, Name } from "pgsql-ast-parser";
import { coerce } from "../tables/coerce";
import { inOrder, type Row, type Table } from "../tables/table";
import { Unsupported } from "../tables/violation";
import { NULL, type Cell, type Unknown } from "../values";
import { compute, computeList } from "./expression";
import { bindRow, lookUp, tableName, withBinding, type Binding, type Frame, type Relation } from "./frame";
import { informationSchema } from "./information-schema";
import { isTrue } from "./operators";
import { select } from "./select";

/** Combinations of rows. `rest` is set when there may be others. */
export interface Matches {
  frames: Frame[];
  rest?: Unknown | undefined;
}

interface Source {
  alias: string;
  columns: string[];
  bindings: Binding[];
  rest?: Unknown | undefined;
}

/** The combinations of `from` that `where` certainly selects. */
export function join(from: From[], where: Expr | null | undefined, start: Frame): Matches {
  let matches: Matches = { frames: [start] };
  for (const item of from) {
    const { type = "CROSS JOIN", on, using } = item.join ?? {};
    if (type === "RIGHT JOIN" || type === "FULL JOIN" || using)
      throw new Unsupported("this kind of SQL join is not evaluated");
    const next: Matches = { frames: [], rest: matches.rest };
    for (const frame of matches.frames) {
      const source = open(item, type === "LEFT JOIN" ? [on] : [on, where], frame);
      // Each combination is kept, with a list of its rows.
      frame.db.client.spend(source.bindings.length * frame.bindings.length * 2);
      const joined = filter(
        { frames: source.bindings.map((binding) => withBinding(frame, binding)), rest: source.rest },
        on,
      );
      if (type === "LEFT JOIN" && joined.frames.length === 0 && !joined.rest) {
        const cells = new Map(source.columns.map((column) => [column, NULL]));
        joined.frames.push(withBinding(frame, { alias: source.alias, cells }));
      }
      for (const combination of joined.frames) next.frames.push(combination);
      next.rest ??= joined.rest;
    }
    matches = next;
  }
  return filter(matches, where);
}

export function filter(matches: Matches, condition: Expr | null | undefined): Matches {
  if (!condition) return matches;
  let { rest } = matches;
  const frames = matches.frames.filter((frame) => {
    const truth = compute(condition, frame);
    if (truth.kind === "unknown") rest ??= truth;
    return isTrue(truth);
  });
  return { frames, rest };
}

function open(item: From, conditions: (Expr | null | undefined)[], frame: Frame): Source {
  const { db } = frame;
  if (item.type === "statement")
    return fromRelation(select(item.statement, frame), item.alias, item.columnNames, frame);
  if (item.type === "call") {
    const [array, ...others] = item.args;
    if (item.function.name !== "unnest" || !array || array.type === "constant" || others.length > 0) {
      throw new Unsupported(`the SQL function ${item.function.name} is not evaluated`);
    }
    const alias = item.alias?.name ?? "unnest";
    return fromRelation(
      { columns: [alias], rows: computeList(array, frame) },
      alias,
      item.alias?.columns,
      frame,
    );
  }
  const alias = item.name.alias ?? item.name.name;
  const named = frame.named.get(tableName(item.name)) ?? informationSchema(db, tableName(item.name));
  if (named) return fromRelation(named, alias, item.name.columnNames, frame);
  const table = db.table(tableName(item.name));
  const columns = [...table.schema.columns.keys()];
  const bindings = candidates(table, alias, conditions, frame).map((row) => bindRow(table, alias, row));
  // Doubt about a watched table is on record already, and its known rows are the best account of it.
  if (db.subjectOf(table.name)) return { alias, columns, bindings };
  return { alias, columns, bindings: table.stale ? [] : bindings, rest: table.stale ?? table.extra };
}

function fromRelation(
  relation: Relation,
  alias: string,
  names: Name[] | null | undefined,
  frame: Frame,
): Source {
  const columns = relation.columns.map((column, index) => names?.[index]?.name ?? column);
  frame.db.client.spend(relation.rows.length);
  const bindings = relation.rows.map((row) => ({
    alias,
    cells: new Map(columns.map((column, index) => [column, row[index] ?? NULL])),
  }));
  return { alias, columns, bindings, rest: relation.rest };
}

/** The rows that can meet `conditions`. An equality among them saves reading the whole table. */
export function candidates(
  table: Table,
  alias: string,
  conditions: (Expr | null | undefined)[],
  frame: Frame,
): Row[] {
  let best: Row[] | undefined;
  for (const condition of conditions.flatMap(conjuncts)) {
    if (condition.type !== "binary" || (condition.op !== "=" && condition.op !== "IN")) continue;
    for (const [own, other] of [
      [condition.left, condition.right],
      [condition.right, condition.left],
    ]) {
      if (own?.type !== "ref" || !other || (own.table && own.table.name !== alias)) continue;
      const column = table.schema.columns.get(own.name);
      const keys = column && keysOf(other, alias, frame);
      if (!keys) continue;
      const rows = new Set(table.undecided(own.name));
      for (const key of keys) {
        const typed = coerce(key, { type: column.type });
        if (typeof typed === "string")
          return frame.db.fail(`the column "${own.name}" cannot be compared: ${typed}`);
        const found = table.matching(own.name, typed);
        for (const row of found) rows.add(row);
        if (frame.isGranting && found.size === 0 && key.kind === "primitive")
          frame.db.noteMiss(table, own.name, key);
      }
      if (!best || rows.size < best.length) best = [...rows];
    }
  }
  const rows = best ? inOrder(best) : table.all();
  frame.db.client.spend(1 + rows.length);
  return rows;
}

function conjuncts(condition: Expr | null | undefined): Expr[] {
  if (condition?.type === "binary" && condition.op === "AND")
    return [condition.left, condition.right].flatMap(conjuncts);
  return condition ? [condition] : [];
}

/** The values of `expression`, if they are known before a row of `alias` is chosen. */
function keysOf(expression: Expr, alias: string, frame: Frame): Cell[] | undefined {
  const keys = (expression.type === "list" ? expression.expressions : [expression]).map((member) => {
    if (member.type === "constant" || member.type === "integer") return compute(member, frame);
    if (member.type !== "ref" || !member.table || member.table.name === alias) return undefined;
    return lookUp(member, frame);
  });
  return keys.every((key) => key?.kind === "primitive") ? keys : undefined;
}
