import type { ExprRef, QName } from "pgsql-ast-parser";
import type { Database } from "../tables/database";
import type { Cells, Row, Schema, Table } from "../tables/table";
import { NULL, type Cell, type Unknown } from "../values";

/** The result of a query. `rest` is set when it may have rows that are not listed. */
export interface Relation {
  columns: string[];
  rows: Cell[][];
  rest?: Unknown | undefined;
}

/** One row of one source, under the name that the statement gives it. */
export interface Binding {
  alias: string;
  cells: Cells;
  row?: Row;
  /** The columns of its table, in their order. */
  columns?: Schema["columns"];
  /** The source may have columns that are not listed. */
  isOpen?: boolean;
}

/** What an expression can see. */
export interface Frame {
  db: Database;
  named: ReadonlyMap<string, Relation>;
  bindings: Binding[];
  outer?: Frame;
  /** The rows that an aggregate function runs over. */
  group?: Frame[];
  /** Its rows become grants. Subqueries, which may ask that a row is absent, do not inherit this. */
  isGranting?: boolean;
}

export function tableName({ schema, name }: QName): string {
  return schema === undefined || schema === "public" ? name : `${schema}.${name}`;
}

export function bindRow(table: Table, alias: string, row: Row): Binding {
  return {
    alias,
    row,
    cells: row.cells,
    columns: table.schema.columns,
    isOpen: table.schema.isAssumed === true || table.schema.unsure !== undefined,
  };
}

export function withBinding(frame: Frame, binding: Binding): Frame {
  return { ...frame, bindings: [...frame.bindings, binding] };
}

export function subframe(outer: Frame): Frame {
  return { db: outer.db, named: outer.named, bindings: [], outer };
}

/** The value of a column, or `undefined` where no source in sight has it. */
export function lookUp(ref: ExprRef, frame: Frame | undefined): Cell | undefined {
  if (!frame) return undefined;
  const sources = frame.bindings.filter(({ alias }) => !ref.table || ref.table.name === alias);
  const [first, second] = sources.filter(({ cells }) => cells.has(ref.name));
  if (second) frame.db.fail(`the column name "${ref.name}" is ambiguous`);
  if (first) return first.cells.get(ref.name) ?? NULL;
  const outer = lookUp(ref, frame.outer);
  if (outer || !sources.some(({ isOpen }) => isOpen)) return outer;
  return frame.db.client.unknown(`the column "${ref.name}" is not known`);
}
