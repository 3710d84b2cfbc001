import type { Database } from "../tables/database";
import { primitive, type Cell } from "../values";
import type { Relation } from "./frame";

/** The views with which a migration asks whether a table or column exists yet. */
export function informationSchema(db: Database, view: string): Relation | undefined {
  const row = (...names: string[]): Cell[] => ["public", ...names].map((name) => primitive(name));
  if (view === "information_schema.tables") {
    return { columns: ["table_schema", "table_name"], rows: db.createdTables().map(({ name }) => row(name)) };
  }
  if (view !== "information_schema.columns") return undefined;
  const tables = db.createdTables();
  const isVague = tables.some(({ schema }) => schema.isAssumed ?? schema.unsure);
  return {
    columns: ["table_schema", "table_name", "column_name"],
    rows: tables.flatMap(({ name, schema }) => [...schema.columns.keys()].map((column) => row(name, column))),
    rest: isVague ? db.client.unknown("not every column of every table is known") : undefined,
  };
}
