import { randomUUID } from "node:crypto";
import type { SurveyedTable } from "../../catalogue/survey";
import { TIMESTAMP_COLUMN } from "../../conventions/new-code";
import type { Project } from "../../project/project";
import { once, own, uniqueBy } from "../../workspace/collections";
import type { Additions } from "../additions";

/** What the rows of a migration need beside their names. */
export interface Columns {
  /** The columns of each table that take the present time. */
  stamps: Record<"rights" | "grants", string[]>;
  hasDescription: boolean;
  /** Where the database gives a new right no id: one after the highest, or one of these for each. */
  ids: "next" | string[] | undefined;
  /** The columns that refer to a right by its name, and so move with a renaming. */
  referrers: { table: string; column: string }[];
}

const UUID = /^[\da-f]{8}-[\da-f-]{27}$/i;

/** The columns of a table. Of one that no migration creates, those that are written to. */
function columnsOf(project: Project, table: string, surveyed: () => SurveyedTable[]): string[] | undefined {
  const created = own(project.lookup().catalogue.createdTables, table);
  // The guide's bare arrays write to no table that a survey would see.
  return (
    created ??
    surveyed()
      .find(({ name }) => name === table)
      ?.columns.map(({ name }) => name)
  );
}

function surveyOf(project: Project): () => SurveyedTable[] {
  return once(() => {
    const { survey } = require("../../catalogue/survey") as typeof import("../../catalogue/survey");
    return survey(project.tree, project.migrations(), project.config).tables;
  });
}

export function hasDescriptions(project: Project, surveyed = surveyOf(project)): boolean {
  const { table, description } = project.config.tables.rights;
  return columnsOf(project, table, surveyed)?.includes(description) ?? true;
}

/** The columns that hold the name of a right as a foreign key. */
function referrersOf(project: Project): Columns["referrers"] {
  const { rights, grants } = project.config.tables;
  const declared = Object.entries(project.lookup().catalogue.foreignKeys).flatMap(([table, keys]) =>
    keys
      .filter(({ parent, parentColumn }) => parent === rights.table && parentColumn === rights.name)
      .map(({ column }) => ({ table, column })),
  );
  const ofGrants = rights.id === rights.name ? [{ table: grants.table, column: grants.right }] : [];
  return uniqueBy([...ofGrants, ...declared], ({ table }) => table).filter(
    ({ table }) => table !== rights.table,
  );
}

/** The ways to fill the rows of `additions`, the plainest first. Only a replay tells which of them works. */
export function columnChoices(project: Project, additions: Additions): Columns[] {
  const { rights, grants } = project.config.tables;
  const surveyed = surveyOf(project);
  const stampsOf = (table: string): string[] =>
    columnsOf(project, table, surveyed)?.filter((column) => TIMESTAMP_COLUMN.test(column)) ?? [
      "createdAt",
      "updatedAt",
    ];
  const plain: Columns = {
    stamps: { rights: stampsOf(rights.table), grants: stampsOf(grants.table) },
    hasDescription: hasDescriptions(project, surveyed),
    ids: undefined,
    referrers: referrersOf(project),
  };
  if (rights.id === rights.name || additions.rights.length === 0) return [plain];
  const rows = surveyed().find(({ name }) => name === rights.table)?.rows ?? [];
  // Sequelize's own default for a UUID works in models only. PostgreSQL's counter ignores ids that were given.
  return rows.some((row) => UUID.test(row[rights.id] ?? ""))
    ? [{ ...plain, ids: additions.rights.map(() => randomUUID()) }]
    : [plain, { ...plain, ids: "next" }];
}
