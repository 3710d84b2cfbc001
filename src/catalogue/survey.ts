import { ABSENT, DEFAULT_CONFIG, type Setup, type Tables } from "../workspace/config";
import type { Place } from "../workspace/place";
import type { Tree } from "../workspace/tree";
import { fileOf } from "./places";
import { Migrator } from "./migrator";
import type { Column, Row, Table } from "./tables/table";

const KEPT_ROWS = 5000;

export interface Survey {
  tables: SurveyedTable[];
  /** The files that fail, could not be parsed, or were not read to their end. */
  unread: { place: Place; reason: string }[];
}

export interface SurveyedTable {
  name: string;
  /** False for a table that is only written to, as in an app that makes its tables with `sync()`. */
  isCreated: boolean;
  columns: { name: string; type: Column["type"] }[];
  uniqueKeys: string[][];
  foreignKeys: { column: string; parent: string; parentColumn: string }[];
  /** Without the cells that are not known. */
  rows: Record<string, string | null>[];
  mayHaveMore: boolean;
  /** The file that wrote its first row. */
  firstWriter: string | undefined;
}

/** Every table after `files` have run, for a project whose tables of roles and rights are not known yet. */
export function survey(tree: Tree, files: string[], setup: Omit<Setup, "tables">): Survey {
  const entries = Object.entries(DEFAULT_CONFIG.tables).map(([key, names]: [string, object]) => [
    key,
    { ...names, table: ABSENT },
  ]);
  const migrator = new Migrator(tree, { ...setup, tables: Object.fromEntries(entries) as Tables });
  migrator.db.isPartial = true;
  const refusals = files.flatMap((file) => migrator.apply(file).migration.failure ?? []);
  return {
    tables: migrator.tables.map(describe),
    unread: [
      ...migrator.findings.gaps,
      ...refusals.map(({ place, message }) => ({ place, reason: `The database refuses this: ${message}.` })),
    ],
  };
}

function describe(table: Table): SurveyedTable {
  const { columns, uniqueKeys, foreignKeys, isAssumed } = table.schema;
  const rows = table.all();
  return {
    name: table.name,
    isCreated: !isAssumed,
    columns: [...new Set([...columns.keys(), ...rows.flatMap(({ cells }) => [...cells.keys()])])].map(
      (name) => ({ name, type: columns.get(name)?.labels ? "text" : (columns.get(name)?.type ?? "any") }),
    ),
    uniqueKeys: uniqueKeys.map((key) => key.columns),
    foreignKeys: foreignKeys.map(({ columns: own, parent, parentColumn }) => ({
      column: own[0],
      parent,
      parentColumn,
    })),
    rows: rows.slice(0, KEPT_ROWS).map(knownCells),
    firstWriter: rows[0]?.writer && fileOf(rows[0].writer.site),
    mayHaveMore: rows.length > KEPT_ROWS || table.extra !== undefined,
  };
}

function knownCells({ cells }: Row): Record<string, string | null> {
  return Object.fromEntries(
    [...cells].flatMap(([name, cell]) =>
      cell.kind === "primitive" ? [[name, cell.value?.toString() ?? null]] : [],
    ),
  );
}
